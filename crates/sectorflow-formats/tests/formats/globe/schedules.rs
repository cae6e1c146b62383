use sectorflow_formats::globe::{
    Airports, Clock, DateOrder, Schedule, ScheduleColumn, ScheduleReader, SpeedFrom,
};
use sectorflow_formats::{Error, Problem, Text};

use super::{airspace, assert_says, nodes};
use crate::assert_refused;

pub(super) const AIRPORTS: &str = "iata,icao,lat,lon,tz
JFK,KJFK,40.64,-73.78,America/New_York
PHX,KPHX,33.43,-112.01,America/Phoenix
LAX,KLAX,33.94,-118.41,America/Los_Angeles
ATL,KATL,33.64,-84.43,America/New_York
BHM,KBHM,33.56,-86.75,America/Chicago
NAN,NFFN,-17.76,177.44,Pacific/Fiji
DEN,KDEN,39.86,-104.67,";
pub(super) const BTS: &str = "FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME\n";
pub(super) const PLAIN: &str = "id,origin,destination,departure\n";

pub(super) fn reader() -> ScheduleReader {
    ScheduleReader::new(Clock::new("2023-01-01T00:00Z".parse().unwrap(), 3.0).unwrap())
}

pub(super) fn read_with(reader: ScheduleReader, text: &str) -> Result<Schedule, Error> {
    let airports = Airports::parse(&AIRPORTS.into())?;
    reader.parse(
        &text.into(),
        &airports,
        &airspace([-130.0, 20.0, -60.0, 50.0], 1),
    )
}

pub(super) fn read(header: &str, rows: &str) -> Result<Schedule, Error> {
    read_with(reader(), &format!("{header}{rows}"))
}

pub(super) fn departures(schedule: Result<Schedule, Error>) -> Vec<String> {
    schedule
        .unwrap()
        .flights()
        .iter()
        .map(|flight| flight.departure().to_string())
        .collect()
}

#[test]
fn x2_local_times_land_on_the_right_day_and_hour() {
    for (row, expected) in [
        ("2023-12-31,JFK,ATL,2400", "2024-01-01T05:00:00Z"),
        ("2023-06-01,JFK,ATL,5", "2023-06-01T04:05:00Z"),
        ("2023-07-01,PHX,ATL,800", "2023-07-01T15:00:00Z"),
        // The clocks skip this time, and show the next twice.
        ("2023-03-12,JFK,ATL,230", "2023-03-12T07:30:00Z"),
        ("2023-11-05,JFK,ATL,0130", "2023-11-05T05:30:00Z"),
    ] {
        assert_eq!(departures(read(BTS, row)), [expected]);
    }
}

#[test]
fn x2_arrivals_follow_their_departures() {
    for (row, arrival, minutes) in [
        ("2023-03-11,LAX,JFK,2230,745", "2023-03-12T11:45:00Z", 315),
        ("2023-06-01,ATL,BHM,1000,955", "2023-06-01T14:55:00Z", 55),
        ("2023-11-05,ATL,JFK,0120,0110", "2023-11-05T06:10:00Z", 50),
    ] {
        let schedule = read(BTS, row).unwrap();
        let flight = &schedule.flights()[0];
        assert_eq!(flight.arrival(), arrival.parse().ok());
        assert_eq!(
            flight
                .arrival()
                .unwrap()
                .duration_since(flight.departure())
                .as_mins(),
            minutes
        );
    }
}

#[test]
fn x2_rows_that_cannot_fly_are_skipped_with_line_and_reason() {
    for (row, words) in [
        (
            "2023-06-01,JFK,ATL,1260",
            "CRS_DEP_TIME: invalid value \"1260\"",
        ),
        ("2023-06-01,JFK,ATL,2401", "invalid value \"2401\""),
        ("2023-06-01,JFK,ATL,7.45", "invalid value"),
        ("2023-06-01,JFK,ATL,", "CRS_DEP_TIME: missing"),
        ("2023-06-01,JFK,ATL,NA", "missing"),
        ("2023-02-30,JFK,ATL,900", "FL_DATE: invalid"),
        ("2023-06-01,JFK,PFN,900", "unknown airport PFN"),
        ("2023-06-01,NAN,JFK,900", "NAN is outside"),
        ("2023-06-01,DEN,JFK,900", "time zone"),
        ("2022-12-31,JFK,ATL,1859", "before the start"),
        ("2033-01-01,JFK,ATL,900", "ticks after the start"),
    ] {
        let schedule = read(BTS, &format!("2023-06-01,JFK,ATL,900\n\n{row}")).unwrap();
        let [skipped] = schedule.skipped() else {
            panic!("{row} flies")
        };
        assert_eq!((schedule.flights().len(), skipped.line), (1, 4));
        assert!(skipped.reason.contains(words), "{}", skipped.reason);
    }
}

