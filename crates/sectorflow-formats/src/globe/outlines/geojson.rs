//! GeoJSON's features and polygons, with errors that give the path to the fault.

use serde_json::Value;

use super::ring::Ring;
use crate::error::excerpt;
use crate::table::plain;
use crate::{Error, Problem, Text};

/// A polygon's outer ring, then its holes.
pub(super) type Polygon = Vec<Ring>;

/// A value of the document, and its path from the top.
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
    let top = Node::top(text, document);
    match top.get("type").value.as_str() {
        Some("FeatureCollection") => top.get("features").items("a list of features"),
        Some("Feature") => Ok(vec![top]),
        Some("Topology") => Err(text.error(Problem::Format {
            format: "TopoJSON".to_owned(),
            remedy: "convert it to GeoJSON with `ogr2ogr out.geojson in.topojson`".to_owned(),
        })),
        _ => Err(top
            .get("type")
            .unexpected("\"FeatureCollection\" or \"Feature\"")),
    }
}

impl<'a> Node<'a> {
    pub(super) fn top(text: &'a Text, document: &'a Value) -> Self {
        Self {
            text,
            path: String::new(),
            value: document,
        }
    }

    /// The value under a key, which is null if there is none.
    pub(super) fn get(&self, key: &str) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        Self {
            text: self.text,
            path: format!("{}{dot}{key}", self.path),
            value: &self.value[key],
        }
    }

    /// A feature's property. Its name may differ in case, since shapefiles put names in capitals.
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

    /// Whether the value is null, or a string of spaces.
    pub(super) fn is_blank(&self) -> bool {
        self.value.is_null()
            || self
                .value
                .as_str()
                .is_some_and(|text| text.trim().is_empty())
    }

    /// A number, or a string as `parse` reads it.
    pub(super) fn number(&self, parse: impl FnOnce(&str) -> Option<f64>) -> Option<f64> {
        self.value.as_f64().or_else(|| parse(self.value.as_str()?))
    }

    /// Adds a geometry's polygons. Points and lines enclose nothing.
    pub(super) fn polygons(&self, is_cut: bool, polygons: &mut Vec<Polygon>) -> Result<(), Error> {
        let (kind, coordinates) = (self.get("type"), self.get("coordinates"));
        match kind.value.as_str() {
            Some("Polygon") => polygons.push(coordinates.polygon(is_cut)?),
            Some("MultiPolygon") => {
                for part in coordinates.items("a list of polygons")? {
                    polygons.push(part.polygon(is_cut)?);
                }
            }
            Some("GeometryCollection") => {
                for part in self.get("geometries").items("a list of geometries")? {
                    part.polygons(is_cut, polygons)?;
                }
            }
            Some("Point" | "MultiPoint" | "LineString" | "MultiLineString") => {}
            _ if self.value.is_null() => {}
            _ => return Err(kind.unexpected("\"Polygon\" or \"MultiPolygon\"")),
        }
        Ok(())
    }

    fn polygon(&self, is_cut: bool) -> Result<Polygon, Error> {
        self.items("a list of rings")?
            .iter()
            .map(|ring| ring.ring(is_cut))
            .collect()
    }

    fn ring(&self, is_cut: bool) -> Result<Ring, Error> {
        if self.value.as_array().is_none_or(|ring| ring.len() < 3) {
            return Err(self.unexpected("a ring of three or more positions"));
        }
        Ok(Ring::new(self.positions()?, is_cut))
    }

    pub(super) fn positions(&self) -> Result<Vec<[f64; 2]>, Error> {
        let positions = self.value.as_array();
        let positions = positions.ok_or_else(|| self.unexpected("a list of positions"))?;
        // A position gets a node, and so a path, only if it is at fault.
        let read = |(index, value)| degrees(value).map_or_else(|| self.item(index).position(), Ok);
        positions.iter().enumerate().map(read).collect()
    }

    pub(super) fn position(&self) -> Result<[f64; 2], Error> {
        const POSITION: &str = "[longitude, latitude] in degrees, with a latitude from -90 to 90";
        degrees(self.value).ok_or_else(|| self.unexpected(POSITION))
    }

    fn item(&self, index: usize) -> Self {
        Self {
            text: self.text,
            path: format!("{}[{index}]", self.path),
            value: &self.value[index],
        }
    }

    pub(super) fn items(&self, expected: &str) -> Result<Vec<Self>, Error> {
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
        let error = self.text.error(problem);
        if self.path.is_empty() {
            error
        } else {
            error.at_key(&self.path)
        }
    }
}

fn degrees(position: &Value) -> Option<[f64; 2]> {
    let within = |axis: usize, limit: f64| position[axis].as_f64().filter(|x| x.abs() <= limit);
    Some([within(0, 360.0)?, within(1, 90.0)?])
}
