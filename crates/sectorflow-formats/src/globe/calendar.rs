//! Dates and times as tables spell them.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};
use jiff::{SignedDuration, Timestamp};

use crate::table::ungrouped;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A date and a time of day, which may still need a zone.
#[derive(Clone, Copy, Debug)]
pub(super) enum Moment {
    Exact(Timestamp),
    Local(DateTime),
}

/// What the three parts of a date can mean.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reading {
    Plain(Date),
    /// The year comes last, so it depends on the order.
    Either {
        month_first: Option<Date>,
        day_first: Option<Date>,
        has_dots: bool,
    },
}

/// A moment whose form leaves no doubt about the order of its date: ISO 8601, or digits alone.
pub(super) fn plain_moment(field: &str) -> Option<Moment> {
    // Only ISO 8601 has a zone in brackets, or leaves out the colons.
    if field.contains('T') {
        iso_moment(field)
    } else {
        moment_in_digits(field)
    }
}

/// `YYYYMMDDhh[mm[ss]]`, or Unix time from 1973 on, in seconds or any thousandth down to nanoseconds.
fn moment_in_digits(field: &str) -> Option<Moment> {
    let plain = ungrouped(field).or_else(|| without_exponent(field));
    let field = plain.as_deref().unwrap_or(field);
    let (whole, fraction) = field.split_once(['.', ',']).unwrap_or((field, ""));
    if !whole
        .bytes()
        .chain(fraction.bytes())
        .all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    // As Unix time, such digits would be after May 2033 or before July 1976.
    if matches!(whole.len(), 10 | 12 | 14)
        && whole.starts_with("20")
        && let Ok(local) = DateTime::strptime("%Y%m%d%H%M%S", format!("{whole:0<14}"))
    {
        return Some(Moment::Local(local));
    }
    let decimals = match whole.len() {
        9 | 10 => 9,
        13 => 6,
        16 => 3,
        19 => 0,
        _ => return None,
    };
    let nanoseconds = format!("{whole}{fraction:0<decimals$.decimals$}")
        .parse()
        .ok()?;
    Timestamp::from_nanosecond(nanoseconds)
        .ok()
        .map(Moment::Exact)
}

/// `1.6856208e9` in plain digits. With fewer than eight, as a spreadsheet leaves, it has lost the minutes.
fn without_exponent(field: &str) -> Option<String> {
    let (mantissa, _) = field.split_once(['e', 'E'])?;
    let number: f64 = field.replace(',', ".").parse().ok()?;
    (mantissa.len() > 8).then(|| number.to_string())
}

/// The moment of a time of day on a date. The time may have an offset after it.
pub(super) fn moment_on(date: Date, time: &str) -> Option<Moment> {
    let (clock, offset) = split_offset(time)?;
    let local = on_day(date, time_of_day(clock)?)?;
    match offset {
        Some(offset) => offset.to_timestamp(local).ok().map(Moment::Exact),
        None => Some(Moment::Local(local)),
    }
}

fn iso_moment(field: &str) -> Option<Moment> {
    let pieces = Pieces::parse(field).ok()?;
    let local = pieces.date().to_datetime(pieces.time()?);
    let exact = match (
        pieces.to_numeric_offset(),
        pieces.to_time_zone_with(&zones()).ok()?,
    ) {
        (Some(offset), _) => offset.to_timestamp(local).ok(),
        (None, Some(zone)) => in_zone(local, &zone),
        (None, None) => return Some(Moment::Local(local)),
    };
    exact.map(Moment::Exact)
}

/// Whether a field is more than a time of day.
pub(super) fn starts_with_date(field: &str) -> bool {
    time_of_day(field).is_none() && (split_date(field).is_some() || plain_moment(field).is_some())
}

