use sectorflow_graph::{Airspace, CellId, Error, LatLon, Network, Waypoints};

/// Places strewn over the whole globe by the golden angle, the poles among them.
fn places(count: u32) -> impl Iterator<Item = LatLon> {
    (0..count).map(move |i| {
        let lat = f64::from(i * 37 % count) / f64::from(count - 1) * 180.0 - 90.0;
        LatLon::new(lat, f64::from(i) * 137.508 % 360.0 - 180.0).unwrap()
    })
}

fn strewn(count: u32) -> Waypoints {
    let mut builder = Waypoints::builder();
    for (i, place) in places(count).enumerate() {
        builder.add_node(&i.to_string(), place).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn the_nearest_node_is_the_one_that_a_scan_finds() {
    for count in [2, 9, 700] {
        let waypoints = strewn(count);
        for place in places(101) {
            let km = Vec::from_iter(places(count).map(|node| node.distance_km(place)));
            let found = km[waypoints.nearest(place).unwrap().index()];
            assert!(km.iter().all(|&other| found < other + 1e-3));
        }
    }
}

#[test]
fn the_nodes_within_a_radius_are_those_that_a_scan_finds() {
    let waypoints = strewn(700);
    for (centre, radius) in (0..700)
        .step_by(53)
        .zip([0.0, 900.0, 4000.0].iter().cycle())
    {
        let (centre, mut found) = (CellId::new(centre), Vec::new());
        waypoints.within(centre, *radius, &mut |cell, _| found.push(cell));
        found.sort();
        let is_near = |&cell: &CellId| waypoints.distance(centre, cell) <= *radius;
        assert_eq!(
            found,
            Vec::from_iter((0..700).map(CellId::new).filter(is_near))
        );
    }
}

#[test]
fn an_edge_on_the_globe_is_its_great_circle_in_kilometres() {
    let mut builder = Waypoints::builder();
    let [west, east] = [("W", 179.5), ("E", -179.5)].map(|(id, lon)| {
        builder
            .add_node(id, LatLon::new(0.0, lon).unwrap())
            .unwrap()
    });
    builder.add_edge(west, east, None).unwrap();
    let waypoints = builder.build().unwrap();
    assert!((waypoints.ground_distance(west, east) - 111.195).abs() < 1e-3);
    assert!(waypoints.offset(west, east)[0] > 111.0);
    let back = Network::new(waypoints).unwrap().leg(east, west).unwrap();
    assert!((back.to_f64() - 111.195).abs() < 1e-3);
}

#[test]
fn a_refused_node_or_edge_changes_nothing() {
    let mut builder = Waypoints::builder();
    let [a, twin] = ["A", "B"].map(|id| builder.add_node(id, [1.0, 2.0]).unwrap());
    let before = builder.clone();
    let pole = LatLon::new(90.0, 0.0).unwrap();
    assert!(matches!(
        builder.add_node("A", [0.0, 0.0]),
        Err(Error::RepeatedNode { .. })
    ));
    assert!(matches!(
        builder.add_node("C", [f64::NAN, 0.0]),
        Err(Error::NodePosition { .. })
    ));
    assert!(matches!(
        builder.add_node("C", pole),
        Err(Error::MixedNodes { .. })
    ));
    assert!(matches!(
        builder.add_edge(a, CellId::new(2), None),
        Err(Error::UnknownCell { .. })
    ));
    for length in [None, Some(-1.0), Some(f64::NAN)] {
        assert!(matches!(
            builder.add_edge(a, twin, length),
            Err(Error::EdgeLength { .. })
        ));
    }
    assert_eq!(builder, before);
    assert_eq!(Waypoints::builder().build(), Err(Error::Empty));
}

#[test]
fn cross_track_is_measured_from_the_line_or_the_great_circle() {
    let [from, to, aside] = [0, 1, 2].map(CellId::new);
    let (mut plane, mut globe) = (Waypoints::builder(), Waypoints::builder());
    for (id, [x, y]) in [("A", [0.0, 0.0]), ("B", [60.0, 0.0]), ("C", [30.0, -1.0])] {
        plane.add_node(id, [x, y]).unwrap();
        globe.add_node(id, LatLon::new(y, x).unwrap()).unwrap();
    }
    for (builder, expected) in [(plane, 1.0), (globe, 111.19)] {
        let waypoints = builder.build().unwrap();
        assert!((waypoints.cross_track(from, to, aside) - expected).abs() < 1e-2);
        assert_eq!(waypoints.cross_track(from, from, aside), 0.0);
    }
}
