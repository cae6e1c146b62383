//! The layers that show the state of the airspace: load, weather, sectors and restrictions.

use std::collections::{BTreeSet, HashSet};

use super::Painter;
use super::legend::Sample;
use super::marks::circle;
use crate::Error;
use crate::palette::{BORDER, CLOSED, INK, LOADS, NO_FLY, REDUCED};
use crate::svg::{fill, stroke};
use crate::traffic::{Band, SectorKey, load_shade};

impl Painter<'_> {
    /// Shades each sector by its load. Of sectors above each other, the fullest shows.
    pub(super) fn load(&mut self) -> Result<(), Error> {
        let mut cells = BTreeSet::new();
        for (sector, load) in self.traffic.loads(self.tick, self.band) {
            if let Some(shade) = load_shade(load, self.traffic.capacity(sector)) {
                let within = self.traffic.cells(sector, self.band);
                cells.extend(within.into_iter().map(|cell| (cell, shade)));
            }
        }
        for (shade, patch) in self.canvas.patches(cells)? {
            let (colour, label) = LOADS[usize::from(shade)];
            self.draw(&patch, Sample::Area, fill(colour), label);
        }
        Ok(())
    }

    /// Draws the tick's weather: hatched if it lies over a surface, which has to show through.
    pub(super) fn weather(&mut self) -> Result<(), Error> {
        let frame = self.run.weather.get(self.tick as usize);
        let levels = (frame.into_iter().flat_map(|frame| frame.cells()))
            .filter(|&&(cell, share)| share < 1.0 && self.traffic.shows(cell, self.band))
            .map(|&(cell, share)| (cell, u8::from(share == 0.0)));
        for (level, patch) in self.canvas.patches(levels)? {
            let (colour, gap, label) = [
                (REDUCED, 9, "Reduced by weather"),
                (CLOSED, 4, "Closed by weather"),
            ][usize::from(level)];
            let style = match self.picture.surface {
                Some(_) => self.hatch(gap, 45, 0.8),
                None => fill(colour),
            };
            self.draw(&patch, Sample::Area, style, label);
        }
        Ok(())
    }

    pub(super) fn borders(&mut self) -> Result<(), Error> {
        let (canvas, map) = (self.canvas, &self.canvas.map);
        let no_fly = canvas.patches(self.run.airspace.no_fly().map(|cell| (cell, 0)))?;
        for patch in no_fly.values() {
            self.draw(patch, Sample::Area, fill(NO_FLY), "No-fly");
        }

        let band = (self.picture.band).unwrap_or_else(|| self.traffic.main_band());
        let mut rings = Vec::new();
        for index in 0..self.run.sectors.len() {
            rings.extend(map.outline(self.traffic.cells(SectorKey::Named(index), band))?);
        }
        for ring in &mut rings {
            ring.dedup_by_key(|point| canvas.snap(canvas.pixel(*point)).0);
        }
        let label = match self.traffic.heights {
            _ if map.is_network() => "Node of a named sector".to_owned(),
            Some(heights) if band != Band::ALL => format!("Sector borders, {}", heights.name(band)),
            _ => "Sector border".to_owned(),
        };
        let style = stroke(BORDER, (canvas.pitch / 22.0).clamp(0.4, 1.6));
        let sample = if map.is_network() {
            Sample::Mark(circle)
        } else {
            Sample::Area
        };
        self.draw(&canvas.rings(rings), sample, style, label);
        if !map.is_network() || self.picture.basemap.is_none() {
            self.svg.path(&canvas.frame, &stroke(BORDER, 0.8));
        }
        Ok(())
    }

    /// Hatches the sectors under a restriction at this tick.
    pub(super) fn restrictions(&mut self) -> Result<(), Error> {
        let in_force = self.run.restrictions.iter();
        let cells: HashSet<_> = (in_force.filter(|restriction| restriction.applies_at(self.tick)))
            .flat_map(|restriction| self.traffic.restricted(restriction))
            .flat_map(|sector| self.traffic.cells(sector, self.band))
            .collect();
        let patches = self
            .canvas
            .patches(cells.into_iter().map(|cell| (cell, 0)))?;
        for patch in patches.values() {
            let style = self.hatch(6, -45, 1.4);
            self.draw(patch, Sample::Area, style, "Restricted");
        }
        Ok(())
    }

    /// Defines a pattern of lines `gap` pixels apart, and returns the attributes of an area filled with it.
    fn hatch(&mut self, gap: u32, angle: i32, outline: f64) -> String {
        self.svg.markup(&format!(
            r#"<pattern id="hatch{gap}" width="{gap}" height="{gap}" patternUnits="userSpaceOnUse" patternTransform="rotate({angle})"><rect width="1" height="{gap}" fill="{INK}"/></pattern>"#
        ));
        let pattern = fill(format_args!("url(#hatch{gap})"));
        format!("{pattern} {}", stroke(INK, outline))
    }
}
