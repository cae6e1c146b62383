use crate::{Error, LatLon};

/// The part of the globe between two parallels and two meridians, edges included.
///
/// ```
/// use sectorflow_graph::{Bounds, LatLon};
///
/// // West is greater than east, so these bounds cross the antimeridian.
/// let bering = Bounds::new(LatLon::new(50.0, 170.0)?, LatLon::new(66.0, -160.0)?)?;
/// assert!(bering.contains(LatLon::new(60.0, -179.0)?));
/// assert!(!bering.contains(LatLon::new(60.0, 0.0)?));
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::serialization::Corners")
)]
pub struct Bounds {
    south_west: LatLon,
    north_east: LatLon,
}

/// How much of a circle lies in some bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Overlap {
    None,
    Perhaps,
    Whole,
}

impl Bounds {
    /// The whole globe.
    pub const GLOBE: Self = Self {
        south_west: LatLon {
            lat: -90.0,
            lon: -180.0,
        },
        north_east: LatLon {
            lat: 90.0,
            lon: 180.0,
        },
    };

    /// The bounds that run north and east from the first corner to the second.
    ///
    /// # Errors
    /// If they enclose nothing.
    pub fn new(south_west: LatLon, north_east: LatLon) -> Result<Self, Error> {
        let bounds = Self {
            south_west,
            north_east,
        };
        let cause = if bounds.height() <= 0.0 {
            "have no height; expected south to be less than north"
        } else if bounds.width() == 0.0 {
            "have no width; expected west and east on different meridians, or -180 and 180 for all"
        } else {
            return Ok(bounds);
        };
        Err(Error::Bounds { cause })
    }

    /// The first corner.
    pub fn south_west(self) -> LatLon {
        self.south_west
    }

    /// The second corner.
    pub fn north_east(self) -> LatLon {
        self.north_east
    }

    /// Whether the place lies inside or on an edge.
    pub fn contains(self, place: LatLon) -> bool {
        (self.south_west.lat..=self.north_east.lat).contains(&place.lat)
            && self.east_of_edge(place.lon) <= self.width()
    }

    fn east_of_edge(self, lon: f64) -> f64 {
        (lon - self.south_west.lon).rem_euclid(360.0)
    }

    fn width(self) -> f64 {
        let width = self.north_east.lon - self.south_west.lon;
        if width < 0.0 { width + 360.0 } else { width }
    }

    fn height(self) -> f64 {
        self.north_east.lat - self.south_west.lat
    }

    /// The area on a sphere of radius 1.
    pub(super) fn area(self) -> f64 {
        let sin = |corner: LatLon| libm::sin(corner.lat.to_radians());
        self.width().to_radians() * (sin(self.north_east) - sin(self.south_west))
    }

    /// The length of the longest edge, in degrees of arc.
    pub(super) fn longest_edge(self) -> f64 {
        let along = |corner: LatLon| self.width() * libm::cos(corner.lat.to_radians());
        self.height()
            .max(along(self.south_west))
            .max(along(self.north_east))
    }

    /// `radius` is in degrees of arc, and less than 90.
    pub(super) fn overlap(self, centre: LatLon, radius: f64) -> Overlap {
        let (south, north) = (self.south_west.lat, self.north_east.lat);
        let (lowest, highest) = (
            (centre.lat - radius).max(-90.0),
            (centre.lat + radius).min(90.0),
        );
        let by_lat = if highest < south || lowest > north {
            Overlap::None
        } else if south <= lowest && highest <= north {
            Overlap::Whole
        } else {
            Overlap::Perhaps
        };

        // A circle round a pole meets every meridian.
        let sine = libm::sin(radius.to_radians()) / libm::cos(centre.lat.to_radians());
        let reach = if sine < 1.0 {
            libm::asin(sine).to_degrees()
        } else {
            180.0
        };
        let (east, width) = (self.east_of_edge(centre.lon), self.width());
        let by_lon = if width == 360.0 || (reach <= east && east + reach <= width) {
            Overlap::Whole
        } else if width < east - reach && east + reach < 360.0 {
            Overlap::None
        } else {
            Overlap::Perhaps
        };
        by_lat.min(by_lon)
    }
}
