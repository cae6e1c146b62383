use std::collections::BTreeMap;

use sectorflow_formats::Error;
use sectorflow_formats::globe::{NamedSectors, SectorReader};
use sectorflow_graph::{H3Airspace, LatLon, Network};
use serde_json::{Value, json};

use super::{airspace, assert_says, place};
use crate::assert_refused;

type Ring = Vec<Vec<f64>>;

const NEBRASKA: [f64; 4] = [-100.0, 40.0, -98.0, 42.0];
const MIDDLE: [f64; 4] = [-99.5, 40.5, -98.5, 41.5];

pub(super) fn ring([w, s, e, n]: [f64; 4]) -> Ring {
    [[w, s], [e, s], [e, n], [w, n], [w, s]]
        .map(Vec::from)
        .into()
}

pub(super) fn feature(name: &str, rings: &[Ring]) -> Value {
    json!({ "type": "Feature", "properties": { "name": name }, "geometry": { "type": "Polygon", "coordinates": rings } })
}

fn plains() -> H3Airspace {
    airspace([-102.0, 38.0, -96.0, 44.0], 4)
}

fn read(
    reader: SectorReader,
    airspace: &H3Airspace,
    features: &[Value],
) -> Result<NamedSectors, Error> {
    let collection = json!({ "type": "FeatureCollection", "features": features });
    reader.parse(&collection.to_string().into(), airspace)
}

/// The H3 indices of each sector.
fn cells(airspace: &H3Airspace, features: &[Value]) -> BTreeMap<String, Vec<u64>> {
    let named = read(SectorReader::new("name"), airspace, features).unwrap();
    let sectors = named
        .to_sectors(&Network::new(airspace.clone()).unwrap(), 1)
        .unwrap();
    let indices = |id| {
        sectors
            .cells(id)
            .filter_map(|cell| airspace.index(cell))
            .collect()
    };
    sectors
        .named()
        .map(|id| (sectors.name(id).unwrap().to_owned(), indices(id)))
        .collect()
}

fn cells_where(airspace: &H3Airspace, is_inside: impl Fn(LatLon) -> bool) -> Vec<u64> {
    let inside = airspace.centers().filter(|&(_, centre)| is_inside(centre));
    inside
        .filter_map(|(cell, _)| airspace.index(cell))
        .collect()
}

#[test]
fn h1_a_sector_spans_the_antimeridian_cut_or_not() {
    let airspace = airspace([176.0, 48.0, -176.0, 54.0], 4);
    let halves =
        [[179.0, 50.0, 180.0, 52.0], [-180.0, 50.0, -179.0, 52.0]].map(|half| [ring(half)]);
    let mut cut = feature("A", &[]);
    cut["geometry"] = json!({ "type": "MultiPolygon", "coordinates": halves });
    let whole = cells(&airspace, &[cut]);
    assert_eq!(whole["A"].len(), 15);
    assert_eq!(
        halves.map(|half| cells(&airspace, &[feature("A", &half)])["A"].len()),
        [9, 6]
    );
    for [west, east] in [[179.0, -179.0], [179.0, 181.0], [-181.0, -179.0]] {
        assert_eq!(
            cells(
                &airspace,
                &[feature("A", &[ring([west, 50.0, east, 52.0])])]
            ),
            whole
        );
    }
}

#[test]
fn outlines_go_round_the_globe_and_its_poles() {
    let globe = airspace([-180.0, -90.0, 180.0, 90.0], 1);
    let round_the_pole = [-120.0, 0.0, 120.0, 170.0, -170.0]
        .map(|lon| vec![lon, -60.0])
        .into();
    let found = cells(
        &globe,
        &[
            feature("cap", &[ring([-180.0, 60.0, 180.0, 90.0])]),
            feature("wide", &[ring([-100.0, 0.0, 100.0, 20.0])]),
            feature("round", &[round_the_pole]),
        ],
    );
    assert_eq!(found["cap"], cells_where(&globe, |at| at.lat() > 60.0));
    assert_eq!(
        found["wide"],
        cells_where(&globe, |at| (0.0..20.0).contains(&at.lat())
            && at.lon().abs() < 100.0)
    );
    assert_eq!(found["round"], cells_where(&globe, |at| at.lat() < -60.0));
}

