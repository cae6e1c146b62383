//! GeoJSON's features and polygons, with errors that give the path to the fault.

use serde_json::Value;

use super::ring::Ring;
use crate::error::excerpt;
use crate::table::plain;
use crate::{Error, Problem, Text};

/// A polygon's outer ring, then its holes.
pub(super) type Polygon = Vec<Ring>;

/// A value of the document, and the way to it.
#[derive(Clone, Debug)]
pub(super) struct Node<'a> {
    text: &'a Text,
    path: String,
    pub(super) value: &'a Value,
}

pub(super) fn parse(text: &Text) -> Result<Value, Error> {
    serde_json::from_str(text.as_str()).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        let cause = error
            .to_string()
            .replace(&format!(" at line {line} column "), " at column ");
        let cause = if column == 0 {
            cause.replace(" at column 0", "")
        } else {
            cause
        };
        text.error(Problem::syntax(
            format!("not valid JSON: {cause}"),
            "GeoJSON",
        ))
        .on_line(line as u64)
    })
}

/// The features of a collection, or the one feature that a document is.
pub(super) fn features<'a>(text: &'a Text, document: &'a Value) -> Result<Vec<Node<'a>>, Error> {
    let top = Node {
        text,
        path: String::new(),
        value: document,
    };
    match top.get("type").value.as_str() {
        Some("FeatureCollection") => top.get("features").items("a list of features"),
        Some("Feature") => Ok(vec![top]),
        _ => Err(top
            .get("type")
            .unexpected("\"FeatureCollection\" or \"Feature\"")),
    }
}

impl<'a> Node<'a> {
    /// The value under a key, which is null if there is none.
    pub(super) fn get(&self, key: &str) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        Self {
            text: self.text,
            path: format!("{}{dot}{key}", self.path),
            value: &self.value[key],
        }
    }

    /// A feature's property. Shapefiles put names in capitals, so another spelling will do.
    pub(super) fn property(&self, name: &str) -> Self {
        let properties = self.get("properties");
        let alike = self.property_names().find(|key| plain(key) == plain(name));
        properties.get(
            alike
                .filter(|_| properties.value.get(name).is_none())
                .unwrap_or(name),
        )
    }

    pub(super) fn property_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let properties = self.value["properties"].as_object();
        properties
            .into_iter()
            .flat_map(|all| all.keys().map(String::as_str))
    }

    /// Adds a geometry's polygons. Points and lines enclose nothing.
    pub(super) fn polygons(&self, polygons: &mut Vec<Polygon>) -> Result<(), Error> {
        let (kind, coordinates) = (self.get("type"), self.get("coordinates"));
        match kind.value.as_str() {
            Some("Polygon") => polygons.push(coordinates.polygon()?),
            Some("MultiPolygon") => {
                for part in coordinates.items("a list of polygons")? {
                    polygons.push(part.polygon()?);
                }
            }
            Some("GeometryCollection") => {
                for part in self.get("geometries").items("a list of geometries")? {
                    part.polygons(polygons)?;
                }
            }
            Some("Point" | "MultiPoint" | "LineString" | "MultiLineString") => {}
            _ if self.value.is_null() => {}
            _ => return Err(kind.unexpected("\"Polygon\" or \"MultiPolygon\"")),
        }
        Ok(())
    }

    fn polygon(&self) -> Result<Polygon, Error> {
        self.items("a list of rings")?
            .iter()
            .map(Self::ring)
            .collect()
    }

    fn ring(&self) -> Result<Ring, Error> {
        const POSITION: &str = "[longitude, latitude] in degrees, with a latitude from -90 to 90";
        let positions = self
            .value
            .as_array()
            .filter(|positions| positions.len() >= 3);
        let positions =
            positions.ok_or_else(|| self.unexpected("a ring of three or more positions"))?;
        let corners = positions.iter().enumerate().map(|(index, position)| {
            let degrees = |axis: usize, limit: f64| {
                position[axis]
                    .as_f64()
                    .filter(|degrees| degrees.abs() <= limit)
            };
            let corner = degrees(0, 360.0)
                .zip(degrees(1, 90.0))
                .map(<[f64; 2]>::from);
            corner.ok_or_else(|| self.item(index).unexpected(POSITION))
        });
        corners.collect::<Result<_, _>>().map(Ring::new)
    }

    fn item(&self, index: usize) -> Self {
        Self {
            text: self.text,
            path: format!("{}[{index}]", self.path),
            value: &self.value[index],
        }
    }

    fn items(&self, expected: &str) -> Result<Vec<Self>, Error> {
        let items = self
            .value
            .as_array()
            .ok_or_else(|| self.unexpected(expected))?;
        Ok((0..items.len()).map(|index| self.item(index)).collect())
    }

    pub(super) fn path(&self) -> String {
        excerpt(&self.path)
    }

    pub(super) fn unexpected(&self, expected: &str) -> Error {
        self.error(match self.value {
            Value::Null => Problem::missing(expected),
            Value::String(found) => Problem::value(found, expected),
            found => Problem::value(&found.to_string(), expected),
        })
    }

    pub(super) fn error(&self, problem: Problem) -> Error {
        self.text.error(problem).at_key(&self.path)
    }
}
