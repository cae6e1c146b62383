//! Which columns of a table of airports hold what.

use jiff::tz::TimeZoneDatabase;

use super::{Airport, Flaw};
use crate::globe::{calendar, place};
use crate::table::{Column, Row, Spellings, Table};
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
    "gps_code",
    "airport",
    "id",
];
const ZONES: Spellings<'_> = &[
    "tzone",
    "time_zone",
    "tz_name",
    "zone",
    "tz_database_time_zone",
    "tz_database",
    "tz",
];

/// The columns of OpenFlights' `airports.dat`, which has no header.
const OPENFLIGHTS: Spellings<'_> = &[
    "row", "name", "city", "country", "iata", "icao", "lat", "lon", "altitude", "offset", "dst",
    "tz", "type", "source",
];

/// The columns that one table has.
pub(super) struct Layout {
    pub(super) name: &'static str,
    pub(super) codes: Vec<Column>,
    id: Option<Column>,
    /// The column `airport`, which may hold codes or names.
    code_or_name: Option<Column>,
    has_codes: bool,
    lat: Column,
    lon: Column,
    zones: Vec<Column>,
    kind: Option<Column>,
    service: Option<Column>,
    database: TimeZoneDatabase,
}

impl Layout {
    pub(super) fn find(text: &Text) -> Result<(Table<'_>, Self), Error> {
        let table = Table::open(text, &[CODES, place::LAT, place::LON, ZONES]);
        let (table, name) = if table.has("latitude_deg") && table.has("ident") {
            (table, "OurAirports")
        } else if table.column(place::LAT)?.is_none()
            && let Some(table) = Table::headerless(text, OPENFLIGHTS, is_openflights)
        {
            (table, "OpenFlights")
        } else {
            (table, "plain")
        };
        let each = |names: Spellings<'_>| -> Result<Vec<_>, Error> {
            names
                .iter()
                .filter_map(|name| table.column(&[name]).transpose())
                .collect()
        };
        table.require(CODES)?;
        let has_codes = CODES
            .iter()
            .take_while(|&&name| name != "airport")
            .any(|name| table.has(name));
        let layout = Self {
            name,
            codes: each(CODES)?,
            id: table.column(&["id"])?,
            code_or_name: table.column(&["airport"])?,
            has_codes,
            lat: table.require(place::LAT)?,
            lon: table.require(place::LON)?,
            zones: each(ZONES)?,
            kind: table.column(&["type"]).unwrap_or(None),
            service: table.column(&["scheduled_service"]).unwrap_or(None),
            database: calendar::zones(),
        };
        Ok((table, layout))
    }

    /// A number in `id`, beside real codes, is the table's own, and would match another table's only by chance.
    pub(super) fn code<'a>(&self, row: Row<'a>, column: Column) -> Option<&'a str> {
        let is_code = |text: &str| text.len() <= 4 && !text.contains(char::is_lowercase);
        let has_code = || {
            self.has_codes
                || self
                    .code_or_name
                    .and_then(|column| row.get(column))
                    .is_some_and(is_code)
        };
        row.get(column)
            .filter(|code| !(Some(column) == self.id && is_number(code) && has_code()))
    }

    pub(super) fn airport(&self, row: Row<'_>, code: &str) -> Result<Airport, Error> {
        let place = place::wrapped(place::degrees(row.check_width()?, self.lat, self.lon)?);
        // Some tables have an offset in hours beside the zone's name, under either's heading.
        let filled = self
            .zones
            .iter()
            .filter_map(|&column| Some((column, row.get(column)?)));
        let zone = filled
            .min_by_key(|(_, zone)| is_number(zone))
            .map(|(column, _)| {
                row.read(column, "an IANA time zone such as Europe/Oslo", |name| {
                    self.database.get(name).ok()
                })
            });
        Ok(Airport {
            code: code.into(),
            place: place.ok_or_else(|| row.error(Problem::missing("a position")))?,
            zone: zone.transpose().map_err(Flaw::from),
        })
    }

    /// Codes are reused, so an open airport outranks a closed one, and one with scheduled flights both.
    pub(super) fn rank(&self, row: Row<'_>) -> u8 {
        let holds = |column: Option<Column>, words: &[&str]| {
            let field = column
                .and_then(|column| row.get(column))
                .unwrap_or_default();
            words.iter().any(|word| word.eq_ignore_ascii_case(field))
        };
        if holds(self.kind, &["closed", "closed_airport"]) {
            0
        } else {
            1 + u8::from(holds(self.service, &["yes", "1", "true"]))
        }
    }
}

fn is_number(field: &str) -> bool {
    field.bytes().any(|byte| byte.is_ascii_digit())
        && field.replace(',', ".").parse::<f64>().is_ok()
}

/// The file has had 11, 12 and 14 columns over the years.
fn is_openflights(fields: &[String]) -> bool {
    fields.len() >= 11
        && [0, 6, 7].iter().all(|&index| is_number(&fields[index]))
        && fields[4].len() <= 3
        && fields[5].len() <= 4
}
