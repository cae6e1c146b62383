//! The `[weather]` and `[forecast]` tables.

use sectorflow_coordinator::MAX_TICKS;
use sectorflow_formats::recorded;
use sectorflow_graph::Network;
use sectorflow_weather::{
    Forecast, Frame, InfluenceForecast, InfluenceModel, InfluenceWeather, InfluenceWeatherBuilder,
    Recorded, RecordedForecast, ShortForm, Steady, Transition, Weather,
};

use super::airspace::Airspace;
use super::error::Error;
use super::globe::radar::{self, RadarWeather};
use super::shape::{FINITE, FRACTION, Pair, Whole};
use super::table::Table;
use crate::cell_names::CellNames;

/// A scenario's weather, from which each run draws its own.
#[derive(Debug)]
pub(super) struct WeatherSource {
    pub(super) process: Process,
    /// `None` is the forecast that the present frame persists.
    forecast: Option<ForecastSource>,
}

/// A forecast that has observed nothing, of which each run gets a copy.
#[derive(Debug)]
enum ForecastSource {
    Influence(InfluenceForecast),
    Recorded(RecordedForecast),
}

/// Where the frames come from.
#[derive(Debug)]
pub(super) enum Process {
    Steady(Frame),
    /// This many cells closed for good, drawn from the seed.
    Random(usize),
    Recorded(Recorded),
    Radar(RadarWeather),
    Influence(InfluenceWeatherBuilder),
}

impl WeatherSource {
    pub(super) fn read(top: &Table<'_>, airspace: &Airspace) -> Result<Self, Error> {
        let table = top.table_or_empty("weather")?;
        let mut forecast = None;
        let process = match table.kind(
            &["clear", "static", "recorded", "influence", "radar"],
            Some("clear"),
        )? {
            "static" => read_static(&table, airspace)?,
            "recorded" => Process::Recorded(read_recorded(&table, airspace)?),
            "radar" => Process::Radar(radar::read(&table, airspace.globe())?),
            "influence" => {
                let (weather, exact) = read_influence(&table, &airspace.network)?;
                forecast = Some(ForecastSource::Influence(exact));
                Process::Influence(weather)
            }
            clear => table
                .only_for(clear, &[])
                .map(|()| Process::Steady(Frame::clear()))?,
        };
        if let Some(table) = top.table("forecast")? {
            let issued =
                |frames: &Recorded| Some(ForecastSource::Recorded(RecordedForecast::new(frames)));
            forecast = match table.kind(
                &["influence", "persistence", "recorded", "radar"],
                Some("influence"),
            )? {
                "influence" => Some(ForecastSource::Influence(
                    read_influence(&table, &airspace.network)?.1,
                )),
                "recorded" => issued(&read_recorded(&table, airspace)?),
                "radar" => issued(&radar::read(&table, airspace.globe())?.weather),
                persistence => table.only_for(persistence, &[]).map(|()| None)?,
            };
        }
        Ok(Self { process, forecast })
    }

    /// Every frame that was read from a file, in order, with its time in ticks.
    pub(super) fn observations(&self) -> Option<Vec<(f64, Frame)>> {
        match &self.process {
            Process::Recorded(recorded) => {
                let frames = recorded.frames().iter().cloned();
                Some(frames.map(|(tick, frame)| (tick.into(), frame)).collect())
            }
            Process::Radar(radar) => Some(radar.source.clone()),
            Process::Steady(_) | Process::Random(_) | Process::Influence(_) => None,
        }
    }

    /// Whether the frames are drawn from the seed.
    pub(super) fn is_random(&self) -> bool {
        matches!(self.process, Process::Random(1..) | Process::Influence(_))
    }

    /// The frame of weather that never changes; a clear one if it may.
    pub(super) fn steady(&self, network: &Network, seed: u64) -> Frame {
        match self.process {
            Process::Steady(ref frame) => frame.clone(),
            Process::Random(cells) => {
                Frame::random(network, cells, seed).unwrap_or_else(|_| Frame::clear())
            }
            _ => Frame::clear(),
        }
    }

