use colorous::{Color, VIRIDIS};
use sectorflow_formats::run::Cell;

use super::canvas::Canvas;
use crate::Error;
use crate::palette::{INK, MUTED};
use crate::scale::Scale;
use crate::svg::{Anchor, Svg, caption, fill, stroke};
use crate::text::{figure, shorten};

/// The width that the colour bar and its words take.
pub(super) const BAR_ROOM: f64 = 104.0;
/// Each shade is one element, and the eye cannot tell more apart.
const SHADES: u8 = 64;

/// A number for each of some cells, to be drawn in colour under the tracks.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    name: String,
    values: Vec<(Cell, f64)>,
}

impl Surface {
    /// A surface whose colour bar is called `name`. Cells with no value, or an infinite one, are left blank.
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = (Cell, f64)>) -> Self {
        Self {
            name: name.into(),
            values: values
                .into_iter()
                .filter(|(_, value)| !value.is_infinite())
                .collect(),
        }
    }

    /// The cells that have a value, each with it.
    pub fn values(&self) -> &[(Cell, f64)] {
        &self.values
    }

    pub(super) fn draw(&self, svg: &mut Svg, canvas: &Canvas<'_>) -> Result<(), Error> {
        let scale = Scale::over(&self.name, self.values.iter().map(|&(_, value)| value))?;
        let shade = |value| ((scale.share(value) * f64::from(SHADES)) as u8).min(SHADES - 1);
        for (shade, patch) in canvas.patches(
            self.values
                .iter()
                .map(|&(cell, value)| (cell, shade(value))),
        )? {
            svg.path(&patch, &paint(shade));
        }

        let (left, top) = (
            canvas.top_left[0] + canvas.size[0] + 20.0,
            canvas.top_left[1],
        );
        let y = |share: f64| top + bar_height(canvas) * (1.0 - share);
        for shade in 0..SHADES {
            let [low, high] = [shade, shade + 1].map(|edge| y(f64::from(edge) / f64::from(SHADES)));
            svg.rectangle([left, high], [left + 16.0, low], &paint(shade));
        }
        for mark in scale.marks(8, 0.0) {
            let y = y(scale.share(mark));
            svg.line([left + 16.0, y], [left + 20.0, y], &stroke(MUTED, 1.0));
            svg.text([left + 24.0, y], Anchor::Start, &caption(), &figure(mark));
        }
        let [x, y] = [left + 76.0, y(0.5)];
        let upright = format!(r#"{} transform="rotate(-90 {x:.1} {y:.1})""#, fill(INK));
        svg.text(
            [x, y],
            Anchor::Middle,
            &upright,
            &shorten(&self.name, (bar_height(canvas) / 6.0) as usize),
        );
        Ok(())
    }
}

pub(super) fn bar_height(canvas: &Canvas<'_>) -> f64 {
    canvas.size[1].max(240.0)
}

/// A thin stroke of the same colour hides the seams between patches.
fn paint(shade: u8) -> String {
    let colour: Color = VIRIDIS.eval_rational(shade.into(), SHADES.into());
    let colour = format!("#{colour:x}");
    format!("{} {}", fill(&colour), stroke(&colour, 0.6))
}
