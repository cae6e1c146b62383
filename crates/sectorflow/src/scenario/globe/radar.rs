//! The `[weather]` or `[forecast]` table of `kind = "radar"`.

use sectorflow_formats::globe::{RadarReader, RadarSeries};
use sectorflow_weather::{Frame, Recorded};

use super::{DATE_ORDER, Globe, ZoneName, pattern};
use crate::scenario::error::Error;
use crate::scenario::inputs::{FrameTimes, Input};
use crate::scenario::shape::{FINITE, Instant, Number, Positive, Text};
use crate::scenario::table::Table;

const KEYS: [&str; 9] = [
    "file",
    "spacing",
    "first_frame",
    "reduced_at",
    "closed_at",
    "variable",
    "no_data",
    "date_order",
    "time_zone",
];

/// Radar on an airspace's cells.
#[derive(Debug)]
pub(in crate::scenario) struct RadarWeather {
    pub(in crate::scenario) weather: Recorded,
    /// Every frame of the files, with its time in ticks, which is negative before tick 0.
    pub(in crate::scenario) source: Vec<(f64, Frame)>,
}

pub(in crate::scenario) fn read(
    table: &Table<'_>,
    globe: Option<Globe>,
) -> Result<RadarWeather, Error> {
    table.only_for("radar", &KEYS)?;
    let globe = Globe::needed_by(table, "kind", globe)?;
    let first_frame = match globe.timing.start {
        Some(start) => table.optional("first_frame", Instant)?.unwrap_or(start),
        None => table.required("first_frame", Instant)?,
    };
    let clock = globe.timing.clock_from(first_frame, table, "kind")?;
    let mut series = series(table, &globe)?;

    let mut files = Vec::new();
    for entry in table.one_or_more("file", "a file, a pattern with *, or a list of them")? {
        files.extend(pattern::files(entry)?.into_iter().map(|file| (entry, file)));
    }
    let mut fields = 0;
    for (done, (entry, file)) in files.iter().enumerate() {
        entry.source().progress(fields, fields + files.len() - done);
        // A file is taken to hold one field until it shows more.
        let each_field = || {
            fields += 1;
            entry
                .source()
                .progress(fields, fields + files.len() - done - 1);
        };
        series = series
            .read(file, each_field)
            .map_err(|error| match error.key() {
                Some("spacing") => table.fault("spacing", error),
                _ => entry.fault(error),
            })?;
    }
    let radar = series.finish().map_err(|error| table.refused(error))?;

    let is_forecast = table.path() == "forecast";
    let times = radar.frames().iter().map(|&(time, _)| time).collect();
    let frames = FrameTimes {
        clock,
        times,
        is_forecast,
    };
    let subject = if is_forecast { "Forecast" } else { "Radar" };
    table
        .source()
        .add_input(Input::new(subject, radar.account(), Some(frames)));

    let weather =
        Recorded::new(radar.by_tick(clock)).map_err(|error| table.fault("file", error))?;
    let source = radar.frames().iter().map(|(time, frame)| {
        let minutes = time.duration_since(clock.start()).as_secs_f64() / 60.0;
        (minutes / clock.tick_minutes(), frame.clone())
    });
    Ok(RadarWeather {
        weather,
        source: source.collect(),
    })
}

fn series(table: &Table<'_>, globe: &Globe) -> Result<RadarSeries, Error> {
    let closed_at = table.required("closed_at", Positive)?;
    let mut reader = match table.optional("spacing", Number(RadarReader::SPACINGS))? {
        Some(spacing) => RadarReader::new(spacing, closed_at),
        None => RadarReader::without_spacing(closed_at),
    };
    if let Some(entry) = table.get("reduced_at") {
        reader = match entry.read(&Positive)? {
            reduced_at if reduced_at <= closed_at => reader.reduced_at(reduced_at),
            _ => return Err(entry.unexpected(format!("at most closed_at, which is {closed_at}"))),
        };
    }
    if let Some(order) = table.optional("date_order", DATE_ORDER)? {
        reader = reader.date_order(order);
    }
    let mut series = reader.series(&globe.geography);
    if let Some(name) = table.optional("variable", Text)? {
        series = series.variable(name);
    }
    if let Some(zone) = table.optional("time_zone", ZoneName)? {
        series = series.time_zone(zone);
    }
    if table.get("no_data").is_some() {
        for entry in table.one_or_more("no_data", "a number, or a list of them")? {
            series = series.no_data([entry.read(&FINITE)?]);
        }
    }
    Ok(series)
}