    /// The forecast of one run, unless it is that the present frame persists.
    pub(super) fn forecast(&self) -> Option<Box<dyn Forecast>> {
        Some(match self.forecast.as_ref()? {
            ForecastSource::Influence(forecast) => Box::new(forecast.clone()),
            ForecastSource::Recorded(forecast) => Box::new(forecast.clone()),
        })
    }

    /// The weather of one run.
    pub(super) fn sample(
        &self,
        network: &Network,
        seed: u64,
    ) -> Result<Box<dyn Weather>, sectorflow_weather::Error> {
        Ok(match &self.process {
            Process::Steady(frame) => Box::new(Steady::new(frame.clone())),
            &Process::Random(cells) => Box::new(Steady::new(Frame::random(network, cells, seed)?)),
            Process::Recorded(weather) | Process::Radar(RadarWeather { weather, .. }) => {
                Box::new(weather.clone())
            }
            Process::Influence(builder) => Box::new(builder.clone().seed(seed).build()?),
        })
    }
}

fn read_static(table: &Table<'_>, airspace: &Airspace) -> Result<Process, Error> {
    table.only_for("static", &["blocked", "random"])?;
    table.either("blocked", "random")?;
    match table.get("random") {
        Some(random) => random
            .read(&Whole(0..=airspace.network.cells().count()))
            .map(Process::Random),
        None => {
            let blocked = table
                .list("blocked", "a list of cells")?
                .map(|entry| airspace.cell(entry));
            Ok(Process::Steady(Frame::closed(
                blocked.collect::<Result<Vec<_>, _>>()?,
            )))
        }
    }
}

fn read_recorded(table: &Table<'_>, airspace: &Airspace) -> Result<Recorded, Error> {
    table.only_for("recorded", &["file"])?;
    let frames = table.file("file", |text| match &airspace.names {
        CellNames::Grid(grid) => recorded::parse(text, grid),
        CellNames::H3(globe) => recorded::parse_named(text, |index| {
            globe.cell(u64::from_str_radix(index, 16).ok()?).ok()
        }),
        CellNames::Network(waypoints) => recorded::parse_named(text, |id| waypoints.cell(id).ok()),
    })?;
    Recorded::new(frames).map_err(|error| table.fault("file", error))
}

/// Both tables take the same keys, so that a fitted model can be pasted into either.
fn read_influence(
    table: &Table<'_>,
    network: &Network,
) -> Result<(InfluenceWeatherBuilder, InfluenceForecast), Error> {
    const ROWS: &str = "two rows of two chances, such as [[0.9, 0.1], [0.02, 0.98]]";
    table.only_for(
        "influence",
        &["stay", "wind", "matrix", "initial", "warmup", "every"],
    )?;
    let stay = table.required("stay", FRACTION)?;
    let wind = table
        .optional("wind", Pair(FINITE, "two finite numbers, as [x, y]"))?
        .unwrap_or_default();
    let matrix = Transition::new(table.required("matrix", Pair(Pair(FRACTION, ROWS), ROWS))?)
        .map_err(|error| table.fault("matrix", error))?;
    let initial = table.optional("initial", FRACTION)?.unwrap_or(0.0);
    let warmup = table.optional("warmup", Whole(0..=MAX_TICKS))?.unwrap_or(0);
    let every = table.optional("every", Whole(1..=MAX_TICKS))?.unwrap_or(1);

    let form = ShortForm::new(stay, wind, matrix).map_err(|error| table.refused(error))?;
    let model = InfluenceModel::from_short_form(network, &form);
    let weather = InfluenceWeather::builder(model.clone())
        .initial(initial)
        .warmup(warmup)
        .every(every);
    // How long a warm-up may be depends on the size of the airspace.
    weather
        .check()
        .map_err(|error| table.fault("warmup", error))?;
    let forecast = InfluenceForecast::builder(model).every(every).build();
    Ok((weather, forecast.map_err(|error| table.refused(error))?))
}
