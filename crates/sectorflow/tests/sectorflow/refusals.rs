//! A bad scenario is refused with its line, its key and what was expected.

use sectorflow::coordinator::MAX_FLIGHTS;
use sectorflow::scenario::{Problem, Scenario};

const VALID: &str = "format = 1
seed = 1
max_ticks = 50
[airspace]
kind = 'square'
width = 5
height = 5
[weather]
kind = 'influence'
stay = 0.5
wind = [1, 0]
matrix = [[0.9, 0.1], [0.1, 0.9]]
[[flight]]
id = 'a'
origin = [0, 0]
destination = [4, 4]
[[flight]]
id = 'b'
origin = [1, 0]
destination = [3, 4]
[field]
sigma = 1
[coordinator]
policy = 'paper'
";

/// Replaces `old` in the valid scenario, and checks the message for its start and for `words`.
#[track_caller]
fn refused(old: &str, new: &str, start: &str, words: &str) {
    assert!(VALID.contains(old));
    let message = VALID
        .replacen(old, new, 1)
        .parse::<Scenario>()
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with(start) && message.contains(words),
        "{message}"
    );
}

#[test]
fn the_scenario_that_these_tests_break_is_valid() {
    assert_eq!(VALID.parse::<Scenario>().unwrap().flights().len(), 2);
}

#[test]
fn unknown_keys_are_refused_in_every_table() {
    refused("seed", "sead", "line 2: sead: unknown key", "seed");
    refused(
        "width",
        "widht",
        "line 6: airspace.widht: unknown key",
        "width",
    );
    refused(
        "stay",
        "stays",
        "line 10: weather.stays: unknown key",
        "stay",
    );
    refused(
        "id = 'b'",
        "name = 'b'",
        "line 18: flight.name: unknown key",
        "id",
    );
    refused(
        "sigma",
        "Sigma",
        "line 22: field.Sigma: unknown key",
        "sigma",
    );
    refused(
        "policy",
        "polisy",
        "line 24: coordinator.polisy: unknown key",
        "policy",
    );
    refused(
        "[field]",
        "[forecast]",
        "line 22: forecast.sigma: unknown key",
        "matrix",
    );
    refused(
        "[[flight]]",
        "[[flights]]",
        "line 13: flights: unknown key",
        "flight",
    );
}

#[test]
fn keys_of_another_kind_are_refused() {
    refused(
        "'square'",
        "'hex'\nneighbors = 8",
        "line 6: airspace.neighbors",
        "for kind = \"hex\"",
    );
    refused(
        "'influence'",
        "'static'",
        "line 10: weather.stay",
        "for kind = \"static\"",
    );
    refused(
        "kind = 'influence'",
        "",
        "line 10: weather.stay",
        "for kind = \"clear\"",
    );
}

#[test]
fn missing_keys_are_named() {
    refused(
        "height = 5",
        "",
        "line 4: airspace.height: missing",
        "whole number",
    );
    refused(
        "kind = 'square'",
        "",
        "line 4: airspace.kind: missing",
        "\"hex\"",
    );
    refused(
        "origin = [1, 0]",
        "",
        "line 17: flight.origin: missing",
        "cell",
    );
    refused(VALID, "", "airspace: missing", "[airspace]");
}

#[test]
fn values_of_the_wrong_type_or_range_are_quoted() {
    refused("seed = 1", "seed = -1", "line 2: seed: found -1", "from 0");
    refused(
        "width = 5",
        "width = '5'",
        "line 6: airspace.width: found '5'",
        "whole number",
    );
    refused(
        "width = 5",
        "width = 0",
        "line 6: airspace.width: found 0",
        "from 1",
    );
    refused(
        "width = 5",
        "width = 5\nneighbors = 6",
        "line 7: airspace.neighbors",
        "4 or 8",
    );
    refused(
        "width = 5",
        "width = 5\nmin = [2147483647, 0]",
        "line 7: airspace.min",
        "largest coordinate",
    );
    refused(
        "[0, 0]",
        "[0, 0, 0]",
        "line 15: flight.origin: found [0, 0, 0]",
        "[x, y]",
    );
    refused(
        "'paper'",
        "'best'",
        "line 24: coordinator.policy: found 'best'",
        "\"reserve\"",
    );
    refused(
        "sigma = 1",
        "sigma = 0",
        "line 22: field.sigma: found 0",
        "expected",
    );
    refused("[0.1, 0.9]", "[0.1, 0.8]", "line 12: weather.matrix", "1");
    refused(
        "id = 'b'",
        "id = 'b'\ndeadline = -1",
        "line 19: flight.deadline: found -1",
        "from 0",
    );
}

