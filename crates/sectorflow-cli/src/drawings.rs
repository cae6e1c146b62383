//! The pictures and exports that `run` and `draw` both offer.

use std::ops::Range;
use std::path::PathBuf;

use sectorflow::draw::{self, Outlook, OutlookError, Picture, Replay};
use sectorflow::formats::Text;
use sectorflow::formats::basemap::Basemap;
use sectorflow::formats::run::{Airspace, Run};

use crate::failure::Failure;
use crate::output::{Output, Targets};

#[derive(Debug, clap::Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("maps").args(["svg", "html"]).multiple(true))]
pub(crate) struct Args {
    /// Draw one tick as an SVG picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a page that replays the run, and works offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write tracks and sectors as GeoJSON (airspace on the globe only)
    #[arg(long, value_name = "FILE")]
    geojson: Option<PathBuf>,
    /// Write a table with one row for each flight
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// GeoJSON outlines to draw under --svg and --html (airspace on the globe only)
    #[arg(long, value_name = "FILE", requires = "maps")]
    basemap: Option<PathBuf>,
    #[command(flatten)]
    view: View,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What --svg shows")]
struct View {
    /// The tick [default: the busiest, or with --surface the flight's take-off]
    #[arg(long, value_name = "N", requires = "svg")]
    tick: Option<u32>,
    /// Pick out this flight's track
    #[arg(long, value_name = "ID", requires = "svg", allow_hyphen_values = true)]
    flight: Option<String>,
    /// Only these flight levels, or values of a network's z: 240..350, 350.. or ..240
    #[arg(long, value_name = "FLOOR..CEILING", requires = "svg", allow_hyphen_values = true, value_parser = heights)]
    heights: Option<Range<f64>>,
    /// Colour the cells as the paper's policy sees them for --flight, or for the first flight
    #[arg(long, value_name = "KIND", requires = "svg")]
    surface: Option<SurfaceKind>,
    /// Draw the routes planned at --tick, not those flown later (policy `paper` only)
    #[arg(long, requires = "tick")]
    plans: bool,
}

fn heights(text: &str) -> Result<Range<f64>, &'static str> {
    let end = |text: &str, open: f64| match text.trim() {
        "" => Some(open),
        number => number.parse().ok(),
    };
    text.split_once("..")
        .and_then(|(floor, ceiling)| {
            Some(end(floor, f64::NEG_INFINITY)?..end(ceiling, f64::INFINITY)?)
        })
        .filter(|heights| !heights.is_empty())
        .ok_or("expected a floor below a ceiling, such as 240..350, 350.. or ..240")
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum SurfaceKind {
    /// The total potential
    Potential,
    /// The cost to the goal, where D* Lite searched
    G,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Svg,
    Html,
    GeoJson,
    Csv,
}

/// The files that were asked for, ready to be written.
#[derive(Debug)]
pub(crate) struct Drawings<'a> {
    view: &'a View,
    basemap: Option<Basemap>,
    outputs: Vec<(Format, Output)>,
}

impl Args {
    /// Checks each path and reads the basemap, before any long work.
    pub(crate) fn open(&self, targets: &mut Targets) -> Result<Drawings<'_>, Failure> {
        let asked = [
            (Format::Svg, &self.svg),
            (Format::Html, &self.html),
            (Format::GeoJson, &self.geojson),
            (Format::Csv, &self.csv),
        ];
        let mut outputs = Vec::new();
        for (format, path) in asked {
            outputs.extend(
                targets
                    .open(path.as_deref())?
                    .map(|output| (format, output)),
            );
        }
        targets.spare(self.basemap.as_slice())?;
        let read = |path| Basemap::parse(&Text::read(path)?);
        Ok(Drawings {
            view: &self.view,
            basemap: self.basemap.as_ref().map(read).transpose()?,
            outputs,
        })
    }
}

