//! Tables of airports.

#![no_main]

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::globe::Airports;
use sectorflow_fuzz::readers::check;

fuzz_target!(|bytes: &[u8]| {
    check(bytes, Airports::parse);
});
