use std::ops::Range;

use sectorflow_graph::H3Airspace;
use serde_json::Value;

use super::geojson::Node;
use super::{NamedSectors, Outlines};
use crate::error::excerpt;
use crate::globe::{bad_setting, level};
use crate::{Error, Problem, Text};

/// Reads sectors from the polygons of a GeoJSON file.
///
/// A cell belongs to the smallest feature around its centre, or to the first of equal ones.
/// Features with the same name are one sector. Rings may wind either way, and the altitudes of
/// their corners are ignored. [`Outlines`] has the rule for floors and ceilings, and joins files.
///
/// ```
/// use sectorflow_formats::{Text, globe::SectorReader};
/// use sectorflow_graph::{Bounds, H3Airspace, Network};
///
/// let airspace = H3Airspace::new(Bounds::GLOBE, 1)?;
/// let text = Text::from(r#"{
///     "type": "Feature",
///     "properties": { "id": "NORTH SEA", "limit": 12 },
///     "geometry": { "type": "Polygon", "coordinates": [[[-4, 51], [9, 51], [9, 62], [-4, 62], [-4, 51]]] }
/// }"#);
/// let named = SectorReader::new("id").capacity("limit").parse(&text, &airspace)?;
/// assert!(named.empty_names().is_empty());
///
/// let sectors = named.to_sectors(&Network::new(airspace)?, 5)?;
/// let north_sea = sectors.named().next().ok_or("no sector")?;
/// assert_eq!((sectors.name(north_sea), sectors.capacity(north_sea)), (Some("NORTH SEA"), 12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct SectorReader {
    name: String,
    capacity: Option<String>,
    floor: Option<Level>,
    ceiling: Option<Level>,
    pub(super) is_cut: bool,
}

/// Where a floor or a ceiling comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Level {
    /// The bits of a float, which keep the reader `Eq`.
    Fixed(u64),
    Property(String),
}

impl SectorReader {
    /// A reader that takes each sector's name from this property.
    pub fn new(name_property: impl Into<String>) -> Self {
        Self {
            name: name_property.into(),
            capacity: None,
            floor: None,
            ceiling: None,
            is_cut: false,
        }
    }

    /// Takes a sector's capacity from this property, where it has it.
    pub fn capacity(mut self, property: impl Into<String>) -> Self {
        self.capacity = Some(property.into());
        self
    }

    /// Gives every outline this floor, as a flight level. The default is 0.
    pub fn floor(mut self, level: f64) -> Self {
        self.floor = Some(Level::Fixed(level.to_bits()));
        self
    }

    /// Takes an outline's floor from this property, where it has it.
    pub fn floor_property(mut self, property: impl Into<String>) -> Self {
        self.floor = Some(Level::Property(property.into()));
        self
    }

    /// Gives every outline this ceiling, which is not part of it. The default is none.
    pub fn ceiling(mut self, level: f64) -> Self {
        self.ceiling = Some(Level::Fixed(level.to_bits()));
        self
    }

    /// Takes an outline's ceiling from this property, where it has it.
    pub fn ceiling_property(mut self, property: impl Into<String>) -> Self {
        self.ceiling = Some(Level::Property(property.into()));
        self
    }

    /// Says that outlines are cut at the antimeridian, as RFC 7946 asks, so that every edge runs
    /// as written. Otherwise an edge over 270° long is taken to cross it the short way.
    pub fn cut_at_antimeridian(mut self, is_cut: bool) -> Self {
        self.is_cut = is_cut;
        self
    }

    /// Reads the file, and shares out the airspace's cells.
    ///
    /// # Errors
    /// As [`Outlines::read`].
    pub fn parse(&self, text: &Text, airspace: &H3Airspace) -> Result<NamedSectors, Error> {
        Ok(Outlines::default()
            .read(self, text)?
            .sectors(&airspace.into()))
    }

    pub(super) fn has_levels(&self) -> bool {
        self.floor.is_some() || self.ceiling.is_some()
    }

    /// Refuses a level out of range, and a property that no feature has, which is likely misspelt.
    pub(super) fn check(&self, features: &[Node<'_>]) -> Result<(), Error> {
        let mut properties = Vec::from_iter(self.capacity.as_ref().map(|name| ("capacity", name)));
        for (key, level) in [("floor", &self.floor), ("ceiling", &self.ceiling)] {
            match level {
                Some(Level::Property(name)) => properties.push((key, name)),
                &Some(Level::Fixed(bits)) if !(0.0..).contains(&f64::from_bits(bits)) => {
                    return Err(bad_setting(
                        key,
                        f64::from_bits(bits),
                        "a flight level, 0 or more",
                    ));
                }
                _ => {}
            }
        }
        for (key, name) in properties {
            if let [first, ..] = features
                && features
                    .iter()
                    .all(|feature| feature.property(name).is_blank())
            {
                let expected = format!("a {key} in at least one feature{}", properties_of(first));
                return Err(first.property(name).unexpected(&expected));
            }
        }
        Ok(())
    }

    pub(super) fn name_of(&self, feature: &Node<'_>) -> Result<String, Error> {
        let property = feature.property(&self.name);
        // GeoJSON keeps a feature's id outside its properties.
        let is_id = property.value.is_null() && self.name == "id";
        match if is_id {
            &feature.value["id"]
        } else {
            property.value
        } {
            Value::String(name) if !name.trim().is_empty() => Ok(name.trim().to_owned()),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(property.unexpected(&format!("the sector's name{}", properties_of(feature)))),
        }
    }

    /// The feature's capacity, with the property that holds it.
    pub(super) fn capacity_of<'a>(
        &self,
        feature: &Node<'a>,
    ) -> Result<Option<(u32, Node<'a>)>, Error> {
        let property = self.capacity.as_ref().map(|name| feature.property(name));
        let Some(property) = property.filter(|property| !property.is_blank()) else {
            return Ok(None);
        };
        match property.number(|text| text.trim().parse().ok()) {
            Some(number) if f64::from(number as u32) == number => {
                Ok(Some((number as u32, property)))
            }
            _ => Err(property.unexpected("a whole number of flights, 0 or more")),
        }
    }

    /// The feature's floor and ceiling.
    pub(super) fn levels_of(&self, feature: &Node<'_>) -> Result<Range<f64>, Error> {
        let read = |source: &Option<Level>, default: f64| match source {
            None => Ok(default),
            Some(Level::Fixed(bits)) => Ok(f64::from_bits(*bits)),
            Some(Level::Property(name)) => match feature.property(name) {
                property if property.is_blank() => Ok(default),
                property => (property.number(level::parse).filter(|&level| level >= 0.0))
                    .ok_or_else(|| property.unexpected(level::EXPECTED)),
            },
        };
        let (floor, ceiling) = (read(&self.floor, 0.0)?, read(&self.ceiling, f64::INFINITY)?);
        if floor <= ceiling {
            // `abs` clears the sign of a negative zero.
            return Ok(floor.abs()..ceiling);
        }
        let blamed = match (&self.floor, &self.ceiling) {
            (Some(Level::Property(name)), _) | (_, Some(Level::Property(name))) => {
                feature.property(name)
            }
            _ => feature.clone(),
        };
        let cause = format!("the floor, {floor}, is above the ceiling, {ceiling}");
        Err(blamed.error(Problem::syntax(cause, "it below")))
    }
}

fn properties_of(feature: &Node<'_>) -> String {
    let names: Vec<_> = feature.property_names().collect();
    format!(
        " (this feature has the properties {:?})",
        excerpt(&names.join(", "))
    )
}