/// The date that a field starts with, and what follows it.
pub(super) fn split_date(field: &str) -> Option<(Reading, &str)> {
    let mut rest = field;
    let mut part = || {
        rest = rest.trim_start_matches(['-', '/', '.', ',', ' ']);
        let is_word = rest.starts_with(char::is_alphabetic);
        let ends = |c: char| {
            if is_word {
                !c.is_alphabetic()
            } else {
                !c.is_ascii_digit()
            }
        };
        let part;
        (part, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        part
    };
    let parts = match part() {
        packed if packed.len() == 8 && packed.parse::<u32>().is_ok() => {
            [&packed[..4], &packed[4..6], &packed[6..]]
        }
        first => [first, part(), part()],
    };
    let date = |year: &str, month: &str, day: &str| {
        let month = month.parse().ok().or_else(|| month_named(month))?;
        // A year of two digits could be in any century, or be the day.
        let year = year.parse().ok().filter(|_| year.len() == 4)?;
        Date::new(year, month, day.parse().ok()?).ok()
    };
    let reading = match parts {
        [year, month, day] if year.len() == 4 && month_named(year).is_none() => {
            Reading::Plain(date(year, month, day)?)
        }
        [day, month, year] | [month, day, year] if month_named(month).is_some() => {
            Reading::Plain(date(year, month, day)?)
        }
        [a, b, year] => {
            let (month_first, day_first) = (date(year, a, b), date(year, b, a));
            month_first.or(day_first)?;
            Reading::Either {
                month_first,
                day_first,
                has_dots: field.split_once('.').is_some_and(|(start, _)| start == a),
            }
        }
    };
    Some((reading, rest.trim_start_matches(['T', 't', ' ', ',', '_'])))
}

fn month_named(word: &str) -> Option<i8> {
    let starts = |name: &str| {
        word.len() >= 3
            && name
                .get(..word.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    (1..)
        .zip(MONTHS)
        .find_map(|(month, name)| starts(name).then_some(month))
}

/// A time of day, and the offset from UTC after it if there is one.
fn split_offset(text: &str) -> Option<(&str, Option<Offset>)> {
    let (text, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let text = text.trim_end();
    let in_utc = ["Z", "z", "UTC", "utc", "GMT"]
        .iter()
        .find_map(|name| text.strip_suffix(name));
    let clock = in_utc.unwrap_or(text).trim_end();
    if offset.is_empty() {
        return Some((clock, in_utc.map(|_| Offset::UTC)));
    }
    let offset = Pieces::parse(&format!("2000-01-01T00:00{offset}"))
        .ok()?
        .to_numeric_offset()?;
    Some((clock, Some(offset)))
}

/// The time since midnight of `hhmm` with or without leading zeros, or of `h:mm[:ss] [AM|PM]`.
/// `2400` is the next midnight.
pub(super) fn time_of_day(text: &str) -> Option<SignedDuration> {
    let digits = |text: &str| {
        text.parse::<u16>()
            .ok()
            .filter(|_| !text.starts_with('+'))
            .map(i64::from)
    };
    let (hour, minute, second) = if text.contains(':') {
        let clock = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let mut parts = clock.trim_end().splitn(3, ':');
        let hour = digits(parts.next()?)?;
        let minute = digits(parts.next().filter(|minute| minute.len() == 2)?)?;
        let second: f64 = parts
            .next()
            .map_or(Ok(0.0), |second| second.replace(',', ".").parse())
            .ok()?;
        let hour = match (&*text[clock.len()..].to_ascii_uppercase(), hour) {
            ("", _) => hour,
            ("AM", 1..=12) => hour % 12,
            ("PM", 1..=12) => hour % 12 + 12,
            _ => return None,
        };
        (hour, minute, second)
    } else {
        let plain = ungrouped(text);
        let text = plain.as_deref().unwrap_or(text);
        // A column with gaps comes out of pandas as `745.0`. `7.00` and `7.45` could be hours.
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
        let is_whole = matches!((whole.len(), fraction), (_, "" | "0") | (3.., "00"));
        let hhmm = digits(whole).filter(|_| is_whole)?;
        (hhmm / 100, hhmm % 100, 0.0)
    };
    if minute >= 60 || !(0.0..60.0).contains(&second) {
        return None;
    }
    let time = SignedDuration::from_mins(hour * 60 + minute)
        + SignedDuration::try_from_secs_f64(second).ok()?;
    (time <= SignedDuration::from_hours(24)).then_some(time)
}

fn on_day(date: Date, time_of_day: SignedDuration) -> Option<DateTime> {
    date.to_datetime(Time::midnight())
        .checked_add(time_of_day)
        .ok()
}

/// When a zone's clocks show a time: the first of two when they go back, and by
/// the old offset when they go forward over it.
pub(super) fn in_zone(local: DateTime, zone: &TimeZone) -> Option<Timestamp> {
    zone.to_timestamp(local).ok()
}

/// The first instant after `earliest` at which a zone's clocks show a time of day.
pub(super) fn next_in_zone(
    time_of_day: SignedDuration,
    zone: &TimeZone,
    earliest: Timestamp,
) -> Option<Timestamp> {
    let today = zone.to_datetime(earliest).date();
    [today, today.tomorrow().ok()?]
        .into_iter()
        .find_map(|date| {
            let local = on_day(date, time_of_day)?;
            let offsets = match zone.to_ambiguous_timestamp(local).offset() {
                AmbiguousOffset::Fold { before, after } => [before, after],
                AmbiguousOffset::Gap { before: offset, .. }
                | AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            };
            let mut instants = offsets
                .into_iter()
                .filter_map(|offset| offset.to_timestamp(local).ok());
            instants.find(|&instant| instant > earliest)
        })
}

/// The bundled database, so that a result does not depend on which one a machine has.
pub(super) fn zones() -> TimeZoneDatabase {
    TimeZoneDatabase::bundled()
}
