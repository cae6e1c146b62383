//! A run as one HTML page.

mod data;
mod vlq;

use sectorflow_formats::basemap::Basemap;
use sectorflow_formats::run::Run;

use crate::Error;
use crate::palette::{
    AIRSPACE, BORDER, CHOSEN, CLOSED, COAST, DETOUR, FUEL, HOLDING, INK, LAND, LOADS, MUTED,
    NO_FLY, PAPER, REDUCED, RULE, SEA, WAITING,
};

/// The page's modules, each after those it imports.
const MODULES: [&str; 21] = [
    include_str!("page/dom.js"),
    include_str!("page/data.js"),
    include_str!("page/run.js"),
    include_str!("page/counts.js"),
    include_str!("page/words.js"),
    include_str!("page/camera.js"),
    include_str!("page/gestures.js"),
    include_str!("page/airspace-layer.js"),
    include_str!("page/labels.js"),
    include_str!("page/traffic-layer.js"),
    include_str!("page/picking.js"),
    include_str!("page/plot.js"),
    include_str!("page/widgets.js"),
    include_str!("page/obstacles.js"),
    include_str!("page/delay-chart.js"),
    include_str!("page/overview-panel.js"),
    include_str!("page/flight-panel.js"),
    include_str!("page/sector-panel.js"),
    include_str!("page/airport-panel.js"),
    include_str!("page/surround.js"),
    include_str!("page/main.js"),
];

/// One self-contained page that replays a run. It loads nothing, so it works offline.
///
/// ```
/// use sectorflow_draw::Replay;
/// use sectorflow_formats::run::{Airspace, Region, Run};
/// use sectorflow_formats::{Text, basemap::Basemap};
///
/// let run = Run::new("direct", "order", Airspace::H3(Region::new(3, [0.0, 40.0, 10.0, 50.0])));
/// let basemap = Basemap::parse(&Text::from(r#"{
///     "type": "Feature",
///     "properties": { "name": "Geneva" },
///     "geometry": { "type": "Point", "coordinates": [6.1, 46.2] }
/// }"#))?;
/// assert!(Replay::new(&run).basemap(&basemap).to_html()?.contains("Geneva"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Replay<'a> {
    run: &'a Run,
    basemap: Option<&'a Basemap>,
}

impl<'a> Replay<'a> {
    /// A replay with no basemap.
    pub fn new(run: &'a Run) -> Self {
        Self { run, basemap: None }
    }

    /// Draws outlines under a run on the globe.
    pub fn basemap(self, basemap: &'a Basemap) -> Self {
        Self {
            basemap: Some(basemap),
            ..self
        }
    }

    /// Writes the page.
    ///
    /// # Errors
    /// If the run fails its [check](Run::check), or has a basemap and is not on the globe.
    pub fn to_html(&self) -> Result<String, Error> {
        // Only names hold `<`, and without it nothing can end the element that the data is in.
        let data = data::encode(self.run, self.basemap)?.replace('<', "\\u003c");
        // Joined into one module they share a scope, which is all that their imports ask for.
        let lines = MODULES
            .iter()
            .flat_map(|module| module.lines())
            .filter(|line| !line.starts_with("import "));
        let script = lines.collect::<Vec<_>>().join("\n");
        let style = colours() + include_str!("page/style.css");
        // The data goes in last, so that no name is taken for one of these slots.
        Ok(include_str!("page/index.html")
            .replacen("/* style */", &style, 1)
            .replacen("/* script */", &script, 1)
            .replacen("/* data */", &data, 1))
    }
}

/// The page of a [`Replay`] with no basemap.
///
/// # Errors
/// If the run fails its [check](Run::check).
pub fn to_html(run: &Run) -> Result<String, Error> {
    Replay::new(run).to_html()
}

/// The palette as CSS variables.
fn colours() -> String {
    let colours = [
        ("ink", INK),
        ("muted", MUTED),
        ("paper", PAPER),
        ("rule", RULE),
        ("airspace", AIRSPACE),
        ("border", BORDER),
        ("no-fly", NO_FLY),
        ("sea", SEA),
        ("land", LAND),
        ("coast", COAST),
        ("closed", CLOSED),
        ("reduced", REDUCED),
        ("waiting", WAITING),
        ("holding", HOLDING),
        ("detour", DETOUR),
        ("fuel", FUEL),
        ("chosen", CHOSEN),
        ("load-0", LOADS[0].0),
        ("load-1", LOADS[1].0),
        ("load-2", LOADS[2].0),
        ("load-3", LOADS[3].0),
    ];
    let variables = colours.map(|(name, colour)| format!("--{name}: {colour};"));
    format!(":root {{ {} }}\n", variables.join(" "))
}