#[test]
fn a_schedule_with_no_readable_flight_is_refused() {
    assert_refused(
        read(BTS, "2023-06-01,JFK,ATL,1260"),
        &["line 2", "1260", "hhmm"],
    );
    assert_refused(read(PLAIN, "A,JFK,ATL,900"), &["line 2", "columns.date"]);
    assert_refused(
        read("origin,dest,dep_time\n", ""),
        &["CRS_DEP_TIME", "columns.departure"],
    );
    assert_eq!(read(PLAIN, "").unwrap(), Schedule::default());
}

#[test]
fn layouts_and_spellings_give_the_same_flight() {
    let expected = read(PLAIN, "WN609,JFK,ATL,2023-06-13T17:05:00Z").unwrap();
    assert_eq!(expected.flights().len(), 1);
    for text in [
        "year,month,dayOfMonth,depTime,crsDepTime,uniqueCarrier,flightNum,origin,destination\n2023,6,13,1,1305,WN,609,JFK,ATL",
        "FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline,Origin,Dest,CRSDepTime\n20230613,WN,609.0,JFK,ATL,1305.0",
        "fl_date,op_carrier,op_carrier_fl_num,origin,dest,crs_dep_time,\n6/13/2023 12:00:00 AM,WN,609,jfk,KATL,1:05 PM,",
        "Date;Carrier;Number;Origin;Dest;Departure\n2023/06/13;WN;609;JFK;ATL;1.305",
        "Date;ID;Origin;Dest;Departure\n13.06.2023;WN609;JFK;ATL;13:05:00",
        "date,id,origin,dest,departure\n\"June 13, 2023\",WN609,JFK,ATL,13:05",
        "date,id,origin,dest,departure\n2023-06-13,WN609,JFK,ATL,2023-06-13T22:35+0530",
        "id,origin,destination,departure\nWN609,JFK,ATL,2023-06-13T13:05",
        "id,origin,destination,departure\nWN609,JFK,ATL,2023-06-13 19:05:00+02:00",
        "id,origin,destination,departure\nWN609,JFK,ATL,2023-06-13T19:05[Europe/Oslo]",
        "id,origin,destination,departure\nWN609,JFK,ATL,13-Jun-2023 13:05",
    ] {
        assert_eq!(read("", text).unwrap(), expected, "{text}");
    }
}

#[test]
fn named_columns_override_the_usual_ones() {
    let reader = reader()
        .column(ScheduleColumn::Origin, "Från")
        .column(ScheduleColumn::Departure, "off (UTC)");
    let text = "origin,FRÅN,dest,off (local),off (UTC)\nLAX,JFK,ATL,x,2023-06-01T12:00Z";
    assert_eq!(
        read_with(reader.clone(), text).unwrap().flights()[0].origin(),
        "JFK"
    );
    assert_refused(
        read_with(reader.column(ScheduleColumn::Id, "name"), text),
        &["line 1", "name"],
    );
}

#[test]
fn an_ambiguous_date_is_settled_by_another_row_or_the_setting() {
    let row = "04/10/2023,JFK,ATL,800\n";
    assert_refused(
        read(BTS, &format!("04/04/2023,JFK,ATL,800\n{row}")),
        &["line 3", "04/10/2023", "date_order"],
    );
    for (order, other, expected) in [
        (
            DateOrder::MonthFirst,
            "04/13/2023,JFK,ATL,800",
            "2023-04-10T12:00:00Z",
        ),
        (
            DateOrder::DayFirst,
            "13/04/2023,JFK,ATL,800",
            "2023-10-04T12:00:00Z",
        ),
    ] {
        assert_eq!(departures(read(BTS, &format!("{row}{other}")))[0], expected);
        assert_eq!(
            departures(read_with(
                reader().date_order(order),
                &format!("{BTS}{row}")
            )),
            [expected]
        );
    }
}

