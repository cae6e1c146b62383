//! The colours of every drawing.
//!
//! Hues are from Okabe and Ito's set for colour-blind readers, and no meaning
//! rests on hue alone: marks also differ in shape, dash or lightness.

pub(crate) const INK: &str = "#16202c";
pub(crate) const MUTED: &str = "#5b6878";
pub(crate) const PAPER: &str = "#ffffff";
pub(crate) const RULE: &str = "#dde2e8";
pub(crate) const AIRSPACE: &str = "#f5f7f9";
pub(crate) const BORDER: &str = "#aab4c0";
pub(crate) const NO_FLY: &str = "#6b7280";
pub(crate) const CLOSED: &str = "#0072b2";
pub(crate) const REDUCED: &str = "#a5d5f2";
pub(crate) const AHEAD: &str = "#009e73";
pub(crate) const PICKED: &str = "#b5367f";

/// Sector load, from light to overloaded, each with its words for a legend.
pub(crate) const LOADS: [(&str, &str); 4] = [
    ("#fdf0d2", "1/3 full"),
    ("#f9d98f", "2/3 full"),
    ("#efb038", "full"),
    ("#d55e00", "overloaded"),
];

/// The bars of a chart, in turn.
pub(crate) const SERIES: [&str; 6] = [
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
];
