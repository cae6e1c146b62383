//! The little of SVG that the drawings need.

use std::fmt::{self, Display};

use crate::palette::{INK, MUTED, PAPER};
use crate::text::{escape, shorten};

/// An `[x, y]` with `y` growing downwards.
pub(crate) type Point = [f64; 2];

/// The blank border of a drawing.
pub(crate) const MARGIN: f64 = 24.0;
/// The height that the title and the line under it take.
pub(crate) const HEADING: f64 = 76.0;

/// The outline of a `<path>`, to a tenth of a unit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path(Vec<Step>);

/// Places are in tenths, so that relative steps add up exactly.
#[derive(Clone, Copy, Debug)]
enum Step {
    Move([i64; 2]),
    Line([i64; 2]),
    Close,
}

impl Path {
    pub(crate) fn line(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.0
            .extend(points.into_iter().enumerate().map(|(index, point)| {
                // The clamp keeps the difference of two places within an i64.
                let place = point.map(|value| (value.clamp(-1e15, 1e15) * 10.0).round() as i64);
                if index == 0 {
                    Step::Move(place)
                } else {
                    Step::Line(place)
                }
            }));
        self
    }

    pub(crate) fn ring(self, points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = self.line(points);
        path.0.push(Step::Close);
        path
    }

    pub(crate) fn rectangle(self, [left, top]: Point, [right, bottom]: Point) -> Self {
        self.ring([[left, top], [right, top], [right, bottom], [left, bottom]])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Paths are most of a picture's bytes, so they leave out every character that SVG lets them.
impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut at, mut last_command) = ([0, 0], "");
        for &step in &self.0 {
            let (command, place, from) = match step {
                Step::Move(place) => ("M", place, [0, 0]),
                Step::Line(place) => ("l", place, at),
                Step::Close => {
                    last_command = "z";
                    f.write_str(last_command)?;
                    continue;
                }
            };
            let is_implied = command == "l" && last_command == "l";
            f.write_str(if is_implied { "" } else { command })?;
            for axis in 0..2 {
                let tenths = place[axis] - from[axis];
                let before = match tenths {
                    ..0 => "-",
                    _ if axis == 1 || is_implied => " ",
                    _ => "",
                };
                match [tenths.abs() / 10, tenths.abs() % 10] {
                    [whole, 0] => write!(f, "{before}{whole}")?,
                    [0, tenth] => write!(f, "{before}.{tenth}")?,
                    [whole, tenth] => write!(f, "{before}{whole}.{tenth}")?,
                }
            }
            (at, last_command) = (place, command);
        }
        Ok(())
    }
}

/// Which part of a text lies at its point.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// The attributes of a filled shape.
pub(crate) fn fill(colour: impl Display) -> String {
    format!(r#"fill="{colour}""#)
}

/// The attributes of a line.
pub(crate) fn stroke(colour: impl Display, width: f64) -> String {
    format!(r#"stroke="{colour}" stroke-width="{width:.1}""#)
}

/// The attributes of small print.
pub(crate) fn caption() -> String {
    format!(r#"font-size="12" {}"#, fill(MUTED))
}

/// A drawing in progress. Only [`text`](Self::text) and [`finish`](Self::finish) may be given names from input.
#[derive(Debug, Default)]
pub(crate) struct Svg(String);

impl Svg {
    pub(crate) fn markup(&mut self, markup: &str) {
        self.0.push_str(markup);
        self.0.push('\n');
    }

    /// Draws a path, unless it is empty, and says whether it did.
    pub(crate) fn path(&mut self, path: &Path, style: &str) -> bool {
        if !path.is_empty() {
            self.markup(&format!(r#"<path {style} d="{path}"/>"#));
        }
        !path.is_empty()
    }

    pub(crate) fn line(&mut self, from: Point, to: Point, style: &str) {
        self.path(&Path::default().line([from, to]), style);
    }

    pub(crate) fn rectangle(&mut self, top_left: Point, bottom_right: Point, style: &str) {
        self.path(&Path::default().rectangle(top_left, bottom_right), style);
    }

    /// Writes one line of text, centred on `y`.
    pub(crate) fn text(&mut self, [x, y]: Point, anchor: Anchor, style: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        self.markup(&format!(
            r#"<text x="{x:.1}" y="{y:.1}" dy=".35em"{anchor} {style}>{}</text>"#,
            escape(text)
        ));
    }

    /// The whole document, under a title and a line of notes.
    pub(crate) fn finish(mut self, [width, height]: Point, title: &str, note: &str) -> String {
        let fit =
            |text, size: f64| shorten(text, ((width - 2.0 * MARGIN) / (0.46 * size)) as usize);
        let bold = format!(r#"font-size="19" font-weight="bold" {}"#, fill(INK));
        self.text([MARGIN, 30.0], Anchor::Start, &bold, &fit(title, 19.0));
        self.text(
            [MARGIN, 54.0],
            Anchor::Start,
            &fill(MUTED),
            &fit(note, 13.0),
        );
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="none" stroke-linecap="round" stroke-linejoin="round">
<title>{}</title>
<rect width="100%" height="100%" fill="{PAPER}"/>
{}</svg>
"#,
            escape(title),
            self.0
        )
    }
}

#[cfg(test)]
mod tests {
    use super::Path;

    #[test]
    fn a_path_is_written_in_short_relative_steps() {
        let ring = Path::default().ring([[1.0, -2.5], [1.5, -3.0], [11.5, -3.0]]);
        let path = ring.line([[0.0, 0.0], [-0.04, 0.26]]);
        assert_eq!(path.to_string(), "M1-2.5l.5-.5 10 0zM0 0l0 .3");
    }
}
