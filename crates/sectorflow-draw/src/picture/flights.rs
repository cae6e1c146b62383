//! The layers that show the flights: tracks, end points, aircraft and their names.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use sectorflow_formats::run::{Cell, Flight};

use super::legend::Sample;
use super::marks::{Labels, aircraft, circle, diamond};
use super::{Picture, Sheet};
use crate::Error;
use crate::palette::{AHEAD, INK, MUTED, PAPER, PICKED};
use crate::svg::{Path, Point, fill, stroke};
use crate::text::shorten;
use crate::traffic::lane;

/// With more flights than this in the air, their own routes and names would hide the map.
const FEW_AIRBORNE: usize = 40;
/// With more than this, whole routes would tangle, and each is cut to [`NEAR_TICKS`] either way.
const UNTANGLED: usize = 8;
const NEAR_TICKS: usize = 3;
/// With more end points than this, they are drawn small.
const FEW_PLACES: usize = 60;
const NAMED_AIRPORTS: usize = 30;

/// A flight in the air, and where its mark is.
struct Airborne<'a> {
    flight: &'a Flight,
    lane: Point,
    /// How many cells of its track lie behind it.
    flown: usize,
    at: Point,
    heading: Point,
}

/// The traffic that starts and ends at one point of the picture.
#[derive(Default)]
struct Place<'a> {
    at: Point,
    /// How many flights start here, and how many end.
    ends: [usize; 2],
    /// How many of them use each airport here.
    airports: BTreeMap<&'a str, usize>,
}

impl<'a> Sheet<'a> {
    pub(super) fn flights(
        &mut self,
        picture: &Picture<'a>,
        picked: Option<usize>,
        labels: &mut Labels,
    ) -> Result<(), Error> {
        let mut airborne = Vec::new();
        for index in 0..self.run.flights.len() {
            airborne.extend(self.airborne(index)?);
        }
        let few = airborne.len() <= FEW_AIRBORNE;
        let weight = (self.canvas.hop / 14.0).clamp(1.8, 2.6);
        let on_surface = picture.surface.is_some();

        if !on_surface {
            self.flows()?;
        }
        if let Some(index) = picked.filter(|_| !on_surface || airborne.len() > UNTANGLED) {
            let flight = &self.run.flights[index];
            let track = self
                .canvas
                .route(Path::default(), &flight.track, lane(self.run, index))?;
            let style = format!(
                r#"{} stroke-opacity=".75""#,
                stroke(PICKED, if few { 2.0 * weight } else { 3.5 })
            );
            self.draw(
                &track,
                Sample::Line,
                style,
                format!("Track of {}", shorten(&flight.id, 24)),
            );
        }
        if few {
            self.routes(&airborne, picture, weight)?;
        }
        let mut places = self.places()?;
        let place_radius = self.ends(&places, labels);

        let radius = if few {
            (self.canvas.hop * 0.36).clamp(9.0, 15.0)
        } else {
            (self.canvas.hop * 0.4).clamp(2.6, 9.0)
        };
        let mut drawn = BTreeMap::new();
        for one in &airborne {
            drawn.entry(self.canvas.snap(one.at).0).or_insert(one);
        }
        let marks = drawn.values().fold(Path::default(), |path, one| {
            aircraft(path, one.at, radius, one.heading)
        });
        let sample = Sample::Mark(if radius < 5.0 {
            |path, at, _| aircraft(path, at, 4.5, [1.0, 0.0])
        } else {
            |path, at, _| aircraft(path, at, 8.0, [1.0, 0.0])
        });
        let style = format!(
            r#"{} {} paint-order="stroke""#,
            fill(INK),
            stroke(PAPER, radius / 3.5)
        );
        self.draw(&marks, sample, style, "Flight in the air");

        let picked = picked.map(|index| &self.run.flights[index].id);
        airborne.retain(|one| few || Some(&one.flight.id) == picked);
        airborne.iter().for_each(|one| labels.avoid(one.at, radius));
        airborne
            .iter()
            .for_each(|one| labels.place(&mut self.svg, one.at, radius, &one.flight.id));
        places.sort_by_key(|place| Reverse(place.ends[0] + place.ends[1]));
        for place in places.iter().take(NAMED_AIRPORTS) {
            if let Some((airport, _)) = place.airports.iter().max_by_key(|&(_, flights)| flights) {
                labels.place(&mut self.svg, place.at, place_radius, airport);
            }
        }
        Ok(())
    }

