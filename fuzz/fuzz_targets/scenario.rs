//! Whole scenarios, with the files that they name, through a short run.

#![no_main]

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::Text;
use sectorflow::formats::run::Run;
use sectorflow::scenario::{PolicyKind, Problem, Scenario};
use sectorflow_fuzz::scenarios;
use toml::de::DeTable;

fn play(scenario: &Scenario) -> Run {
    let mut simulation = scenario.simulation().expect("what was read can be set up");
    simulation.run().expect("what was set up can be played");
    scenario.record(&simulation)
}

fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let text = scenarios::write(bytes, folder.path());
    // For replaying a finding: `SHOW_SCENARIO=1 cargo fuzz run -s none scenario FILE`.
    if std::env::var_os("SHOW_SCENARIO").is_some() {
        eprintln!("{text}");
    }

    // Scenarios are parsed in pieces, which must come to the same as parsing the whole.
    let whole = DeTable::parse(&text);
    let scenario = match text.parse::<Scenario>() {
        Ok(scenario) => scenario.with_max_ticks(30),
        Err(error) => {
            assert!(
                whole.is_err() || !matches!(error.problem(), Problem::Syntax { .. }),
                "{error}"
            );
            assert!(error.line().is_some() || error.key().is_some(), "{error}");
            return;
        }
    };
    let whole = whole.expect("an accepted scenario is TOML").into_inner();
    if !whole.contains_key("schedule") && !whole.contains_key("traffic") {
        let flights = whole
            .get("flight")
            .and_then(|list| list.get_ref().as_array());
        assert_eq!(
            scenario.flights().len(),
            flights.map_or(0, |list| list.len())
        );
    }

    let run = play(&scenario);
    let mut json = Vec::new();
    run.write(&mut json).unwrap();
    assert_eq!(Run::parse(&Text::decode(json).unwrap()).unwrap(), run);
    assert_eq!(play(&scenario), run, "a run repeats");
    if matches!(scenario.policy(), PolicyKind::Reserve | PolicyKind::Ground) {
        assert_eq!(run.summary.overloads, 0);
    }
});
