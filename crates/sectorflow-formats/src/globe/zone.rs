//! The time zone of times that have no offset.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::calendar::zones;
use crate::table::{Column, Spellings, Table};
use crate::{Error, Problem};

/// Words for a zone that may mean several, or may or may not mean its summer time.
const VAGUE: &str = "et est edt eastern ct cst cdt central mt mst mdt mountain pt pst pdt pacific akst akdt hst \
                     wet west cet cest eet eest mez mesz bst ist msk jst kst sgt hkt aest aedt nzst nzdt";

/// The zone of times that are written with no offset.
///
/// ```
/// use sectorflow_formats::globe::Zone;
///
/// assert_eq!("europe/oslo".parse::<Zone>()?.to_string(), "Europe/Oslo");
/// assert_eq!("local".parse::<Zone>()?, Zone::LOCAL);
/// assert!("Europe/Olso".parse::<Zone>().is_err());
/// # Ok::<(), sectorflow_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone(pub(super) Option<TimeZone>);

impl Zone {
    /// Coordinated Universal Time.
    pub const UTC: Self = Self(Some(TimeZone::UTC));
    /// That of each airport.
    pub const LOCAL: Self = Self(None);
}

/// Reads `UTC`, `local` or an IANA name.
impl FromStr for Zone {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if name.eq_ignore_ascii_case("local") {
            return Ok(Self::LOCAL);
        }
        let expected = "\"UTC\", \"local\" or an IANA time zone such as \"Europe/Oslo\"";
        let zone = zones().get(name).ok().filter(|zone| !zone.is_unknown());
        zone.map(|zone| Self(Some(zone)))
            .ok_or_else(|| Error::new(None, Problem::value(name, expected)))
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(zone) = &self.0 else {
            return f.write_str("local to each airport");
        };
        match zone.iana_name() {
            Some(name) => f.write_str(name),
            None => write!(f, "UTC{}", zone.to_offset(Timestamp::UNIX_EPOCH)),
        }
    }
}

/// The zone of one column.
#[derive(Clone, Debug)]
pub(super) enum ColumnZone {
    /// With what settled it, in words.
    Known(Zone, &'static str),
    /// The column's name has this word, which does not say enough.
    Vague(Column, String),
}

impl ColumnZone {
    /// What the names of these columns and the setting say, if anything. They must agree at `now`.
    pub(super) fn find(
        table: &Table<'_>,
        columns: impl IntoIterator<Item = Column>,
        setting: Option<&Zone>,
        now: Timestamp,
    ) -> Result<Option<Self>, Error> {
        let mut columns = columns.into_iter();
        let stated = columns.find_map(|column| Some((column, stated_by(table.name(column))?)));
        let set = |zone: &Zone| Self::Known(zone.clone(), "as time_zone says");
        Ok(Some(match (stated, setting) {
            (None, _) => return Ok(setting.map(set)),
            (Some((column, Err(word))), None) => Self::Vague(column, word),
            (Some((_, Ok(zone))), None) => Self::Known(zone, "as the column's name says"),
            (Some((_, Err(_))), Some(setting)) => set(setting),
            (Some((column, Ok(stated))), Some(setting)) => {
                let agrees = match (&stated.0, &setting.0) {
                    (Some(a), Some(b)) => a.to_offset(now) == b.to_offset(now),
                    // One zone can stand in for local time where the airports have none.
                    (None, _) => setting.to_string() != "UTC",
                    (Some(_), None) => false,
                };
                if !agrees {
                    let cause = format!(
                        "the column's name says that times are {stated}, but time_zone says {setting}"
                    );
                    return Err(table.error_in(column, Problem::syntax(cause, "them to agree")));
                }
                set(setting)
            }
        }))
    }

