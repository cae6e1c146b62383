//! Networks, speeds, heights, queues, restrictions and diversions, in every format.

use sectorflow_draw::{Error, Picture, to_csv, to_geojson, to_html};
use sectorflow_formats::run::{Airspace, Cell, Profile, Restriction, Run, Sector, Status, Volume};
use sectorflow_graph::{LatLon, Location};
use serde_json::{Value, json};

use crate::runs::{fly, on_chain, shows, stays, words};

/// Five nodes a degree apart along the equator, where flights climb 222 levels over a leg.
fn along_the_equator() -> Run {
    let mut run = on_chain((0..5).map(|lon| LatLon::new(0.0, lon.into()).unwrap().into()));
    run.profile = Some(Profile::new(2.0, 2.0));
    for (name, floor, ceiling) in [("Low", 0.0, 300.0), ("High", 300.0, f64::INFINITY)] {
        let cells = [1, 2, 3].map(Cell::Node);
        let mut sector = Sector::new(name, 1, cells);
        sector.volumes.push(Volume::new(floor, ceiling, cells));
        run.sectors.push(sector);
    }
    run
}

fn cruise(run: &mut Run, id: &str, level: f64, track: &[(u32, usize)]) {
    fly(run, id, &stays(track));
    run.flights.last_mut().unwrap().cruise = Some(level);
}

const ACROSS: [(u32, usize); 5] = [(0, 1), (1, 1), (2, 1), (3, 1), (4, 1)];

fn properties(run: &Run) -> Vec<Value> {
    let map: Value = serde_json::from_str(&to_geojson(run).unwrap()).unwrap();
    let features = map["features"].as_array().unwrap().iter();
    features.map(|one| one["properties"].clone()).collect()
}

fn at(run: &Run, tick: u32) -> String {
    Picture::new(run).tick(tick).to_svg().unwrap()
}

#[test]
fn flights_count_in_the_sector_at_their_height() {
    let mut run = along_the_equator();
    cruise(&mut run, "high", 300.0, &ACROSS);
    cruise(&mut run, "low", 299.0, &ACROSS);
    // They share Low as they climb and descend, and part at the middle node.
    assert_eq!(
        [1, 2, 3].map(|tick| shows(&at(&run, tick), "Sector overloaded")),
        [true, false, true]
    );
    let properties = properties(&run);
    let keys = ["name", "peak_load", "peak_time", "floor", "ceiling"];
    assert_eq!(
        json!([0, 1].map(|sector| keys.map(|key| &properties[sector][key]))),
        json!([["Low", 2, 1.0, 0.0, 300.0], ["High", 1, 2.0, 300.0, null]])
    );
    let low = properties.last().unwrap();
    assert_eq!(low["levels"], json!([0, 222, 299, 222, 0]));
}

#[test]
fn a_band_shows_only_the_flights_within_it() {
    let mut run = along_the_equator();
    cruise(&mut run, "high", 300.0, &ACROSS);
    cruise(&mut run, "low", 299.0, &ACROSS);
    let within = |heights| Picture::new(&run).tick(2).heights(heights).to_svg();
    let named = |heights| {
        let svg = within(heights).unwrap();
        ["low", "high"].map(|id| shows(&svg, id))
    };
    assert_eq!(named(0.0..300.0), [true, false]);
    assert_eq!(named(300.0..f64::INFINITY), [false, true]);
    for empty in [1.0..1.0, f64::NAN..1.0] {
        assert!(matches!(within(empty), Err(Error::Band { .. })));
    }
    let flat = on_chain([[0.0, 0.0].into()]);
    let picture = Picture::new(&flat).heights(0.0..1.0);
    assert_eq!(picture.to_svg(), Err(Error::NoHeights));
}

#[test]
fn a_diversion_descends_to_its_alternate_and_shows_in_every_format() {
    let mut run = along_the_equator();
    cruise(&mut run, "turned", 350.0, &ACROSS[..4]);
    let flight = &mut run.flights[0];
    (flight.status, flight.delay, flight.overrun) = (Status::Diverted, None, true);
    (flight.destination, flight.diverted_to) = (Cell::Node(4), Some(Cell::Node(3)));
    flight.goals = vec![(2, Cell::Node(3))];
    (run.summary.diverted, run.summary.overruns) = (1, 1);

    let track = properties(&run).pop().unwrap();
    assert_eq!(
        json!(["levels", "diverted_to", "overrun"].map(|key| &track[key])),
        json!([[0, 222, 222, 0], "=N3", true])
    );
    let svg = at(&run, 0);
    assert!(shows(&svg, "Landing at an alternate") && shows(&svg, "End of a fuel overrun"));
    assert!(svg.contains("1 diverted · overruns 1"));

    let table = to_csv(&run).unwrap();
    let [header, row] = [0, 1].map(|line| table.lines().nth(line).unwrap().split(','));
    let row: std::collections::HashMap<_, _> = header.zip(row).collect();
    assert_eq!(
        [
            "status",
            "destination",
            "diverted_to",
            "overrun",
            "landing",
            "arrival"
        ]
        .map(|key| row[key]),
        ["diverted", "'=N4", "'=N3", "true", "3", ""]
    );
}

