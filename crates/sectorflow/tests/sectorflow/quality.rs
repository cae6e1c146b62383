//! How well `reserve` does on the reference scenarios, against the other policies.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::{env, fs};

use sectorflow::coordinator::FlightState;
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

fn clear_day() -> Scenario {
    let path = reference("us-day.toml");
    let text = fs::read_to_string(&path).unwrap();
    let (before, rest) = text.split_once("[weather]").unwrap();
    let after = &rest[rest.find("[schedule]").unwrap()..];
    let folder = format!("\"{}/../", path.parent().unwrap().display());
    [before, after]
        .concat()
        .replace("\"../", &folder)
        .parse()
        .unwrap()
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn on_a_clear_day_hardly_a_flight_could_have_left_later_and_landed_as_soon() {
    let mut simulation = clear_day().simulation().unwrap();
    simulation.run().unwrap();
    let day = simulation.coordinator();
    let (network, sectors) = (day.network(), day.sectors());
    let stays = |flight: FlightState<'_>| {
        HashSet::<_>::from_iter(flight.sectors().zip(flight.takeoff().unwrap()..))
    };
    let mut load = HashMap::new();
    for stay in day.flights().flat_map(stays) {
        *load.entry(stay).or_insert(0) += 1;
    }
    let delayed = day.flights().filter(|flight| {
        let delay = flight.delay().unwrap();
        delay.total() > f64::from(delay.ground_wait())
    });
    let could_wait = delayed.filter(|&flight| {
        let (own, track, takeoff) = (stays(flight), flight.track(), flight.takeoff().unwrap());
        let mut reached = HashSet::new();
        for tick in takeoff + 1..takeoff + track.len() as u32 {
            let moves = reached.iter().flat_map(|&cell| network.successors(cell));
            let cells = moves.map(|(cell, _)| cell).chain(reached.iter().copied());
            reached = HashSet::from_iter(cells.chain([track[0]]));
            reached.retain(|&cell| {
                let stay = (sectors.of(cell), tick);
                own.contains(&stay) || *load.get(&stay).unwrap_or(&0) < sectors.capacity(stay.0)
            });
        }
        reached.contains(track.last().unwrap())
    });
    let count = could_wait.count();
    assert!(count <= 5, "{count} flights");
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn on_a_clear_day_it_has_a_tenth_of_the_delay_of_slot_allocation() {
    let clear = clear_day();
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
