use super::marks::Mark;
use crate::palette::{AIRSPACE, INK};
use crate::svg::{Anchor, MARGIN, Path, Svg, fill};
use crate::text::width;

const ROW: f64 = 24.0;

/// What a key of the legend shows.
#[derive(Debug)]
pub(super) enum Sample {
    Area,
    Line,
    Mark(Mark),
}

/// The keys to what a picture shows, gathered as it is drawn so that it lists nothing else.
#[derive(Debug, Default)]
pub(super) struct Legend(Vec<(Sample, String, String)>);

impl Legend {
    pub(super) fn add(&mut self, sample: Sample, style: String, label: impl Into<String>) {
        self.0.push((sample, style, label.into()));
    }

    /// Sets the keys in rows from `top`, the topmost layer first, and returns where they end.
    pub(super) fn finish(self, svg: &mut Svg, top: f64, page_width: f64) -> f64 {
        let [mut x, mut y] = [MARGIN, top + ROW / 2.0];
        for (sample, style, label) in self.0.into_iter().rev() {
            let length = 28.0 + width(&label, 13.0);
            if x > MARGIN && x + length > page_width - MARGIN {
                [x, y] = [MARGIN, y + ROW];
            }
            match sample {
                Sample::Area => {
                    for style in [&fill(AIRSPACE), &style] {
                        svg.rectangle([x + 3.0, y - 7.0], [x + 21.0, y + 7.0], style);
                    }
                }
                Sample::Line => svg.line([x + 1.0, y], [x + 21.0, y], &style),
                Sample::Mark(mark) => {
                    _ = svg.path(&mark(Path::default(), [x + 13.0, y], 6.0), &style)
                }
            }
            svg.text([x + 28.0, y], Anchor::Start, &fill(INK), &label);
            x += length + 14.0;
        }
        y + ROW / 2.0
    }
}
