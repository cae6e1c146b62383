//! Moving AI maps.

#![no_main]

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::movingai::Map;
use sectorflow_fuzz::readers::check;

fuzz_target!(|bytes: &[u8]| {
    check(bytes, Map::parse);
});
