//! Flattens a part of the Earth.

use h3o::LatLng;
use sectorflow_formats::run::Region;
use sectorflow_graph::LatLon;

use crate::svg::Point;

/// The length of a degree of latitude, on the sphere that H3 uses.
pub(super) const KM_PER_DEGREE: f64 = 111.195_052;

/// A box of longitudes and latitudes. Across the antimeridian, `east` runs on past 180.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub(super) west: f64,
    pub(super) south: f64,
    pub(super) east: f64,
    pub(super) north: f64,
}

impl Bounds {
    pub(super) fn of(region: &Region) -> Self {
        let turn = if region.west > region.east {
            360.0
        } else {
            0.0
        };
        Self {
            west: region.west,
            south: region.south,
            east: region.east + turn,
            north: region.north,
        }
    }

    /// The narrowest box around some places: it leaves out the widest gap between their longitudes.
    pub(super) fn around(places: &[LatLon]) -> Self {
        let mut longitudes: Vec<f64> = places.iter().map(|place| place.lon()).collect();
        longitudes.sort_by(f64::total_cmp);
        longitudes.extend(longitudes.first().map(|first| first + 360.0));
        let gaps = longitudes.windows(2).map(|gap| [gap[0], gap[1]]);
        let [before, after] = gaps
            .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))
            .unwrap_or([0.0, 360.0]);
        let west = unwrap_longitude(after, 0.0);
        let latitudes = places.iter().map(|place| place.lat());
        Self {
            west,
            south: latitudes.clone().fold(90.0, f64::min),
            east: west + 360.0 - (after - before),
            north: latitudes.fold(-90.0, f64::max),
        }
    }

    /// The box with a margin in degrees of arc, as far as the Earth has room for one.
    pub(super) fn padded(self, margin: f64) -> Self {
        let widened = margin / libm::cos(self.middle()[1].to_radians()).max(0.01);
        let across = widened.min((360.0 - self.width()) / 2.0);
        Self {
            west: self.west - across,
            south: (self.south - margin).max(-90.0),
            east: self.east + across,
            north: (self.north + margin).min(90.0),
        }
    }

    pub(super) fn width(self) -> f64 {
        self.east - self.west
    }

    /// Its longer side, in degrees of arc.
    pub(super) fn size(self) -> f64 {
        (self.width() * libm::cos(self.middle()[1].to_radians())).max(self.north - self.south)
    }

    /// As `[longitude, latitude]`.
    pub(super) fn middle(self) -> Point {
        [
            self.west.midpoint(self.east),
            self.south.midpoint(self.north),
        ]
    }
}

/// An equidistant projection chosen to suit some bounds.
///
/// It is a cone that touches their middle latitude. The cone opens to a disc for a polar cap, and
/// closes to a cylinder near the equator or for bounds so wide that it would curl up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    pub(super) bounds: Bounds,
    /// The angle between two meridians on the map, over their difference in longitude.
    cone: f64,
    /// The latitude of the cone's tip in degrees, which may lie beyond a pole.
    apex: f64,
    /// The degrees of latitude in a unit of the map.
    unit: f64,
}

/// The same longitude, within half a turn of `near`.
pub(crate) fn unwrap_longitude(longitude: f64, near: f64) -> f64 {
    longitude - 360.0 * ((longitude - near) / 360.0).round()
}

impl Projection {
    pub(super) fn new(bounds: Bounds, unit: f64) -> Self {
        let middle = bounds.middle()[1];
        let wide = bounds.width() > 150.0;
        let (cone, apex) = if wide && (bounds.south >= 30.0 || bounds.north <= -30.0) {
            (middle.signum(), 90.0 * middle.signum())
        } else if wide || middle.abs() < 5.0 {
            (0.0, 0.0)
        } else {
            (
                libm::sin(middle.to_radians()),
                middle + libm::tan(middle.to_radians()).recip().to_degrees(),
            )
        };
        Self {
            bounds,
            cone,
            apex,
            unit,
        }
    }

    /// Projects a `[longitude, latitude]`, without wrapping the longitude.
    pub(super) fn project(&self, [longitude, latitude]: Point) -> Point {
        let east = longitude - self.bounds.middle()[0];
        let degrees = if self.cone == 0.0 {
            [east, -latitude]
        } else {
            let (sin, cos) = libm::sincos((self.cone * east).to_radians());
            [(self.apex - latitude) * sin, (self.apex - latitude) * cos]
        };
        degrees.map(|value| value / self.unit)
    }

    /// Projects a place, on the turn of the Earth that the map shows.
    pub(super) fn place(&self, place: LatLon) -> Point {
        let longitude = unwrap_longitude(place.lon(), self.bounds.middle()[0]);
        self.project([longitude, place.lat()])
    }

    /// Projects a point on the same side of the map's seam as `anchor`, so that no cell is torn.
    pub(super) fn place_beside(&self, point: LatLng, anchor: LatLng) -> Point {
        let anchor = unwrap_longitude(anchor.lng(), self.bounds.middle()[0]);
        self.project([unwrap_longitude(point.lng(), anchor), point.lat()])
    }

    /// The width of a whole turn on a cylinder, whose left and right edges are the seam.
    pub(super) fn circumference(&self) -> Option<f64> {
        (self.cone == 0.0).then_some(360.0 / self.unit)
    }

    /// The kilometres in a unit of the map, along any meridian.
    pub(crate) fn km(&self) -> f64 {
        self.unit * KM_PER_DEGREE
    }

    /// Whether the scale along the parallels is within a tenth of [`km`](Self::km) throughout.
    pub(crate) fn is_true_to_scale(&self) -> bool {
        [self.bounds.south, self.bounds.north]
            .into_iter()
            .all(|latitude| {
                let drawn = if self.cone == 0.0 {
                    1.0
                } else {
                    (self.cone * (self.apex - latitude)).to_radians()
                };
                (drawn - libm::cos(latitude.to_radians())).abs() <= 0.1 * drawn
            })
    }

    /// The line of a latitude across the bounds.
    pub(super) fn parallel(&self, latitude: f64) -> Vec<Point> {
        let longitude = |step| self.bounds.west + self.bounds.width() * f64::from(step) / 48.0;
        (0..=48)
            .map(|step| self.project([longitude(step), latitude]))
            .collect()
    }
}
