//! Radar as a table with a row for each point and time.

use std::collections::{BTreeMap, HashMap};

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use sectorflow_graph::CellId;

use super::lattice::{Lattice, Point};
use super::values::{Scan, Settings, Tally};
use crate::globe::calendar::{self, Moment};
use crate::globe::date_column::{self, DateColumn};
use crate::globe::zone::{self, ColumnZone, Zone};
use crate::globe::{Geography, place};
use crate::table::{Column, Row, Spellings, Table, plain};
use crate::{Error, Problem, Text};

/// A forecast has the time for which it holds, or else its lead, beside its time of issue.
const VALID: Spellings<'_> = &[
    "valid_time",
    "valid",
    "valid_datetime",
    "time_valid",
    "validity_time",
    "verification_time",
];
const LEAD: Spellings<'_> = &[
    "step",
    "lead_time",
    "lead",
    "forecast_period",
    "forecast_step",
    "forecast_hour",
    "lead_hours",
    "lead_minutes",
    "fhour",
    "fxx",
];
const TIME: Spellings<'_> = &["time", "timestamp", "datetime", "date"];
const ISSUE: Spellings<'_> = &[
    "issue_time",
    "init_time",
    "reference_time",
    "forecast_reference_time",
    "run_time",
    "ref_time",
];
const VALUE: Spellings<'_> = &["value"];

/// A row of the file.
struct Echo {
    valid: Timestamp,
    issued: Option<Timestamp>,
    place: [f64; 2],
    share: f64,
    line: u64,
}

pub(super) fn read(
    text: &Text,
    settings: &Settings,
    tally: &mut Tally,
) -> Result<Vec<Scan>, Error> {
    let echoes = echoes(text, settings, tally)?;
    let spacing = settings.reader.spacing.ok_or_else(|| {
        let expected = "the degrees between the points of the grid, which CSV does not give";
        text.error(Problem::missing(expected)).at_key("spacing")
    })?;
    let lattice = Lattice::through(echoes.iter().map(|echo| echo.place), spacing);
    let points = echoes.iter().map(|echo| {
        lattice.point_at(echo.place).map_err(|axis| {
            let origin = lattice.origin()[axis];
            let expected =
                format!("{origin} plus a multiple of the spacing, which is set to {spacing}");
            let problem = Problem::value(&echo.place[axis].to_string(), expected);
            text.error(problem)
                .on_line(echo.line)
                .at_key(["lat", "lon"][axis])
        })
    });
    let points = points.collect::<Result<Vec<_>, _>>()?;
    let cells = cells_by_point(&points, lattice, &settings.geography);

    // A time whose values are all low is still a frame: a clear one.
    let mut frames = BTreeMap::<_, Vec<_>>::new();
    for (echo, point) in echoes.iter().zip(&points) {
        let (shares, cells) = (
            frames.entry((echo.valid, echo.issued)).or_default(),
            &cells[point],
        );
        tally.rows_inside += usize::from(!cells.is_empty());
        if echo.share < 1.0 {
            shares.extend(cells.iter().map(|&cell| (cell, echo.share)));
        }
    }
    tally.rows += echoes.len();
    let scans = frames.into_iter().map(|((valid, issued), shares)| Scan {
        valid,
        issued,
        shares,
    });
    Ok(scans.collect())
}

fn echoes(text: &Text, settings: &Settings, tally: &mut Tally) -> Result<Vec<Echo>, Error> {
    let values = settings
        .variable
        .as_deref()
        .map_or(VALUE.to_vec(), |name| vec![name]);
    let table = Table::open(
        text,
        &[&[TIME, VALID].concat(), place::LAT, place::LON, &values],
    );
    let mut times = Times::find(&table, settings)?;
    let (lat, lon) = (table.require(place::LAT)?, table.require(place::LON)?);
    let value = table.column(&values)?;
    let value = value.ok_or_else(|| table.lacks(&values, " (or as set by variable)"))?;

    let mut echoes = Vec::new();
    let mut rows = table.rows();
    while let Some(row) = rows.next()? {
        // ERDDAP and THREDDS servers put a row of units under the header.
        if echoes.is_empty() && row.get(lat).is_some_and(|unit| unit.starts_with("deg")) {
            continue;
        }
        let (valid, issued) = times.read(row)?;
        let place = place::degrees(row, lat, lon)?;
        // pandas, Python and NumPy each have a way to write a missing value.
        let is_missing = |field: &str| {
            ["nan", "-nan", "none", "--"]
                .iter()
                .any(|mark| mark.eq_ignore_ascii_case(field))
        };
        let number = match row.get(value) {
            Some(field) if !is_missing(field) => {
                row.number(value, "a finite number", f64::MIN..=f64::MAX)?
            }
            _ => f64::NAN,
        };
        let share = settings.share(number);
        match share {
            Some(_) => tally.see(number),
            None => tally.rows_without_data += 1,
        }
        let (share, line) = (share.unwrap_or(1.0), row.line());
        echoes.push(Echo {
            valid,
            issued,
            place,
            share,
            line,
        });
    }
    tally.remark(format!(
        "CSV, columns read: {}, and {}",
        table.name(value),
        times.account(&table)
    ));
    tally.remark(times.valid.zone.account(times.valid.needed_zone));
    Ok(echoes)
}

/// The columns that say when a row holds.
struct Times {
    valid: TimeColumn,
    /// To be added to `valid`, which is then the time of issue.
    lead: Option<Column>,
    issued: Option<TimeColumn>,
    /// The leads that were numbers with no unit, by their time.
    bare_leads: HashMap<Timestamp, f64>,
}

struct TimeColumn {
    dates: DateColumn,
    zone: ColumnZone,
    needed_zone: bool,
}

