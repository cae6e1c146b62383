//! Radar tables, with their dates and times.

#![no_main]

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::globe::RadarReader;
use sectorflow_fuzz::readers::{GLOBE, check, clock};

fuzz_target!(|bytes: &[u8]| {
    let reader = RadarReader::new(22.5, 20.0).reduced_at(10.0);
    let frames = check(bytes, |text| {
        Ok(reader.parse(text, &GLOBE)?.by_tick(clock()))
    });
    assert!(frames.unwrap_or_default().is_sorted_by(|a, b| a.0 < b.0));
});
