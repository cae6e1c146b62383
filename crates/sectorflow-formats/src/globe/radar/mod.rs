mod lattice;

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use sectorflow_graph::{CellId, H3Airspace};
use sectorflow_weather::Frame;

use self::lattice::{Lattice, Point};
use super::calendar::{self, DateColumn, DateOrder, Moment};
use super::{Clock, bad_setting, place};
use crate::table::{Spellings, Table};
use crate::{Error, Problem, Text};

const TIME: Spellings<'_> = &["time", "timestamp", "datetime", "valid_time", "time_utc"];
const VALUE: Spellings<'_> = &["value"];

/// Reads radar from CSV with the columns `time,lat,lon,value`, in any row order.
///
/// The values lie on a regular grid, whose offset is taken from the file, and
/// unlisted points are 0. A cell takes the greatest value among the points
/// inside it, or the nearest point's if it holds none. Times with no offset are UTC.
///
/// ```
/// use sectorflow_formats::Text;
/// use sectorflow_formats::globe::{Clock, RadarReader};
/// use sectorflow_graph::{Bounds, H3Airspace, LatLon};
///
/// let airspace = H3Airspace::new(Bounds::GLOBE, 1)?;
/// let text = Text::from("time,lat,lon,value\n2024-05-01T06:10Z,60.25,5.25,12");
/// let radar = RadarReader::new(0.5, 20.0).reduced_at(10.0).parse(&text, &airspace)?;
///
/// let bergen = airspace.cell_at(LatLon::new(60.25, 5.25)?).ok_or("outside")?;
/// let frames = radar.by_tick(Clock::new("2024-05-01T06:00Z".parse()?, 5.0)?);
/// assert_eq!((frames[0].0, frames[0].1.capacity(bergen)), (2, 0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct RadarReader {
    spacing: f64,
    closed_at: f64,
    reduced_at: f64,
    date_order: Option<DateOrder>,
}

/// The frames of a radar file.
#[derive(Clone, Debug, PartialEq)]
pub struct Radar(Vec<(Timestamp, Frame)>);

/// A row of the file.
struct Echo {
    time: Timestamp,
    place: [f64; 2],
    share: f64,
    line: u64,
}

impl RadarReader {
    /// How far apart the points may be, in degrees.
    pub const SPACINGS: RangeInclusive<f64> = 1e-4..=90.0;

    /// A reader for a grid of `spacing` degrees, which closes a cell from the value `closed_at` up.
    pub fn new(spacing: f64, closed_at: f64) -> Self {
        Self {
            spacing,
            closed_at,
            reduced_at: closed_at,
            date_order: None,
        }
    }

    /// Halves a cell's capacity from this value up.
    pub fn reduced_at(self, reduced_at: f64) -> Self {
        Self { reduced_at, ..self }
    }

