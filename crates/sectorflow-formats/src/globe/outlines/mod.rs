mod geojson;
mod ring;

use std::collections::{HashMap, HashSet};

use sectorflow_graph::{Airspace, CellId, H3Airspace, LatLon, Network, Sectors};
use serde_json::Value;

use self::geojson::{Node, Polygon};
use crate::error::excerpt;
use crate::{Error, Problem, Text};

/// Reads sectors from the polygons of a GeoJSON file.
///
/// A cell belongs to the smallest feature around its centre, or to the first of
/// equal ones. Features with the same name are one sector. Rings may wind either
/// way, and altitudes are ignored.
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
}

/// The sectors of a GeoJSON file, in its order, with the cells that each got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedSectors {
    filled: Vec<Sector>,
    empty: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Sector {
    name: String,
    capacity: Option<u32>,
    cells: Vec<CellId>,
}

/// The shape of one feature.
struct Outline {
    sector: usize,
    polygons: Vec<Polygon>,
    /// Rounded, so that copies of one outline tie, whichever corner each starts from.
    area: f32,
}

impl SectorReader {
    /// A reader that takes each sector's name from this property.
    pub fn new(name_property: impl Into<String>) -> Self {
        Self {
            name: name_property.into(),
            capacity: None,
        }
    }

    /// Takes a sector's capacity from this property, where it has it.
    pub fn capacity(self, property: impl Into<String>) -> Self {
        Self {
            capacity: Some(property.into()),
            ..self
        }
    }

    /// Reads the file, and shares out the airspace's cells.
    ///
    /// # Errors
    /// If the file is not GeoJSON in degrees, a feature has no name, a capacity is
    /// not a whole number or differs within a sector, or no feature has the capacity property.
    pub fn parse(&self, text: &Text, airspace: &H3Airspace) -> Result<NamedSectors, Error> {
        let document = geojson::parse(text)?;
        let (mut sectors, mut outlines) = self.read(&geojson::features(text, &document)?)?;

        let mut centres: Vec<_> = airspace.centers().collect();
        centres.sort_by(|(_, a), (_, b)| a.lat().total_cmp(&b.lat()));
        outlines.sort_by(|a, b| a.area.total_cmp(&b.area));
        let mut is_taken = vec![false; airspace.cell_count()];
        for outline in &outlines {
            for cell in outline
                .polygons
                .iter()
                .flat_map(|polygon| cells_in(polygon, &centres))
            {
                if !std::mem::replace(&mut is_taken[cell.index()], true) {
                    sectors[outline.sector].cells.push(cell);
                }
            }
        }
        let empty = sectors
            .extract_if(.., |sector| sector.cells.is_empty())
            .map(|sector| sector.name)
            .collect();
        Ok(NamedSectors {
            filled: sectors,
            empty,
        })
    }

    fn read(&self, features: &[Node<'_>]) -> Result<(Vec<Sector>, Vec<Outline>), Error> {
        let (mut sectors, mut outlines) = (Vec::new(), Vec::new());
        let mut by_name = HashMap::new();
        let mut first_capacities = HashMap::new();
        for feature in features {
            let name = self.name_of(feature)?;
            let sector = *by_name.entry(name.clone()).or_insert(sectors.len());
            if sector == sectors.len() {
                sectors.push(Sector {
                    name,
                    capacity: None,
                    cells: Vec::new(),
                });
            }
            let property = self.capacity.as_ref().map(|name| feature.property(name));
            if let Some(property) = property
                && let Some(capacity) = capacity_in(&property)?
            {
                let first = first_capacities
                    .entry(sector)
                    .or_insert_with(|| property.path());
                if *sectors[sector].capacity.get_or_insert(capacity) != capacity {
                    let subject = format!("the capacity of {:?}", excerpt(&sectors[sector].name));
                    return Err(property.error(Problem::Conflict {
                        subject,
                        other: first.clone(),
                    }));
                }
            }
            let mut polygons = Vec::new();
            feature.get("geometry").polygons(&mut polygons)?;
            let area = polygons.iter().map(area_of).sum::<f64>() as f32;
            outlines.push(Outline {
                sector,
                polygons,
                area,
            });
        }
        // More likely a misspelt setting than a file without a single capacity.
        if let (Some(name), [first, ..], true) =
            (&self.capacity, features, first_capacities.is_empty())
        {
            let expected = format!("a capacity in at least one feature{}", properties_of(first));
            return Err(first.property(name).unexpected(&expected));
        }
        Ok((sectors, outlines))
    }

    fn name_of(&self, feature: &Node<'_>) -> Result<String, Error> {
        let property = feature.property(&self.name);
        // A feature's id stands beside its properties.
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
}

impl NamedSectors {
    /// The names of the sectors that got no cell.
    pub fn empty_names(&self) -> &[String] {
        &self.empty
    }

    /// The other sectors, on the network of the airspace that they were read for. Sectors
    /// with no capacity of their own, and cells in none, hold `default_capacity` flights.
    ///
    /// # Errors
    /// If the network lacks one of the cells.
    pub fn to_sectors(
        &self,
        network: &Network,
        default_capacity: u32,
    ) -> Result<Sectors, sectorflow_graph::Error> {
        let mut builder = Sectors::builder(network, default_capacity);
        for Sector {
            name,
            capacity,
            cells,
        } in &self.filled
        {
            builder = builder.named(
                name,
                capacity.unwrap_or(default_capacity),
                cells.iter().copied(),
            );
        }
        builder.build()
    }
}

fn capacity_in(property: &Node<'_>) -> Result<Option<u32>, Error> {
    let number = match property.value {
        Value::Null => return Ok(None),
        Value::String(text) if text.trim().is_empty() => return Ok(None),
        Value::String(text) => text.trim().parse().ok(),
        value => value.as_f64(),
    };
    match number {
        Some(number) if f64::from(number as u32) == number => Ok(Some(number as u32)),
        _ => Err(property.unexpected("a whole number of flights, 0 or more")),
    }
}

fn properties_of(feature: &Node<'_>) -> String {
    let names: Vec<_> = feature.property_names().collect();
    format!(
        " (this feature has the properties {:?})",
        excerpt(&names.join(", "))
    )
}

fn area_of(polygon: &Polygon) -> f64 {
    polygon
        .iter()
        .map(ring::Ring::area)
        .reduce(|area, hole| area - hole)
        .unwrap_or(0.0)
}

fn cells_in(polygon: &Polygon, centres: &[(CellId, LatLon)]) -> Vec<CellId> {
    let mut rings = polygon.iter().map(|ring| ring.cells(centres));
    let mut cells = rings.next().unwrap_or_default();
    let in_holes: HashSet<_> = rings.flatten().collect();
    cells.retain(|cell| !in_holes.contains(cell));
    cells
}
