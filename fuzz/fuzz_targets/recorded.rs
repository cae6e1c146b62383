//! Recorded weather.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use sectorflow::Grid;
use sectorflow::formats::recorded;
use sectorflow::weather::Recorded;
use sectorflow_fuzz::readers::check;

static GRID: LazyLock<Grid> = LazyLock::new(|| Grid::square(8, 8).min([-2, -2]).build().unwrap());

fuzz_target!(|bytes: &[u8]| {
    if let Some(frames) = check(bytes, |text| recorded::parse(text, &GRID)) {
        Recorded::new(frames).expect("what was read can be played");
    }
});
