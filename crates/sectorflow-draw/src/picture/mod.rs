//! One tick of a run as an SVG picture.

mod airports;
mod airspace;
mod base;
mod canvas;
mod flights;
mod footer;
mod legend;
mod marks;
mod surface;

use std::collections::BTreeMap;
use std::ops::Range;

use sectorflow_formats::basemap::Basemap;
use sectorflow_formats::run::{Cell, Run};

use self::canvas::Canvas;
use self::legend::{Legend, Sample};
use self::marks::Labels;
pub use self::surface::Surface;
use self::surface::{BAR_ROOM, bar_height};
use crate::Error;
use crate::map::{Backdrop, Map, is_on_globe};
use crate::svg::{HEADING, MARGIN, Path, Svg};
use crate::text::{duration, figure, shorten, width};
use crate::traffic::{Airports, Band, Heights, Timeline, Traffic};

/// The least width that holds the title and the totals.
const NARROWEST: f64 = 760.0;

/// An SVG picture of a run at one tick: a map of weather, sector load, flights and queues,
/// over charts of the whole run's traffic and delay.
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
    basemap: Option<&'a Basemap>,
    band: Option<Band>,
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
            basemap: None,
            band: None,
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

    /// Draws outlines under a run on the globe.
    pub fn basemap(self, basemap: &'a Basemap) -> Self {
        Self {
            basemap: Some(basemap),
            ..self
        }
    }

    /// Shows only the flights and sectors within these flight levels, or values of a network's `z`.
    /// Either end may be infinite.
    pub fn heights(self, heights: Range<f64>) -> Self {
        let (floor, ceiling) = (heights.start, heights.end);
        Self {
            band: Some(Band { floor, ceiling }),
            ..self
        }
    }

    /// Refuses a basemap or heights that the run's airspace cannot have, which shows before it is played.
    ///
    /// # Errors
    /// [`Error::NotOnEarth`], [`Error::NoHeights`] or [`Error::Band`].
    pub fn check(&self) -> Result<(), Error> {
        if self.basemap.is_some() && !is_on_globe(&self.run.airspace) {
            return Err(Error::NotOnEarth);
        }
        match self.band {
            Some(Band { floor, ceiling }) if (floor..ceiling).is_empty() => {
                Err(Error::Band { floor, ceiling })
            }
            Some(_) if Heights::of(self.run).is_none() => Err(Error::NoHeights),
            _ => Ok(()),
        }
    }

    /// Draws the picture.
    ///
    /// # Errors
    /// If the picture or the run fails its [check](Run::check), the run has no such tick or flight,
    /// or a surface or plan has a cell outside the airspace or a NaN.
    pub fn to_svg(&self) -> Result<String, Error> {
        self.check()?;
        let (run, traffic) = (self.run, Traffic::new(self.run)?);
        let timeline = Timeline::new(&traffic);
        let tick = self.tick.unwrap_or_else(|| timeline.busiest_tick());
        if let last = run.last_tick()
            && tick > last
        {
            return Err(Error::Tick { tick, last });
        }
        if let Some(id) = &self.flight
            && run.flights.iter().all(|flight| flight.id != *id)
        {
            return Err(Error::Flight(id.clone()));
        }

        let map = Map::new(run)?;
        let graticule = map.graticule([1, 15]);
        let axis_room = graticule.iter().map(|line| width(&line.label, 12.0));
        let left = MARGIN + axis_room.fold(0.0, f64::max) + 8.0;
        let canvas = Canvas::new(map, [left, HEADING])?;
        let (beside, height) = match self.surface {
            Some(_) => (BAR_ROOM, bar_height(&canvas)),
            None => (0.0, canvas.size[1]),
        };
        let page_width = (left + canvas.size[0] + beside + MARGIN).max(NARROWEST);

        let mut painter = Painter {
            picture: self,
            run,
            tick,
            band: self.band.unwrap_or(Band::ALL),
            traffic: &traffic,
            airports: &Airports::new(run),
            canvas: &canvas,
            svg: Svg::default(),
            legend: Legend::default(),
            labels: Labels::new(left - 6.0..page_width, HEADING + height + 4.0),
        };
        painter.map()?;
        let legend = std::mem::take(&mut painter.legend);
        let mut bottom = legend.finish(&mut painter.svg, HEADING + height + 34.0, page_width);
        // Surfaces and plans explain one decision, not the run.
        if self.surface.is_none() && self.plans.is_empty() && run.last_tick() > 0 {
            bottom = painter.footer(&timeline, bottom + 16.0, page_width);
        }
        let title = painter.title();
        let size = [page_width, bottom + 14.0];
        Ok(painter.svg.finish(size, &title, &totals(run)))
    }
}

