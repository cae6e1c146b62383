use std::collections::HashMap;
use std::collections::hash_map::Entry;

use jiff::tz::TimeZone;
use sectorflow_graph::LatLon;

use super::{calendar, place};
use crate::table::{Spellings, Table};
use crate::{Error, Problem, Text};

/// Each is a column of its own. Where two airports share a code, the earlier column has it.
const CODES: Spellings<'_> = &[
    "iata",
    "iata_code",
    "code",
    "faa",
    "icao",
    "icao_code",
    "ident",
    "airport",
    "id",
];
const ZONE: Spellings<'_> = &["tz", "tzone", "time_zone", "tz_name", "zone"];

/// Airports by their codes, from CSV with the columns `iata` (or `icao` or `code`), `lat`, `lon` and `tz`.
///
/// `tz` is an IANA time zone, and is needed only to read local times.
///
/// ```
/// use sectorflow_formats::{Text, globe::Airports};
///
/// let airports = Airports::parse(&Text::from("iata,icao,lat,lon\nKEF,BIKF,63.99,-22.62"))?;
/// assert_eq!(airports.get("bikf").map(|airport| airport.code()), Some("KEF"));
/// assert!(airports.get("OSL").is_none());
/// # Ok::<(), sectorflow_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Airports {
    pub(super) list: Vec<Airport>,
    /// By codes in upper case.
    by_code: HashMap<String, usize>,
}

/// An airport of [`Airports`].
#[derive(Clone, Debug, PartialEq)]
pub struct Airport {
    code: String,
    place: LatLon,
    pub(super) zone: Option<TimeZone>,
    line: u64,
}

impl Airports {
    /// Reads the table. Rows with no code are passed over.
    ///
    /// # Errors
    /// If a column is missing, a position or time zone is invalid, or two different airports have one code.
    pub fn parse(text: &Text) -> Result<Self, Error> {
        let table = Table::open(text, &[CODES, place::LAT, place::LON, ZONE]);
        table.require(CODES)?;
        let codes = CODES
            .iter()
            .filter_map(|name| table.column(&[name]).transpose());
        let codes = codes.collect::<Result<Vec<_>, _>>()?;
        let (lat, lon) = (table.require(place::LAT)?, table.require(place::LON)?);
        // Some lists have an offset in hours under `tz`, beside the zone's name.
        let zone = table.column(&ZONE[1..])?.or(table.column(&ZONE[..1])?);

        let zones = calendar::zones();
        let mut list: Vec<Airport> = Vec::new();
        let mut by_column = vec![HashMap::new(); codes.len()];
        let mut rows = table.rows();
        while let Some(row) = rows.next()? {
            let Some(code) = codes.iter().find_map(|&column| row.get(column)) else {
                continue;
            };
            let place = place::wrapped(place::degrees(row, lat, lon)?);
            let zone = zone
                .filter(|&column| row.get(column).is_some())
                .map(|column| {
                    row.read(column, "an IANA time zone such as Europe/Oslo", |name| {
                        zones.get(name).ok()
                    })
                });
            let airport = Airport {
                code: code.to_owned(),
                place: place.ok_or_else(|| row.error(Problem::missing("a position")))?,
                zone: zone.transpose()?,
                line: row.line(),
            };
            for (&column, by_code) in codes.iter().zip(&mut by_column) {
                let Some(code) = row.get(column) else {
                    continue;
                };
                match by_code.entry(code.to_ascii_uppercase()) {
                    Entry::Vacant(entry) => drop(entry.insert(list.len())),
                    Entry::Occupied(entry) => {
                        let first: &Airport = &list[*entry.get()];
                        if (first.place, &first.zone) != (airport.place, &airport.zone) {
                            let (subject, other) =
                                (format!("airport {code:?}"), format!("line {}", first.line));
                            return Err(row.error_in(column, Problem::Conflict { subject, other }));
                        }
                    }
                }
            }
            list.push(airport);
        }
        let by_code = by_column.into_iter().rev().flatten().collect();
        Ok(Self { list, by_code })
    }

    /// The airport with this code, in any letter case.
    pub fn get(&self, code: &str) -> Option<&Airport> {
        self.find(code).map(|index| &self.list[index])
    }

    pub(super) fn find(&self, code: &str) -> Option<usize> {
        let found = self
            .by_code
            .get(code)
            .or_else(|| self.by_code.get(&code.to_ascii_uppercase()));
        found.copied()
    }
}

impl Airport {
    /// Its first code: IATA's if it has one.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Where it is.
    pub fn place(&self) -> LatLon {
        self.place
    }
}
