//! The symbols on a map, and the labels beside them.

use crate::palette::{INK, PAPER};
use crate::svg::{Anchor, Path, Point, Svg, fill, stroke};
use crate::text::{shorten, width};

/// One side of an aeroplane that points along `x`, from nose to tail.
const AIRCRAFT: [Point; 9] = [
    [1.15, 0.0],
    [0.9, 0.17],
    [0.3, 0.17],
    [-0.35, 1.05],
    [-0.58, 1.05],
    [-0.28, 0.17],
    [-0.72, 0.14],
    [-1.05, 0.48],
    [-1.0, 0.0],
];
/// The same for an arrowhead, which stays legible where an aeroplane would blur.
const DART: [Point; 3] = [[1.1, 0.0], [-0.8, 0.75], [-0.4, 0.0]];

pub(super) fn circle(path: Path, [x, y]: Point, radius: f64) -> Path {
    let corners = if radius < 4.0 { 8 } else { 20 };
    path.ring((0..corners).map(|corner| {
        let (sin, cos) =
            libm::sincos(std::f64::consts::TAU * f64::from(corner) / f64::from(corners));
        [x + radius * cos, y + radius * sin]
    }))
}

pub(super) fn diamond(path: Path, [x, y]: Point, radius: f64) -> Path {
    path.ring([
        [x, y - radius],
        [x + radius, y],
        [x, y + radius],
        [x - radius, y],
    ])
}

/// An aircraft that points along `heading`, or east if that has no length.
pub(super) fn aircraft(path: Path, [x, y]: Point, radius: f64, heading: Point) -> Path {
    let length = libm::hypot(heading[0], heading[1]);
    let [cos, sin] = if length > 0.0 {
        heading.map(|part| part / length * radius)
    } else {
        [radius, 0.0]
    };
    let side: &[Point] = if radius < 5.0 { &DART } else { &AIRCRAFT };
    let other_side = side[1..side.len() - 1]
        .iter()
        .rev()
        .map(|&[along, across]| [along, -across]);
    let outline = side.iter().copied().chain(other_side);
    path.ring(outline.map(|[along, across]| {
        [
            x + along * cos - across * sin,
            y + along * sin + across * cos,
        ]
    }))
}

/// Places labels so that none covers another, or leaves the page.
#[derive(Debug)]
pub(super) struct Labels {
    page_width: f64,
    taken: Vec<[Point; 2]>,
}

impl Labels {
    pub(super) fn new(page_width: f64) -> Self {
        Self {
            page_width,
            taken: Vec::new(),
        }
    }

    /// Keeps labels off a mark.
    pub(super) fn avoid(&mut self, [x, y]: Point, radius: f64) {
        self.taken.push([[x, y], [0.7 * radius; 2]]);
    }

    /// Writes a name on the first free side of a mark, or nowhere.
    pub(super) fn place(&mut self, svg: &mut Svg, [x, y]: Point, radius: f64, name: &str) {
        let name = shorten(name, 16);
        let half = [width(&name, 11.5) / 2.0 + 1.0, 6.5];
        let [across, down] = half.map(|length| length + radius + 2.5);
        let is_free = |centre: &Point| {
            let apart = |[other, reach]: &[Point; 2]| {
                (0..2).any(|i| (centre[i] - other[i]).abs() >= half[i] + reach[i])
            };
            (half[0]..self.page_width - half[0]).contains(&centre[0])
                && self.taken.iter().all(apart)
        };
        if let Some(centre) = [
            [x, y - down],
            [x, y + down],
            [x + across, y],
            [x - across, y],
        ]
        .into_iter()
        .find(is_free)
        {
            let style = format!(
                r#"font-size="11.5" font-weight="bold" {} {} paint-order="stroke""#,
                fill(INK),
                stroke(PAPER, 3.0)
            );
            svg.text(centre, Anchor::Middle, &style, &name);
            self.taken.push([centre, half]);
        }
    }
}