/// A picture in progress. Each layer is a method.
struct Painter<'a> {
    picture: &'a Picture<'a>,
    run: &'a Run,
    tick: u32,
    band: Band,
    traffic: &'a Traffic<'a>,
    airports: &'a Airports<'a>,
    canvas: &'a Canvas<'a>,
    svg: Svg,
    legend: Legend,
    labels: Labels,
}

impl Painter<'_> {
    /// Draws the layers from the bottom up, and then the labels, the most important first.
    fn map(&mut self) -> Result<(), Error> {
        let Canvas {
            map, view, pitch, ..
        } = self.canvas;
        let backdrop = (self.picture.basemap)
            .map(|basemap| Backdrop::new(basemap, map, [*view; 2], 0.8 / pitch))
            .transpose()?;
        self.base(backdrop.as_ref())?;
        match &self.picture.surface {
            Some(surface) => surface.draw(&mut self.svg, self.canvas)?,
            None => self.load()?,
        }
        self.weather()?;
        self.borders()?;
        self.restrictions()?;
        self.coast(backdrop.as_ref());
        self.nodes()?;

        let airborne = self.airborne()?;
        self.routes(&airborne)?;
        let mut airports = self.airport_marks()?;
        // Among many aircraft airports would be lost, and among few they would hide one.
        let is_crowded = airborne.len() > flights::CROWD;
        if is_crowded {
            self.aircraft(&airborne);
        }
        self.ends(&mut airports);
        self.queues(&mut airports);
        if !is_crowded {
            self.aircraft(&airborne);
        }
        self.diversions()?;
        self.scale_bar();

        self.name_flights(&airborne);
        self.name_airports(&airports);
        self.name_places(backdrop.as_ref())
    }

    /// Draws a path and gives it a key in the legend, unless it is empty.
    fn draw(&mut self, path: &Path, sample: Sample, style: String, label: impl Into<String>) {
        if self.svg.path(path, &style) {
            self.legend.add(sample, style, label);
        }
    }

    fn title(&self) -> String {
        let (run, tick) = (self.run, self.tick);
        let time = run.time(tick);
        let band = self.traffic.heights.zip(self.picture.band);
        let parts = [
            Some(format!("Policy {}", shorten(&run.policy, 16))),
            Some(format!("tick {tick} of {}", run.last_tick())),
            time.map(|time| time.strftime("%Y-%m-%d %H:%M UTC").to_string()),
            band.map(|(heights, band)| heights.name(band)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }
}

fn totals(run: &Run) -> String {
    let summary = &run.summary;
    let [flights, arrived, on_time, diverted, overruns] = [
        summary.flights,
        summary.arrived,
        summary.on_time,
        summary.diverted,
        summary.overruns,
    ]
    .map(|count| figure(count as f64));
    let fuel = if summary.diverted + summary.overruns > 0 {
        format!(" · {diverted} diverted · overruns {overruns}")
    } else {
        String::new()
    };
    format!(
        "Whole run: {arrived} of {flights} arrived{fuel} · {on_time} on time · mean delay {} · overloads {} · exposure {}",
        duration(run, summary.mean_delay),
        figure(summary.overloads as f64),
        figure(summary.exposure as f64),
    )
}
