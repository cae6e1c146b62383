//! Moving AI scenarios.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::movingai::Map;
use sectorflow_fuzz::readers::check;

static MAP: LazyLock<Map> =
    LazyLock::new(|| Map::parse(&"height 2\nwidth 3\nmap\n.T.\n...".into()).unwrap());

fuzz_target!(|bytes: &[u8]| {
    check(bytes, |text| MAP.parse_pairs(text));
});
