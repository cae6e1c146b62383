use std::collections::BTreeMap;
use std::fmt::Write;

use sectorflow_formats::Error;
use sectorflow_formats::globe::{Clock, Radar, RadarReader};
use sectorflow_graph::H3Airspace;
use sectorflow_weather::Frame;

use super::{airspace, assert_says, nodes, place};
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
        ("2024-05-01 noon,46,10,1", "date and time"),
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

/// The hour of each frame, and whether it is clear.
fn hours(radar: &Radar) -> Vec<(i64, bool)> {
    let frames = radar.frames().iter();
    frames
        .map(|(time, frame)| (time.as_second() / 3600 % 24, frame.is_clear()))
        .collect()
}

#[test]
fn a_forecast_holds_at_its_valid_time_and_not_its_time_of_issue() {
    let parse = |columns: &str, [dry, wet]: [&str; 2]| {
        let text = format!("lat,lon,value,{columns}\n46,10,0,{dry}\n46,10,35,{wet}");
        RadarReader::new(1.0, 20.0).parse(&text.into(), &alps())
    };
    for (columns, rows) in [
        (
            "time,valid_time",
            ["2024-05-01,2024-05-01", "2024-05-01,2024-05-01 06:00:00"],
        ),
        (
            "time,step",
            ["2024-05-01,0 days", "2024-05-01,0 days 06:00:00"],
        ),
        ("time,lead_time", ["2024-05-01,PT0S", "2024-05-01,6h"]),
        ("init_time,forecast_hour", ["2024-05-01,0", "2024-05-01,6"]),
        ("time,step (min)", ["2024-05-01,0", "2024-05-01,360"]),
        ("time,step", ["2024-05-01,1", "2024-05-01 06:00,2"]),
        ("time", ["1714521600", "1714543200000"]),
        ("time (UTC+2)", ["2024-05-01 02:00", "2024-05-01 08:00"]),
    ] {
        assert_eq!(
            hours(&parse(columns, rows).unwrap()),
            [(0, true), (6, false)],
            "{columns}"
        );
    }
    let corrected = parse(
        "time,valid_time",
        [
            "2024-05-01 03:00,2024-05-01 06:00",
            "2024-05-01,2024-05-01 06:00",
        ],
    );
    assert_eq!(
        hours(&corrected.unwrap()),
        [(6, true)],
        "the later forecast stands"
    );
    assert_refused(
        parse("time,step", ["2024-05-01,0", "2024-05-01,6"]),
        &["line 3", "step", "unit"],
    );
    assert_refused(
        parse("time (local)", ["2024-05-01 02:00"; 2]),
        &["line 2", "time_zone"],
    );
}

#[test]
fn fill_values_count_as_unlisted_and_are_reported() {
    let airspace = alps();
    let storm = "2024-05-01T00:00Z,46,7,35";
    let expected = read(1.0, storm, &airspace).unwrap();
    for fill in [
        "",
        "NaN",
        "nan",
        "NA",
        "9.999e+20",
        "9.96921e36",
        "9999",
        "65535",
        "-3",
        "-999",
        "-9999.0",
    ] {
        let radar = read(
            1.0,
            &format!("{storm}\n2024-05-01T00:00Z,48,13,{fill}"),
            &airspace,
        )
        .unwrap();
        assert_eq!(radar, expected, "{fill}");
        assert_says(radar.account(), "1 point with no data");
        assert_says(radar.account(), "the greatest value is 35");
    }
    let series = RadarReader::new(1.0, 20.0)
        .series(&(&airspace).into())
        .no_data([255.0]);
    let own = series.parse(&"time,lat,lon,value\n2024-05-01,46,7,255".into());
    assert_eq!(hours(&own.unwrap().finish().unwrap()), [(0, true)]);
}

#[test]
fn the_account_gives_the_period_gaps_and_reach() {
    let rows = [0, 1, 2, 5]
        .map(|hour| format!("2024-05-01T0{hour}:00Z,{},10,30\n", 46 - 10 * hour))
        .concat();
    let radar = read(1.0, &rows, &alps()).unwrap();
    assert_says(
        radar.account(),
        "4 frames, from 2024-05-01T00:00:00Z to 2024-05-01T05:00:00Z",
    );
    assert_says(
        radar.account(),
        "no frame comes between 2024-05-01T02:00:00Z and",
    );
    assert_says(radar.account(), "1 of 4 points inside the airspace");
    let swapped = read(1.0, "2024-05-01T00:00Z,10,46,30", &alps()).unwrap();
    assert_says(
        swapped.account(),
        "outside the airspace, so the sky is clear",
    );
}

#[test]
fn a_node_takes_the_value_of_the_square_that_holds_it() {
    let (_, geography) = nodes(&[[46.4, 9.6], [46.6, 10.0], [47.0, 12.0]]);
    let text = "time,lat,lon,value\n2024-05-01,46,10,30\n2024-05-01,47,12,10\n2024-05-01,50,20,30";
    let series = RadarReader::new(1.0, 20.0)
        .reduced_at(10.0)
        .series(&geography);
    let radar = series.parse(&text.into()).unwrap().finish().unwrap();
    let shares = radar.frames()[0]
        .1
        .iter()
        .map(|(cell, share)| (cell.index(), share));
    assert_eq!(Vec::from_iter(shares), [(0, 0.0), (2, 0.5)]);
}

#[test]
fn a_row_of_units_is_passed_over() {
    let storm = "2024-05-01T00:00Z,46,7,35";
    let with_units = read(
        1.0,
        &format!("UTC,degrees_north,degrees_east,mm\n{storm}"),
        &alps(),
    );
    assert_eq!(with_units.unwrap(), read(1.0, storm, &alps()).unwrap());
}
