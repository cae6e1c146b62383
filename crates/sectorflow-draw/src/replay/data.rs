//! What the page's script is given. `page/data.js` declares the same shapes.

use std::collections::{BTreeMap, BTreeSet};

use sectorflow_formats::basemap::Basemap;
use sectorflow_formats::run::{Cell, Flight, Frame, Restriction, Run};
use serde_json::{Value, json};

use super::vlq;
use crate::Error;
use crate::map::{Backdrop, Map, bounds, place};
use crate::polygon::distance;
use crate::svg::{Path, Point};
use crate::traffic::{Airports, Band, Heights, SectorKey, Timeline, Traffic, Visit, z};

/// The page's units to a pitch: enough for whole numbers to place a corner when zoomed in.
const PITCH: f64 = 200.0;
/// A basemap's corners are kept to this share of the map's diagonal.
const BASEMAP_DETAIL: f64 = 1.0 / 4000.0;

struct Encoder<'a> {
    run: &'a Run,
    map: Map<'a>,
    traffic: &'a Traffic<'a>,
    airports: Airports<'a>,
    /// The cells that the page knows, so that the rest of the data can name each by a short number.
    cells: BTreeMap<Cell, u32>,
    /// All heights, and then each band that the reader can choose.
    bands: Vec<Band>,
}

