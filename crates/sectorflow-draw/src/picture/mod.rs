//! One tick of a run as an SVG picture.

mod canvas;
mod flights;
mod ground;
mod legend;
mod marks;
mod surface;

use std::collections::BTreeMap;

use sectorflow_formats::run::{Cell, Run};

use self::canvas::Canvas;
use self::legend::{Legend, Sample};
use self::marks::Labels;
pub use self::surface::Surface;
use self::surface::{BAR_ROOM, bar_height};
use crate::Error;
use crate::atlas::Atlas;
use crate::svg::{HEADING, MARGIN, Path, Svg};
use crate::text::{figure, shorten, width};
use crate::traffic::busiest_tick;

/// The least width that holds the title and the totals.
const NARROWEST: f64 = 700.0;

/// An SVG picture of a run at one tick: sectors and their load, weather, tracks, end points and a legend.
///
/// ```
/// use sectorflow_draw::{Picture, Surface};
/// use sectorflow_formats::run::{Airspace, Cell, Frame, Run};
/// use sectorflow_graph::Grid;
///
/// let mut run = Run::new("direct", "order", Airspace::Grid(Grid::hex(4, 4).build()?));
/// run.weather = vec![Frame::default(), Frame::from_iter([(Cell::Grid([1, 2]), 0.0)])];
/// assert!(Picture::new(&run).tick(1).to_svg()?.contains("Closed by weather"));
/// assert!(Picture::new(&run).tick(2).to_svg().is_err());
///
/// let heights = Surface::new("Height", (0..4).map(|x| (Cell::Grid([x, 0]), f64::from(x))));
/// assert!(Picture::new(&run).surface(heights).to_svg()?.contains("Height"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Picture<'a> {
    run: &'a Run,
    tick: Option<u32>,
    flight: Option<String>,
    surface: Option<Surface>,
    plans: BTreeMap<String, Vec<Cell>>,
}

impl<'a> Picture<'a> {
    /// A picture of the tick at which the most flights were in the air.
    pub fn new(run: &'a Run) -> Self {
        Self {
            run,
            tick: None,
            flight: None,
            surface: None,
            plans: BTreeMap::new(),
        }
    }

    /// Shows this tick.
    pub fn tick(self, tick: u32) -> Self {
        Self {
            tick: Some(tick),
            ..self
        }
    }

    /// Picks out the whole track of one flight.
    pub fn flight(self, id: impl Into<String>) -> Self {
        Self {
            flight: Some(id.into()),
            ..self
        }
    }

    /// Colours the cells by a surface, with a colour bar, instead of by their load.
    pub fn surface(self, surface: Surface) -> Self {
        Self {
            surface: Some(surface),
            ..self
        }
    }

    /// Draws ahead of a flight the cells that it planned to fly next, instead of those it went on to fly.
    pub fn plan(mut self, id: impl Into<String>, route: impl IntoIterator<Item = Cell>) -> Self {
        self.plans.insert(id.into(), route.into_iter().collect());
        self
    }

    /// Draws the picture.
    ///
    /// # Errors
    /// If the run fails its [check](Run::check) or has no such tick or flight,
    /// or a surface or plan has a cell outside the airspace or a NaN.
    pub fn to_svg(&self) -> Result<String, Error> {
        let run = self.run;
        let atlas = Atlas::new(run)?;
        let (tick, last) = (
            self.tick.unwrap_or_else(|| busiest_tick(run)),
            run.last_tick(),
        );
        if tick > last {
            return Err(Error::Tick { tick, last });
        }
        let find = |id: &String| {
            run.flights
                .iter()
                .position(|flight| flight.id == *id)
                .ok_or_else(|| Error::Flight(id.clone()))
        };
        let picked = self.flight.as_ref().map(find).transpose()?;

        let axis_room = atlas
            .guides([1, 15])
            .iter()
            .map(|guide| width(&guide.label, 12.0))
            .fold(0.0, f64::max)
            + 8.0;
        let canvas = Canvas::new(atlas, [MARGIN + axis_room, HEADING])?;
        let (beside, height) = if self.surface.is_some() {
            (BAR_ROOM, bar_height(&canvas))
        } else {
            (0.0, canvas.size[1])
        };
        let page_width = (canvas.top_left[0] + canvas.size[0] + beside + MARGIN).max(NARROWEST);

        let mut sheet = Sheet {
            run,
            tick,
            canvas: &canvas,
            svg: Svg::default(),
            legend: Legend::default(),
        };
        sheet.airspace()?;
        match &self.surface {
            Some(surface) => surface.draw(&mut sheet.svg, &canvas)?,
            None => sheet.load()?,
        }
        sheet.weather(self.surface.is_some())?;
        sheet.borders()?;
        sheet.flights(self, picked, &mut Labels::new(page_width))?;
        let bottom = sheet
            .legend
            .finish(&mut sheet.svg, HEADING + height + 34.0, page_width);
        Ok(sheet
            .svg
            .finish([page_width, bottom + 14.0], &title(run, tick), &totals(run)))
    }
}

/// A picture in progress. Each layer is a method, and they are drawn from the bottom up.
struct Sheet<'a> {
    run: &'a Run,
    tick: u32,
    canvas: &'a Canvas<'a>,
    svg: Svg,
    legend: Legend,
}

impl Sheet<'_> {
    /// Draws a path and gives it a key in the legend, unless it is empty.
    fn draw(&mut self, path: &Path, sample: Sample, style: String, label: impl Into<String>) {
        if self.svg.path(path, &style) {
            self.legend.add(sample, style, label);
        }
    }
}

fn title(run: &Run, tick: u32) -> String {
    let time = run
        .time(tick)
        .map(|time| time.strftime(" · %Y-%m-%d %H:%M UTC").to_string());
    format!(
        "Policy {} · tick {tick} of {}{}",
        shorten(&run.policy, 16),
        run.last_tick(),
        time.unwrap_or_default()
    )
}

fn totals(run: &Run) -> String {
    let summary = &run.summary;
    let [flights, arrived, on_time] =
        [summary.flights, summary.arrived, summary.on_time].map(|count| figure(count as f64));
    let delay = match run.tick_minutes {
        Some(minutes) => format!("{} min", figure(summary.mean_delay * minutes)),
        None => format!("{} ticks", figure(summary.mean_delay)),
    };
    format!(
        "Whole run: {arrived} of {flights} arrived · {on_time} on time · mean delay {delay} · overloads {} · exposure {}",
        figure(summary.overloads as f64),
        figure(summary.exposure as f64),
    )
}
