//! The layers that show airports: origins and destinations, queues and codes.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::Painter;
use super::legend::Sample;
use super::marks::{Mark, Weight, cased, circle, diamond};
use crate::Error;
use crate::palette::{HOLDING, INK, MUTED, PAPER, WAITING};
use crate::polygon::regular;
use crate::svg::{Path, Point, fill, stroke};
use crate::text::{figure, shorten};
use crate::traffic::{Airport, waiting};

/// With more airports than this, they are drawn small, and origins and destinations alike.
const FEW_AIRPORTS: usize = 60;
/// How many of the busiest airports are named, and of those with the longest queues.
const NAMED: [usize; 2] = [24, 10];
/// The pixels of radius that a queue of one adds, and that the longest may.
const QUEUE_RADII: [f64; 2] = [4.5, 26.0];

pub(super) struct AirportMark<'a> {
    airport: &'a Airport<'a>,
    at: Point,
    /// Of what has been drawn for it so far.
    radius: f64,
    /// The flights that are due to leave it, and have not.
    queue: usize,
}

impl<'a> Painter<'a> {
    /// A mark for each airport, the busiest first.
    pub(super) fn airport_marks(&self) -> Result<Vec<AirportMark<'a>>, Error> {
        let mut marks = Vec::new();
        for airport in &self.airports.list {
            marks.push(AirportMark {
                airport,
                at: self.canvas.centre(airport.cell)?,
                radius: 0.0,
                queue: 0,
            });
        }
        for flight in &self.run.flights {
            if waiting(self.run, flight).contains(&self.tick) {
                marks[self.airports.origin(flight)].queue += 1;
            }
        }
        Ok(marks)
    }

    pub(super) fn ends(&mut self, airports: &mut [AirportMark<'_>]) {
        let few = airports.len() <= FEW_AIRPORTS;
        let largest = if self.canvas.map.is_network() {
            7.0
        } else {
            11.0
        };
        let radius = if few {
            (self.canvas.pitch * 0.34).clamp(6.0, largest)
        } else {
            (self.canvas.pitch * 0.22).clamp(1.8, 5.0)
        };
        let canvas = self.canvas;
        for (rank, end) in airports.iter_mut().enumerate() {
            let is_hub = !few && rank < NAMED[0];
            end.radius = if is_hub { 1.6 * radius } else { radius };
            if few {
                self.labels.avoid(end.at, radius);
            }
        }
        let marks = |has: fn(&Airport<'_>) -> bool, mark: Mark, size: f64| {
            let mut drawn = BTreeSet::new();
            let ends = airports.iter().filter(|end| has(end.airport));
            ends.filter(|end| drawn.insert(canvas.snap(end.at).0))
                .fold(Path::default(), |path, end| {
                    mark(path, end.at, size * end.radius)
                })
        };
        let ringed = format!(
            "{} {}",
            fill(PAPER),
            stroke(INK, (radius / 4.0).clamp(0.6, 1.8))
        );
        if few {
            let origins = marks(|airport| airport.departures > 0, circle, 1.0);
            self.draw(&origins, Sample::Mark(circle), ringed, "Origin");
            let goals = marks(|airport| airport.arrivals > 0, diamond, 0.78);
            let style = cased(MUTED, radius / 5.0);
            self.draw(&goals, Sample::Mark(diamond), style, "Destination");
        } else {
            let all = marks(|_| true, circle, 1.0);
            let sample = Sample::Mark(|path, at, _| circle(path, at, 3.5));
            self.draw(&all, sample, ringed, "Origin or destination");
        }
    }

    /// Draws each queue as a ring round its airport, with an area in proportion to its length.
    pub(super) fn queues(&mut self, airports: &mut [AirportMark<'_>]) {
        let longest = airports.iter().map(|end| end.queue).max().unwrap_or(0);
        let smallest = airports.last().map_or(0.0, |end| end.radius);
        let unit = (QUEUE_RADII[0].max(smallest)).min(QUEUE_RADII[1] / (longest as f64).sqrt());
        let mut rings = Path::default();
        for end in airports.iter_mut().filter(|end| end.queue > 0) {
            let outer = libm::hypot(end.radius, unit * (end.queue as f64).sqrt());
            // The inner ring winds the other way, and so leaves a hole.
            rings = circle(rings, end.at, outer).ring(regular(end.at, end.radius, 16).rev());
            end.radius = outer;
        }
        let style = format!(
            r#"{} fill-opacity=".8" {}"#,
            fill(WAITING),
            stroke(HOLDING, 0.7)
        );
        let label = format!(
            "Waiting to leave (longest queue {})",
            figure(longest as f64)
        );
        self.draw(&rings, Sample::Mark(circle), style, label);
    }

    /// Names the airports with the longest queues, with their lengths, and then the busiest.
    pub(super) fn name_airports(&mut self, airports: &[AirportMark<'_>]) {
        let mut queued: Vec<_> = (0..airports.len()).collect();
        queued.retain(|&index| airports[index].queue > 1);
        queued.sort_by_key(|&index| Reverse(airports[index].queue));
        queued.truncate(NAMED[1]);
        let few = airports.len() <= FEW_AIRPORTS;
        let busiest = (0..airports.len()).take(if few { FEW_AIRPORTS } else { NAMED[0] });
        let others = busiest.filter(|index| !queued.contains(index));
        for end in (queued.iter().copied().chain(others)).map(|index| &airports[index]) {
            let Airport { code, cell, .. } = *end.airport;
            let node = (self.canvas.map.is_network()).then(|| self.run.airspace.name(cell));
            let name = code.or(node.as_deref()).map(|name| shorten(name, 16));
            let queue = figure(end.queue as f64);
            let label = match (name, end.queue > 1) {
                (Some(name), true) => format!("{name} · {queue}"),
                (Some(name), false) => name,
                (None, true) => queue,
                (None, false) => continue,
            };
            // A node's id is lighter than a code, lest it be taken for a flight's.
            let weight = match (code, end.queue > 1) {
                (None, false) => Weight::Light,
                _ => Weight::Bold,
            };
            self.labels
                .place(&mut self.svg, end.at, end.radius, &label, weight);
        }
    }
}
