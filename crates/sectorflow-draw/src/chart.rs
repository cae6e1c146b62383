//! Charts that compare runs, with one panel for each measure.

use crate::Error;
use crate::palette::{BORDER, INK, PAPER, RULE, SERIES};
use crate::scale::Scale;
use crate::svg::{Anchor, HEADING, MARGIN, Path, Point, Svg, caption, fill, stroke};
use crate::text::{figure, shorten};

const PANEL_WIDTH: f64 = 432.0;
const PANEL_TITLE: f64 = 34.0;
const BAR_PITCH: f64 = 30.0;
const PLOT_HEIGHT: f64 = 200.0;

/// A value, and the interval that it is known to lie in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    value: f64,
    low: f64,
    high: f64,
}

impl Estimate {
    /// A value between `low` and `high`.
    pub fn within(value: f64, low: f64, high: f64) -> Self {
        Self { value, low, high }
    }

    fn has_interval(self) -> bool {
        self.low != self.high
    }
}

/// A value with no interval.
impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self::within(value, value, value)
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Axis {
    Bars(Vec<String>),
    Lines {
        name: String,
        places: Vec<f64>,
        mark: Option<(f64, String)>,
    },
}

/// An SVG chart of several measures, each in a panel with a scale that includes 0.
///
/// ```
/// use sectorflow_draw::{Chart, Estimate};
///
/// let chart = Chart::bars("Two policies", ["reserve", "ground"])
///     .note("Means of 20 seeds, with 95% intervals")
///     .measure("Mean delay", [Estimate::within(2.5, 2.1, 2.9), Estimate::within(7.0, 5.5, 8.5)])
///     .measure("Overloads", [0.0, 0.0]);
/// assert!(chart.to_svg()?.contains("Mean delay"));
/// assert!(chart.measure("Exposure", [1.0, f64::NAN]).to_svg().is_err());
/// # Ok::<(), sectorflow_draw::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Chart {
    title: String,
    note: String,
    axis: Axis,
    measures: Vec<(String, Vec<Estimate>)>,
}

impl Chart {
    fn new(title: String, axis: Axis) -> Self {
        Self {
            title,
            note: String::new(),
            axis,
            measures: Vec::new(),
        }
    }

    /// A chart with a bar for each name.
    pub fn bars(
        title: impl Into<String>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self::new(
            title.into(),
            Axis::Bars(names.into_iter().map(Into::into).collect()),
        )
    }

    /// A chart with a line through a point at each of `places`, along an axis called `axis`.
    pub fn lines(
        title: impl Into<String>,
        axis: impl Into<String>,
        places: impl IntoIterator<Item = f64>,
    ) -> Self {
        Self::new(
            title.into(),
            Axis::Lines {
                name: axis.into(),
                places: places.into_iter().collect(),
                mark: None,
            },
        )
    }

    /// Sets the line under the title. Say here what the intervals mean.
    pub fn note(self, note: impl Into<String>) -> Self {
        Self {
            note: note.into(),
            ..self
        }
    }

    /// Adds a panel, with one value for each bar or point.
    pub fn measure(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Estimate>>,
    ) -> Self {
        self.measures
            .push((name.into(), values.into_iter().map(Into::into).collect()));
        self
    }

    /// Rules and labels one place on the axis of a line chart. Bars have no such axis, and ignore it.
    pub fn mark(mut self, place: f64, label: impl Into<String>) -> Self {
        if let Axis::Lines { mark, .. } = &mut self.axis {
            *mark = Some((place, label.into()));
        }
        self
    }

    /// Draws the chart.
    ///
    /// # Errors
    /// If a number is not finite, or a measure has too many or too few values.
    pub fn to_svg(&self) -> Result<String, Error> {
        let (expected, panel_height) = match &self.axis {
            Axis::Bars(names) => (
                names.len(),
                PANEL_TITLE + BAR_PITCH * names.len() as f64 + 44.0,
            ),
            Axis::Lines { places, .. } => (places.len(), PANEL_TITLE + PLOT_HEIGHT + 64.0),
        };
        let mut svg = Svg::default();
        for (index, (name, values)) in self.measures.iter().enumerate() {
            if values.len() != expected {
                return Err(Error::Count {
                    name: name.clone(),
                    found: values.len(),
                    expected,
                });
            }
            let numbers = values
                .iter()
                .flat_map(|estimate| [estimate.value, estimate.low, estimate.high]);
            let scale = Scale::over(name, numbers.chain([0.0]))?;
            let left = MARGIN + PANEL_WIDTH * (index % 2) as f64;
            let top = HEADING + panel_height * (index / 2) as f64;
            let bold = format!(r#"font-size="14" font-weight="bold" {}"#, fill(INK));
            svg.text([left, top + 14.0], Anchor::Start, &bold, &shorten(name, 52));
            let panel = Panel {
                corner: [left, top + PANEL_TITLE],
                scale,
                values,
            };
            match &self.axis {
                Axis::Bars(names) => panel.bars(&mut svg, names),
                Axis::Lines { name, places, mark } => {
                    panel.line(&mut svg, name, places, mark.as_ref())?
                }
            }
        }
        let height = HEADING + panel_height * self.measures.len().div_ceil(2) as f64;
        Ok(svg.finish(
            [2.0 * (MARGIN + PANEL_WIDTH), height],
            &self.title,
            &self.note,
        ))
    }
}

struct Panel<'a> {
    corner: Point,
    scale: Scale,
    values: &'a [Estimate],
}

