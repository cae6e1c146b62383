mod columns;

use std::collections::HashMap;
use std::sync::Arc;

use jiff::tz::TimeZone;
use sectorflow_graph::LatLon;

use self::columns::Layout;
use super::account::{Account, count, heading};
use crate::error::excerpt;
use crate::table::{Column, Row};
use crate::{Error, Problem, Text};

/// Two tables mean one airport by a code if they put it this close. An airport that moves keeps its code.
const SAME_AIRPORT_KM: f64 = 60.0;

/// Airports by their codes, from CSV with the columns `iata` (or `icao` or `code`), `lat`, `lon`
/// and `tz`, or as OurAirports and OpenFlights publish them.
///
/// `tz` is an IANA time zone, and is needed only to read local times. A flaw in
/// a row, or a code given to two airports, is an error only once a flight uses it.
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
    /// By codes in upper case.
    by_code: HashMap<String, Listing>,
    account: Account,
}

/// An airport of [`Airports`].
#[derive(Clone, Debug, PartialEq)]
pub struct Airport {
    pub(super) code: Arc<str>,
    place: LatLon,
    pub(super) zone: Result<Option<TimeZone>, Flaw>,
}

/// What a table says of one code.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Listing {
    pub(super) airport: Result<Airport, Flaw>,
    /// Where the rows with this code lie; `None` if one has no position.
    pub(super) places: Option<Vec<LatLon>>,
    line: u64,
    /// Of rows with one code, only those of the greatest rank count.
    rank: u8,
}

/// An error that is kept until a flight needs the row.
#[derive(Clone, Debug)]
pub(super) struct Flaw(Arc<Error>);

impl Airports {
    /// Reads the table. Rows with no code are passed over.
    ///
    /// # Errors
    /// If a column is missing, or no row has a valid position.
    pub fn parse(text: &Text) -> Result<Self, Error> {
        let (table, layout) = Layout::find(text)?;
        let mut by_column = vec![HashMap::new(); layout.codes.len()];
        let (mut sound, mut flaws) = (0, Vec::new());
        let mut rows = table.rows();
        while let Some(row) = rows.next_of_any_width()? {
            let Some(code) = layout
                .codes
                .iter()
                .find_map(|&column| layout.code(row, column))
            else {
                continue;
            };
            let airport = layout.airport(row, code).map_err(Flaw::from);
            match &airport {
                Ok(_) => sound += 1,
                Err(flaw) => flaws.push(flaw.clone()),
            }
            let listing = Listing {
                places: airport.as_ref().ok().map(|airport| vec![airport.place]),
                airport,
                line: row.line(),
                rank: layout.rank(row),
            };
            for (&column, by_code) in layout.codes.iter().zip(&mut by_column) {
                if let Some(code) = layout.code(row, column) {
                    by_code
                        .entry(code.to_ascii_uppercase())
                        .and_modify(|first: &mut Listing| first.merge(&listing, row, column))
                        .or_insert_with(|| listing.clone());
                }
            }
        }
        let flawed = match &flaws[..] {
            [] => String::new(),
            // With no sound row, the fault is in a whole column.
            [first, ..] if sound == 0 => return Err(first.to_error()),
            flaws => format!(", and {} that cannot be read", count(flaws.len(), "row")),
        };
        let (file, airports) = (heading(text.file()), count(sound, "airport"));
        Ok(Self {
            by_code: by_column.into_iter().rev().flatten().collect(),
            account: Account(vec![format!(
                "{file}{} layout, {airports}{flawed}",
                layout.name
            )]),
        })
    }

    /// Fills in, from another table, the codes and the time zones that this one lacks.
    ///
    /// ```
    /// use sectorflow_formats::globe::Airports;
    ///
    /// let first = Airports::parse(&"iata,lat,lon\nKEF,63.99,-22.62".into())?;
    /// let both = first.or(Airports::parse(&"iata,lat,lon\nKEF,64,-23\nOSL,60,11".into())?);
    /// let latitudes = ["KEF", "OSL"].map(|code| Some(both.get(code)?.place().lat()));
    /// assert_eq!(latitudes, [Some(63.99), Some(60.0)]);
    /// # Ok::<(), sectorflow_formats::Error>(())
    /// ```
    #[must_use]
    pub fn or(mut self, other: Self) -> Self {
        for (code, later) in other.by_code {
            let first = self.by_code.entry(code).or_insert_with(|| later.clone());
            if let (Ok(first), Ok(later)) = (&mut first.airport, later.airport)
                && first.zone == Ok(None)
                && first.place.distance_km(later.place) < SAME_AIRPORT_KM
            {
                first.zone = later.zone;
            }
        }
        self.account.0.extend(other.account.0);
        self
    }

    /// The airport with this code, in any letter case; `None` also if its row is flawed or it is not the only one.
    pub fn get(&self, code: &str) -> Option<&Airport> {
        self.listing(code)?.airport.as_ref().ok()
    }

    /// What was read, in sentences for a summary.
    pub fn account(&self) -> &[String] {
        &self.account.0
    }

    pub(super) fn listing(&self, code: &str) -> Option<&Listing> {
        let as_written = self.by_code.get(code);
        as_written.or_else(|| self.by_code.get(&code.to_ascii_uppercase()))
    }
}

impl Listing {
    /// Takes in a later row with the same code in this column.
    fn merge(&mut self, later: &Self, row: Row<'_>, column: Column) {
        if later.rank != self.rank {
            if later.rank > self.rank {
                self.clone_from(later);
            }
            return;
        }
        match (&mut self.places, &later.places) {
            (Some(places), Some(more)) => places.extend(more),
            (places, _) => *places = None,
        }
        match (&self.airport, &later.airport) {
            (Ok(first), Ok(later)) if (first.place, &first.zone) != (later.place, &later.zone) => {
                let problem = Problem::Conflict {
                    subject: format!("airport {:?}", excerpt(row.get(column).unwrap_or_default())),
                    other: format!("line {}", self.line),
                };
                self.airport = Err(row.error_in(column, problem).into());
            }
            (Ok(_), Err(flaw)) => self.airport = Err(flaw.clone()),
            _ => {}
        }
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

impl Flaw {
    /// A copy of the error, which is not `Clone` because some kinds hold an I/O error.
    pub(super) fn to_error(&self) -> Error {
        self.0.with_problem(match self.0.problem() {
            Problem::Missing { expected } => Problem::missing(expected),
            Problem::Value { found, expected } => Problem::value(found, expected),
            Problem::Syntax { cause, expected } => Problem::syntax(cause, expected),
            Problem::Conflict { subject, other } => Problem::Conflict {
                subject: subject.clone(),
                other: other.clone(),
            },
            other => Problem::syntax(other.to_string(), "an airport"),
        })
    }
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self(Arc::new(error))
    }
}

impl PartialEq for Flaw {
    fn eq(&self, other: &Self) -> bool {
        self.0.problem().to_string() == other.0.problem().to_string()
    }
}
