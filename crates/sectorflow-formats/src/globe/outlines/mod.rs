mod basemap;
mod geojson;
mod reader;
mod ring;
mod volumes;

use std::collections::HashMap;

use sectorflow_graph::{Network, Sectors};

use self::geojson::Node;
pub use self::reader::SectorReader;
use self::ring::LONGEST_EDGE;
use self::volumes::{Outline, Volume};
use super::account::{Account, count, encoding, heading};
use super::{Geography, level};
use crate::error::excerpt;
use crate::{Error, Problem, Text};

/// The outlines of sectors, from one GeoJSON file or several.
///
/// At each height a cell belongs to the outline around its centre that has
/// `floor ≤ height < ceiling`. Of several, the highest floor wins, then the least area, then the
/// first. Outlines with one name are one sector, across files too.
///
/// ```
/// use sectorflow_formats::Text;
/// use sectorflow_formats::globe::{Outlines, SectorReader};
/// use sectorflow_graph::{Bounds, H3Airspace, LatLon, Network};
///
/// let north_sea = |name: &str| Text::from(format!(r#"{{
///     "type": "Feature", "properties": {{ "id": "{name}" }},
///     "geometry": {{ "type": "Polygon", "coordinates": [[[-4, 51], [9, 51], [9, 62], [-4, 62]]] }}
/// }}"#));
/// let airspace = H3Airspace::new(Bounds::GLOBE, 2)?;
/// let cell = airspace.cell_at(LatLon::new(56.0, 3.0)?).ok_or("outside")?;
///
/// let sectors = Outlines::default()
///     .read(&SectorReader::new("id"), &north_sea("LOWER"))?
///     .read(&SectorReader::new("id").floor(245.0), &north_sea("UPPER"))?
///     .sectors(&(&airspace).into())
///     .to_sectors(&Network::new(airspace)?, 10)?;
/// let names = [100.0, 350.0].map(|height| sectors.name(sectors.at(cell, height)));
/// assert_eq!(names, [Some("LOWER"), Some("UPPER")]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Outlines {
    sectors: Vec<Sector>,
    by_name: HashMap<String, usize>,
    /// The file and the property that first gave each sector's capacity.
    capacity_sources: HashMap<usize, String>,
    outlines: Vec<Outline>,
    has_levels: bool,
    account: Account,
}

/// The sectors of GeoJSON files, in their order, with the cells that each got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedSectors {
    filled: Vec<Sector>,
    empty: Vec<String>,
    has_levels: bool,
    account: Account,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Sector {
    name: String,
    capacity: Option<u32>,
    volumes: Vec<Volume>,
}

impl Outlines {
    /// Adds the features of a file.
    ///
    /// # Errors
    /// If the file is not GeoJSON in degrees, a feature has no name, a capacity is not a whole
    /// number or differs within a sector, a level is negative, a floor is above its ceiling, or
    /// no feature has a property that the reader names.
    pub fn read(mut self, reader: &SectorReader, text: &Text) -> Result<Self, Error> {
        let document = geojson::parse(text)?;
        let features = geojson::features(text, &document)?;
        reader.check(&features)?;
        let (mut highest, mut unwrapped) = (0.0, Vec::new());
        for feature in &features {
            let sector = self.sector_named(reader.name_of(feature)?);
            if let Some((capacity, property)) = reader.capacity_of(feature)? {
                self.set_capacity(sector, capacity, &property, text)?;
            }
            let levels = reader.levels_of(feature)?;
            let finite = [levels.start, levels.end]
                .into_iter()
                .filter(|level| level.is_finite());
            highest = finite.fold(highest, f64::max);
            let mut polygons = Vec::new();
            feature
                .get("geometry")
                .polygons(reader.is_cut, &mut polygons)?;
            unwrapped.extend(
                polygons
                    .iter()
                    .flatten()
                    .any(|ring| ring.is_unwrapped)
                    .then_some(sector),
            );
            self.outlines.push(Outline::new(sector, levels, polygons));
        }
        self.has_levels |= reader.has_levels();

        let Account(account) = &mut self.account;
        account.push(format!(
            "{}{}",
            heading(text.file()),
            count(features.len(), "outline")
        ));
        account.extend(encoding(text));
        account.extend(level::warning(highest));
        account.extend(unwrapped.first().map(|&first| {
            format!(
                "an edge over {LONGEST_EDGE}° long is taken to cross the antimeridian in {}, such as {:?}; \
                 if it is meant as written, set cut_at_antimeridian = true",
                count(unwrapped.len(), "outline"),
                excerpt(&self.sectors[first].name)
            )
        }));
        Ok(self)
    }

    /// Shares out the cells.
    pub fn sectors(self, geography: &Geography) -> NamedSectors {
        let mut filled = self.sectors;
        for (sector, volume) in volumes::resolve(self.outlines, geography) {
            filled[sector].volumes.push(volume);
        }
        let empty = filled.extract_if(.., |sector| sector.volumes.is_empty());
        NamedSectors {
            empty: empty.map(|sector| sector.name).collect(),
            filled,
            has_levels: self.has_levels,
            account: self.account,
        }
    }

    fn sector_named(&mut self, name: String) -> usize {
        *self.by_name.entry(name).or_insert_with_key(|name| {
            self.sectors.push(Sector {
                name: name.clone(),
                capacity: None,
                volumes: Vec::new(),
            });
            self.sectors.len() - 1
        })
    }

    fn set_capacity(
        &mut self,
        index: usize,
        capacity: u32,
        property: &Node<'_>,
        text: &Text,
    ) -> Result<(), Error> {
        let source = || format!("{}{}", heading(text.file()), property.path());
        let other = self.capacity_sources.entry(index).or_insert_with(source);
        let sector = &mut self.sectors[index];
        if *sector.capacity.get_or_insert(capacity) == capacity {
            return Ok(());
        }
        Err(property.error(Problem::Conflict {
            subject: format!("the capacity of {:?}", excerpt(&sector.name)),
            other: other.clone(),
        }))
    }
}

impl NamedSectors {
    /// The names of the sectors that got no cell.
    pub fn empty_names(&self) -> &[String] {
        &self.empty
    }

    /// What was read and what was assumed, in sentences for a summary.
    pub fn account(&self) -> &[String] {
        &self.account.0
    }

    /// The sectors that got cells, on the network of the airspace that they were read for. Sectors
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
        for sector in &self.filled {
            let (name, capacity) = (&sector.name, sector.capacity.unwrap_or(default_capacity));
            for Volume { levels, cells } in sector.volumes.iter().cloned() {
                builder = if self.has_levels {
                    builder.volume(name, capacity, levels, cells)
                } else {
                    builder.named(name, capacity, cells)
                };
            }
        }
        builder.build()
    }
}
