//! Schedules, with their dates and local times.

#![no_main]

use std::collections::HashSet;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use sectorflow::formats::globe::{Airports, ScheduleReader, SpeedFrom};
use sectorflow_fuzz::readers::{GLOBE, check, clock};

static AIRPORTS: LazyLock<Airports> = LazyLock::new(|| {
    let table =
        "iata,lat,lon,tz\nJFK,40.6,-73.8,America/New_York\nAPW,-13.8,-172,Pacific/Apia\nX,0,0,";
    Airports::parse(&table.into()).unwrap()
});

fuzz_target!(|bytes: &[u8]| {
    let mut reader = ScheduleReader::new(clock()).cruise_levels(true);
    if bytes.windows(8).any(|word| word == b"air_time") {
        reader = reader.speed_from(SpeedFrom::AirTime).skip_cancelled(true);
    }
    if let Some(schedule) = check(bytes, |text| reader.parse(text, &AIRPORTS, &GLOBE)) {
        let mut ids = HashSet::new();
        assert!(
            schedule
                .flights()
                .iter()
                .all(|flight| ids.insert(flight.id()))
        );
    }
});
