use h3o::{CellIndex, LatLng};
use sectorflow_draw::{Error, to_geojson};
use sectorflow_formats::run::{Cell, Run, Sector};
use sectorflow_graph::Grid;
use serde_json::{Value, from_value, json};

use crate::runs::{around, fly, on_earth, on_grid, over_the_antimeridian};

type Ring = Vec<[f64; 2]>;

const WORLD: [f64; 4] = [-180.0, -90.0, 180.0, 90.0];

fn features(run: &Run) -> Vec<Value> {
    let map: Value = serde_json::from_str(&to_geojson(run).unwrap()).unwrap();
    assert_eq!(map["type"], "FeatureCollection");
    map["features"].as_array().unwrap().clone()
}

fn encloses(ring: &Ring, [x, y]: [f64; 2]) -> bool {
    let crosses = |side: &&[[f64; 2]]| {
        let ([x0, y0], [x1, y1]) = (side[0], side[1]);
        (y0 > y) != (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
    };
    ring.windows(2).filter(crosses).count() % 2 == 1
}

/// The number of rings in each polygon of a sector, once they are found to
/// follow RFC 7946 and to cover the sector's cells and none nearby.
fn ring_counts(cells: &[Cell], nearby: &[Cell]) -> Vec<usize> {
    let mut run = on_earth(WORLD);
    run.sectors.push(Sector::new("S", 1, cells.to_vec()));
    let geometry = features(&run)[0]["geometry"].take();
    let polygons: Vec<Vec<Ring>> = match geometry["type"].as_str() {
        Some("Polygon") => vec![from_value(geometry["coordinates"].clone()).unwrap()],
        _ => from_value(geometry["coordinates"].clone()).unwrap(),
    };
    for (place, ring) in polygons
        .iter()
        .flat_map(|polygon| polygon.iter().enumerate())
    {
        assert_eq!(ring.first(), ring.last());
        assert!(
            ring.iter()
                .all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0)
        );
        let area: f64 = ring
            .windows(2)
            .map(|side| side[0][0] * side[1][1] - side[1][0] * side[0][1])
            .sum();
        assert_eq!(area > 0.0, place == 0, "only outer rings run anticlockwise");
    }
    for cell in nearby {
        let centre = LatLng::from(cell.to_string().parse::<CellIndex>().unwrap());
        let inside = |ring| encloses(ring, [centre.lng(), centre.lat()]);
        let covered = polygons
            .iter()
            .any(|polygon| inside(&polygon[0]) && !polygon[1..].iter().any(inside));
        assert_eq!(covered, cells.contains(cell), "{cell}");
    }
    polygons.iter().map(Vec::len).collect()
}

#[test]
fn a_sector_keeps_its_hole_and_the_island_in_it() {
    let at = [-99.0, 41.0];
    let cells = [around(at, 1, 1), around(at, 3, 3)].concat();
    assert_eq!(ring_counts(&cells, &around(at, 0, 5)), [2, 2]);
}

#[test]
fn a_sector_is_cut_at_the_antimeridian() {
    let at = [180.0, 51.0];
    assert_eq!(ring_counts(&around(at, 0, 2), &around(at, 0, 4)), [1, 1]);
    assert_eq!(ring_counts(&around(at, 2, 3), &around(at, 0, 4)), [1, 1]);
}

#[test]
fn a_sector_over_a_pole_is_closed_along_it() {
    for at in [[0.0, 90.0], [0.0, -90.0]] {
        assert_eq!(ring_counts(&around(at, 0, 2), &around(at, 0, 4)), [1]);
    }
}

#[test]
fn a_track_is_cut_at_the_antimeridian_with_a_time_for_each_position() {
    let mut run = on_earth([178.0, 50.0, -178.0, 52.0]);
    fly(&mut run, "east", &over_the_antimeridian());
    let track = features(&run).pop().unwrap();
    assert_eq!(track["geometry"]["type"], "MultiLineString");
    let [before, after]: [Ring; 2] = from_value(track["geometry"]["coordinates"].clone()).unwrap();
    assert!(
        before.iter().all(|point| point[0] > 179.0) && after.iter().all(|point| point[0] < -179.0)
    );
    assert_eq!(before.last(), Some(&[180.0, after[0][1]]));
    assert_eq!(after[0][0], -180.0);

    let times: [Vec<String>; 2] = from_value(track["properties"]["times"].clone()).unwrap();
    assert_eq!(
        [times[0].len(), times[1].len()],
        [before.len(), after.len()]
    );
    let times = times.concat();
    assert!(times.is_sorted());
    assert_eq!(
        [&times[0], &times[4]],
        ["2024-05-01T12:00:00Z", "2024-05-01T12:06:00Z"]
    );
}

#[test]
fn sectors_carry_their_peak_load() {
    let mut run = on_earth(WORLD);
    let cells = around([10.0, 50.0], 0, 1);
    run.sectors.push(Sector::new("Inner", 5, [cells[0]]));
    fly(&mut run, "one", &[cells[1], cells[0]]);
    fly(&mut run, "two", &[cells[1], cells[0]]);
    fly(&mut run, "three", &[cells[0]]);
    let features = features(&run);
    assert_eq!(
        features[0]["properties"],
        json!({"kind": "sector", "name": "Inner", "capacity": 5, "peak_load": 2, "peak_time": "2024-05-01T12:03:00Z"})
    );
    let shapes: Vec<_> = features
        .iter()
        .map(|feature| &feature["geometry"]["type"])
        .collect();
    assert_eq!(
        shapes,
        ["Polygon", "Polygon", "LineString", "LineString", "Point"]
    );
}

#[test]
fn a_grid_or_a_false_index_is_refused() {
    assert!(matches!(
        to_geojson(&on_grid(Grid::hex(2, 2))),
        Err(Error::NotOnEarth)
    ));
    let mut run = on_earth(WORLD);
    fly(&mut run, "lost", &[Cell::H3(4 << 52)]);
    assert!(matches!(to_geojson(&run), Err(Error::Cell(_))));
}
