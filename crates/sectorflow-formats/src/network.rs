//! A network of waypoints, from a table of nodes and a table of edges.

use std::collections::HashMap;

use sectorflow_graph::{CellId, Location, Network, Sectors, Waypoints, WaypointsBuilder};

use crate::table::place::{self, LAT, LON};
use crate::table::{Column, Row, Spellings, Table};
use crate::{Error, Problem, Text};

const ID: Spellings<'_> = &["id", "node", "ident"];
const AXES: [Spellings<'_>; 3] = [&["x"], &["y"], &["z"]];
const SECTOR: Spellings<'_> = &["sector"];
const CAPACITY: Spellings<'_> = &["capacity"];
const FROM: Spellings<'_> = &["from", "source"];
const TO: Spellings<'_> = &["to", "target"];
const LENGTH: Spellings<'_> = &["length"];
const ONE_WAY: Spellings<'_> = &["one_way"];

/// Gathers nodes and then edges, from tables or one at a time.
///
/// | Table | Columns |
/// |---|---|
/// | Nodes | `id`; `x`, `y` and optionally `z`, or `lat` and `lon`; optionally `sector` and its `capacity` |
/// | Edges | `from`, `to`; optionally `length` and `one_way` |
///
/// A node with a capacity and no sector is a sector of its own, named by its id.
///
/// ```
/// use sectorflow_formats::{Text, network::NetworkReader};
///
/// let mut reader = NetworkReader::new();
/// reader.read_nodes(&Text::from("id,x,y,sector,capacity\nA,0,0,WEST,4\nB,3,4,WEST,"))?;
/// reader.read_edges(&Text::from("from,to\nA,B"))?;
/// assert!(reader.read_edges(&Text::from("from,to\nA,C")).is_err(), "an unknown node");
///
/// let (waypoints, network, sectors) = reader.finish(1)?;
/// let (a, b) = (waypoints.cell("A")?, waypoints.cell("B")?);
/// assert_eq!(network.leg(b, a).map(|length| length.to_f64()), Some(5.0));
/// assert_eq!(sectors.capacity(sectors.of(b)), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NetworkReader {
    waypoints: WaypointsBuilder,
    is_on_globe: bool,
    /// In the order of their first node.
    sectors: Vec<Sector>,
    by_name: HashMap<String, usize>,
}

#[derive(Clone, Debug)]
struct Sector {
    name: String,
    /// Whether it is one node's own, and has that node's id for its name.
    is_lone: bool,
    /// The capacity, and the first node that gave it.
    capacity: Option<(u32, String)>,
    cells: Vec<CellId>,
}

/// The columns that say where a node is.
#[derive(Clone, Copy)]
enum Coordinates {
    Globe(Column, Column),
    Point([Column; 2], Option<Column>),
}

impl NetworkReader {
    /// A reader with no nodes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the nodes of a table.
    ///
    /// # Errors
    /// If a column is missing, a value is out of range, or [`add_node`](Self::add_node) refuses a row.
    pub fn read_nodes(&mut self, text: &Text) -> Result<(), Error> {
        let table = Table::open(text, &[ID, AXES[0], AXES[1], LAT, LON]);
        let id = table.require(ID)?;
        let coordinates = Coordinates::find(&table)?;
        let (sector, capacity) = (table.column(SECTOR)?, table.column(CAPACITY)?);
        let mut rows = table.rows();
        while let Some(row) = rows.next()? {
            let capacity = given(row, capacity).map(|column| row.whole(column, 0..=u32::MAX));
            let sector = sector.and_then(|column| row.get(column));
            self.add_node(
                node_id(row, id)?,
                coordinates.read(row)?,
                sector,
                capacity.transpose()?,
            )
            .map_err(|problem| row.error(problem))?;
        }
        Ok(())
    }

    /// Adds the edges of a table.
    ///
    /// # Errors
    /// If a column is missing, a value is out of range, or [`add_edge`](Self::add_edge) refuses a row.
    pub fn read_edges(&mut self, text: &Text) -> Result<(), Error> {
        let table = Table::open(text, &[FROM, TO, LENGTH, ONE_WAY]);
        let (from, to) = (table.require(FROM)?, table.require(TO)?);
        let (length, one_way) = (table.column(LENGTH)?, table.column(ONE_WAY)?);
        let scale = match length {
            Some(column) if self.is_on_globe => km_per_unit(&table, column)?,
            _ => 1.0,
        };
        let mut rows = table.rows();
        while let Some(row) = rows.next()? {
            let length = given(row, length)
                .map(|column| row.number(column, "a length from 1e-6 to 1e7", Waypoints::LENGTHS));
            let one_way =
                given(row, one_way).map(|column| row.read(column, "true or false", switch));
            let one_way = one_way.transpose()?.unwrap_or(false);
            self.add_edge(
                node_id(row, from)?,
                node_id(row, to)?,
                length.transpose()?.map(|length| length * scale),
                one_way,
            )
            .map_err(|problem| row.error(problem))?;
        }
        Ok(())
    }

