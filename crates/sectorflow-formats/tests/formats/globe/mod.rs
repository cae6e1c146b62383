mod airports;
#[cfg(feature = "grib")]
mod grib;
mod heights;
mod radar;
mod schedules;
mod sectors;
mod times;

use sectorflow_formats::globe::Geography;
use sectorflow_graph::{Bounds, H3Airspace, LatLon, Waypoints};

fn place(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn airspace([west, south, east, north]: [f64; 4], resolution: u8) -> H3Airspace {
    let bounds = Bounds::new(place(south, west), place(north, east)).unwrap();
    H3Airspace::new(bounds, resolution).unwrap()
}

/// A network of nodes at these latitudes and longitudes.
fn nodes(places: &[[f64; 2]]) -> (Waypoints, Geography) {
    let mut builder = Waypoints::builder();
    for (index, &[lat, lon]) in places.iter().enumerate() {
        builder
            .add_node(&index.to_string(), place(lat, lon))
            .unwrap();
    }
    let waypoints = builder.build().unwrap();
    let geography = Geography::of_waypoints(&waypoints).unwrap();
    (waypoints, geography)
}

#[track_caller]
fn assert_says(account: &[String], words: &str) {
    assert!(
        account.iter().any(|line| line.contains(words)),
        "{account:#?} lacks {words:?}"
    );
}
