//! GRIB2. ecCodes wrote the fixtures from made-up values, and it and Python's h3 gave the expected cells.

use std::env;
use std::path::Path;

use sectorflow_formats::Error;
use sectorflow_formats::globe::{Radar, RadarReader, RadarSeries};
use sectorflow_graph::H3Airspace;

use super::{airspace, assert_says, nodes};
use crate::assert_refused;

/// One field of 1° from 50° N 354° E to 44° N 6° E, an hour later in each packing: simple, complex,
/// differenced, JPEG 2000, PNG and CCSDS. It is 20 at 48° N 2° E and 47° N 357° E, and 10 at 45° N 0° E.
/// Its northern row is -3, and its western column is left out by a bitmap.
const PACKINGS: &[u8] = include_bytes!("../../fixtures/packings.grib2");
/// The same field as reflectivity and as six hours of rain, stored from south to north, and a dry temperature.
const VARIABLES: &[u8] = include_bytes!("../../fixtures/variables.grib2");
/// A Lambert grid of 24 × 16 points, 60 km apart from 44° N 354° E, every 23rd of which is 30.
const LAMBERT: &[u8] = include_bytes!("../../fixtures/lambert.grib2");

fn france(resolution: u8) -> H3Airspace {
    airspace([-5.0, 45.0, 5.0, 52.0], resolution)
}

fn series(airspace: &H3Airspace) -> RadarSeries {
    RadarReader::without_spacing(20.0)
        .reduced_at(10.0)
        .series(&airspace.into())
}

fn read(bytes: &[u8]) -> Result<Radar, Error> {
    series(&france(3)).decode(bytes)?.finish()
}

#[test]
fn every_packing_gives_the_frame_that_csv_does() {
    let rows = "time,lat,lon,value\n2024-05-01,48,2,20\n2024-05-01,47,-3,20\n2024-05-01,45,0,10";
    for airspace in [2, 3, 4].map(france) {
        let csv = RadarReader::new(1.0, 20.0)
            .reduced_at(10.0)
            .parse(&rows.into(), &airspace)
            .unwrap();
        let (start, expected) = &csv.frames()[0];
        let radar = series(&airspace)
            .decode(PACKINGS)
            .unwrap()
            .finish()
            .unwrap();
        assert_eq!((radar.frames().len(), expected.is_clear()), (6, false));
        for (hour, (time, frame)) in (0..).zip(radar.frames()) {
            assert_eq!(
                (time.duration_since(*start).as_hours(), frame),
                (hour, expected)
            );
        }
    }
}

#[test]
fn nodes_off_the_grid_or_with_no_data_are_reported() {
    let (_, geography) = nodes(&[
        [48.3, 2.4],
        [50.2, 0.0],
        [46.0, -6.0],
        [46.0, 1.0],
        [47.0, 6.6],
    ]);
    let series = RadarReader::without_spacing(20.0).series(&geography);
    let radar = series.decode(PACKINGS).unwrap().finish().unwrap();
    assert_eq!(
        Vec::from_iter(radar.frames()[0].1.closed_cells().map(|cell| cell.index())),
        [0]
    );
    assert_says(
        radar.account(),
        "the grid covers 4 of the airspace's 5 cells",
    );
    assert_says(radar.account(), "2 cells with no data");
    assert_says(radar.account(), "the greatest value is 20");
}

#[test]
fn one_of_several_variables_must_be_chosen() {
    assert_refused(
        read(VARIABLES),
        &["3 variables", "\"0.16.196/1:0\" (REFC)", "Temperature"],
    );
    let with = |name| {
        series(&france(3))
            .variable(name)
            .decode(VARIABLES)?
            .finish()
    };
    let expected = read(PACKINGS).unwrap();
    for (name, hour) in [("refc", 0), ("0.16.196", 0), ("0.1.8/1:0/period", 6)] {
        let radar = with(name).unwrap();
        let [(time, frame)] = radar.frames() else {
            panic!("{name}")
        };
        assert_eq!(
            (time.as_second() / 3600 % 24, frame),
            (hour, &expected.frames()[0].1)
        );
    }
    assert_refused(with("PRATE"), &["no variable \"PRATE\"", "REFC"]);
}

