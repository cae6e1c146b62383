use h3o::{CellIndex, LatLng, Resolution};
use sectorflow_dstar::{PagedStore, Planner};
use sectorflow_graph::{Airspace, Bounds, CellId, Error, H3Airspace, LatLon, Length, Network};

fn place(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn bounds([west, south, east, north]: [f64; 4]) -> Result<Bounds, Error> {
    Bounds::new(place(south, west), place(north, east))
}

fn airspace(edges: [f64; 4], resolution: u8) -> Result<H3Airspace, Error> {
    H3Airspace::new(bounds(edges)?, resolution)
}

fn indices(airspace: &H3Airspace) -> Vec<u64> {
    airspace
        .centers()
        .map(|(cell, _)| airspace.index(cell).unwrap())
        .collect()
}

fn plan(network: &Network, from: CellId, to: CellId) -> Option<Length> {
    Planner::new(PagedStore::new(), from, to)
        .plan(network)
        .unwrap()
        .cost()
}

#[test]
fn the_cells_are_those_whose_centre_is_in_bounds() {
    let every: Vec<_> = CellIndex::base_cells()
        .flat_map(|base| base.children(Resolution::Three))
        .map(|cell| (u64::from(cell), LatLng::from(cell)))
        .collect();
    for edges @ [west, south, east, north] in [
        [-126.0, 24.0, -66.0, 50.0],
        [170.0, -50.0, -160.0, 10.0],
        [10.0, -5.0, 9.0, 5.0],
        [-180.0, 80.0, 180.0, 90.0],
        [100.0, -90.0, -100.0, -70.0],
        [180.0, 0.0, -170.0, 88.0],
        [-180.0, -90.0, 180.0, 90.0],
    ] {
        let between = |lon: f64| {
            if west < east {
                west <= lon && lon <= east
            } else {
                west <= lon || lon <= east
            }
        };
        let inside = every
            .iter()
            .filter(|(_, at)| (south..=north).contains(&at.lat()) && between(at.lng()));
        let expected: Vec<_> = inside.map(|&(index, _)| index).collect();
        assert!(expected.is_sorted());
        assert_eq!(indices(&airspace(edges, 3).unwrap()), expected, "{edges:?}");
    }
}

#[test]
fn a_small_box_at_the_finest_resolution_misses_no_cell() {
    for (lat, lon) in [
        (51.47, -0.45),
        (-33.9, 151.2),
        (64.7, 10.5361),
        (0.0, 179.9999),
        (-79.2, 38.0),
    ] {
        let airspace = airspace([lon - 1e-4, lat - 5e-5, lon + 1e-4, lat + 5e-5], 15).unwrap();
        let middle = LatLng::new(lat, lon).unwrap().to_cell(Resolution::Fifteen);
        let is_inside = |at: LatLng| airspace.bounds().contains(place(at.lat(), at.lng()));
        let around = middle
            .grid_disk_safe(25)
            .filter(|&cell| is_inside(cell.into()));
        let mut expected: Vec<u64> = around.map(u64::from).collect();
        expected.sort_unstable();
        assert_eq!(indices(&airspace), expected);
    }
}

#[test]
fn h1_neighbours_meet_across_the_antimeridian() {
    let airspace = airspace([179.0, 50.0, -179.0, 52.0], 4).unwrap();
    assert_eq!(airspace.cell_count(), 15);
    let [west, east] = [179.5, -179.5].map(|lon| airspace.cell_at(place(51.0, lon)).unwrap());
    assert_eq!(
        [west, east].map(|cell| airspace.index(cell)),
        [0x8422593ffffffff, 0x8422595ffffffff].map(Some)
    );
    let network = Network::new(airspace).unwrap();
    assert_eq!(plan(&network, west, east), Some(Length::from_hops(2)));
    assert!(
        network
            .cells()
            .all(|cell| plan(&network, west, cell).is_some())
    );
}

#[test]
fn h2_planning_succeeds_beside_a_pentagon() {
    let globe = H3Airspace::new(Bounds::GLOBE, 2).unwrap();
    let [pentagon, from, to] = [0x820807fffffffff, 0x820817fffffffff, 0x820827fffffffff]
        .map(|index| globe.cell(index).unwrap());
    let network = Network::new(globe).unwrap();
    assert_eq!(network.successors(pentagon).len(), 5);
    assert_eq!(plan(&network, from, to), Some(Length::from_hops(2)));

    let pentagons = network
        .cells()
        .filter(|&cell| network.successors(cell).len() == 5);
    assert_eq!(pentagons.count(), 12);
    for cell in network.cells() {
        for (next, length) in network.successors(cell) {
            assert_eq!(network.leg(next, cell), Some(Length::ONE));
            assert!(network.lower_bound(cell, to) <= length + network.lower_bound(next, to));
            assert!((0.7..1.2).contains(&network.airspace().distance(cell, next)));
        }
    }
}

#[test]
fn within_agrees_with_looking_at_every_cell() {
    // The bounds leave a gap, which a radius reaches across.
    let airspace = airspace([5.0, 30.0, -5.0, 90.0], 2).unwrap();
    let cells = || (0..airspace.cell_count() as u32).map(CellId::new);
    for centre in cells().step_by(37) {
        for radius in [0.0, 1.0, 3.0, 12.5, f64::INFINITY, -1.0, f64::NAN] {
            let mut found = Vec::new();
            airspace.within(centre, radius, &mut |cell, distance| {
                found.push((cell, distance))
            });
            let all = cells().map(|cell| (cell, airspace.distance(centre, cell)));
            assert_eq!(
                found,
                Vec::from_iter(all.filter(|&(_, distance)| distance <= radius))
            );
        }
    }
}

#[test]
fn offsets_are_east_and_north() {
    let globe = H3Airspace::new(Bounds::GLOBE, 2).unwrap();
    for (lat, lon) in [(0.0, 0.0), (50.0, 179.0), (-45.0, -100.0)] {
        let cell = |lat, lon: f64| {
            globe
                .cell_at(place(lat, (lon + 540.0) % 360.0 - 180.0))
                .unwrap()
        };
        let [east, north] = globe.offset(cell(lat, lon), cell(lat, lon + 20.0));
        assert!(east > 2.0 * north.abs());
        let (from, to) = (cell(lat, lon), cell(lat - 15.0, lon));
        let [east, north] = globe.offset(from, to);
        assert!(-north > 2.0 * east.abs());
        assert!((east.hypot(north) / globe.distance(from, to) - 1.0).abs() < 0.02);
    }
}

#[test]
fn bad_bounds_and_resolutions_are_refused() {
    assert!(matches!(
        LatLon::new(f64::NAN, 0.0),
        Err(Error::Degrees { .. })
    ));
    assert!(matches!(
        LatLon::new(0.0, 181.0),
        Err(Error::Degrees { .. })
    ));
    assert!(matches!(
        H3Airspace::new(Bounds::GLOBE, 16),
        Err(Error::Resolution { .. })
    ));
    assert!(matches!(
        H3Airspace::new(Bounds::GLOBE, 15),
        Err(Error::TooFine { .. })
    ));
    for (edges, resolution) in [
        ([0.0, 5.0, 1.0, 4.0], 3),
        ([180.0, 0.0, -180.0, 9.0], 3),
        ([0.0, 0.0, 0.01, 0.01], 0),
        ([-180.0, 0.0, 180.0, 1e-9], 15),
    ] {
        assert!(
            matches!(airspace(edges, resolution), Err(Error::Bounds { .. })),
            "{edges:?}"
        );
    }
}

#[test]
fn a_cell_of_another_airspace_is_nowhere() {
    let airspace = airspace([-100.0, 40.0, -98.0, 42.0], 4).unwrap();
    let stranger = CellId::new(19);
    assert_eq!(
        (airspace.index(stranger), airspace.cell_at(place(0.0, 0.0))),
        (None, None)
    );
    assert!(matches!(
        airspace.cell(0x820807fffffffff),
        Err(Error::OutsideBounds { .. })
    ));
    airspace.neighbors(stranger, &mut |cell, _| panic!("{cell} adjoins"));
    airspace.within(stranger, 9.0, &mut |cell, _| panic!("{cell} is near"));
}

#[test]
#[ignore = "slow without --release"]
fn cells_are_counted_when_their_area_is_near_the_limit() {
    let outcome = airspace([0.0, 0.0, 180.0, 45.0], 7);
    assert!(matches!(
        outcome,
        Err(Error::TooFine {
            cells: 16_777_217..20_000_000,
            ..
        })
    ));
}
