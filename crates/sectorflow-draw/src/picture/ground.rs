//! The layers under the flights: airspace, load, weather and sectors.

use super::Sheet;
use super::legend::Sample;
use crate::Error;
use crate::palette::{AIRSPACE, BORDER, CLOSED, INK, LOADS, NO_FLY, REDUCED, RULE};
use crate::svg::{Anchor, Path, caption, fill, stroke};
use crate::text::width;
use crate::traffic::{Traffic, load_level};

/// Cells get an outline from this many pixels across.
const OUTLINED_CELL: f64 = 9.0;

impl Sheet<'_> {
    pub(super) fn airspace(&mut self) -> Result<(), Error> {
        let canvas = self.canvas;
        self.svg.path(&canvas.frame, &fill(AIRSPACE));
        if canvas.hop >= OUTLINED_CELL {
            let cells = canvas
                .atlas
                .lattice()
                .iter()
                .map(|&cell| canvas.atlas.corners(cell));
            self.svg.path(
                &canvas.rings(cells.collect::<Result<Vec<_>, _>>()?),
                &stroke(RULE, 0.8),
            );
        }
        let longest = canvas
            .atlas
            .guides([1, 1])
            .iter()
            .map(|guide| width(&guide.label, 12.0))
            .fold(20.0, f64::max);
        let most = [canvas.size[0] / (longest + 24.0), canvas.size[1] / 40.0];
        for guide in canvas.atlas.guides(most.map(|count| count as u32)) {
            let line: Vec<_> = guide
                .line
                .iter()
                .map(|&point| canvas.pixel(point))
                .collect();
            let [x, y] = line[0];
            let (place, anchor) = if guide.starts_at_bottom {
                ([x, y + 15.0], Anchor::Middle)
            } else {
                ([x - 8.0, y], Anchor::End)
            };
            self.svg.text(place, anchor, &caption(), &guide.label);
            if line.len() > 1 {
                self.svg
                    .path(&Path::default().line(line), &stroke(RULE, 0.8));
            }
        }
        Ok(())
    }

    pub(super) fn load(&mut self) -> Result<(), Error> {
        let traffic = Traffic::new(self.run);
        let mut cells = Vec::new();
        for (sector, load) in traffic.loads(self.tick) {
            if let Some(level) = load_level(load, traffic.capacity(sector)) {
                cells.extend(traffic.cells(sector).into_iter().map(|cell| (cell, level)));
            }
        }
        for (level, patch) in self.canvas.patches(cells)? {
            let (colour, words) = LOADS[usize::from(level)];
            self.draw(
                &patch,
                Sample::Area,
                fill(colour),
                format!("Sector {words}"),
            );
        }
        Ok(())
    }

    /// Draws the tick's weather: hatched if it lies over a surface, which has to show through.
    pub(super) fn weather(&mut self, hatched: bool) -> Result<(), Error> {
        let cells = self
            .run
            .weather
            .get(self.tick as usize)
            .map_or(&[][..], |frame| frame.cells());
        let levels = cells
            .iter()
            .filter(|&&(_, share)| share < 1.0)
            .map(|&(cell, share)| (cell, u8::from(share == 0.0)));
        for (level, patch) in self.canvas.patches(levels)? {
            let (colour, gap, label) = [
                (REDUCED, 9, "Reduced by weather"),
                (CLOSED, 4, "Closed by weather"),
            ][usize::from(level)];
            let mut style = fill(colour);
            if hatched {
                self.svg.markup(&format!(
                    r#"<pattern id="hatch{level}" width="{gap}" height="{gap}" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="1" height="{gap}" fill="{INK}"/></pattern>"#
                ));
                style = format!(
                    "{} {}",
                    fill(format_args!("url(#hatch{level})")),
                    stroke(INK, 0.8)
                );
            }
            self.draw(&patch, Sample::Area, style, label);
        }
        Ok(())
    }

    pub(super) fn borders(&mut self) -> Result<(), Error> {
        let canvas = self.canvas;
        for patch in canvas
            .patches(self.run.airspace.no_fly().map(|cell| (cell, 0)))?
            .values()
        {
            self.draw(patch, Sample::Area, fill(NO_FLY), "No-fly");
        }
        let mut rings = Vec::new();
        for sector in &self.run.sectors {
            rings.extend(canvas.atlas.outline(sector.cells.iter().copied())?);
        }
        for ring in &mut rings {
            ring.dedup_by_key(|point| canvas.snap(canvas.pixel(*point)).0);
        }
        self.draw(
            &canvas.rings(rings),
            Sample::Area,
            stroke(BORDER, (canvas.hop / 16.0).clamp(0.6, 1.6)),
            "Sector",
        );
        self.svg.path(&canvas.frame, &stroke(BORDER, 0.8));
        Ok(())
    }
}
