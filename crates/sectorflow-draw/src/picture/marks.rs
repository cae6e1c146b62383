//! The symbols on a map, and the labels beside them.

use std::ops::Range;

use crate::palette::{INK, MUTED, PAPER};
use crate::polygon::regular;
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

pub(super) fn circle(path: Path, centre: Point, radius: f64) -> Path {
    let corners = (4.0 * radius).clamp(8.0, 40.0);
    path.ring(regular(centre, radius, corners as u32))
}

pub(super) fn square(path: Path, [x, y]: Point, radius: f64) -> Path {
    let half = 0.75 * radius;
    path.rectangle([x - half, y - half], [x + half, y + half])
}

pub(super) fn cross(path: Path, [x, y]: Point, radius: f64) -> Path {
    let arm = 0.8 * radius;
    path.line([[x - arm, y - arm], [x + arm, y + arm]])
        .line([[x - arm, y + arm], [x + arm, y - arm]])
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

/// Adds a mark of some radius to a path.
pub(super) type Mark = fn(Path, Point, f64) -> Path;

/// The attributes of a filled mark with a white edge, which sets it off from what lies under it.
pub(super) fn cased(colour: &str, casing: f64) -> String {
    format!(
        r#"{} {} paint-order="stroke""#,
        fill(colour),
        stroke(PAPER, casing)
    )
}

/// How much a label stands out.
#[derive(Clone, Copy, Debug)]
pub(super) enum Weight {
    /// A flight or an airport.
    Bold,
    /// A node, or a point of the basemap.
    Light,
    /// An area of the basemap, written across its point.
    Area,
}

/// Places labels greedily, so that none covers an earlier one or an axis, or leaves the page.
#[derive(Debug)]
pub(super) struct Labels {
    /// From the left of the map to the right of the page.
    room: Range<f64>,
    bottom: f64,
    /// The centre and half the size of each box.
    taken: Vec<[Point; 2]>,
}

impl Labels {
    pub(super) fn new(room: Range<f64>, bottom: f64) -> Self {
        Self {
            room,
            bottom,
            taken: Vec::new(),
        }
    }

    /// Keeps labels off a mark.
    pub(super) fn avoid(&mut self, [x, y]: Point, radius: f64) {
        self.taken.push([[x, y], [0.7 * radius; 2]]);
    }

    /// Writes a label on the first free side of a mark, or nowhere.
    pub(super) fn place(
        &mut self,
        svg: &mut Svg,
        at: Point,
        radius: f64,
        text: &str,
        weight: Weight,
    ) {
        let (size, font, colour) = match weight {
            Weight::Bold => (11.5, r#"font-weight="bold" "#, INK),
            Weight::Light => (10.5, "", MUTED),
            Weight::Area => (12.0, r#"font-style="italic" "#, MUTED),
        };
        let (text, [x, y]) = (shorten(text, 26), at);
        let half = [width(&text, size) / 2.0 + 1.0, 6.5];
        let [across, down] = half.map(|length| length + radius + 1.5);
        let is_free = |centre: &Point| {
            let apart = |[other, reach]: &[Point; 2]| {
                (0..2).any(|i| (centre[i] - other[i]).abs() >= half[i] + reach[i])
            };
            (self.room.start + half[0]..self.room.end - half[0]).contains(&centre[0])
                && centre[1] + half[1] <= self.bottom
                && self.taken.iter().all(apart)
        };
        let sides = [
            [x, y - down],
            [x, y + down],
            [x + across, y],
            [x - across, y],
        ];
        let middle = matches!(weight, Weight::Area).then_some(at);
        if let Some(centre) = middle.into_iter().chain(sides).find(is_free) {
            let style = format!(r#"font-size="{size}" {font}{}"#, cased(colour, 3.0));
            svg.text(centre, Anchor::Middle, &style, &text);
            self.taken.push([centre, half]);
        }
    }
}
