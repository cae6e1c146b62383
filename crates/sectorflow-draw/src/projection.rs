//! Flattens a part of the Earth.

use h3o::{LatLng, Resolution};
use sectorflow_formats::run::Region;

use crate::svg::Point;

/// An equidistant projection chosen to suit a region, in units of about one hop.
///
/// It is a cone that touches the region's middle latitude. The cone opens to a
/// disc for a polar cap, and closes to a cylinder near the equator or for a
/// region so wide that it would curl up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    meridian: f64,
    /// The angle between two meridians on the map, over their difference in longitude.
    cone: f64,
    /// The latitude of the cone's tip in degrees, which may lie beyond a pole.
    apex: f64,
    hops_per_degree: f64,
}

/// How many degrees a region spans from west to east.
pub(crate) fn span(region: &Region) -> f64 {
    region.east - region.west
        + if region.west > region.east {
            360.0
        } else {
            0.0
        }
}

/// The same longitude, within half a turn of `near`.
pub(crate) fn unwrap_longitude(longitude: f64, near: f64) -> f64 {
    longitude - 360.0 * ((longitude - near) / 360.0).round()
}

impl Projection {
    pub(crate) fn new(region: &Region, resolution: Resolution) -> Self {
        let middle = f64::midpoint(region.south, region.north);
        let wide = span(region) > 150.0;
        let (cone, apex) = if wide && (region.south >= 30.0 || region.north <= -30.0) {
            (middle.signum(), 90.0 * middle.signum())
        } else if wide || middle.abs() < 5.0 {
            (0.0, 0.0)
        } else {
            (
                libm::sin(middle.to_radians()),
                middle + libm::tan(middle.to_radians()).recip().to_degrees(),
            )
        };
        let hop = 3.0_f64.sqrt() * resolution.edge_length_rads().to_degrees();
        Self {
            meridian: region.west + span(region) / 2.0,
            cone,
            apex,
            hops_per_degree: hop.recip(),
        }
    }

    /// Places a longitude, as it is, and a latitude.
    pub(crate) fn place(&self, longitude: f64, latitude: f64) -> Point {
        let east = longitude - self.meridian;
        let degrees = if self.cone == 0.0 {
            [east, -latitude]
        } else {
            let (sin, cos) = libm::sincos((self.cone * east).to_radians());
            [(self.apex - latitude) * sin, (self.apex - latitude) * cos]
        };
        degrees.map(|value| value * self.hops_per_degree)
    }

    /// Places a point on the same side of the map's seam as `anchor`, so that no cell is torn.
    pub(crate) fn place_beside(&self, point: LatLng, anchor: LatLng) -> Point {
        let anchor = unwrap_longitude(anchor.lng(), self.meridian);
        self.place(unwrap_longitude(point.lng(), anchor), point.lat())
    }

    /// Whether the step between two points leaves one edge of the map and enters at the other.
    pub(crate) fn crosses_seam(&self, from: Point, to: Point) -> bool {
        self.cone == 0.0 && (from[0] - to[0]).abs() > 180.0 * self.hops_per_degree
    }
}