#[test]
fn departures_round_up_and_ids_come_out_unique_in_any_row_order() {
    let mut rows = [
        "A,JFK,ATL,2023-01-01T00:03:01Z",
        "A-2,JFK,ATL,2023-01-01T00:03Z",
        "A,ATL,JFK,2023-01-01T00:00Z",
        ",JFK,ATL,2023-01-01T00:01Z",
    ];
    let mut expected = [("A-3", 2), ("A-2", 1), ("A", 0), ("JFK-ATL", 1)];
    for _ in 0..2 {
        let schedule = read(PLAIN, &rows.join("\n")).unwrap();
        let flights = schedule
            .flights()
            .iter()
            .map(|flight| (flight.id(), flight.to_flight().departure()));
        assert_eq!(Vec::from_iter(flights), expected);
        rows.reverse();
        expected.reverse();
    }
}

#[test]
#[ignore = "slow without --release"]
fn the_limit_counts_flights_and_not_rows() {
    let early = "A,JFK,ATL,1600000000\n".repeat(2_000_001);
    let schedule = read(PLAIN, &format!("{early}B,JFK,ATL,1700000000")).unwrap();
    assert_eq!(
        (schedule.flights().len(), schedule.skipped().len()),
        (1, 2_000_001)
    );
    let error = read(PLAIN, &early.replace("16", "17")).unwrap_err();
    assert!(matches!(error.problem(), Problem::TooMany { .. }));
    assert_eq!(error.line(), Some(2_000_002));
}

#[test]
fn a_carrier_goes_with_its_own_number() {
    for (columns, values, id) in [
        (
            "Marketing_Airline_Network,Flight_Number_Marketing_Airline",
            "DL,5",
            "DL5",
        ),
        (
            "MKT_CARRIER,MKT_CARRIER_FL_NUM,OP_UNIQUE_CARRIER",
            "DL,5,9E",
            "DL5",
        ),
        (
            "Marketing_Airline_Network,Flight_Number_Marketing_Airline,Operating_Airline ,Flight_Number_Operating_Airline",
            "DL,5,9E,7",
            "9E7",
        ),
    ] {
        let header = format!("FlightDate,Origin,Dest,CRSDepTime,{columns}\n");
        let schedule = read(&header, &format!("2023-06-01,JFK,ATL,900,{values}")).unwrap();
        assert_eq!(schedule.flights()[0].id(), id);
        assert_says(
            schedule.account(),
            "BTS on-time layout, 1 row: 1 used, 0 skipped",
        );
    }
}

#[test]
fn cancelled_flights_are_counted_or_skipped() {
    for (column, no, yes) in [
        ("CANCELLED", "0.00", "1.00"),
        ("Canceled", "False", "True"),
        ("cancelled", "", "Y"),
        ("CANCELLATION_CODE", "", "B"),
        ("status", "landed", "Cancelled"),
    ] {
        let row = "JFK,ATL,2023-06-01T12:00Z";
        let text = format!("id,origin,destination,departure,{column}\nA,{row},{no}\nB,{row},{yes}");
        let flown = read_with(reader(), &text).unwrap();
        assert_eq!(flown.flights().len(), 2);
        assert_says(flown.account(), "1 cancelled flight flown");
        let skipping = read_with(reader().skip_cancelled(true), &text).unwrap();
        let [skipped] = skipping.skipped() else {
            panic!("{text}")
        };
        assert_eq!((skipped.line, &*skipped.reason), (3, "cancelled"));
    }
    assert_refused(
        read_with(reader().skip_cancelled(true), PLAIN),
        &["columns.cancelled"],
    );
}