#[test]
fn a_slow_leg_is_not_taken_for_a_hold() {
    let mut run = on_chain([0.0, 5.0, 10.0, 15.0].map(|x| [x, 0.0].into()));
    // At 2.5 ticks a leg, it would enter the nodes at ticks 3, 5 and 8. It holds once, at the second.
    fly(&mut run, "slow", &stays(&[(0, 3), (1, 3), (2, 3), (3, 1)]));
    run.flights[0].speed = Some(2.0);
    let holds = |&tick: &u32| shows(&at(&run, tick), "Holding");
    assert_eq!(Vec::from_iter((0..10).filter(holds)), [3]);

    run.flights[0].track.truncate(9);
    run.flights[0].status = Status::Airborne;
    assert!(!shows(&at(&run, 6), "Holding"), "cut short on its last leg");
}

#[test]
fn queues_and_restrictions_show_while_they_last() {
    let mut run = on_chain([0.0, 1.0].map(|x| [x, 0.0].into()));
    fly(&mut run, "long", &stays(&[(0, 5), (1, 1)]));
    for (id, takeoff) in [("a", 2), ("b", 3)] {
        fly(&mut run, id, &stays(&[(0, 1), (1, 1)]));
        let flight = run.flights.last_mut().unwrap();
        (flight.departure, flight.takeoff) = (1, Some(takeoff));
    }
    let mut restriction = Restriction::new([], [Cell::Node(1)]);
    (restriction.from, restriction.until) = (2, Some(3));
    run.restrictions.push(restriction);
    let keys = [
        "=N0 · 2",
        "Waiting to leave (longest queue 1)",
        "Restricted",
    ];
    assert_eq!(
        [0, 1, 2, 3].map(|tick| keys.map(|key| u8::from(shows(&at(&run, tick), key)))),
        [[0, 0, 0], [1, 0, 0], [0, 1, 1], [0, 0, 0]]
    );
    assert!(shows(&at(&run, 0), "3 ticks"), "the delay at the origin");
}

#[test]
fn nodes_above_each_other_are_drawn_apart_and_can_be_parted_by_z() {
    let run = on_chain([[0.0, 0.0, 0.0], [0.0, 0.0, 30.0], [9.0, 0.0, 30.0]].map(Location::from));
    let names = |picture: Picture<'_>| {
        let svg = picture.to_svg().unwrap();
        ["=N0", "=N1", "=N2"].map(|id| shows(&svg, id))
    };
    assert_eq!(names(Picture::new(&run)), [true; 3]);
    assert_eq!(
        names(Picture::new(&run).heights(1.0..31.0)),
        [false, true, true]
    );

    let page = to_html(&run).unwrap();
    let data = page.split_once(r#"type="application/json">"#).unwrap().1;
    let data: Value = serde_json::from_str(data.split_once('<').unwrap().0).unwrap();
    assert_ne!(data["cells"][0][1], data["cells"][1][1]);
    assert_eq!(data["about"]["bands"][2][0], "z 30 and above");
}

#[test]
fn odd_networks_are_drawn_with_finite_numbers() {
    let globe = |lat, lon| Location::from(LatLon::new(lat, lon).unwrap());
    let networks = [
        vec![[0.0, 0.0].into()],
        vec![[0.0, 0.0, 0.0].into(), [0.0, 0.0, 1.0].into()],
        vec![[1e15, 0.0].into(), [1e15 - 1.0, 0.0].into()],
        vec![globe(90.0, 0.0)],
        vec![globe(-90.0, 0.0), globe(-89.0, 180.0)],
        vec![
            globe(0.0, 0.0),
            globe(0.0, 120.0),
            globe(0.0, -120.0),
            globe(1.0, -1.0),
        ],
    ];
    for nodes in networks {
        let mut run = on_chain(nodes.clone());
        let track: Vec<_> = (0..nodes.len() as u32).map(Cell::Node).collect();
        fly(&mut run, "one", &track);
        let svg = at(&run, 0);
        assert!(
            !svg.contains("NaN") && !svg.contains("inf") && shows(&svg, "one"),
            "{nodes:?}"
        );
        assert!(to_html(&run).is_ok());
        let Airspace::Network(waypoints) = &run.airspace else {
            unreachable!()
        };
        assert_eq!(to_geojson(&run).is_ok(), waypoints.is_on_globe());
    }
}

#[test]
fn a_network_over_the_antimeridian_is_in_one_piece() {
    let run = on_chain([178.0, -178.0].map(|lon| LatLon::new(51.0, lon).unwrap().into()));
    let labels = words(&at(&run, 0));
    let mut meridians = labels.iter().filter(|label| label.ends_with(['E', 'W']));
    assert!(labels.contains(&"180°".to_owned()));
    assert!(meridians.all(|label| label.starts_with("17")));
}
