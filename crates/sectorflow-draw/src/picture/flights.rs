//! The layers that show the flights: tracks, aircraft, diversions and names.

use std::collections::BTreeMap;

use sectorflow_formats::run::{Cell, Flight};

use super::Painter;
use super::legend::Sample;
use super::marks::{Weight, aircraft, cased, circle, cross, square};
use crate::Error;
use crate::palette::{CHOSEN, FUEL, HOLDING, INK, MUTED, PAPER};
use crate::svg::{Path, Point, stroke};
use crate::text::shorten;
use crate::traffic::{Visit, diversion};

/// With more flights than this in the air, their own routes and names would hide the map.
const FEW_AIRBORNE: usize = 40;
/// With more than this, whole routes would tangle, and each is cut to [`NEAR_LEGS`] either way.
const UNTANGLED: usize = 8;
const NEAR_LEGS: usize = 3;
/// With more than this, the aircraft themselves show the flows, and tracks would only grey the map.
pub(super) const CROWD: usize = 400;

/// A flight in the air.
pub(super) struct Airborne<'a> {
    flight: &'a Flight,
    /// The visits up to the present one, and those after it.
    visits: [&'a [Visit]; 2],
    jitter: Point,
    /// Where it is on the map, before jitter.
    at: Point,
    heading: Point,
    is_holding: bool,
}