    /// Adds one node, as a row of the table would.
    ///
    /// # Errors
    /// If the airspace refuses the node, or an earlier node gave its sector another capacity.
    pub fn add_node(
        &mut self,
        id: &str,
        location: Location,
        sector: Option<&str>,
        capacity: Option<u32>,
    ) -> Result<(), Problem> {
        let cell = self
            .waypoints
            .add_node(id, location)
            .map_err(Problem::Airspace)?;
        self.is_on_globe = matches!(location, Location::Globe(_));
        let Some(name) = sector.or(capacity.map(|_| id)) else {
            return Ok(());
        };
        let is_lone = sector.is_none();
        let index = *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            self.sectors.push(Sector {
                name: name.to_owned(),
                is_lone,
                capacity: None,
                cells: Vec::new(),
            });
            self.sectors.len() - 1
        });
        let sector = &mut self.sectors[index];
        if sector.is_lone != is_lone {
            let name = name.to_owned();
            return Err(Problem::Airspace(sectorflow_graph::Error::RepeatedSector {
                name,
            }));
        }
        if let Some(capacity) = capacity
            && let (first, node) = sector
                .capacity
                .get_or_insert_with(|| (capacity, id.to_owned()))
            && *first != capacity
        {
            return Err(Problem::Conflict {
                subject: format!("the capacity of sector {name:?}"),
                other: format!("that given with node {node:?}"),
            });
        }
        sector.cells.push(cell);
        Ok(())
    }

    /// Adds one edge, as a row of the table would. `None` for the length is the straight distance.
    ///
    /// # Errors
    /// If a node is unknown, or the length is out of range.
    pub fn add_edge(
        &mut self,
        from: &str,
        to: &str,
        length: Option<f64>,
        one_way: bool,
    ) -> Result<(), Problem> {
        let waypoints = &mut self.waypoints;
        let mut add = || {
            let (from, to) = (waypoints.cell(from)?, waypoints.cell(to)?);
            if one_way {
                waypoints.add_one_way(from, to, length)
            } else {
                waypoints.add_edge(from, to, length)
            }
        };
        add().map_err(Problem::Airspace)
    }

    /// The airspace, compiled too, and its sectors. `capacity` is for those that were given none.
    ///
    /// # Errors
    /// If there is no node.
    pub fn finish(
        self,
        capacity: u32,
    ) -> Result<(Waypoints, Network, Sectors), sectorflow_graph::Error> {
        let waypoints = self.waypoints.build()?;
        let network = Network::new(waypoints.clone())?;
        let mut sectors = Sectors::builder(&network, capacity);
        for sector in self.sectors {
            let capacity = sector.capacity.map_or(capacity, |(own, _)| own);
            sectors = sectors.named(sector.name, capacity, sector.cells);
        }
        Ok((waypoints, network, sectors.build()?))
    }
}

impl Coordinates {
    fn find(table: &Table<'_>) -> Result<Self, Error> {
        if let Some(lat) = table.column(LAT)? {
            return Ok(Self::Globe(lat, table.require(LON)?));
        }
        let [x, y, z] = AXES;
        let x = table
            .column(x)?
            .ok_or_else(|| table.lacks(x, ", or lat and lon"))?;
        Ok(Self::Point([x, table.require(y)?], table.column(z)?))
    }

    fn read(self, row: Row<'_>) -> Result<Location, Error> {
        let coordinate = |column| {
            row.number(
                column,
                "a number from -1e15 to 1e15",
                Waypoints::COORDINATES,
            )
        };
        match self {
            Self::Globe(lat, lon) => place::wrapped(place::degrees(row, lat, lon)?)
                .map(Location::Globe)
                .ok_or_else(|| row.error(Problem::missing("a position"))),
            Self::Point([x, y], z) => {
                let z = given(row, z).map_or(Ok(0.0), coordinate);
                Ok(Location::Point([coordinate(x)?, coordinate(y)?, z?]))
            }
        }
    }
}

/// On the globe lengths are kilometres, unless the header has another unit in brackets.
fn km_per_unit(table: &Table<'_>, length: Column) -> Result<f64, Error> {
    match table.unit(length).as_deref() {
        None | Some("km") => Ok(1.0),
        Some("m") => Ok(0.001),
        Some("nm" | "nmi") => Ok(1.852),
        Some(unit) => Err(table.error_in(length, Problem::value(unit, "the unit km, m or NM"))),
    }
}

/// An optional column, if this row has a value in it.
fn given(row: Row<'_>, column: Option<Column>) -> Option<Column> {
    column.filter(|&column| row.get(column).is_some())
}

/// A node's id, which may well be `NA`.
pub(crate) fn node_id(row: Row<'_>, column: Column) -> Result<&str, Error> {
    row.verbatim(column)
        .ok_or_else(|| row.error_in(column, Problem::missing("a name")))
}

fn switch(field: &str) -> Option<bool> {
    match &*field.to_ascii_lowercase() {
        "true" | "yes" | "1" => Some(true),
        "false" | "no" | "0" => Some(false),
        _ => None,
    }
}
