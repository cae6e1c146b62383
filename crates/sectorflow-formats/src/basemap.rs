//! Outlines to draw under a run on the globe. With the feature `h3`, `Basemap::parse` reads them from GeoJSON.

/// `[longitude, latitude]` in degrees. Along a line or a ring, longitudes run on past ±180 rather than jump.
pub type Position = [f64; 2];

/// Coasts, borders and places.
#[derive(Clone, Debug, PartialEq)]
pub struct Basemap {
    pub(crate) features: Vec<Feature>,
}

/// The shapes of one thing on a basemap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub(crate) name: Option<String>,
    pub(crate) polygons: Vec<Vec<Vec<Position>>>,
    pub(crate) lines: Vec<Vec<Position>>,
    pub(crate) points: Vec<Position>,
}

impl Basemap {
    /// The features, in the order of the file.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }
}

impl Feature {
    /// Its property `name`.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its areas, each an outer ring and then its holes.
    pub fn polygons(&self) -> &[Vec<Vec<Position>>] {
        &self.polygons
    }

    /// Its lines.
    pub fn lines(&self) -> &[Vec<Position>] {
        &self.lines
    }

    /// Its points.
    pub fn points(&self) -> &[Position] {
        &self.points
    }
}