impl Times {
    fn find(table: &Table<'_>, settings: &Settings) -> Result<Self, Error> {
        let find = |names| {
            table.column(&Vec::from_iter(
                zone::with_zones(names).iter().map(String::as_str),
            ))
        };
        let parts =
            [date_column::MONTH, date_column::DAY].map(|names| table.column(names).unwrap_or(None));
        let timed = |column| {
            let zone = ColumnZone::find(
                table,
                [column],
                settings.zone.as_ref(),
                Timestamp::UNIX_EPOCH,
            )?;
            Ok(TimeColumn {
                dates: DateColumn::new(column, settings.reader.date_order).with_parts(parts),
                zone: zone.unwrap_or(ColumnZone::Known(Zone::UTC, "as time_zone is not set")),
                needed_zone: false,
            })
        };
        let (time, issue, lead) = (find(TIME)?, find(ISSUE)?, table.column(LEAD)?);
        let (valid, lead, issued) = match (find(VALID)?, time, issue) {
            (Some(valid), ..) => (valid, None, issue.or(time)),
            (None, Some(time), Some(issue)) => (time, None, Some(issue)),
            (None, Some(time), None) => (time, lead, None),
            (None, None, Some(issue)) if lead.is_some() => (issue, lead, None),
            _ => return Err(table.lacks(&[TIME[0], VALID[0]], "")),
        };
        Ok(Self {
            valid: timed(valid)?,
            lead,
            issued: issued.map(timed).transpose()?,
            bare_leads: HashMap::new(),
        })
    }

    /// The row's valid time, and its time of issue if it has one.
    fn read(&mut self, row: Row<'_>) -> Result<(Timestamp, Option<Timestamp>), Error> {
        const EXPECTED: &str = "a lead time with its unit, such as 6h, PT6H or 0 days 06:00:00, or a column valid_time";
        let time = self.valid.read(row)?;
        let Some(column) = self.lead else {
            return Ok((
                time,
                self.issued
                    .as_mut()
                    .and_then(|issued| issued.read(row).ok()),
            ));
        };
        let lead = match (
            row.number(column, EXPECTED, -1e6..=1e6),
            minutes_a_unit(row.table(), column),
        ) {
            (Ok(number), Some(minutes)) => Some(SignedDuration::from_secs(
                (number * minutes * 60.0).round() as i64,
            )),
            // One bare number for each time may only count the frames. Several must be leads.
            (Ok(number), None) if *self.bare_leads.entry(time).or_insert(number) == number => {
                return Ok((time, None));
            }
            (Ok(_), None) => None,
            (Err(_), _) => row.get(column).and_then(duration),
        };
        Ok((
            row.read(column, EXPECTED, |_| time.checked_add(lead?).ok())?,
            Some(time),
        ))
    }

    fn account(&self, table: &Table<'_>) -> String {
        let time = table.name(self.valid.dates.column);
        match self.lead.map(|lead| table.name(lead)) {
            None => time.to_owned(),
            Some(lead) if self.bare_leads.is_empty() => format!("{time} plus {lead}"),
            Some(lead) => format!("{time}; {lead} has no unit, and is not added to it"),
        }
    }
}

impl TimeColumn {
    fn read(&mut self, row: Row<'_>) -> Result<Timestamp, Error> {
        match self.dates.moment(row)? {
            Moment::Exact(instant) => Ok(instant),
            Moment::Local(local) => {
                self.needed_zone = true;
                let zone: Option<&TimeZone> = self.zone.get(row.table())?.0.as_ref();
                let expected = zone.map_or(
                    "a time with an offset, or time_zone to name the local zone",
                    |_| "an earlier time",
                );
                row.read(self.dates.column, expected, |_| {
                    calendar::in_zone(local, zone?)
                })
            }
        }
    }
}

/// The unit that the name of a column of leads gives them.
fn minutes_a_unit(table: &Table<'_>, column: Column) -> Option<f64> {
    match &*table
        .unit(column)
        .unwrap_or_else(|| plain(table.name(column)))
    {
        "h" | "hr" | "hours" | "forecasthour" | "leadhours" | "fhour" | "fxx" => Some(60.0),
        "min" | "minutes" | "leadminutes" => Some(1.0),
        _ => None,
    }
}

/// A duration as pandas, ISO 8601 or a person writes it. A day is 24 hours.
fn duration(field: &str) -> Option<SignedDuration> {
    let Some((days, rest)) = field.split_once("day") else {
        return field
            .parse()
            .ok()
            .or_else(|| calendar::time_of_day(field).filter(|_| field.contains(':')));
    };
    let days = SignedDuration::from_hours(24 * i64::from(days.trim().parse::<i16>().ok()?));
    match rest.trim_start_matches(['s', ',', ' ', '+']) {
        "" => Some(days),
        time => Some(days + calendar::time_of_day(time)?),
    }
}

/// The cells that take each point's value: the one it lies in, and those nearest to it that hold no point.
fn cells_by_point(
    points: &[Point],
    lattice: Lattice,
    geography: &Geography,
) -> HashMap<Point, Vec<CellId>> {
    let (mut cells, h3) = (HashMap::new(), geography.h3());
    for &point in points {
        let around = || Vec::from_iter(h3.and_then(|airspace| lattice.cell_of(point, airspace)));
        cells.entry(point).or_insert_with(around);
    }
    for (cell, centre) in geography.centres() {
        if let Some(takers) = cells.get_mut(&lattice.nearest(centre))
            && !h3.is_some_and(|airspace| lattice.has_point_in(cell, centre, airspace))
        {
            takers.push(cell);
        }
    }
    cells
}
