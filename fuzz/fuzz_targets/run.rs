//! Saved runs, read, written back and drawn.

#![no_main]

use libfuzzer_sys::fuzz_target;
use sectorflow::draw::{self, Picture};
use sectorflow::formats::Text;
use sectorflow::formats::run::{Airspace, Run};
use sectorflow_fuzz::readers::check;

fuzz_target!(|bytes: &[u8]| {
    let Some(run) = check(bytes, Run::parse) else {
        return;
    };
    let mut json = Vec::new();
    run.write(&mut json).unwrap();
    assert_eq!(Run::parse(&Text::decode(json).unwrap()).unwrap(), run);

    // A large airspace is only slow to draw.
    let is_small = match &run.airspace {
        Airspace::Grid(grid) => grid.width().max(grid.height()) < 100,
        Airspace::H3(region) => region.resolution < 2,
        _ => false,
    };
    if is_small {
        // Any of these may refuse the run, but none may panic.
        let _ = (
            draw::to_csv(&run),
            draw::to_html(&run),
            draw::to_geojson(&run),
        );
        if let Ok(svg) = Picture::new(&run).to_svg() {
            roxmltree::Document::parse(&svg).expect("a picture is well-formed XML");
        }
    }
});
