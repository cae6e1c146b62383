//! The `serde` feature: data types, and snapshots of scenarios.

use std::fmt::Debug;
use std::path::Path;

use sectorflow::coordinator::{Cause, FlightId, Profile, RateLimit, RateLimitId, Restriction};
use sectorflow::graph::{Bounds, H3Airspace, LatLon, Waypoints};
use sectorflow::scenario::{Builtin, PolicyKind, Scenario};
use sectorflow::spacetime::Itinerary;
use sectorflow::weather::{Recorded, ShortForm, Transition, Weather};
use sectorflow::{CellId, Flight, Frame, Grid, Network, Priority, Sectors, Status};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(serde_json::from_str::<T>(&text).unwrap(), value, "{text}");
}

#[test]
fn data_comes_back_as_it_was() {
    let [a, b] = [1, 4].map(CellId::new);
    let grid = Grid::square(3, 3)
        .neighbors(4)
        .min([-1, 7])
        .no_fly([[-1, 7]])
        .build()
        .unwrap();
    let network = Network::new(grid.clone()).unwrap();
    round_trip(grid);
    let sectors = || Sectors::builder(&network, 2).named("flat", 3, [a]);
    round_trip(sectors().build().unwrap());
    let stacked = sectors()
        .volume("tall", 1, f64::NEG_INFINITY..5.0, [b])
        .volume("tall", 1, 9.0..f64::INFINITY, [b]);
    round_trip(stacked.build().unwrap());
    let corners = [(40.0, -100.0), (42.0, -97.0)].map(|(lat, lon)| LatLon::new(lat, lon).unwrap());
    round_trip(H3Airspace::new(Bounds::new(corners[0], corners[1]).unwrap(), 3).unwrap());
    let mut airways = Waypoints::builder();
    let [west, east] =
        [("W", 0), ("E", 1)].map(|(id, end)| airways.add_node(id, corners[end]).unwrap());
    airways.add_one_way(west, east, None).unwrap();
    round_trip(airways.build().unwrap());

    let storm = Frame::new([(a, 0.0), (b, 0.1)]).unwrap();
    let mut recorded = Recorded::new([(0, storm), (3, Frame::clear())]).unwrap();
    round_trip(recorded.next_frame().unwrap());
    round_trip(recorded);
    round_trip(ShortForm::new(0.3, [3.0, 0.0], Transition::IDENTITY).unwrap());

    let flight = Flight::new("AB12", a, b);
    round_trip(
        flight
            .clone()
            .deadline_from_least(1.1, 3.0)
            .flying_time(7.0)
            .arrival_limit(RateLimitId::new(2)),
    );
    round_trip(
        flight
            .clone()
            .deadline_from_least(f64::INFINITY, 0.0)
            .max_air_delay(f64::INFINITY),
    );
    round_trip(flight);
    round_trip(
        Restriction::new(sectors().build().unwrap().of(a))
            .entries(RateLimit::new(2, 5.try_into().unwrap())),
    );
    round_trip((
        Profile::new(340.0, 1.75, 1.7).unwrap(),
        Priority::Dynamic,
        Status::Diverted,
        Cause::Storm(a),
    ));

    let mut simulation = Builtin::DEFAULT.scenario().unwrap().simulation().unwrap();
    simulation.step().unwrap();
    round_trip(simulation.coordinator().events().to_vec());
    round_trip(simulation.run().unwrap());
    round_trip(simulation.coordinator().sector_loads());
    round_trip(Vec::from_iter(
        simulation
            .coordinator()
            .flights()
            .map(|flight| flight.delay()),
    ));
}

#[test]
fn a_flight_needs_only_its_name_and_its_ends() {
    let read: Flight =
        serde_json::from_str(r#"{"id": "AB12", "origin": 1, "destination": 4}"#).unwrap();
    assert_eq!(read, Flight::new("AB12", CellId::new(1), CellId::new(4)));
}

#[test]
fn what_a_constructor_refuses_cannot_be_read() {
    fn refusal<T: DeserializeOwned + Debug>(text: &str) -> String {
        serde_json::from_str::<T>(text).unwrap_err().to_string()
    }
    for (refusal, word) in [
        (refusal::<Frame>(r#"{"reduced": [[1, 1.5]]}"#), "1.5"),
        (
            refusal::<Grid>(r#"{"tiling": "hex", "width": 99999, "height": 99999}"#),
            "cells",
        ),
        (refusal::<LatLon>(r#"{"lat": 91, "lon": 0}"#), "latitude"),
        (
            refusal::<Sectors>(
                r#"{"cell_count": 2, "default_capacity": 1, "named": [{"name": "A", "capacity": 1, "extent": {"cells": [2]}}]}"#,
            ),
            "cell 2",
        ),
        (refusal::<Transition>("[[0.9, 0.2], [0, 1]]"), "0.9"),
        (
            refusal::<Profile>(r#"{"cruise": 340, "climb": 0, "descent": 1}"#),
            "climb",
        ),
        (
            refusal::<RateLimit>(r#"{"flights": 1, "window": 0}"#),
            "nonzero",
        ),
        (
            refusal::<Itinerary>(r#"{"start": 0, "cells": [1, 2], "sectors": [1]}"#),
            "sector",
        ),
        (refusal::<FlightId>("2000000"), "below"),
        (
            refusal::<Flight>(r#"{"id": "A", "origin": 1, "destination": 4, "depature": 3}"#),
            "depature",
        ),
    ] {
        assert!(refusal.contains(word), "{refusal}");
    }
}

/// Saves at `tick`, and compares the ends of the run that goes on and of the one that is restored.
fn assert_restores(scenario: &Scenario, tick: u32) {
    let mut unbroken = scenario.simulation().unwrap();
    (0..tick).for_each(|_| unbroken.step().unwrap());
    let mut restored = scenario
        .simulation()
        .unwrap()
        .restore(&unbroken.coordinator().save())
        .unwrap();
    assert_eq!(restored.run().unwrap(), unbroken.run().unwrap());
    assert!(restored.record() == unbroken.record());
}

#[test]
fn a_scenario_that_is_restored_ends_in_the_same_record() {
    for builtin in Builtin::ALL {
        for policy in [PolicyKind::Reserve, PolicyKind::Paper, PolicyKind::Ground] {
            assert_restores(&builtin.scenario().unwrap().with_policy(policy), 7);
        }
    }
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn so_does_a_real_day() {
    let data = std::env::var_os("SECTORFLOW_DATA").expect("SECTORFLOW_DATA is set");
    for (name, tick) in [("us-day.toml", 5), ("us-day-full.toml", 230)] {
        assert_restores(
            &Scenario::load(Path::new(&data).join("../scenarios").join(name)).unwrap(),
            tick,
        );
    }
}