impl<'a> Painter<'a> {
    pub(super) fn airborne(&self) -> Result<Vec<Airborne<'a>>, Error> {
        let (map, mut airborne) = (&self.canvas.map, Vec::new());
        for (index, (flight, visits)) in self.traffic.flights().enumerate() {
            let now = Visit::at(visits, self.tick);
            let Some(now) = now.filter(|&now| self.band.holds(visits[now].height)) else {
                continue;
            };
            let [before, here, next] = [now.saturating_sub(1), now, now + 1]
                .map(|visit| map.centre(visits[visit.min(visits.len() - 1)].cell));
            let (before, here, next, visit) = (before?, here?, next?, &visits[now]);
            // Pointing from the last cell to the next evens out the zigzag of a tiling.
            let from = if map.is_network() && next != here {
                here
            } else {
                before
            };
            airborne.push(Airborne {
                flight,
                visits: visits.split_at(now + 1).into(),
                jitter: self.jitter(index),
                at: map.along(here, next, visit.progress(self.tick)),
                heading: map.step(from, next),
                is_holding: self.tick < visit.entered + visit.held,
            });
        }
        Ok(airborne)
    }

    /// A flight's own step from the centre of any cell.
    fn jitter(&self, flight: usize) -> Point {
        let side = self.canvas.map.jitter(self.run);
        // Multiples of these two fractions fill a square evenly (the R2 sequence).
        [0.754_877_666, 0.569_840_291]
            .map(|step| ((0.5 + step * flight as f64).fract() - 0.5) * side)
    }

    fn centres(&self, cells: impl IntoIterator<Item = Cell>) -> Result<Vec<Point>, Error> {
        let cells = cells.into_iter();
        cells.map(|cell| self.canvas.map.centre(cell)).collect()
    }

    fn is_chosen(&self, flight: &Flight) -> bool {
        self.picture.flight.as_ref() == Some(&flight.id)
    }

    pub(super) fn routes(&mut self, airborne: &[Airborne<'_>]) -> Result<(), Error> {
        let few = airborne.len() <= FEW_AIRBORNE;
        let weight = (self.canvas.pitch / 14.0).clamp(1.8, 2.6);
        let on_surface = self.picture.surface.is_some();
        if !on_surface && airborne.len() <= CROWD {
            self.flows()?;
        }
        let chosen = (self.run.flights.iter().enumerate()).find(|(_, one)| self.is_chosen(one));
        if let Some((index, flight)) = chosen.filter(|_| !on_surface || airborne.len() > UNTANGLED)
        {
            let points = shift(
                self.centres(flight.track.iter().copied())?,
                self.jitter(index),
            );
            let track = self.canvas.route(Path::default(), points);
            let style = stroke(CHOSEN, if few { 2.6 * weight } else { 3.5 });
            let label = format!("Track of {}", shorten(&flight.id, 24));
            self.draw(&track, Sample::Line, style, label);
        }
        if few {
            self.own_routes(airborne, weight)?;
        }
        Ok(())
    }

    /// Draws every leg that any flight flew once, and heavier the more often it was flown.
    fn flows(&mut self) -> Result<(), Error> {
        let (canvas, map) = (self.canvas, &self.canvas.map);
        let mut counts = BTreeMap::<_, u64>::new();
        for leg in (self.traffic.flights()).flat_map(|(_, visits)| visits.windows(2)) {
            if leg.iter().all(|visit| self.band.holds(visit.height)) {
                let (from, to) = (leg[0].cell, leg[1].cell);
                *counts.entry([from.min(to), from.max(to)]).or_default() += 1;
            }
        }
        let mut flows = BTreeMap::new();
        for ([from, to], count) in counts {
            let ends = [map.centre(from)?, map.centre(to)?];
            let [from, to] = ends.map(|end| canvas.snap(canvas.pixel(end)));
            if from.0 != to.0 && !map.crosses_seam(ends[0], ends[1]) {
                flows.entry([from.0, to.0]).or_insert(([from.1, to.1], 0)).1 += count;
            }
        }
        let most = flows.values().map(|&(_, count)| count).fold(6, u64::max);
        let mut weights: [Path; 5] = Default::default();
        for (line, count) in flows.into_values() {
            let path = &mut weights[(4.0 * (count as f64 / most as f64).sqrt()).round() as usize];
            *path = std::mem::take(path).line(line);
        }
        // On a network they have to stand out from the legs under them.
        let boldness = if map.is_network() { 2.6 } else { 1.0 };
        let style = |weight: f64| {
            format!(
                r#"{} stroke-opacity="{:.2}""#,
                stroke(MUTED, (0.5 + 0.45 * weight) * boldness),
                0.12 + 0.08 * weight / boldness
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

    fn own_routes(&mut self, airborne: &[Airborne<'_>], weight: f64) -> Result<(), Error> {
        let (canvas, plans) = (self.canvas, &self.picture.plans);
        let (mut behind, mut ahead) = (Path::default(), Path::default());
        let whole = airborne.len() <= UNTANGLED || !plans.is_empty();
        let (reach, near) = match (whole, canvas.map.is_network()) {
            (true, _) => (usize::MAX, String::new()),
            (false, true) => (1, "leg".to_owned()),
            (false, false) => (NEAR_LEGS, format!("{NEAR_LEGS} legs")),
        };
        for one in airborne {
            let [flown, rest] = one.visits.map(|part| part.iter().map(|visit| visit.cell));
            let mut past = vec![one.at];
            past.extend(self.centres(flown.rev().take(reach.saturating_add(1)))?);
            let mut future = vec![one.at];
            future.extend(match plans.get(&one.flight.id) {
                Some(plan) => self.centres(plan.iter().copied())?,
                None => self.centres(rest.take(reach))?,
            });
            behind = canvas.route(behind, shift(past, one.jitter));
            ahead = canvas.route(ahead, shift(future, one.jitter));
        }
        for route in [&ahead, &behind] {
            self.svg.path(route, &stroke(PAPER, weight + 1.6));
        }
        let dashed = format!(
            r#"{} stroke-dasharray="{:.1} {:.1}""#,
            stroke(INK, 0.8 * weight),
            1.6 * weight,
            2.0 * weight
        );
        let [past, future] = match (whole, plans.is_empty()) {
            (true, true) => ["Flown", "Still to fly"].map(String::from),
            (true, false) => ["Flown", "Planned route"].map(String::from),
            (false, _) => ["Last", "Next"].map(|side| format!("{side} {near}")),
        };
        self.draw(&ahead, Sample::Line, dashed, future);
        self.draw(&behind, Sample::Line, stroke(MUTED, weight), past);
        Ok(())
    }

    fn aircraft_radius(&self, airborne: usize) -> f64 {
        let pitch = self.canvas.pitch;
        match airborne {
            ..=FEW_AIRBORNE if self.canvas.map.is_network() => 9.5,
            ..=FEW_AIRBORNE => (pitch * 0.36).clamp(9.0, 13.0),
            many if many <= CROWD => (pitch * 0.4).clamp(3.5, 9.0),
            _ => (pitch * 0.3).clamp(2.2, 4.5),
        }
    }

    fn pixel_of(&self, one: &Airborne<'_>) -> Point {
        let at = [0, 1].map(|axis| one.at[axis] + one.jitter[axis]);
        self.canvas.pixel(at)
    }

    pub(super) fn aircraft(&mut self, airborne: &[Airborne<'_>]) {
        let radius = self.aircraft_radius(airborne.len());
        let mut drawn = BTreeMap::new();
        for one in airborne {
            let at = self.pixel_of(one);
            drawn.entry(self.canvas.snap(at).0).or_insert((at, one));
        }
        let (mut marks, mut rings) = (Path::default(), Path::default());
        for (at, one) in drawn.into_values() {
            marks = aircraft(marks, at, radius, one.heading);
            if one.is_holding {
                rings = circle(rings, at, 1.2 * radius + 1.5);
            }
        }
        let style = stroke(HOLDING, (radius / 6.0).max(1.1));
        self.draw(&rings, Sample::Mark(circle), style, "Holding");
        let sample = Sample::Mark(if radius < 5.0 {
            |path, at, _| aircraft(path, at, 4.5, [1.0, 0.0])
        } else {
            |path, at, _| aircraft(path, at, 8.0, [1.0, 0.0])
        });
        self.draw(
            &marks,
            sample,
            cased(INK, radius / 3.5),
            "Flight in the air",
        );
    }

    /// Draws each diversion of the whole run from where it first turned away, and where each overrun ended.
    pub(super) fn diversions(&mut self) -> Result<(), Error> {
        let canvas = self.canvas;
        let [mut lines, mut landings, mut overruns]: [Path; 3] = Default::default();
        let radius = (canvas.pitch * 0.25).clamp(3.6, 7.0);
        for (flight, visits) in self.traffic.flights() {
            let Some(last) = visits.last() else { continue };
            if let Some(turned) = diversion(flight) {
                let since = visits.iter().filter(|visit| visit.left >= turned.start);
                lines = canvas.route(lines, self.centres(since.map(|visit| visit.cell))?);
                landings = square(landings, canvas.centre(last.cell)?, radius);
            }
            if flight.overrun {
                overruns = cross(overruns, canvas.centre(last.cell)?, 1.7 * radius);
            }
        }
        let style = stroke(FUEL, radius / 3.0);
        self.draw(&lines, Sample::Line, style, "Diversion, at any time");
        let style = cased(FUEL, 1.6);
        self.draw(
            &landings,
            Sample::Mark(square),
            style,
            "Landing at an alternate",
        );
        self.svg.path(&overruns, &stroke(PAPER, 4.6));
        let style = stroke(FUEL, 2.4);
        self.draw(
            &overruns,
            Sample::Mark(cross),
            style,
            "End of a fuel overrun",
        );
        Ok(())
    }

    pub(super) fn name_flights(&mut self, airborne: &[Airborne<'_>]) {
        let radius = self.aircraft_radius(airborne.len());
        let named: Vec<_> = (airborne.iter())
            .filter(|one| airborne.len() <= FEW_AIRBORNE || self.is_chosen(one.flight))
            .map(|one| (self.pixel_of(one), shorten(&one.flight.id, 16)))
            .collect();
        for &(at, _) in &named {
            self.labels.avoid(at, radius);
        }
        for (at, name) in named {
            self.labels
                .place(&mut self.svg, at, radius, &name, Weight::Bold);
        }
    }
}

fn shift(mut points: Vec<Point>, [dx, dy]: Point) -> Vec<Point> {
    for [x, y] in &mut points {
        (*x, *y) = (*x + dx, *y + dy);
    }
    points
}
