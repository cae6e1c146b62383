//! The readers of data files. The first byte picks one, and the rest is its file.
//!
//! None may panic, blame a line that the file lacks, or read the file
//! differently once it is saved as Windows saves Unicode text.
//! Start from the samples: `cargo fuzz run -s none readers fuzz/corpus/readers fuzz/seeds/readers`.

#![no_main]

use std::collections::HashSet;
use std::fmt::Debug;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use sectorflow_formats::globe::{
    Airports, Clock, RadarReader, Schedule, ScheduleReader, SectorReader,
};
use sectorflow_formats::movingai::Map;
use sectorflow_formats::{Error, Text, recorded};
use sectorflow_graph::{Bounds, Grid, H3Airspace, Network};

static GLOBE: LazyLock<H3Airspace> = LazyLock::new(|| H3Airspace::new(Bounds::GLOBE, 0).unwrap());
static NETWORK: LazyLock<Network> = LazyLock::new(|| Network::new(GLOBE.clone()).unwrap());
static GRID: LazyLock<Grid> = LazyLock::new(|| Grid::square(8, 8).min([-2, -2]).build().unwrap());
static MAP: LazyLock<Map> =
    LazyLock::new(|| Map::parse(&"height 2\nwidth 3\nmap\n.T.\n...".into()).unwrap());
static AIRPORTS: LazyLock<Airports> = LazyLock::new(|| {
    let table =
        "iata,lat,lon,tz\nJFK,40.6,-73.8,America/New_York\nAPW,-13.8,-172,Pacific/Apia\nX,0,0,";
    Airports::parse(&table.into()).unwrap()
});

fuzz_target!(|bytes: &[u8]| {
    let Some((reader, Ok(text))) = bytes
        .split_first()
        .map(|(first, rest)| (first, Text::decode(rest)))
    else {
        return;
    };
    let clock = Clock::new("2023-01-01T00:00Z".parse().unwrap(), 3.0).unwrap();
    match reader {
        b'm' => check(&text, Map::parse),
        b'p' => check(&text, |text| MAP.parse_pairs(text)),
        b'w' => check(&text, |text| recorded::parse(text, &GRID)),
        b'a' => check(&text, Airports::parse),
        b'r' => check(&text, |text| {
            let frames = RadarReader::new(22.5, 20.0)
                .reduced_at(10.0)
                .parse(text, &GLOBE)?
                .by_tick(clock);
            assert!(frames.is_sorted_by(|a, b| a.0 < b.0));
            Ok(frames)
        }),
        b's' => check(&text, |text| {
            ScheduleReader::new(clock)
                .parse(text, &AIRPORTS, &GLOBE)
                .inspect(assert_unique_ids)
        }),
        b'g' => check(&text, |text| {
            let named = SectorReader::new("name")
                .capacity("limit")
                .parse(text, &GLOBE)?;
            Ok(named
                .to_sectors(&NETWORK, 1)
                .expect("no cell is in two sectors"))
        }),
        _ => {}
    }
});

fn check<T: PartialEq + Debug>(text: &Text, read: impl Fn(&Text) -> Result<T, Error>) {
    let outcome = read(text);
    if let Some(line) = outcome.as_ref().err().and_then(Error::line) {
        assert!((1..=text.as_str().split('\n').count() as u64).contains(&line));
    }
    let windows = format!("\u{feff}{}", text.as_str().replace('\n', "\r\n"));
    let saved = Text::decode(Vec::from_iter(
        windows.encode_utf16().flat_map(u16::to_le_bytes),
    ))
    .unwrap();
    let message = |error: Error| error.to_string();
    assert_eq!(outcome.map_err(message), read(&saved).map_err(message));
}

fn assert_unique_ids(schedule: &Schedule) {
    let ids: HashSet<_> = schedule
        .flights()
        .iter()
        .map(|flight| flight.id())
        .collect();
    assert_eq!(ids.len(), schedule.flights().len());
}
