//! GRIB2: its messages, times and grids, which are read here, and its packings, which the grib crate reads.

#![no_main]

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::globe::RadarReader;
use sectorflow_fuzz::readers::GLOBE;

fuzz_target!(|bytes: &[u8]| {
    let series = || RadarReader::without_spacing(20.0).series(&(&*GLOBE).into());
    if let Ok(once) = series().decode(bytes) {
        let twice = series().decode(bytes).unwrap().decode(bytes).unwrap();
        assert_eq!(once.finish().unwrap(), twice.finish().unwrap());
    }
});