    /// The zone, for a time that needs it.
    pub(super) fn get(&self, table: &Table<'_>) -> Result<&Zone, Error> {
        match self {
            Self::Known(zone, _) => Ok(zone),
            Self::Vague(column, word) => {
                let cause =
                    format!("the column's name gives the zone as {word:?}, which can mean several");
                let expected = "time_zone to be set, to an IANA name such as \"America/New_York\"";
                Err(table.error_in(*column, Problem::syntax(cause, expected)))
            }
        }
    }

    /// Which zone was assumed, if any time needed one.
    pub(super) fn account(&self, was_needed: bool) -> String {
        match self {
            Self::Known(zone, reason) if was_needed => {
                format!("times with no offset are taken as {zone}, {reason}")
            }
            _ => "no time zone is assumed: every time has its offset from UTC".to_owned(),
        }
    }
}

/// The spellings, and then each with a zone after it.
pub(super) fn with_zones(spellings: Spellings<'_>) -> Vec<String> {
    let suffixes = ["", "_utc", "_gmt", "_z", "_zulu", "_local"].iter();
    let names =
        suffixes.flat_map(|suffix| spellings.iter().map(move |name| format!("{name}{suffix}")));
    names.collect()
}

/// The zone in a column's name, or else the word that hints at one.
fn stated_by(name: &str) -> Option<Result<Zone, String>> {
    if let Some(zone) = iana_zone_in(name) {
        return Some(Ok(Zone(Some(zone))));
    }
    let words = words(name);
    let is_utc = |word: &String| {
        ["utc", "gmt", "zulu"]
            .iter()
            .any(|utc| word.starts_with(utc) || word.ends_with(utc))
    };
    let says_utc = words.iter().any(is_utc) || matches!(&words[..], [_, .., last] if last == "z");
    if let Some(offset) = offset_in(name, says_utc) {
        return Some(Ok(Zone(Some(TimeZone::fixed(offset)))));
    }
    if says_utc {
        return Some(Ok(Zone::UTC));
    }
    // Not the first word, where `est` means "estimated".
    if let Some(word) = words
        .iter()
        .skip(1)
        .find(|word| VAGUE.split(' ').any(|vague| vague == *word))
    {
        return Some(Err(word.to_uppercase()));
    }
    let is_local = words.iter().any(|word| word == "local" || word == "lt");
    is_local.then_some(Ok(Zone::LOCAL))
}

/// A zone's whole name anywhere, or its city at the start of brackets, as in `(Berlin time)`.
fn iana_zone_in(name: &str) -> Option<TimeZone> {
    let in_brackets = name.split_once(['(', '[']).map(|(_, rest)| {
        let city = rest.trim_end_matches([')', ']']).to_lowercase();
        format!("/{}", city.trim_end_matches(" time").replace(' ', "_"))
    });
    let (database, name) = (zones(), name.to_lowercase());
    let is_named = |zone: &str| {
        let zone = zone.to_lowercase();
        let is_city = zone.starts_with(['a', 'e']) && !zone.starts_with("etc/");
        zone.contains('/') && name.contains(&zone)
            || is_city
                && in_brackets
                    .as_ref()
                    .is_some_and(|city| zone.ends_with(city))
    };
    let named = database.available().filter(|zone| is_named(zone.as_str()));
    // `Etc/GMT+10` also holds `Etc/GMT+1`.
    database
        .get(named.max_by_key(|zone| zone.as_str().len())?.as_str())
        .ok()
}

/// An offset at the end of a name: `+2` or `-0530` after UTC, and `+02:00` anywhere.
fn offset_in(name: &str, says_utc: bool) -> Option<Offset> {
    let name = name.trim_end_matches([')', ']', ' ']).replace('−', "-");
    let (sign, digits) = name[name.rfind(['+', '-'])?..].split_at(1);
    let digits = digits.trim_start();
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if !says_utc => return None,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let [hours, minutes] = [hours, minutes].map(|part| part.parse::<u8>().ok().map(i32::from));
    let seconds = hours? * 3600 + minutes? * 60;
    Offset::from_seconds(if sign == "-" { -seconds } else { seconds }).ok()
}

/// The name's words in lower case, parted by punctuation or by a capital after a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}