/// The run as JSON text for the page.
pub(super) fn encode(run: &Run, basemap: Option<&Basemap>) -> Result<String, Error> {
    let (traffic, map) = (Traffic::new(run)?, Map::new(run)?);
    let encoder = Encoder {
        run,
        cells: known_cells(run, &map).into_iter().zip(0..).collect(),
        map,
        traffic: &traffic,
        airports: Airports::new(run),
        bands: [Band::ALL].into_iter().chain(traffic.bands()).collect(),
    };
    let (shapes, cells) = encoder.cells()?;
    let sectors = (0..run.sectors.len()).map(|index| encoder.sector(index));
    let airports = (encoder.airports.list.iter())
        .map(|airport| json!([encoder.cells[&airport.cell], airport.code]));
    let weather = weather_changes(run).map(|(tick, frame)| encoder.frame(tick, frame));
    let restrictions = run.restrictions.iter().map(|one| encoder.restriction(one));
    let flights = traffic
        .flights()
        .map(|(one, visits)| encoder.flight(one, visits));
    let parts = [
        ("about", encoder.about().to_string()),
        ("map", encoder.map(basemap)?.to_string()),
        ("shapes", shapes),
        ("cells", cells),
        ("sectors", list(sectors.collect::<Result<Vec<_>, _>>()?)),
        ("airports", list(airports)),
        ("weather", list(weather)),
        ("restrictions", list(restrictions)),
        ("flights", list(flights)),
    ];
    let members = parts.map(|(key, value)| format!(r#""{key}":{value}"#));
    Ok(format!("{{{}}}", members.join(",")))
}

fn known_cells(run: &Run, map: &Map<'_>) -> BTreeSet<Cell> {
    let mut cells: BTreeSet<Cell> = map.lattice().iter().copied().chain(map.nodes()).collect();
    cells.extend(run.sectors.iter().flat_map(|sector| &sector.cells));
    cells.extend(run.restrictions.iter().flat_map(|one| &one.cells));
    cells.extend(weather_changes(run).flat_map(|(_, frame)| frame.iter().map(|(cell, _)| cell)));
    for flight in &run.flights {
        cells.extend(flight.track.chunk_by(PartialEq::eq).map(|stay| stay[0]));
        cells.extend(flight.goals.iter().map(|&(_, goal)| goal));
        cells.extend([flight.origin, flight.destination]);
    }
    cells
}

impl<'a> Encoder<'a> {
    fn about(&self) -> Value {
        let (run, heights) = (self.run, self.traffic.heights);
        let timeline = Timeline::new(self.traffic);
        let counts = |counts: &[u32]| vlq::encode(counts.iter().copied());
        let bands = self.bands.iter().map(|&band| {
            let name = heights.map(|heights| heights.name(band));
            json!([name.unwrap_or_default(), band.floor, band.ceiling])
        });
        let main_band = self.traffic.main_band();
        json!({
            "policy": run.policy,
            "priorityRule": run.priority_rule,
            "summary": run.summary,
            "start": run.time(0).map(|time| time.as_millisecond()),
            "tickMinutes": run.tick_minutes,
            "lastTick": run.last_tick(),
            "busiestTick": timeline.busiest_tick(),
            "capacity": run.capacity,
            "heightPrefix": heights.map(Heights::prefix),
            "bands": bands.collect::<Vec<_>>(),
            "mainBand": self.bands.iter().position(|&band| band == main_band),
            "timeline": {
                "airborne": counts(&timeline.airborne),
                "waiting": counts(&timeline.waiting),
                "holding": counts(&timeline.holding),
                "closed": counts(&timeline.closed),
                "reduced": counts(&timeline.reduced),
                "restrictions": counts(&timeline.restrictions),
                "diverting": counts(&timeline.diverting),
            },
        })
    }

    fn map(&self, basemap: Option<&Basemap>) -> Result<Value, Error> {
        let (map, frame) = (&self.map, self.map.frame()?);
        let view @ [low, high] = bounds(&frame);
        let graticule = map.graticule([9, 6]);
        let labels = graticule.iter();
        let labels =
            labels.map(|line| json!([line.label, whole(line.line[0]), line.starts_at_bottom]));
        let legs = self.bands.iter().map(|&band| {
            let shows = |cell| self.traffic.shows(cell, band);
            let differs = band == Band::ALL || self.traffic.heights == Some(Heights::Z);
            differs.then(|| lines(map.legs(|from, to| shows(from) && shows(to))))
        });
        // The reader can pan until an edge of the airspace is at the middle of the screen.
        let diagonal = distance(low, high);
        let window = [
            low.map(|side| side - diagonal),
            high.map(|side| side + diagonal),
        ];
        let backdrop = basemap
            .map(|basemap| Backdrop::new(basemap, map, [window, view], diagonal * BASEMAP_DETAIL))
            .transpose()?;
        let names = |places: &[(&str, Point)]| -> Vec<Value> {
            let places = places.iter();
            places.map(|&(name, at)| json!([name, whole(at)])).collect()
        };
        Ok(json!({
            "pitch": PITCH,
            "bounds": view.map(whole),
            "frame": rings(frame),
            "noFly": rings(map.outline(self.run.airspace.no_fly())?),
            "graticuleLabels": labels.collect::<Vec<_>>(),
            "graticule": lines(graticule.iter().map(|line| line.line.clone())),
            "hasLattice": !map.lattice().is_empty(),
            "isNetwork": map.is_network(),
            "legs": legs.collect::<Vec<_>>(),
            "jitter": map.jitter(self.run) * PITCH,
            "circumference": map.circumference().map(|turn| turn * PITCH),
            "scale": map.projection().map(|globe| (globe.km() / PITCH, globe.is_true_to_scale())),
            "basemap": backdrop.map(|backdrop| json!({
                "areas": names(&backdrop.areas),
                "points": names(&backdrop.points),
                "land": rings(backdrop.land),
                "lines": lines(backdrop.lines),
            })),
        }))
    }

    /// The distinct shapes of the cells, as corners around a centre, and a row for each cell.
    fn cells(&self) -> Result<(String, String), Error> {
        let (mut shapes, mut numbers, mut rows) = (Vec::new(), BTreeMap::new(), Vec::new());
        let airspace = &self.run.airspace;
        for &cell in self.cells.keys() {
            let centre @ [x, y] = self.map.centre(cell)?;
            let corners = self.map.corners(cell)?.into_iter();
            let corners: Vec<_> = corners.map(|at| whole([at[0] - x, at[1] - y])).collect();
            let shape = *numbers.entry(corners).or_insert_with_key(|corners| {
                shapes.push(json!(corners));
                shapes.len() - 1
            });
            let mut row = vec![
                airspace.name(cell).into(),
                json!(whole(centre)),
                shape.into(),
            ];
            if let Cell::H3(_) = cell {
                let place = place(airspace, cell)?;
                row.push(json!(
                    [place.lat(), place.lon()].map(|degrees| rounded(degrees, 4))
                ));
            } else if self.traffic.heights == Some(Heights::Z) {
                row.extend([Value::Null, z(airspace, cell).into()]);
            }
            rows.push(Value::from(row).to_string());
        }
        Ok((list(shapes), list(rows)))
    }

    fn numbers(&self, cells: &[Cell]) -> String {
        let mut numbers: Vec<_> = cells.iter().map(|cell| self.cells[cell]).collect();
        numbers.sort_unstable();
        vlq::encode(numbers)
    }

    /// Named sectors come first, and then each cell as a sector of its own.
    fn sector_number(&self, sector: SectorKey) -> i64 {
        match sector {
            SectorKey::Named(index) => index as i64,
            SectorKey::Lone(cell) => self.run.sectors.len() as i64 + i64::from(self.cells[&cell]),
        }
    }

    fn sector(&self, index: usize) -> Result<Value, Error> {
        let (sector, key) = (&self.run.sectors[index], SectorKey::Named(index));
        let all = self.traffic.cells(key, Band::ALL);
        let mut outlines = Vec::new();
        for &band in &self.bands {
            let cells = self.traffic.cells(key, band);
            let differs = outlines.is_empty() || cells != all;
            let outline = differs.then(|| self.map.outline(cells).map(rings));
            outlines.push(outline.transpose()?);
        }
        let mut volumes: Vec<_> = (sector.volumes.iter())
            .map(|volume| json!([volume.floor, volume.ceiling, self.numbers(&volume.cells)]))
            .collect();
        if volumes.is_empty() {
            volumes.push(json!([null, null, self.numbers(&sector.cells)]));
        }
        Ok(json!([sector.name, sector.capacity, volumes, outlines]))
    }

    /// The cells of a frame are grouped by their share, of which radar has only two.
    fn frame(&self, tick: usize, frame: &Frame) -> Value {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (cell, share) in frame.iter().filter(|&(_, share)| share < 1.0) {
            groups.entry(share.to_bits()).or_default().push(cell);
        }
        let groups = groups.iter();
        let groups = groups.map(|(&share, cells)| (f64::from_bits(share), self.numbers(cells)));
        json!([tick, groups.collect::<Vec<_>>()])
    }

    fn restriction(&self, restriction: &Restriction) -> Value {
        let sectors = self.traffic.restricted(restriction).into_iter();
        json!([
            vlq::encode(sectors.map(|sector| self.sector_number(sector))),
            restriction.from,
            restriction.until,
            restriction.capacity,
            restriction.entries.zip(restriction.per),
        ])
    }

    fn flight(&self, flight: &'a Flight, visits: &[Visit]) -> Value {
        let column = |value: &dyn Fn(&Visit) -> i64| vlq::encode(visits.iter().map(value));
        let mut columns = vec![
            column(&|visit| self.cells[&visit.cell].into()),
            column(&|visit| (visit.left - visit.entered).into()),
            // Most flights never hold, and the page takes missing numbers to repeat the last.
            column(&|visit| visit.held.into())
                .trim_end_matches('A')
                .to_owned(),
        ];
        if self.traffic.heights == Some(Heights::FlightLevels) {
            // Rounded down, a level stays within its band.
            columns.push(column(&|visit| (visit.height.floor() as i32).into()));
            columns.push(column(&|visit| self.sector_number(visit.sector)));
        }
        let delay = (flight.delay)
            .map(|delay| (delay.ground_wait, delay.air_wait, rounded(delay.detour, 3)));
        let goals = flight
            .goals
            .iter()
            .map(|(tick, goal)| (tick, self.cells[goal]));
        let endurance = flight.least.zip(flight.max_air_delay);
        json!([
            flight.id,
            self.airports.ends(flight),
            flight.priority,
            flight.slack.map(|slack| rounded(slack, 3)),
            flight.status,
            flight.reason,
            u8::from(flight.on_time),
            delay,
            flight.reroutes,
            flight.departure,
            flight.takeoff,
            columns,
            goals.collect::<Vec<_>>(),
            endurance.map(|(least, extra)| rounded(least + extra, 3)),
            u8::from(flight.overrun),
        ])
    }
}

/// Turns each row into text at once, as a tree of all rows would be ten times the size.
fn list(rows: impl IntoIterator<Item = impl ToString>) -> String {
    let rows: Vec<_> = rows.into_iter().map(|row| row.to_string()).collect();
    format!("[{}]", rows.join(","))
}

/// The frames that differ from the one before, with their ticks.
fn weather_changes(run: &Run) -> impl Iterator<Item = (usize, &Frame)> {
    let frames = run.weather.iter().enumerate();
    frames.filter(|&(tick, frame)| tick == 0 || *frame != run.weather[tick - 1])
}

fn rounded(value: f64, decimals: u32) -> f64 {
    let factor = f64::from(10_u32.pow(decimals));
    if value.abs() < 1e11 {
        (value * factor).round() / factor
    } else {
        value
    }
}

fn whole(point: Point) -> [i64; 2] {
    point.map(|value| (value * PITCH).round() as i64)
}

fn in_units(points: Vec<Point>) -> impl Iterator<Item = Point> {
    let points = points.into_iter();
    points.map(|point| point.map(|value| (value * PITCH).round()))
}

fn rings(rings: Vec<Vec<Point>>) -> String {
    let rings = rings.into_iter().map(in_units);
    rings.fold(Path::default(), Path::ring).to_string()
}

fn lines(lines: impl IntoIterator<Item = Vec<Point>>) -> String {
    let lines = lines.into_iter().map(in_units);
    lines.fold(Path::default(), Path::line).to_string()
}
