//! Latitudes and longitudes in tables.

use sectorflow_graph::LatLon;

use super::{Column, Row, Spellings};
use crate::Error;

pub(crate) const LAT: Spellings<'_> = &["lat", "latitude", "latitude_deg"];
pub(crate) const LON: Spellings<'_> = &["lon", "longitude", "lng", "long", "longitude_deg"];

/// The row's latitude and longitude as written. Weather models count longitude from 0 to 360.
pub(crate) fn degrees(row: Row<'_>, lat: Column, lon: Column) -> Result<[f64; 2], Error> {
    Ok([
        row.number(lat, "a latitude in degrees, from -90 to 90", -90.0..=90.0)?,
        row.number(
            lon,
            "a longitude in degrees, from -180 to 360",
            -180.0..=360.0,
        )?,
    ])
}

/// The place at a latitude and any longitude; `None` past a pole.
pub(crate) fn wrapped([lat, lon]: [f64; 2]) -> Option<LatLon> {
    LatLon::new(lat, lon - 360.0 * (lon / 360.0).round()).ok()
}
