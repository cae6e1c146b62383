//! A run as one HTML page.

mod data;

use sectorflow_formats::run::Run;

use crate::Error;
use crate::palette::{
    AHEAD, AIRSPACE, BORDER, CLOSED, INK, LOADS, MUTED, NO_FLY, PAPER, PICKED, REDUCED, RULE,
};

/// The page's modules, each after those it imports.
const MODULES: [&str; 10] = [
    include_str!("page/dom.js"),
    include_str!("page/run.js"),
    include_str!("page/words.js"),
    include_str!("page/camera.js"),
    include_str!("page/ground.js"),
    include_str!("page/sky.js"),
    include_str!("page/plot.js"),
    include_str!("page/panel.js"),
    include_str!("page/gestures.js"),
    include_str!("page/main.js"),
];

/// One self-contained page that replays the run. It loads nothing, so it works offline.
///
/// # Errors
/// If the run fails its [check](Run::check).
pub fn to_html(run: &Run) -> Result<String, Error> {
    // Only names hold `<`, and without it nothing can end the element that the data is in.
    let data = data::encode(run)?.replace('<', "\\u003c");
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

fn colours() -> String {
    let [light, busy, full, overloaded] = LOADS.map(|(colour, _)| colour);
    format!(
        ":root {{ --ink: {INK}; --muted: {MUTED}; --paper: {PAPER}; --rule: {RULE}; --airspace: {AIRSPACE}; \
         --border: {BORDER}; --no-fly: {NO_FLY}; --closed: {CLOSED}; --reduced: {REDUCED}; --ahead: {AHEAD}; \
         --picked: {PICKED}; --load-0: {light}; --load-1: {busy}; --load-2: {full}; --load-3: {overloaded}; }}\n"
    )
}