    /// Says how to read dates that the file leaves ambiguous.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self {
            date_order: Some(order),
            ..self
        }
    }

    /// Reads the file's frames onto the airspace's cells.
    ///
    /// # Errors
    /// If a setting is out of range, a column is missing, a value is invalid, or a point is off the grid.
    pub fn parse(&self, text: &Text, airspace: &H3Airspace) -> Result<Radar, Error> {
        self.check()?;
        let echoes = self.echoes(text)?;
        let lattice = Lattice::through(echoes.iter().map(|echo| echo.place), self.spacing);

        // A time whose values are all low is still a frame: a clear one.
        let mut frames: BTreeMap<Timestamp, Vec<(Point, f64)>> = BTreeMap::new();
        for echo in &echoes {
            let point = lattice.point_at(echo.place).map_err(|axis| {
                let (origin, spacing) = (lattice.origin()[axis], self.spacing);
                let expected =
                    format!("{origin} plus a multiple of the spacing, which is set to {spacing}");
                let problem = Problem::value(&echo.place[axis].to_string(), expected);
                text.error(problem)
                    .on_line(echo.line)
                    .at_key(["lat", "lon"][axis])
            })?;
            let frame = frames.entry(echo.time).or_default();
            frame.extend((echo.share < 1.0).then_some((point, echo.share)));
        }

        let cells = cells_by_point(
            frames.values().flatten().map(|&(point, _)| point),
            lattice,
            airspace,
        );
        let frames = frames.into_iter().map(|(time, points)| {
            let shares = points
                .iter()
                .flat_map(|(point, share)| cells[point].iter().map(|&cell| (cell, *share)));
            // A frame keeps a cell's least share, which is that of its greatest value.
            let frame = Frame::new(shares).map_err(|error| text.error(Problem::Weather(error)))?;
            Ok((time, frame))
        });
        frames.collect::<Result<_, _>>().map(Radar)
    }

    fn check(&self) -> Result<(), Error> {
        if !Self::SPACINGS.contains(&self.spacing) {
            return Err(bad_setting(
                "spacing",
                self.spacing,
                "degrees from 0.0001 to 90",
            ));
        }
        // Unlisted points are 0, so a threshold of 0 would take in the whole sky.
        if self.closed_at.is_nan() || self.closed_at <= 0.0 {
            return Err(bad_setting("closed_at", self.closed_at, "a number above 0"));
        }
        if !(self.reduced_at > 0.0 && self.reduced_at <= self.closed_at) {
            return Err(bad_setting(
                "reduced_at",
                self.reduced_at,
                "a number above 0, and at most closed_at",
            ));
        }
        Ok(())
    }

    fn echoes(&self, text: &Text) -> Result<Vec<Echo>, Error> {
        let columns = [TIME, place::LAT, place::LON, VALUE];
        let table = Table::open(text, &columns);
        let [time, lat, lon, value] = columns.map(|spellings| table.require(spellings));
        let (time, lat, lon, value) = (time?, lat?, lon?, value?);
        let times = DateColumn::new(&table, time, self.date_order)?;

        let mut echoes = Vec::new();
        let mut rows = table.rows();
        while let Some(row) = rows.next()? {
            let instant = match times.moment(row)? {
                Moment::Exact(instant) => instant,
                Moment::Local(local) => row.read(time, "an earlier time", |_| {
                    calendar::in_zone(local, &TimeZone::UTC)
                })?,
            };
            let place = place::degrees(row, lat, lon)?;
            let share = match row.number(value, "a finite number", f64::MIN..=f64::MAX)? {
                value if value >= self.closed_at => 0.0,
                value if value >= self.reduced_at => 0.5,
                _ => 1.0,
            };
            echoes.push(Echo {
                time: instant,
                place,
                share,
                line: row.line(),
            });
        }
        Ok(echoes)
    }
}

/// The cells that take each point's value: the one it lies in, and those nearest to it that hold no point.
fn cells_by_point(
    points: impl Iterator<Item = Point>,
    lattice: Lattice,
    airspace: &H3Airspace,
) -> HashMap<Point, Vec<CellId>> {
    let mut cells = HashMap::new();
    for point in points {
        cells
            .entry(point)
            .or_insert_with(|| Vec::from_iter(lattice.cell_of(point, airspace)));
    }
    for (cell, centre) in airspace.centers() {
        if let Some(takers) = cells.get_mut(&lattice.nearest(centre))
            && !lattice.enters(cell, centre, airspace)
        {
            takers.push(cell);
        }
    }
    cells
}

impl Radar {
    /// Every frame of the file, in order of time.
    pub fn frames(&self) -> &[(Timestamp, Frame)] {
        &self.0
    }

    /// The frames that a run sees, each with the tick from which it holds.
    ///
    /// The clock starts at the radar time of tick 0. Each tick has the latest
    /// frame that is not after it, so of several between two ticks only the last is kept.
    pub fn by_tick(&self, clock: Clock) -> Vec<(u32, Frame)> {
        let mut frames = Vec::new();
        for (time, frame) in &self.0 {
            let Some(tick) = clock.tick_from(*time) else {
                break;
            };
            frames.pop_if(|(last, _)| *last == tick);
            frames.push((tick, frame.clone()));
        }
        frames
    }
}