#[test]
fn h3_altitude_holes_and_winding() {
    let airspace = plains();
    let of = |rings: &[Ring]| {
        cells(&airspace, &[feature("A", rings)])
            .remove("A")
            .unwrap()
    };
    let middle = 0x8426181ffffffff;
    assert_eq!(
        airspace.cell_at(place(41.0, -99.0)),
        airspace.cell(middle).ok()
    );

    let plain = of(&[ring(NEBRASKA)]);
    assert_eq!((plain.len(), plain.contains(&middle)), (19, true));
    let raised = ring(NEBRASKA)
        .iter()
        .map(|at| vec![at[0], at[1], 9000.0])
        .collect();
    assert_eq!(of(&[raised]), plain);

    let both_ways = |edges| [ring(edges), ring(edges).into_iter().rev().collect()];
    for outer in both_ways(NEBRASKA) {
        for hole in both_ways(MIDDLE) {
            let holed = of(&[outer.clone(), hole]);
            assert_eq!((holed.len(), holed.contains(&middle)), (13, false));
        }
    }
}

#[test]
fn h3_latitude_first_is_refused() {
    let swapped = feature("A", &[ring([40.0, -100.0, 42.0, -98.0])]);
    let outcome = read(SectorReader::new("name"), &plains(), &[swapped]);
    assert_refused(
        outcome,
        &["features[0].geometry.coordinates[0][0]", "-100", "latitude"],
    );
}

#[test]
fn h4_a_sector_without_a_cell_is_reported() {
    let features = [
        feature("tiny", &[ring([-99.01, 41.0, -99.0, 41.01])]),
        feature("first", &[ring(NEBRASKA)]),
        feature("covered", &[ring(NEBRASKA)]),
        json!({ "properties": { "NAME": 7 }, "geometry": null }),
    ];
    assert_eq!(
        read(SectorReader::new("name"), &plains(), &features)
            .unwrap()
            .empty_names(),
        ["tiny", "covered", "7"]
    );
}

#[test]
fn the_smallest_outline_wins_and_namesakes_are_one_sector() {
    let (airspace, east) = (plains(), [-98.0, 40.0, -97.0, 42.0]);
    let mut features = [("big", NEBRASKA), ("small", MIDDLE), ("big", east)]
        .map(|(name, edges)| feature(name, &[ring(edges)]));
    let found = cells(&airspace, &features);
    let in_east = cells(&airspace, &features[2..])["big"].len();
    assert_eq!(
        (found["big"].len(), found["small"].len()),
        (13 + in_east, 6)
    );
    features.reverse();
    assert_eq!(cells(&airspace, &features), found);
}

#[test]
fn the_first_of_equal_outlines_wins_whichever_corner_it_starts_from() {
    let corners = [
        [-101.37, 39.11],
        [-97.23, 38.71],
        [-96.57, 41.93],
        [-98.81, 43.29],
        [-100.93, 42.47],
    ];
    let mut features: Vec<_> = (0..corners.len())
        .map(|start| {
            let ring = corners
                .iter()
                .cycle()
                .skip(start)
                .take(6)
                .map(|corner| corner.to_vec());
            feature(&start.to_string(), &[ring.collect()])
        })
        .collect();
    for first in 0..features.len() {
        assert_eq!(
            Vec::from_iter(cells(&plains(), &features).into_keys()),
            [first.to_string()]
        );
        features.rotate_left(1);
    }
}

#[test]
fn a_property_overrides_the_capacity() {
    let airspace = plains();
    let with = |limits: [Value; 2], second: &str| {
        let mut features = [
            feature("A", &[ring(NEBRASKA)]),
            feature(second, &[ring(MIDDLE)]),
        ];
        for (feature, limit) in features.iter_mut().zip(limits) {
            feature["properties"]["limit"] = limit;
        }
        let named = read(
            SectorReader::new("name").capacity("limit"),
            &airspace,
            &features,
        )?;
        let sectors = named
            .to_sectors(&Network::new(airspace.clone()).unwrap(), 5)
            .unwrap();
        Ok(Vec::from_iter(
            sectors.named().map(|id| sectors.capacity(id)),
        ))
    };
    assert_eq!(with([json!(12.0), Value::Null], "B").unwrap(), [12, 5]);
    assert_eq!(with([json!("3"), json!(0)], "B").unwrap(), [3, 0]);
    assert_refused(
        with([json!(1), json!(-2)], "B"),
        &["features[1].properties.limit", "whole number"],
    );
    assert_refused(
        with([json!(1), json!(2)], "A"),
        &["features[1]", "differs from features[0]"],
    );
    assert_refused(
        with([Value::Null, Value::Null], "B"),
        &["limit", "at least one"],
    );
}

