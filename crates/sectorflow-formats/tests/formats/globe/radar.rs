use std::collections::BTreeMap;
use std::fmt::Write;

use sectorflow_formats::Error;
use sectorflow_formats::globe::{Clock, Radar, RadarReader};
use sectorflow_graph::H3Airspace;
use sectorflow_weather::Frame;

use super::{airspace, place};
use crate::assert_refused;

fn read(spacing: f64, rows: &str, airspace: &H3Airspace) -> Result<Radar, Error> {
    let text = format!("time,lat,lon,value\n{rows}");
    RadarReader::new(spacing, 20.0)
        .reduced_at(10.0)
        .parse(&text.into(), airspace)
}

fn alps() -> H3Airspace {
    airspace([5.0, 44.0, 15.0, 49.0], 2)
}

/// Against the rule applied to every point, on grids finer than the cells, like them and coarser.
#[test]
fn a_cell_takes_its_greatest_value_or_else_the_nearest() {
    let airspace = airspace([176.0, 49.0, -176.0, 53.0], 3);
    for spacing in [0.25, 0.7, 1.0, 1.25, 2.5] {
        let steps = |from: f64, span: f64| {
            (0..=(span / spacing) as usize).map(move |step| from + step as f64 * spacing)
        };
        let points: Vec<_> = steps(45.1, 12.0)
            .flat_map(|lat| steps(170.3, 20.0).map(move |lon| (lat, lon)))
            .zip((0..).map(|n: usize| {
                [0.0, 20.0, 0.0, 9.9, 10.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0][n * n % 97 % 11]
            }))
            .collect();

        let mut greatest = BTreeMap::new();
        let mut rows = String::new();
        for &((lat, lon), value) in points.iter().rev() {
            let cell = airspace.cell_at(place(lat, if lon > 180.0 { lon - 360.0 } else { lon }));
            let so_far = greatest.entry(cell).or_insert(value);
            *so_far = f64::max(*so_far, value);
            if value > 0.0 {
                writeln!(rows, "2024-05-01T00:00Z,{lat:.3},{lon:.3},{value}").unwrap();
            }
        }
        let expected = airspace.centers().map(|(cell, centre)| {
            let off = |(lat, lon): (f64, f64)| {
                (lat - centre.lat()).hypot(lon - centre.lon().rem_euclid(360.0))
            };
            let nearest = points
                .iter()
                .min_by(|a, b| off(a.0).total_cmp(&off(b.0)))
                .unwrap();
            match *greatest.get(&Some(cell)).unwrap_or(&nearest.1) {
                20.0.. => (cell, 0.0),
                10.0.. => (cell, 0.5),
                _ => (cell, 1.0),
            }
        });
        let expected = Frame::new(expected).unwrap();
        assert!(!expected.is_clear());
        assert_eq!(
            read(spacing, &rows, &airspace).unwrap().frames()[0].1,
            expected,
            "{spacing}"
        );
    }
}

#[test]
fn longitudes_may_be_counted_either_way() {
    let airspace = airspace([-10.0, 45.0, 10.0, 55.0], 3);
    let with = |west: f64| {
        read(
            4.0,
            &format!("2024-05-01T00:00Z,50,{west},30\n2024-05-01T00:00Z,50,3,12"),
            &airspace,
        )
        .unwrap()
    };
    assert_eq!(with(359.0), with(-1.0));
    assert_eq!(
        with(359.0).frames()[0]
            .1
            .capacity(airspace.cell_at(place(50.0, -2.0)).unwrap()),
        0.0
    );
}

#[test]
fn each_tick_has_the_latest_frame_that_is_not_after_it() {
    let airspace = alps();
    let rows = "2024-05-01 12:07,46,10,1\n2024-05-01T11:00Z,46,10,30\n2024-05-01T13:30+02:00,46,10,10\n\
                2024-05-01 12:01:00 UTC,46,10,10\n1.5.2024 12:03,46,10,30";
    let radar = read(1.0, rows, &airspace).unwrap();
    assert_eq!(radar.frames().len(), 5);

    let cell = airspace.cell_at(place(46.0, 10.0)).unwrap();
    let ticks = radar.by_tick(Clock::new("2024-05-01T12:00Z".parse().unwrap(), 3.0).unwrap());
    let shares: Vec<_> = ticks
        .iter()
        .map(|(tick, frame)| (*tick, frame.capacity(cell)))
        .collect();
    assert_eq!(shares, [(0, 0.5), (1, 0.0), (3, 1.0)]);
}

#[test]
fn bad_rows_and_settings_are_refused() {
    let airspace = alps();
    for (row, word) in [
        ("2024-05-01T00:00Z,46.25,10,1", "spacing"),
        ("2024-05-01T00:00Z,91,10,1", "latitude"),
        ("2024-05-01T00:00Z,46,10,inf", "finite"),
        ("2024-05-01,46,10,1", "date and time"),
        ("01/05/2024 00:00,46,10,1", "date_order"),
    ] {
        assert_refused(
            read(0.5, &format!("2024-05-01T00:00Z,46,10,1\n{row}"), &airspace),
            &["line 3", word],
        );
    }
    for (reader, key) in [
        (RadarReader::new(f64::NAN, 1.0), "spacing"),
        (RadarReader::new(1.0, 0.0), "closed_at"),
        (RadarReader::new(1.0, 1.0).reduced_at(2.0), "reduced_at"),
    ] {
        assert_eq!(
            reader.parse(&"".into(), &airspace).unwrap_err().key(),
            Some(key)
        );
    }
}
