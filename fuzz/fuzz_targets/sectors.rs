//! GeoJSON outlines of sectors.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use sectorflow::Network;
use sectorflow::formats::globe::SectorReader;
use sectorflow_fuzz::readers::{GLOBE, check};

static NETWORK: LazyLock<Network> = LazyLock::new(|| Network::new(GLOBE.clone()).unwrap());

fuzz_target!(|bytes: &[u8]| {
    let mut reader = SectorReader::new("name").capacity("limit");
    if bytes.windows(3).any(|word| word == b"low") {
        reader = reader.floor_property("low").ceiling_property("high");
    }
    if let Some(named) = check(bytes, |text| reader.parse(text, &GLOBE)) {
        named
            .to_sectors(&NETWORK, 1)
            .expect("no cell is in two sectors at one height");
    }
});