impl Drawings<'_> {
    pub(crate) fn is_empty(&self) -> bool {
        self.outputs.is_empty()
    }

    /// Refuses what the run could never give, which shows before it is played.
    pub(crate) fn check(&self, run: &Run) -> Result<(), Failure> {
        let wants_geojson = self
            .outputs
            .iter()
            .any(|&(format, _)| format == Format::GeoJson);
        let is_on_globe = match &run.airspace {
            Airspace::Network(waypoints) => waypoints.is_on_globe(),
            airspace => matches!(airspace, Airspace::H3(_)),
        };
        for (option, is_given) in [
            ("--geojson", wants_geojson),
            ("--basemap", self.basemap.is_some()),
        ] {
            if is_given && !is_on_globe {
                let error = draw::Error::NotOnEarth;
                return Err(Failure::bad_input(format_args!("{option}: {error}")));
            }
        }
        if let Some(heights) = self.view.heights.clone() {
            Picture::new(run).heights(heights).check().map_err(refuse)?;
        }
        if self.view.plans && run.policy != "paper" {
            return Err(Failure::bad_input(format_args!(
                "--plans: found policy {:?}, expected \"paper\"",
                run.policy
            )));
        }
        match &self.view.flight {
            Some(id) if run.flights.iter().all(|flight| flight.id != *id) => {
                Err(refuse(draw::Error::Flight(id.clone())))
            }
            None if self.view.surface.is_some() && run.flights.is_empty() => {
                Err(Failure::bad_input(
                    "--surface: found no flight, expected one to draw the surface of",
                ))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn write(self, run: &Run) -> Result<(), Failure> {
        for (format, output) in self.outputs {
            let text = match format {
                Format::Svg => {
                    let picture = self.view.picture(run).map_err(refuse_outlook)?;
                    self.basemap.iter().fold(picture, Picture::basemap).to_svg()
                }
                Format::Html => {
                    let replay = Replay::new(run);
                    self.basemap.iter().fold(replay, Replay::basemap).to_html()
                }
                Format::GeoJson => draw::to_geojson(run),
                Format::Csv => draw::to_csv(run),
            };
            let text = text.map_err(refuse)?;
            output.write(|out| out.write_all(text.as_bytes()))?;
        }
        Ok(())
    }
}

impl View {
    fn picture<'a>(&self, run: &'a Run) -> Result<Picture<'a>, OutlookError> {
        let mut picture = Picture::new(run);
        let mut tick = self.tick;
        let subject = run
            .flights
            .iter()
            .find(|flight| self.flight.as_ref().is_none_or(|id| flight.id == *id));
        if let (Some(kind), Some(flight)) = (self.surface, subject) {
            let tick = *tick.get_or_insert(
                flight
                    .takeoff
                    .unwrap_or(flight.departure)
                    .min(run.last_tick()),
            );
            let mut outlook = Outlook::new(run, tick)?;
            picture = picture.surface(match kind {
                SurfaceKind::Potential => outlook.potential(&flight.id)?,
                SurfaceKind::G => outlook.cost_to_go(&flight.id)?,
            });
        }
        if let Some(id) = &self.flight {
            picture = picture.flight(id);
        }
        if let Some(heights) = self.heights.clone() {
            picture = picture.heights(heights);
        }
        if let Some(tick) = tick {
            picture = picture.tick(tick);
            if self.plans {
                let plans = Outlook::new(run, tick)?.plans()?;
                picture = plans
                    .into_iter()
                    .fold(picture, |picture, (id, route)| picture.plan(id, route));
            }
        }
        Ok(picture)
    }
}

/// Names the option at fault, if one is.
fn refuse(error: draw::Error) -> Failure {
    let option = match error {
        draw::Error::Tick { .. } => "--tick",
        draw::Error::Flight(_) => "--flight",
        draw::Error::NoHeights => "--heights",
        _ => "cannot draw the run",
    };
    Failure::bad_input(format_args!("{option}: {error}"))
}

fn refuse_outlook(error: OutlookError) -> Failure {
    match error {
        OutlookError::Run(error) => refuse(error),
        _ => Failure::bad_input(format_args!("cannot draw the run: {error}")),
    }
}