impl Panel<'_> {
    fn bars(&self, svg: &mut Svg, names: &[String]) {
        let [left, top] = self.corner;
        let (start, length) = (left + 92.0, PANEL_WIDTH - 92.0 - 84.0);
        let x = |value| start + length * self.scale.share(value);
        let bottom = top + BAR_PITCH * names.len() as f64;
        for mark in self.scale.marks(5, 0.0) {
            svg.line([x(mark), top], [x(mark), bottom], &rule(mark));
            svg.text(
                [x(mark), bottom + 12.0],
                Anchor::Middle,
                &caption(),
                &figure(mark),
            );
        }
        for (row, (name, estimate)) in names.iter().zip(self.values).enumerate() {
            let y = top + BAR_PITCH * (row as f64 + 0.5);
            svg.text(
                [start - 8.0, y],
                Anchor::End,
                &fill(INK),
                &shorten(name, 12),
            );
            svg.rectangle(
                [x(0.0), y - 9.0],
                [x(estimate.value), y + 9.0],
                &fill(SERIES[row % SERIES.len()]),
            );
            if estimate.has_interval() {
                let ends = [estimate.low, estimate.high].map(x);
                let whisker = Path::default().line(ends.map(|x| [x, y]));
                let whisker = ends
                    .iter()
                    .fold(whisker, |path, &x| path.line([[x, y - 4.0], [x, y + 4.0]]));
                svg.path(&whisker, &stroke(INK, 1.5));
            }
            let end = x(estimate.high.max(estimate.value).max(0.0));
            svg.text(
                [end + 7.0, y],
                Anchor::Start,
                &fill(INK),
                &figure(estimate.value),
            );
        }
    }

    fn line(
        &self,
        svg: &mut Svg,
        axis: &str,
        places: &[f64],
        mark: Option<&(f64, String)>,
    ) -> Result<(), Error> {
        let [left, top] = self.corner;
        let (start, length, bottom) = (left + 52.0, PANEL_WIDTH - 52.0 - 36.0, top + PLOT_HEIGHT);
        let across = Scale::over(axis, places.iter().copied().chain(mark.map(|mark| mark.0)))?;
        let x = |place| start + length * across.share(place);
        let y = |value| bottom - PLOT_HEIGHT * self.scale.share(value);
        for value in self.scale.marks(6, 0.0) {
            svg.line([start, y(value)], [start + length, y(value)], &rule(value));
            svg.text(
                [start - 10.0, y(value)],
                Anchor::End,
                &caption(),
                &figure(value),
            );
        }
        let finest = if places.iter().all(|place| place.fract() == 0.0) {
            1.0
        } else {
            0.0
        };
        for place in across.marks(10, finest) {
            svg.text(
                [x(place), bottom + 14.0],
                Anchor::Middle,
                &caption(),
                &figure(place),
            );
        }
        svg.text(
            [start + length / 2.0, bottom + 34.0],
            Anchor::Middle,
            &caption(),
            &shorten(axis, 56),
        );

        let mut points: Vec<_> = places
            .iter()
            .map(|&place| x(place))
            .zip(self.values)
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let whiskers = points
            .iter()
            .filter(|(_, estimate)| estimate.has_interval());
        let whiskers = whiskers.fold(Path::default(), |path, &(x, estimate)| {
            path.line([[x, y(estimate.low)], [x, y(estimate.high)]])
        });
        svg.path(&whiskers, &stroke(INK, 1.5));
        let line = points.iter().map(|&(x, estimate)| [x, y(estimate.value)]);
        svg.path(&Path::default().line(line.clone()), &stroke(SERIES[0], 2.0));
        let dots = line.fold(Path::default(), |path, point| path.line([point, point]));
        svg.path(&dots, &stroke(PAPER, 9.0));
        svg.path(&dots, &stroke(SERIES[0], 6.5));

        if let Some((place, label)) = mark {
            let dashed = format!(r#"{} stroke-dasharray="4 4""#, stroke(INK, 1.5));
            svg.line([x(*place), top], [x(*place), bottom], &dashed);
            let (anchor, gap) = if across.share(*place) < 0.5 {
                (Anchor::Start, 7.0)
            } else {
                (Anchor::End, -7.0)
            };
            svg.text(
                [x(*place) + gap, top + PLOT_HEIGHT / 2.0],
                anchor,
                &fill(INK),
                &shorten(label, 26),
            );
        }
        Ok(())
    }
}

fn rule(value: f64) -> String {
    stroke(if value == 0.0 { BORDER } else { RULE }, 1.0)
}
