mod radar;
mod schedules;
mod sectors;

use sectorflow_graph::{Bounds, H3Airspace, LatLon};

fn place(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn airspace([west, south, east, north]: [f64; 4], resolution: u8) -> H3Airspace {
    let bounds = Bounds::new(place(south, west), place(north, east)).unwrap();
    H3Airspace::new(bounds, resolution).unwrap()
}
