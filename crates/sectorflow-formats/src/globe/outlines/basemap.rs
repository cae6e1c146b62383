//! Reads a basemap from GeoJSON.

use super::geojson::{self, Node};
use super::ring::{LONGEST_EDGE, Ring, shorten};
use crate::basemap::{Basemap, Feature, Position};
use crate::{Error, Text};

impl Basemap {
    /// Reads the polygons, lines and points of a feature collection, a feature or a bare geometry.
    ///
    /// ```
    /// use sectorflow_formats::{Text, basemap::Basemap};
    ///
    /// let line = |to| format!(r#"{{ "type": "LineString", "coordinates": [[179, 0], {to}] }}"#);
    /// let basemap = Basemap::parse(&Text::from(line("[-179, 1]").as_str()))?;
    /// assert_eq!(basemap.features()[0].lines(), [[[179.0, 0.0], [181.0, 1.0]]]);
    ///
    /// let error = Basemap::parse(&Text::from(line("[0, 91]").as_str())).unwrap_err();
    /// assert_eq!(error.key(), Some("coordinates[1]"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file is not GeoJSON in degrees.
    pub fn parse(text: &Text) -> Result<Self, Error> {
        let document = geojson::parse(text)?;
        let top = Node::top(text, &document);
        if ["coordinates", "geometries"].map(|key| document[key].is_null()) != [true; 2] {
            return Ok(Self {
                features: vec![feature(None, &top)?],
            });
        }
        let features = geojson::features(text, &document)?.into_iter().map(|node| {
            let name = node.property("name").value.as_str().map(str::trim);
            feature(name.map(str::to_owned), &node.get("geometry"))
        });
        Ok(Self {
            features: features.collect::<Result<_, _>>()?,
        })
    }
}

fn feature(name: Option<String>, geometry: &Node<'_>) -> Result<Feature, Error> {
    let mut polygons = Vec::new();
    geometry.polygons(false, &mut polygons)?;
    let corners = |polygon: Vec<Ring>| polygon.into_iter().map(Ring::into_corners).collect();
    let mut feature = Feature {
        name,
        polygons: polygons.into_iter().map(corners).collect(),
        ..Feature::default()
    };
    add_lines_and_points(geometry, &mut feature)?;
    Ok(feature)
}

fn add_lines_and_points(geometry: &Node<'_>, feature: &mut Feature) -> Result<(), Error> {
    let coordinates = geometry.get("coordinates");
    match geometry.get("type").value.as_str() {
        Some("Point") => feature.points.push(coordinates.position()?),
        Some("MultiPoint") => feature.points.extend(coordinates.positions()?),
        Some("LineString") => feature.lines.push(line(&coordinates)?),
        Some("MultiLineString") => {
            for part in coordinates.items("a list of lines")? {
                feature.lines.push(line(&part)?);
            }
        }
        Some("GeometryCollection") => {
            for part in geometry.get("geometries").items("a list of geometries")? {
                add_lines_and_points(&part, feature)?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// A long edge crosses the antimeridian, unless it is a whole parallel drawn as one edge.
fn line(coordinates: &Node<'_>) -> Result<Vec<Position>, Error> {
    let written = coordinates.positions()?;
    Ok(shorten(&written, |[a, b]| {
        let span = (b[0] - a[0]).abs();
        span > LONGEST_EDGE && (span < 360.0 || written.len() > 2)
    }))
}
