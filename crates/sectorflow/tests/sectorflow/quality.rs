//! How well `reserve` does on the reference scenarios, against the other policies.

use std::path::PathBuf;
use std::{env, fs};

use sectorflow::scenario::{PolicyKind, Scenario};
use sectorflow::{Priority, Summary};

fn reference(name: &str) -> PathBuf {
    let data = env::var_os("SECTORFLOW_DATA").expect("SECTORFLOW_DATA is set");
    PathBuf::from(data).join("../scenarios").join(name)
}

fn fly(scenario: &Scenario, policy: PolicyKind) -> Summary {
    let summary = scenario
        .clone()
        .with_policy(policy)
        .simulation()
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(summary.arrived(), summary.flights());
    summary
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn under_a_front_it_has_a_third_of_the_papers_exposure_and_no_more_delay() {
    let front = Scenario::load(reference("front.toml")).unwrap();
    let [paper, reserve] = [PolicyKind::Paper, PolicyKind::Reserve].map(|policy| {
        let runs = (0..100).map(|seed| fly(&front.clone().with_seed(seed), policy));
        runs.fold((0, 0.0), |(exposure, delay), run| {
            (exposure + run.exposure(), delay + run.mean_delay())
        })
    });
    assert!(
        3 * reserve.0 <= paper.0 && reserve.1 <= paper.1,
        "{reserve:?} against {paper:?}"
    );
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn on_a_clear_day_it_has_a_tenth_of_the_delay_of_slot_allocation() {
    let path = reference("us-day.toml");
    let text = fs::read_to_string(&path).unwrap();
    let (before, rest) = text.split_once("[weather]").unwrap();
    let after = &rest[rest.find("[schedule]").unwrap()..];
    let folder = format!("\"{}/../", path.parent().unwrap().display());
    let clear: Scenario = [before, after]
        .concat()
        .replace("\"../", &folder)
        .parse()
        .unwrap();

    let ground = fly(&clear, PolicyKind::Ground).mean_delay();
    assert!(fly(&clear, PolicyKind::Reserve).mean_delay() <= ground / 10.0);
    let dynamic = fly(&clear.with_priority(Priority::Dynamic), PolicyKind::Reserve);
    assert!(dynamic.worst_delay() <= 45.0 && dynamic.mean_delay() <= ground / 4.0);
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn under_radar_it_has_a_tenth_of_the_exposure_of_flying_direct() {
    let day = Scenario::load(reference("us-day.toml")).unwrap();
    let [direct, reserve] =
        [PolicyKind::Direct, PolicyKind::Reserve].map(|policy| fly(&day, policy));
    assert!(10 * reserve.exposure() <= direct.exposure());
    assert_eq!(reserve.overloads(), 0);
}