#[test]
fn speeds_air_times_and_levels_are_read_in_their_units() {
    let with = |reader, column: &str, values: &[&str]| {
        let rows = values
            .iter()
            .map(|value| format!("\nJFK,ATL,2023-06-01T12:00Z,{value}"));
        read_with(
            reader,
            &format!(
                "origin,destination,departure,{column}{}",
                String::from_iter(rows)
            ),
        )
    };
    let by_speed = || reader().speed_from(SpeedFrom::Speed);
    let speeds = with(by_speed(), "speed", &["800", "", "0", "-5", "NaN"]).unwrap();
    assert_eq!(
        Vec::from_iter(speeds.flights().iter().map(|flight| flight.speed_kmh())),
        [Some(800.0), None]
    );
    assert_eq!(
        Vec::from_iter(speeds.skipped().iter().map(|row| row.line)),
        [4, 5, 6]
    );
    assert_says(speeds.account(), "1 flight with no value for speed_from");
    assert_eq!(
        with(by_speed(), "Speed (kt)", &["500"]).unwrap().flights()[0].speed_kmh(),
        Some(926.0)
    );
    assert_refused(
        with(by_speed(), "speed (mach)", &["0.8"]),
        &["line 1", "mach", "km/h"],
    );
    assert_refused(
        with(by_speed(), "speed", &["0"]),
        &["line 2", "speed", "above 0"],
    );
    assert_refused(with(by_speed(), "pace", &["1"]), &["columns.speed"]);

    let times = with(
        reader().speed_from(SpeedFrom::AirTime),
        "AIR_TIME",
        &["95.00", "0", "-3", "NA"],
    )
    .unwrap();
    assert_eq!(
        Vec::from_iter(times.flights().iter().map(|flight| flight.air_minutes())),
        [Some(95.0), None, None, None]
    );

    let levels = with(
        reader().cruise_levels(true),
        "Requested FL",
        &["370", "FL350", "", "high"],
    )
    .unwrap();
    assert_eq!(
        Vec::from_iter(levels.flights().iter().map(|flight| flight.cruise())),
        [Some(370.0), Some(350.0), None]
    );
    assert_eq!(
        with(reader(), "cruise", &["high"]).unwrap().flights().len(),
        1
    );
}

#[test]
fn taxiing_is_added_before_rounding_and_the_end_is_left_out() {
    let rows = [
        "2022-12-31T23:58Z",
        "2023-01-01T00:01Z",
        "2023-01-01T00:02Z",
        "2023-01-01T01:00Z",
    ];
    let text = format!(
        "{PLAIN}{}",
        rows.map(|time| format!("A,JFK,ATL,{time}\n")).concat()
    );
    let until = "2023-01-01T01:00Z".parse().unwrap();
    let schedule = read_with(reader().taxi_minutes(2.0).until(until), &text).unwrap();
    let ticks = schedule
        .flights()
        .iter()
        .map(|flight| flight.to_flight().departure());
    assert_eq!(Vec::from_iter(ticks), [0, 1, 2]);
    assert_refused(
        read_with(reader().taxi_minutes(f64::NAN), &text),
        &["taxi_minutes"],
    );
}

#[test]
fn on_a_network_each_airport_is_at_its_nearest_node() {
    let (_, geography) = nodes(&[[33.64, -85.0], [41.64, -73.78], [34.0, -118.0]]);
    let airports = Airports::parse(&AIRPORTS.into()).unwrap();
    let text = format!("{PLAIN}A,JFK,ATL,2023-06-01T12:00Z").into();
    let schedule = reader().parse_on(&text, &airports, &geography).unwrap();
    let flight = schedule.flights()[0].to_flight();
    assert_eq!(
        [flight.origin().index(), flight.destination().index()],
        [1, 0]
    );
    assert_says(schedule.account(), "the farthest, JFK, is 111 km");
}

#[test]
fn a_guessed_encoding_is_remarked_on() {
    let text =
        Text::decode([PLAIN.as_bytes(), b"\xc0\xd4\xcb1,JFK,ATL,2023-06-01T12:00Z"].concat())
            .unwrap();
    let (airports, (_, geography)) = (
        Airports::parse(&AIRPORTS.into()).unwrap(),
        nodes(&[[0.0, 0.0]]),
    );
    assert_says(
        reader()
            .parse_on(&text, &airports, &geography)
            .unwrap()
            .account(),
        "Windows-1252",
    );
}