#[test]
fn what_is_not_named_geojson_is_refused() {
    let parse = |text: &str| SectorReader::new("label").parse(&text.into(), &plains());
    assert_refused(parse("{\n\"type\": }"), &["line 2", "not valid JSON"]);
    assert_refused(parse(r#"{ "type": "Topology" }"#), &["TopoJSON", "ogr2ogr"]);
    assert_refused(parse("[]"), &["type", "FeatureCollection"]);
    assert_refused(
        parse(&feature("A", &[]).to_string()),
        &["properties.label", "\"name\""],
    );
}

fn corners(corners: &[[i32; 2]]) -> Ring {
    corners
        .iter()
        .map(|corner| corner.map(f64::from).into())
        .collect()
}

#[test]
fn a_corner_on_the_antimeridian_may_have_either_sign() {
    let globe = airspace([-180.0, -90.0, 180.0, 90.0], 1);
    for side in [1, -1] {
        for west in [160, 60] {
            let expected = cells_where(&globe, |at| {
                (-45.0..-15.0).contains(&at.lat()) && at.lon() * f64::from(side) > f64::from(west)
            });
            // With both outer corners flipped, the wider box is a band the other way round.
            for flips in (0..16).filter(|flips| west == 160 || flips & 0b1001 != 0b1001) {
                let on_meridian = (0..4).map(|n| [180 - 360 * (flips >> n & 1), -45 + 10 * n]);
                let ring = [[west, -15], [west, -45]].into_iter().chain(on_meridian);
                let ring = Vec::from_iter(ring.map(|[lon, lat]| [lon * side, lat]));
                let found = cells(&globe, &[feature("A", &[corners(&ring)])]);
                assert_eq!(found["A"], expected, "{ring:?}");
            }
        }
    }
    let across = [
        [160, 0],
        [180, 0],
        [-180, 0],
        [-160, 0],
        [-160, 20],
        [-180, 20],
        [180, 20],
        [160, 20],
    ];
    let round_the_pole = [[-180, -60], [-60, -60], [60, -60], [180, -60]];
    let found = cells(
        &globe,
        &[
            feature("A", &[corners(&across)]),
            feature("B", &[corners(&round_the_pole)]),
        ],
    );
    assert_eq!(
        found["A"],
        cells_where(&globe, |at| (0.0..20.0).contains(&at.lat())
            && at.lon().abs() > 160.0)
    );
    assert_eq!(found["B"], cells_where(&globe, |at| at.lat() < -60.0));
}

#[test]
fn a_band_may_be_of_any_width() {
    let globe = airspace([-180.0, -90.0, 180.0, 90.0], 1);
    let band = |east: f64| {
        cells_where(&globe, |at| {
            (0.0..20.0).contains(&at.lat()) && at.lon().abs() < east
        })
    };
    for (ring, east) in [
        (
            corners(&[[-180, 0], [0, 0], [180, 0], [180, 20], [-180, 20]]),
            180.0,
        ),
        (
            corners(&[[-170, 0], [0, 0], [170, 0], [170, 20], [0, 20], [-170, 20]]),
            170.0,
        ),
        (ring([-179.999, 0.0, 179.999, 20.0]), 179.999),
    ] {
        assert_eq!(cells(&globe, &[feature("A", &[ring])])["A"], band(east));
    }

    let wide = [feature("A", &[ring([-170.0, 0.0, 170.0, 20.0])])];
    let guessed = read(SectorReader::new("name"), &globe, &wide).unwrap();
    assert_says(guessed.account(), "cut_at_antimeridian");
    let as_written = read(
        SectorReader::new("name").cut_at_antimeridian(true),
        &globe,
        &wide,
    )
    .unwrap();
    let sectors = as_written
        .to_sectors(&Network::new(globe.clone()).unwrap(), 1)
        .unwrap();
    let indices = sectors
        .named()
        .flat_map(|id| sectors.cells(id))
        .filter_map(|cell| globe.index(cell));
    assert_eq!(Vec::from_iter(indices), band(170.0));
}
