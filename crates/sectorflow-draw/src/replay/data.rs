//! What the page's script is given. `page/run.js` declares the same shapes.

use std::collections::{BTreeMap, BTreeSet};

use sectorflow_formats::run::{Cell, Flight, Run};
use serde_json::{Value, json};

use crate::Error;
use crate::atlas::{Atlas, bounds};
use crate::svg::{Path, Point};
use crate::traffic::{SectorKey, Traffic, busiest_tick};

/// The page's units to a hop: enough for whole numbers to place a corner when zoomed in.
const HOP: f64 = 200.0;

/// The corners of a cell, around its centre.
type Shape = Vec<[i64; 2]>;

/// The cells that the page knows, so that the rest of the data can name each by a short number.
struct Cells(BTreeMap<Cell, usize>);

impl Cells {
    fn new(run: &Run, atlas: &Atlas<'_>) -> Self {
        let mut cells: BTreeSet<Cell> = atlas.lattice().iter().copied().collect();
        cells.extend(run.sectors.iter().flat_map(|sector| &sector.cells));
        cells.extend(
            weather_changes(run).flat_map(|(_, cells)| cells.iter().map(|&(cell, _)| cell)),
        );
        for flight in &run.flights {
            cells.extend(
                flight
                    .track
                    .iter()
                    .chain([&flight.origin, &flight.destination]),
            );
        }
        Self(cells.into_iter().zip(0..).collect())
    }

    fn number(&self, cell: &Cell) -> usize {
        self.0[cell]
    }
}

/// The run as JSON text for the page.
pub(super) fn encode(run: &Run) -> Result<String, Error> {
    let atlas = Atlas::new(run)?;
    let cells = Cells::new(run, &atlas);
    let frame = atlas.frame()?;
    let sector = |sector: &sectorflow_formats::run::Sector| {
        Ok(json!([
            sector.name,
            sector.capacity,
            rings(atlas.outline(sector.cells.iter().copied())?)
        ]))
    };
    let graticule = atlas
        .guides([9, 6])
        .into_iter()
        .fold(Path::default(), |path, guide| {
            path.line(guide.line.into_iter().map(scale))
        });
    let labels: Vec<_> = atlas
        .guides([9, 6])
        .iter()
        .map(|guide| json!([guide.label, whole(guide.line[0]), guide.starts_at_bottom]))
        .collect();
    let (shapes, cell_rows) = cell_rows(run, &atlas, &cells)?;
    let about = json!({
        "policy": run.policy,
        "priorityRule": run.priority_rule,
        "summary": run.summary,
        "start": run.time(0).map(|time| time.as_millisecond()),
        "tickMinutes": run.tick_minutes,
        "lastTick": run.last_tick(),
        "busiestTick": busiest_tick(run),
        "capacity": run.capacity,
        "hop": HOP,
        "bounds": bounds(&frame).map(whole),
        "frame": rings(frame),
        "noFly": rings(atlas.outline(run.airspace.no_fly())?),
        "graticule": graticule.to_string(),
        "guides": labels,
        "hasLattice": !atlas.lattice().is_empty(),
        "shapes": shapes,
        "sectors": run.sectors.iter().map(sector).collect::<Result<Vec<_>, Error>>()?,
    });
    let weather = weather_changes(run).map(|(tick, frame)| {
        let (numbers, shares): (Vec<_>, Vec<_>) = frame
            .iter()
            .map(|(cell, share)| (cells.number(cell), *share))
            .unzip();
        json!([tick, numbers, shares])
    });
    let flights = run.flights.iter().map(|flight| flight_row(flight, &cells));
    Ok(format!(
        r#"{{"about":{about},"cells":{cell_rows},"weather":{},"flights":{}}}"#,
        list(weather),
        list(flights)
    ))
}

/// Turns each row into text at once, as a tree of all rows would be ten times the size.
fn list(rows: impl IntoIterator<Item = Value>) -> String {
    format!(
        "[{}]",
        rows.into_iter()
            .map(|row| row.to_string())
            .collect::<Vec<_>>()
            .join(",")
    )
}

/// The frames that differ from the one before, with their ticks.
fn weather_changes(run: &Run) -> impl Iterator<Item = (usize, &[(Cell, f64)])> {
    let frames = run.weather.iter().enumerate();
    frames
        .filter(|&(tick, frame)| tick == 0 || *frame != run.weather[tick - 1])
        .map(|(tick, frame)| (tick, frame.cells()))
}

fn scale(point: Point) -> Point {
    point.map(|value| value * HOP)
}

fn whole(point: Point) -> [i64; 2] {
    scale(point).map(|value| value.round() as i64)
}

fn rings(rings: Vec<Vec<Point>>) -> String {
    let ring = |path: Path, ring: Vec<Point>| {
        path.ring(ring.into_iter().map(|point| scale(point).map(f64::round)))
    };
    rings.into_iter().fold(Path::default(), ring).to_string()
}

/// The distinct shapes of the cells, and a row for each cell.
fn cell_rows(run: &Run, atlas: &Atlas<'_>, cells: &Cells) -> Result<(Vec<Shape>, String), Error> {
    let traffic = Traffic::new(run);
    let (mut shapes, mut numbers, mut rows) = (Vec::new(), BTreeMap::new(), Vec::new());
    for &cell in cells.0.keys() {
        let centre @ [x, y] = atlas.centre(cell)?;
        let corners: Vec<_> = atlas
            .corners(cell)?
            .iter()
            .map(|corner| whole([corner[0] - x, corner[1] - y]))
            .collect();
        let shape = *numbers.entry(corners).or_insert_with_key(|corners| {
            shapes.push(corners.clone());
            shapes.len() - 1
        });
        let sector = match traffic.sector(cell) {
            SectorKey::Named(index) => Some(index),
            SectorKey::Lone(_) => None,
        };
        rows.push((cell, whole(centre), shape, sector));
    }
    let rows = rows
        .into_iter()
        .map(|(cell, [x, y], shape, sector)| json!([cell.to_string(), x, y, shape, sector]));
    Ok((shapes, list(rows)))
}

fn flight_row(flight: &Flight, cells: &Cells) -> Value {
    let rounded = |value: f64| {
        if value.abs() < 1e12 {
            (value * 1e3).round() / 1e3
        } else {
            value
        }
    };
    json!([
        flight.id,
        [cells.number(&flight.origin), flight.origin_airport],
        [
            cells.number(&flight.destination),
            flight.destination_airport
        ],
        flight.priority,
        flight.slack.map(rounded),
        flight.status,
        flight.reason,
        flight.on_time,
        flight
            .delay
            .map(|delay| (delay.ground_wait, delay.air_wait, rounded(delay.detour))),
        flight.reroutes,
        flight.departure,
        flight.takeoff,
        flight
            .track
            .iter()
            .map(|cell| cells.number(cell))
            .collect::<Vec<_>>(),
    ])
}
