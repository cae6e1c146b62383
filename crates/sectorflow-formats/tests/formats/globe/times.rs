//! The zones, forms and date orders of a schedule's times.

use sectorflow_formats::globe::{DateOrder, ScheduleColumn, ScheduleReader};

use super::assert_says;
use super::schedules::{BTS, PLAIN, departures, read, read_with, reader};
use crate::assert_refused;

fn in_zone(name: &str) -> ScheduleReader {
    reader().time_zone(name.parse().unwrap())
}

/// Noon from New York, in a column of this name.
fn noon(
    reader: ScheduleReader,
    column: &str,
) -> Result<sectorflow_formats::globe::Schedule, sectorflow_formats::Error> {
    let text = format!("origin,destination,{column}\nJFK,ATL,2023-06-01 12:00");
    read_with(reader.column(ScheduleColumn::Departure, column), &text)
}

#[test]
fn the_zone_comes_from_the_setting_or_the_columns_name() {
    for (reader, column, hour, zone) in [
        (reader(), "departure", 16, "local to each airport"),
        (reader(), "estDepartureTime", 16, "local"),
        (reader(), "departure (local)", 16, "local"),
        (in_zone("UTC"), "departure", 12, "UTC, as time_zone"),
        (
            in_zone("Europe/Berlin"),
            "departure (local)",
            10,
            "Europe/Berlin",
        ),
        (
            in_zone("America/Chicago"),
            "departure (CST)",
            17,
            "America/Chicago",
        ),
        (in_zone("local"), "departure_est", 16, "local"),
        (in_zone("Etc/UTC"), "departure_utc", 12, "UTC"),
        (reader(), "departure (UTC)", 12, "UTC, as the column's name"),
        (reader(), "utc_off_block", 12, "UTC"),
        (reader(), "DEPTIMEGMT", 12, "UTC"),
        (reader(), "STD [Z]", 12, "UTC"),
        (reader(), "offBlockZulu", 12, "UTC"),
        (reader(), "departure (UTC+2)", 10, "UTC+02"),
        (reader(), "departure -03:00", 15, "UTC-03"),
        (reader(), "departure_Europe/Berlin", 10, "Europe/Berlin"),
        (
            reader(),
            "departure (Los Angeles time)",
            19,
            "America/Los_Angeles",
        ),
        (reader(), "FILED OFF BLOCK TIME", 12, "Eurocontrol"),
    ] {
        let schedule = noon(reader, column);
        assert_says(schedule.as_ref().unwrap().account(), zone);
        assert_eq!(
            departures(schedule),
            [format!("2023-06-01T{hour}:00:00Z")],
            "{column}"
        );
    }
    for (header, row) in [
        ("departure_utc", "2023-06-01 12:00"),
        ("date (UTC),departure", "2023-06-01,1200"),
        ("date,departure", "2023-06-01,1200Z"),
    ] {
        let schedule = read(
            &format!("origin,dest,{header}\n"),
            &format!("DEN,ATL,{row}"),
        );
        assert_eq!(departures(schedule), ["2023-06-01T12:00:00Z"], "{header}");
    }
}

#[test]
fn a_zone_in_doubt_is_refused() {
    assert_refused(
        noon(reader(), "departure (EST)"),
        &["line 1", "EST", "time_zone"],
    );
    assert_refused(
        noon(in_zone("Europe/Berlin"), "departure (UTC)"),
        &["UTC", "Europe/Berlin"],
    );
    assert_refused(
        noon(in_zone("UTC"), "departure (local)"),
        &["local", "time_zone"],
    );
    let with_offset = read("origin,dest,departure (EST)\n", "JFK,ATL,2023-06-01T12:00Z");
    assert_says(with_offset.unwrap().account(), "no time zone is assumed");
}

#[test]
fn unix_times_digits_and_bare_dates_are_read() {
    for time in [
        "1685620800",
        "1685620800.0",
        "1.6856208E+09",
        "1685620800000",
        "1685620800000000000",
        "2023060108",
        "202306010800",
        "20230601080000",
    ] {
        let with_date = read(
            "date,origin,dest,departure\n",
            &format!("2023-06-01,JFK,ATL,{time}"),
        );
        assert_eq!(departures(with_date), ["2023-06-01T12:00:00Z"], "{time}");
    }
    let opensky = read(
        "firstSeen,estDepartureAirport,estArrivalAirport,callsign\n",
        "1685620800,KJFK,KATL,DAL5  ",
    );
    assert_eq!(opensky.unwrap().flights()[0].id(), "DAL5");
    assert_refused(read(PLAIN, "A,JFK,ATL,1.68562E+09"), &["line 2", "Unix"]);

    let bare = read(PLAIN, "A,JFK,ATL,2023-06-01");
    assert_says(
        bare.as_ref().unwrap().account(),
        "1 flight with a date and no time",
    );
    assert_eq!(departures(bare), ["2023-06-01T04:00:00Z"]);
}

#[test]
fn dates_that_contradict_each_other_are_refused() {
    let rows = |dates: &[&str]| {
        String::from_iter(dates.iter().map(|date| format!("{date},JFK,ATL,800\n")))
    };
    for dates in [
        ["09/15/2023", "10/09/2023", "16/09/2023", "17/09/2023"],
        ["16-09-2023", "2023-09-10", "09-15-2023", "10-09-2023"],
        ["16.09.2023", "10.09.2023", "09.15.2023", "10.09.2023"],
    ] {
        assert_refused(
            read(BTS, &rows(&dates)),
            &["line 4: FL_DATE", "contradicts", "line 2"],
        );
    }
    let dotted = read(BTS, &rows(&["2023-09-01", "09.10.2023", "09.15.2023"]));
    assert_says(
        dotted.as_ref().unwrap().account(),
        "month-first, as line 4 shows",
    );
    assert_eq!(departures(dotted)[1], "2023-09-10T12:00:00Z");

    let text = format!("{BTS}{}", rows(&["09/15/2023", "16/09/2023"]));
    let told = read_with(reader().date_order(DateOrder::MonthFirst), &text).unwrap();
    assert!(told.skipped()[0].reason.contains("month-first"));
}

#[test]
fn columns_of_the_month_and_day_settle_a_date() {
    for (columns, parts, date) in [
        ("YEAR,MONTH,DAY_OF_MONTH", "2023,4,10", "2023-04-10"),
        ("year,month,day", "2023,10,4", "2023-10-04"),
        ("MONTH", "4", "2023-04-10"),
    ] {
        let schedule = read(
            &format!("{columns},{BTS}"),
            &format!("{parts},4/10/2023 12:00:00 AM,JFK,ATL,800"),
        );
        assert_eq!(departures(schedule), [format!("{date}T12:00:00Z")]);
    }
}

#[test]
fn year_month_and_day_stand_in_for_a_date_that_cannot_be_read() {
    let rows = ["4/10/23", "45026", ""].map(|date| format!("2023,4,10,{date},JFK,ATL,800\n"));
    assert_eq!(
        departures(read(
            &format!("Year,Month,DayofMonth,{BTS}"),
            &rows.concat()
        )),
        ["2023-04-10T12:00:00Z"; 3]
    );
}
