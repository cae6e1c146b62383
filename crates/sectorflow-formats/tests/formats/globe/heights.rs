//! Outlines with floors and ceilings.

use sectorflow_formats::Error;
use sectorflow_formats::globe::{Outlines, SectorReader};
use sectorflow_graph::{CellId, Network, Sectors};
use serde_json::{Value, json};

use super::nodes;
use super::sectors::{feature, ring};
use crate::assert_refused;

const LONGITUDES: [f64; 4] = [0.5, 1.5, 2.5, 3.5];

/// A box from `west` to `east`, with a floor and a ceiling as properties.
fn outline(name: &str, [west, east]: [f64; 2], floor: Value, ceiling: Value) -> Value {
    let mut feature = feature(name, &[ring([west, 0.0, east, 1.0])]);
    feature["properties"]["low"] = floor;
    feature["properties"]["high"] = ceiling;
    feature
}

fn by_properties() -> SectorReader {
    SectorReader::new("name")
        .floor_property("low")
        .ceiling_property("high")
}

fn read(files: &[(SectorReader, &[Value])]) -> Result<Sectors, Error> {
    let (waypoints, geography) = nodes(&LONGITUDES.map(|lon| [0.5, lon]));
    let mut outlines = Outlines::default();
    for (reader, features) in files {
        let collection = json!({ "type": "FeatureCollection", "features": features });
        outlines = outlines.read(reader, &collection.to_string().into())?;
    }
    let network = Network::new(waypoints).unwrap();
    Ok(outlines
        .sectors(&geography)
        .to_sectors(&network, 1)
        .unwrap())
}

/// Against the rule applied to each cell and height.
#[test]
fn the_highest_floor_wins_then_the_least_area_then_the_first() {
    let mut state = 1_u64;
    let mut below = |bound: u64| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        ((state >> 33) % bound) as f64
    };
    for _ in 0..200 {
        let boxes = [(); 6].map(|()| {
            let (west, floor) = (below(4), 100.0 * below(4));
            (
                below(4).to_string(),
                west..west + 1.0 + below(3),
                floor..floor + 100.0 * below(4),
            )
        });
        let features = boxes.each_ref().map(|(name, lons, levels)| {
            outline(
                name,
                [lons.start, lons.end],
                json!(levels.start),
                json!(levels.end),
            )
        });
        let sectors = read(&[
            (by_properties(), &features[..2]),
            (by_properties(), &features[2..]),
        ])
        .unwrap();
        for (cell, lon) in (0..).map(CellId::new).zip(LONGITUDES) {
            for height in (0..14).map(|step| 50.0 * f64::from(step)) {
                let around = boxes
                    .iter()
                    .filter(|(_, lons, levels)| lons.contains(&lon) && levels.contains(&height));
                let winner = around.min_by_key(|(_, lons, levels)| {
                    (-levels.start as i32, (lons.end - lons.start) as i32)
                });
                assert_eq!(
                    sectors.name(sectors.at(cell, height)),
                    winner.map(|(name, ..)| &**name),
                    "{boxes:?}"
                );
            }
        }
    }
}

#[test]
fn levels_are_read_as_charts_write_them_and_adjoining_ones_merge() {
    let features = [
        outline("A", [0.0, 1.0], json!("GND"), json!("FL245")),
        outline("A", [0.0, 1.0], json!("24500 ft"), json!("355")),
        outline("B", [0.0, 1.0], json!(355), json!("UNL")),
        outline("B", [1.0, 2.0], Value::Null, json!("")),
    ];
    let sectors = read(&[(by_properties(), &features)]).unwrap();
    let levels = sectors
        .named()
        .flat_map(|id| sectors.volumes(id).map(|(levels, _)| levels));
    assert_eq!(
        Vec::from_iter(levels),
        [0.0..355.0, 0.0..f64::INFINITY, 355.0..f64::INFINITY]
    );
    assert!(
        !read(&[(SectorReader::new("name"), &features)])
            .unwrap()
            .has_volumes()
    );
}

#[test]
fn bad_levels_are_refused() {
    for (reader, floor, words) in [
        (
            by_properties(),
            json!(300),
            ["features[0].properties.low", "above the ceiling"],
        ),
        (
            by_properties(),
            json!(-1),
            ["properties.low", "flight level"],
        ),
        (
            by_properties(),
            json!("low"),
            ["properties.low", "flight level"],
        ),
        (
            by_properties().floor_property("min"),
            json!(0),
            ["min", "at least one"],
        ),
        (by_properties().floor(f64::NAN), json!(0), ["floor", "NaN"]),
    ] {
        assert_refused(
            read(&[(reader, &[outline("A", [0.0, 1.0], floor, json!(200))])]),
            &words,
        );
    }
}
