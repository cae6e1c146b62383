use sectorflow_formats::Error;
use sectorflow_formats::globe::{Airports, Schedule};

use super::schedules::{AIRPORTS, PLAIN, departures, reader};
use super::{airspace, assert_says};
use crate::assert_refused;

fn airports(text: &str) -> Airports {
    Airports::parse(&text.into()).unwrap()
}

/// One flight to Atlanta, at 08:00 local time.
fn fly_from(code: &str, airports: &Airports) -> Result<Schedule, Error> {
    let text = format!("{PLAIN}A,{code},ATL,2023-06-01 08:00").into();
    reader().parse(&text, airports, &airspace([-130.0, 20.0, -60.0, 50.0], 1))
}

#[test]
fn a_flaw_matters_only_to_a_flight_that_uses_the_row() {
    for (row, code, word) in [
        ("ORD,,42,-88,America/Chicgo", "ORD", "IANA"),
        ("ORD,,,-88,UTC", "ORD", "latitude"),
        ("ORD,,42,-88,UTC,extra", "ORD", "6 fields"),
        ("lax,,60,11,UTC", "LAX", "differs from line 4"),
    ] {
        let airports = airports(&format!("{AIRPORTS}\n{row}"));
        assert_eq!(fly_from("JFK", &airports).unwrap().flights().len(), 1);
        assert_refused(fly_from(code, &airports), &["line 9", word]);
    }
    let both_abroad = airports(&format!("{AIRPORTS}\nNAN,,-17,177,UTC"));
    assert!(
        fly_from("NAN", &both_abroad).unwrap().skipped()[0]
            .reason
            .contains("outside")
    );
    assert_refused(
        Airports::parse(&"iata,lat,lon\nJFK,40°N,73°W".into()),
        &["line 2", "latitude"],
    );
}

#[test]
fn an_open_airport_has_its_code_before_a_closed_one() {
    let mut rows = [
        "X1,closed,1,0,MAD,no",
        "X2,heliport,2,0,MAD,no",
        "LEMD,large_airport,3,0,MAD,yes",
    ];
    for _ in 0..rows.len() {
        let table = airports(&format!(
            "ident,type,latitude_deg,longitude_deg,iata_code,scheduled_service\n{}",
            rows.join("\n")
        ));
        assert_eq!(table.get("MAD").unwrap().place().lat(), 3.0);
        assert_says(table.account(), "OurAirports layout, 3 airports");
        rows.rotate_left(1);
    }
}

#[test]
fn row_numbers_and_repeated_names_are_not_codes() {
    let table =
        airports("id,iata,airport,lat,long\n10397,QQA,Municipal,41,-95\n2,QQB,Municipal,35,-90");
    assert_eq!(
        ["QQA", "10397", "Municipal"].map(|code| table.get(code).is_some()),
        [true, false, false]
    );
    assert!(
        airports("id,airport,lat,lon\n10397,QQA,41,-95")
            .get("10397")
            .is_none()
    );
    assert!(
        airports("id,lat,lon\n10397,33.6,-84.4")
            .get("10397")
            .is_some(),
        "its only code"
    );
}

#[test]
fn openflights_is_read_with_no_header_and_lends_its_zones() {
    let rows = r#"1,"Kennedy, JF","New York","US","JFK","KJFK",40.64,-73.78,13,-5,"A","America/New_York","airport","Own"
2,"Strip","","US",\N,"KXXX",40,-100,0,\N,\N,\N,"airport","Own"
3,"Atlanta","Atlanta","US","ATL","KATL",33.64,-84.43,1026,-5,"A","America/New_York","airport","Own""#;
    let header = "Airport ID,Name,City,Country,IATA,ICAO,Latitude,Longitude,Altitude,Timezone,DST,Tz database time zone,Type,Source";
    for text in [rows, &format!("{header}\n{rows}")] {
        assert_eq!(
            departures(fly_from("JFK", &airports(text))),
            ["2023-06-01T12:00:00Z"]
        );
    }
    let first_is_flawed = airports(&rows.replace("40.64", "?"));
    assert_refused(fly_from("JFK", &first_is_flawed), &["line 1", "latitude"]);
    assert_says(airports(rows).account(), "OpenFlights layout, 3 airports");

    let no_zones = |jfk: &str| airports(&format!("iata,lat,lon\nJFK,{jfk}\nATL,33.6,-84.4"));
    assert_refused(
        fly_from("JFK", &no_zones("40.6,-73.8")),
        &["time_zone", "second table"],
    );
    assert_eq!(
        departures(fly_from("JFK", &no_zones("40.6,-73.8").or(airports(rows)))),
        ["2023-06-01T12:00:00Z"]
    );
    assert_refused(
        fly_from("JFK", &no_zones("34,-118").or(airports(rows))),
        &["time zone"],
    );
}
