//! The layers that say where the airspace is: basemap, cells, legs, graticule and scale bar.

use std::collections::HashSet;

use super::Painter;
use super::legend::Sample;
use super::marks::{Weight, cased, circle};
use crate::Error;
use crate::map::Backdrop;
use crate::palette::{AIRSPACE, BORDER, COAST, INK, LAND, MUTED, PAPER, RULE, SEA};
use crate::scale::round_up;
use crate::svg::{Anchor, Path, caption, fill, stroke};
use crate::text::{figure, width};

/// Tiles get an outline, and nodes a dot, from this many pixels apart.
const OUTLINED_PITCH: f64 = 14.0;
/// Nodes are named from this many pixels apart.
const NAMED_PITCH: f64 = 40.0;
/// The most areas, and points, of a basemap that are named.
const NAMED_PLACES: usize = 24;

impl Painter<'_> {
    pub(super) fn base(&mut self, backdrop: Option<&Backdrop<'_>>) -> Result<(), Error> {
        let (canvas, map) = (self.canvas, &self.canvas.map);
        match backdrop {
            Some(backdrop) if !backdrop.land.is_empty() => {
                self.svg.path(&canvas.neatline(), &fill(SEA));
                let land = canvas.rings(backdrop.land.iter().cloned());
                self.svg.path(&land, &fill(LAND));
            }
            _ => _ = self.svg.path(&canvas.frame, &fill(AIRSPACE)),
        }
        if canvas.pitch >= OUTLINED_PITCH {
            let cells = map.lattice().iter().map(|&cell| map.corners(cell));
            let lattice = canvas.rings(cells.collect::<Result<Vec<_>, _>>()?);
            self.svg.path(&lattice, &stroke(RULE, 0.8));
        }
        self.graticule();
        Ok(())
    }

    fn graticule(&mut self) {
        let (canvas, map) = (self.canvas, &self.canvas.map);
        let longest = (map.graticule([1, 1]).iter())
            .map(|line| width(&line.label, 12.0))
            .fold(20.0, f64::max);
        let most = [canvas.size[0] / (longest + 24.0), canvas.size[1] / 40.0];
        let mut lines = Vec::new();
        for line in map.graticule(most.map(|count| count as u32)) {
            let [x, y] = canvas.pixel(line.line[0]);
            let (at, anchor) = if line.starts_at_bottom {
                ([x, y + 15.0], Anchor::Middle)
            } else {
                ([x - 8.0, y], Anchor::End)
            };
            self.svg.text(at, anchor, &caption(), &line.label);
            if line.starts_at_bottom {
                self.labels.avoid(at, 12.0);
            }
            lines.push(line.line);
        }
        let faint = format!(r#"{} stroke-opacity=".3""#, stroke(BORDER, 0.8));
        self.svg.path(&canvas.lines(lines), &faint);
    }

    /// Draws the basemap's outlines over weather and load, which would hide them.
    pub(super) fn coast(&mut self, backdrop: Option<&Backdrop<'_>>) {
        let (canvas, Some(backdrop)) = (self.canvas, backdrop) else {
            return;
        };
        let coast = canvas.rings(backdrop.land.iter().cloned());
        self.svg.path(&coast, &stroke(COAST, 0.9));
        let lines = canvas.lines(backdrop.lines.iter().cloned());
        self.svg.path(&lines, &stroke(COAST, 0.9));
        let points = backdrop.points.iter().map(|&(_, at)| canvas.pixel(at));
        let points = points.fold(Path::default(), |path, at| circle(path, at, 1.8));
        self.svg.path(&points, &fill(COAST));
        self.svg.path(&canvas.neatline(), &stroke(COAST, 1.0));
    }

    /// Draws a network's legs and nodes.
    pub(super) fn nodes(&mut self) -> Result<(), Error> {
        let (canvas, traffic, band) = (self.canvas, self.traffic, self.band);
        let shows = |cell| traffic.shows(cell, band);
        let legs = canvas.lines(canvas.map.legs(|from, to| shows(from) && shows(to)));
        let style = format!(r#"{} stroke-opacity=".6""#, stroke(MUTED, 1.0));
        self.draw(&legs, Sample::Line, style, "Leg");
        if canvas.pitch >= OUTLINED_PITCH {
            let mut dots = Path::default();
            for node in canvas.map.nodes().filter(|&node| shows(node)) {
                dots = circle(dots, canvas.centre(node)?, 2.2);
            }
            self.svg.path(&dots, &fill(MUTED));
        }
        Ok(())
    }

    /// Draws a round distance in the bottom left corner of a map of the globe.
    pub(super) fn scale_bar(&mut self) {
        let canvas = self.canvas;
        let Some(projection) = canvas.map.projection() else {
            return;
        };
        let km_per_pixel = projection.km() / canvas.pitch;
        let km = round_up(60.0 * km_per_pixel);
        let left = canvas.top_left[0] + 14.0;
        let (right, y) = (
            left + km / km_per_pixel,
            canvas.top_left[1] + canvas.size[1] - 12.0,
        );
        let bar = Path::default().line([[left, y - 5.0], [left, y], [right, y], [right, y - 5.0]]);
        self.svg.path(&bar, &stroke(PAPER, 4.0));
        self.svg.path(&bar, &stroke(INK, 1.3));
        let along = if projection.is_true_to_scale() {
            ""
        } else {
            " north to south"
        };
        let style = format!(r#"font-size="11" {}"#, cased(INK, 3.0));
        let label = format!("{} km{along}", figure(km));
        self.svg
            .text([left + 5.0, y - 10.0], Anchor::Start, &style, &label);
    }

    /// Names the nodes that are not airports, and then the places of the basemap.
    pub(super) fn name_places(&mut self, backdrop: Option<&Backdrop<'_>>) -> Result<(), Error> {
        let canvas = self.canvas;
        if canvas.pitch >= NAMED_PITCH {
            let airports: HashSet<_> = self.airports.list.iter().map(|at| at.cell).collect();
            for node in canvas.map.nodes() {
                if self.traffic.shows(node, self.band) && !airports.contains(&node) {
                    let (at, name) = (canvas.centre(node)?, self.run.airspace.name(node));
                    self.labels
                        .place(&mut self.svg, at, 2.0, &name, Weight::Light);
                }
            }
        }
        let Some(backdrop) = backdrop else {
            return Ok(());
        };
        for (places, weight) in [
            (&backdrop.areas, Weight::Area),
            (&backdrop.points, Weight::Light),
        ] {
            let named = places.iter().filter(|(name, _)| !name.is_empty());
            for &(name, at) in named.take(NAMED_PLACES) {
                self.labels
                    .place(&mut self.svg, canvas.pixel(at), 2.0, name, weight);
            }
        }
        Ok(())
    }
}