#[test]
fn a_projected_grid_closes_the_cells_that_eccodes_finds() {
    for (resolution, cells, checksum) in [
        (2, 2, 0x6f8000000000),
        (3, 4, 0x6fa000000000),
        (4, 14, 0x1000000000),
    ] {
        let airspace = france(resolution);
        let radar = series(&airspace).decode(LAMBERT).unwrap().finish().unwrap();
        let closed = Vec::from_iter(
            radar.frames()[0]
                .1
                .closed_cells()
                .filter_map(|cell| airspace.index(cell)),
        );
        assert_eq!(
            (
                closed.len(),
                closed.iter().fold(0, |all, index| all ^ index)
            ),
            (cells, checksum)
        );
    }
}

#[test]
fn what_is_not_supported_is_named_and_damage_is_refused() {
    let with = |section: u8, octet: usize, value: u8| {
        let (mut bytes, mut start) = (LAMBERT.to_vec(), 16);
        while bytes[start + 4] != section {
            start += usize::from(bytes[start + 3]);
        }
        bytes[start + octet - 1] = value;
        read(&bytes)
    };
    assert_refused(with(3, 14, 101), &["grid", "3.101", "unstructured"]);
    assert_refused(with(5, 11, 4), &["packing", "5.4", "IEEE", "grib_set"]);
    assert_refused(with(4, 9, 60), &["product", "4.60"]);
    assert_refused(with(1, 15, 13), &["damaged", "time"]);
    assert_refused(with(3, 7, 255), &["damaged", "points"]);
    assert_refused(with(5, 20, 30), &["damaged", "fewer values"]);
    for length in (8..LAMBERT.len()).step_by(7) {
        assert_refused(read(&LAMBERT[..length]), &["damaged"]);
    }
}

#[test]
fn no_wrong_byte_in_a_packing_or_its_data_reaches_a_panic() {
    let (_, geography) = nodes(&[[48.0, 2.0]]);
    let mut rest = PACKINGS;
    while let Some(length) = rest.get(14..16) {
        let message;
        (message, rest) = rest.split_at(usize::from(length[0]) << 8 | usize::from(length[1]));
        let mut packing = 16;
        while message[packing + 4] != 5 {
            packing += usize::from(message[packing + 3]);
        }
        for (index, value) in (packing..message.len()).flat_map(|index| [(index, 0), (index, 255)])
        {
            let mut bytes = message.to_vec();
            bytes[index] = value;
            let series = RadarReader::without_spacing(20.0).series(&geography);
            let refusal = series.decode(bytes).err().map(|error| error.to_string());
            let was_caught =
                refusal.is_some_and(|words| words.contains("a field cannot be unpacked"));
            assert!(!was_caught, "octet {} as {value}", index - packing + 1);
        }
    }
}

#[test]
#[ignore = "needs SECTORFLOW_DATA"]
fn noaas_radar_closes_the_cells_that_eccodes_finds() {
    let data = env::var_os("SECTORFLOW_DATA").expect("SECTORFLOW_DATA is set");
    let airspace = airspace([-126.0, 24.0, -66.0, 50.0], 4);
    let mut series = RadarReader::without_spacing(49.95).series(&(&airspace).into());
    for time in ["010000", "000000", "003000"] {
        let file = format!("weather/grib2/PrecipRate_00.00_20190610-{time}.grib2");
        series = series.read(Path::new(&data).join(file), || {}).unwrap();
    }
    let radar = series.finish().unwrap();
    let closed = radar
        .frames()
        .iter()
        .map(|(_, frame)| frame.closed_cells().count());
    assert_eq!(Vec::from_iter(closed), [142, 128, 100]);
    assert_says(radar.account(), "cells with no data");
}
