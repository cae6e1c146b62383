//! The colours of every drawing.
//!
//! A hue has one meaning: amber and red for weather, as on a radar; violet for sector load; teal
//! for delay; magenta for fuel; blue for what the reader chose. The steps of a hue differ in
//! lightness and the meanings in shape, so colour-blind readers lose nothing.

pub(crate) const INK: &str = "#16202c";
pub(crate) const MUTED: &str = "#5b6878";
pub(crate) const PAPER: &str = "#ffffff";
pub(crate) const RULE: &str = "#dde2e8";
pub(crate) const AIRSPACE: &str = "#f7f8f9";
pub(crate) const BORDER: &str = "#aab4c0";
pub(crate) const NO_FLY: &str = "#6b7280";

pub(crate) const SEA: &str = "#e4edf1";
pub(crate) const LAND: &str = "#fbfaf6";
pub(crate) const COAST: &str = "#a59c88";

pub(crate) const CLOSED: &str = "#cf3018";
pub(crate) const REDUCED: &str = "#fbc94e";

pub(crate) const WAITING: &str = "#2fb5ac";
pub(crate) const HOLDING: &str = "#04524f";
pub(crate) const DETOUR: &str = "#b5e6e0";

pub(crate) const FUEL: &str = "#b8128a";
pub(crate) const CHOSEN: &str = "#0a58f0";

/// The shades of a sector's load, from light to overloaded, each with its words for a legend.
pub(crate) const LOADS: [(&str, &str); 4] = [
    ("#e0d7f5", "Sector over half full"),
    ("#c3b4ea", "Sector over 80% full"),
    ("#9c85d8", "Sector at capacity"),
    ("#6440b0", "Sector overloaded"),
];

/// The bars of a chart, in turn: Okabe and Ito's set for colour-blind readers.
pub(crate) const SERIES: [&str; 6] = [
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
];