    fn airborne(&self, index: usize) -> Result<Option<Airborne<'a>>, Error> {
        let flight = &self.run.flights[index];
        let (Some(takeoff), Some(cell)) = (flight.takeoff, flight.position(self.tick)) else {
            return Ok(None);
        };
        let (atlas, flown, lane) = (
            &self.canvas.atlas,
            (self.tick - takeoff) as usize,
            lane(self.run, index),
        );
        // It points from the last other cell it was in to the next, which evens out a hex grid's zigzag.
        let elsewhere = |other: &&Cell| **other != cell;
        let from = atlas.centre(
            *flight.track[..flown]
                .iter()
                .rfind(elsewhere)
                .unwrap_or(&cell),
        )?;
        let to = atlas.centre(
            *flight.track[flown..]
                .iter()
                .find(elsewhere)
                .unwrap_or(&cell),
        )?;
        let across = if atlas.crosses_seam(from, to) {
            from[0] - to[0]
        } else {
            to[0] - from[0]
        };
        let [x, y] = atlas.centre(cell)?;
        let at = self.canvas.pixel([x + lane[0], y + lane[1]]);
        Ok(Some(Airborne {
            flight,
            lane,
            flown,
            at,
            heading: [across, to[1] - from[1]],
        }))
    }

    /// Draws every hop that any flight made once, and heavier the more often it was flown.
    fn flows(&mut self) -> Result<(), Error> {
        let mut counts = BTreeMap::<_, u64>::new();
        for hop in self
            .run
            .flights
            .iter()
            .flat_map(|flight| flight.track.windows(2))
        {
            *counts
                .entry([hop[0].min(hop[1]), hop[0].max(hop[1])])
                .or_default() += 1;
        }
        let mut flows = BTreeMap::new();
        for ([from, to], count) in counts {
            let ends = [
                self.canvas.atlas.centre(from)?,
                self.canvas.atlas.centre(to)?,
            ];
            let [from, to] = ends.map(|end| self.canvas.snap(self.canvas.pixel(end)));
            if from.0 != to.0 && !self.canvas.atlas.crosses_seam(ends[0], ends[1]) {
                flows.entry([from.0, to.0]).or_insert(([from.1, to.1], 0)).1 += count;
            }
        }
        let most = flows
            .values()
            .map(|&(_, count)| count)
            .max()
            .unwrap_or(1)
            .max(6);
        let mut weights: [Path; 5] = Default::default();
        for (line, count) in flows.into_values() {
            let path = &mut weights[(4.0 * (count as f64 / most as f64).sqrt()).round() as usize];
            *path = std::mem::take(path).line(line);
        }
        let style = |weight: f64| {
            format!(
                r#"{} stroke-opacity="{:.2}""#,
                stroke(MUTED, 0.5 + 0.45 * weight),
                0.12 + 0.08 * weight
            )
        };
        let drawn = (0..)
            .zip(&weights)
            .filter(|&(weight, path)| self.svg.path(path, &style(f64::from(weight))))
            .count();
        if drawn > 0 {
            self.legend
                .add(Sample::Line, style(3.0), "Tracks of the whole run");
        }
        Ok(())
    }

    fn routes(
        &mut self,
        airborne: &[Airborne<'_>],
        picture: &Picture<'_>,
        weight: f64,
    ) -> Result<(), Error> {
        let (mut behind, mut ahead) = (Path::default(), Path::default());
        let whole = airborne.len() <= UNTANGLED || !picture.plans.is_empty();
        let reach = if whole { usize::MAX } else { NEAR_TICKS };
        for &Airborne {
            flight,
            lane,
            flown,
            ..
        } in airborne
        {
            behind = self.canvas.route(
                behind,
                &flight.track[flown.saturating_sub(reach)..=flown],
                lane,
            )?;
            let rest = picture
                .plans
                .get(&flight.id)
                .map_or(&flight.track[flown + 1..], Vec::as_slice);
            let route = [&flight.track[flown..=flown], &rest[..rest.len().min(reach)]].concat();
            ahead = self.canvas.route(ahead, &route, lane)?;
        }
        for route in [&ahead, &behind] {
            self.svg.path(route, &stroke(PAPER, weight + 2.4));
        }
        // Green would be lost among a surface's own greens.
        let colour = if picture.surface.is_some() {
            INK
        } else {
            AHEAD
        };
        let dashed = format!(
            r#"{} stroke-dasharray="{:.1} {:.1}""#,
            stroke(colour, weight),
            2.2 * weight,
            2.0 * weight
        );
        let [past, future] = match (whole, picture.plans.is_empty()) {
            (true, true) => ["Flown", "Still to fly"].map(String::from),
            (true, false) => ["Flown", "Planned route"].map(String::from),
            (false, _) => ["Last", "Next"].map(|side| format!("{side} {NEAR_TICKS} ticks")),
        };
        self.draw(&ahead, Sample::Line, dashed, future);
        self.draw(&behind, Sample::Line, stroke(MUTED, weight), past);
        Ok(())
    }

    fn places(&self) -> Result<Vec<Place<'a>>, Error> {
        let mut places = BTreeMap::<_, Place<'a>>::new();
        for flight in &self.run.flights {
            let ends = [
                (flight.origin, &flight.origin_airport),
                (flight.destination, &flight.destination_airport),
            ];
            for (end, (cell, airport)) in ends.into_iter().enumerate() {
                let (key, at) = self.canvas.snap(self.canvas.centre(cell)?);
                let place = places.entry(key).or_default();
                place.at = at;
                place.ends[end] += 1;
                if let Some(airport) = airport {
                    *place.airports.entry(airport).or_default() += 1;
                }
            }
        }
        Ok(places.into_values().collect())
    }

    /// Draws origins and destinations, and returns the radius of their marks.
    fn ends(&mut self, places: &[Place<'_>], labels: &mut Labels) -> f64 {
        let few = places.len() <= FEW_PLACES;
        let radius = (self.canvas.hop * 0.34)
            .clamp(if few { 7.0 } else { 2.4 }, if few { 11.0 } else { 5.0 });
        let marks = |end: usize, mark: fn(Path, Point, f64) -> Path, radius| {
            places
                .iter()
                .filter(|place| place.ends[end] > 0)
                .fold(Path::default(), |path, place| mark(path, place.at, radius))
        };
        let ringed = format!("{} {}", fill(PAPER), stroke(INK, (radius / 4.0).min(1.8)));
        self.draw(
            &marks(0, circle, radius),
            Sample::Mark(circle),
            ringed,
            "Origin",
        );
        let solid = format!(
            r#"{} {} paint-order="stroke""#,
            fill(PICKED),
            stroke(PAPER, radius / 5.0)
        );
        self.draw(
            &marks(1, diamond, 0.78 * radius),
            Sample::Mark(diamond),
            solid,
            "Destination",
        );
        if few {
            places
                .iter()
                .for_each(|place| labels.avoid(place.at, radius));
        }
        radius
    }
}
