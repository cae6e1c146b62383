//! Places on the Earth, taken as a sphere.

use crate::Error;
use crate::geometry::{chord, cross, dot};

/// The radius of the sphere with the Earth's area, which H3 uses too.
pub(crate) const RADIUS_KM: f64 = 6_371.007_180_918_475;

/// A place on the globe, in degrees north and east.
///
/// ```
/// use sectorflow_graph::LatLon;
///
/// assert_eq!(LatLon::new(41.0, -99.0)?.lon(), -99.0);
/// assert!(LatLon::new(-99.0, 41.0).is_err());
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::serialization::Degrees")
)]
pub struct LatLon {
    pub(crate) lat: f64,
    pub(crate) lon: f64,
}

impl LatLon {
    /// The place at this latitude and longitude.
    ///
    /// # Errors
    /// Unless the latitude is from -90 to 90 and the longitude from -180 to 180.
    pub fn new(lat: f64, lon: f64) -> Result<Self, Error> {
        for (axis, degrees, limit) in [("latitude", lat, 90.0), ("longitude", lon, 180.0)] {
            if !(-limit..=limit).contains(&degrees) {
                return Err(Error::Degrees {
                    axis,
                    degrees,
                    limit,
                });
            }
        }
        Ok(Self { lat, lon })
    }

    /// Degrees north of the equator.
    pub fn lat(self) -> f64 {
        self.lat
    }

    /// Degrees east of Greenwich.
    pub fn lon(self) -> f64 {
        self.lon
    }

    /// The great circle to another place, in kilometres.
    pub fn distance_km(self, other: Self) -> f64 {
        let [here, there] = [self, other].map(|place| place.on_sphere(1.0));
        arc_km(chord(here, there))
    }

    #[cfg(feature = "h3")]
    pub(crate) fn centre_of(cell: h3o::CellIndex) -> Self {
        let centre = h3o::LatLng::from(cell);
        Self {
            lat: centre.lat(),
            lon: centre.lng(),
        }
    }

    /// The place on a sphere of this radius, whose third axis runs to the north pole.
    pub(crate) fn on_sphere(self, radius: f64) -> [f64; 3] {
        let (sin_lat, cos_lat) = libm::sincos(self.lat.to_radians());
        let (sin_lon, cos_lon) = libm::sincos(self.lon.to_radians());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * radius)
    }
}

/// The length on the Earth of the arc over a chord of the unit sphere.
pub(crate) fn arc_km(chord: f64) -> f64 {
    2.0 * RADIUS_KM * libm::asin((chord / 2.0).min(1.0))
}

/// How far `to` lies east and north of `from`, on a sphere of radius `1 / curvature`.
pub(crate) fn east_and_north(from: [f64; 3], to: [f64; 3], curvature: f64) -> [f64; 2] {
    let [x, y, z] = from;
    let [dx, dy, dz] = [to[0] - x, to[1] - y, to[2] - z];
    // Never 0: the cosine of 90° does not round to 0, so even a pole is just off the axis.
    let from_axis = (x * x + y * y).sqrt();
    let outward = (x * dx + y * dy) / from_axis;
    let east = (x * dy - y * dx) / from_axis;
    let north = (from_axis * dz - z * outward) * curvature;
    [east, north]
}

/// How far `point` lies from the plane of the great circle through `from` and `to`; 0 if they fix none.
#[inline]
pub(crate) fn cross_track(from: [f64; 3], to: [f64; 3], point: [f64; 3]) -> f64 {
    let normal = cross(from, to);
    match dot(normal, normal).sqrt() {
        0.0 => 0.0,
        size => dot(normal, point).abs() / size,
    }
}