#[test]
fn nan_is_refused_wherever_a_number_goes() {
    refused(
        "stay = 0.5",
        "stay = nan",
        "line 10: weather.stay: found nan",
        "0 to 1",
    );
    refused(
        "stay = 0.5",
        "stay = 0.5\ninitial = nan",
        "line 11: weather.initial: found nan",
        "0 to 1",
    );
    refused(
        "wind = [1, 0]",
        "wind = [nan, 0]",
        "line 11: weather.wind",
        "nan",
    );
    refused("[0.1, 0.9]", "[nan, 0.9]", "line 12: weather.matrix", "nan");
    refused(
        "id = 'b'",
        "id = 'b'\ndeadline = nan",
        "line 19: flight.deadline",
        "nan",
    );
    refused(
        "policy = 'paper'",
        "risk = nan",
        "line 24: coordinator.risk",
        "nan",
    );
    for key in ["k_att", "k_rep", "sigma", "cutoff"] {
        refused(
            "sigma = 1",
            &format!("{key} = nan"),
            &format!("line 22: field.{key}"),
            "nan",
        );
    }
}

#[test]
fn cells_outside_the_grid_are_blamed_by_their_own_line() {
    refused(
        "[3, 4]",
        "[3, 5]",
        "line 20: flight.destination",
        "[0, 0] to [4, 4]",
    );
    refused(
        "height = 5",
        "height = 5\nno_fly = [\n[1, 1],\n[9, 1],\n]",
        "line 10: airspace.no_fly",
        "[9, 1]",
    );
}

#[test]
fn broken_toml_is_located_inside_and_after_flights() {
    refused("id = 'b'", "id = b", "line 18: not valid TOML", "");
    refused(
        "id = 'b'",
        "id = 'b'\nid = 'c'",
        "line 19: not valid TOML",
        "duplicate key",
    );
    refused(
        "[coordinator]",
        "[field]",
        "line 23: not valid TOML",
        "duplicate key",
    );
}

#[test]
fn flights_cannot_be_both_a_list_and_tables() {
    refused("seed = 1", "flight = []", "line 2: flight", "[[flight]]");
    refused("[field]", "[flight.extra]", "line 21: flight", "[[flight]]");
}

#[test]
fn a_repeated_id_names_both_lines() {
    refused("'b'", "'a'", "line 17: flight: the id \"a\"", "line 13");
}

#[test]
fn a_newer_format_is_reported_before_its_new_keys() {
    refused(
        "format = 1",
        "altitude = 3\nformat = 2",
        "line 2: format: format 2",
        "expected format 1",
    );
    refused(
        "format = 1",
        "format = 0",
        "line 1: format: found 0",
        "expected 1",
    );
}

#[test]
fn the_limits_are_refused() {
    refused(
        "width = 5\nheight = 5",
        "width = 4097\nheight = 4096",
        "line 6: airspace.width",
        "16777216",
    );
    refused(
        "max_ticks = 50",
        "max_ticks = 1_000_001",
        "line 3: max_ticks",
        "1000000",
    );
    refused(
        "id = 'b'",
        "id = 'b'\ndeparture = 1_000_001",
        "line 19: flight.departure",
        "1000000",
    );
    refused(
        "stay = 0.5",
        "stay = 0.5\nwarmup = 1_000_001",
        "line 11: weather.warmup",
        "1000000",
    );
}

#[test]
fn too_many_flights_are_refused_before_any_is_parsed() {
    let text = format!("flight = [{}]", "{".to_owned() + &"}{".repeat(MAX_FLIGHTS));
    let error = text.parse::<Scenario>().unwrap_err();
    assert!(
        matches!(error.problem(), Problem::TooManyFlights),
        "{error}"
    );
}
