use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use crate::{CellId, Error, Network, SectorId};

/// Which cells share a capacity, and how large it is. Clones share their data.
///
/// A cell in no named sector is a sector of its own, with the default capacity. Sectors may
/// be stacked by height, as [volumes](SectorsBuilder::volume).
///
/// ```
/// use sectorflow_graph::{Grid, Network, Sectors};
///
/// let grid = Grid::square(4, 1).build()?;
/// let [a, b, c] = [grid.cell([0, 0])?, grid.cell([1, 0])?, grid.cell([2, 0])?];
/// let network = Network::new(grid)?;
/// let sectors = Sectors::builder(&network, 2).named("WEST", 5, [a, b]).build()?;
///
/// assert_eq!(sectors.of(a), sectors.of(b));
/// assert_eq!(sectors.name(sectors.of(a)), Some("WEST"));
/// assert_eq!(sectors.capacity(sectors.of(c)), 2);
/// # Ok::<(), sectorflow_graph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::SectorParts",
        try_from = "crate::serialization::SectorParts"
    )
)]
pub struct Sectors {
    cells: u32,
    default_capacity: u32,
    /// Each cell's sector at height 0; empty if none is named. A lone cell's sector has the
    /// cell's number, and the named ones follow.
    owners: Arc<[SectorId]>,
    /// The volumes over each cell, from the lowest; empty if every sector spans all heights.
    columns: Arc<[Box<[Layer]>]>,
    groups: Arc<[Group]>,
    capacities: Arc<[u32]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Group {
    name: String,
    /// The union of the volumes' cells.
    cells: Vec<CellId>,
    volumes: Vec<(Heights, Vec<CellId>)>,
}

#[derive(Clone, Debug, PartialEq)]
struct Heights(Range<f64>);

/// `build` refuses NaN.
impl Eq for Heights {}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Layer {
    heights: Heights,
    sector: SectorId,
}

/// The named sectors of a [`Sectors`], checked together by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct SectorsBuilder {
    base: Sectors,
    groups: Vec<Group>,
    capacities: Vec<u32>,
    /// The place in `groups` of each sector that was given as volumes.
    stacked: BTreeMap<String, usize>,
}

impl SectorsBuilder {
    /// Adds a sector of several cells, at every height.
    pub fn named(
        mut self,
        name: impl Into<String>,
        capacity: u32,
        cells: impl IntoIterator<Item = CellId>,
    ) -> Self {
        let place = self.add_group(name.into(), capacity);
        self.add_volume(place, 0.0..f64::INFINITY, cells)
    }

    /// Adds the cells, from a floor up to but not including a ceiling, to the sector of this
    /// name. The capacity that a sector is first given stands.
    ///
    /// ```
    /// use sectorflow_graph::{CellId, Grid, Network, Sectors};
    ///
    /// let cell = CellId::new(0);
    /// let sectors = Sectors::builder(&Network::new(Grid::square(2, 1).build()?)?, 1)
    ///     .volume("LOW", 5, 0.0..240.0, [cell])
    ///     .volume("HIGH", 9, 240.0..f64::INFINITY, [cell])
    ///     .build()?;
    /// assert_eq!(sectors.name(sectors.at(cell, 240.0)), Some("HIGH"));
    /// # Ok::<(), sectorflow_graph::Error>(())
    /// ```
    pub fn volume(
        mut self,
        name: impl Into<String>,
        capacity: u32,
        heights: Range<f64>,
        cells: impl IntoIterator<Item = CellId>,
    ) -> Self {
        let name = name.into();
        let known = self.stacked.get(&name).copied();
        let place = known.unwrap_or_else(|| self.add_group(name.clone(), capacity));
        self.stacked.insert(name, place);
        self.add_volume(place, heights, cells)
    }

    fn add_group(&mut self, name: String, capacity: u32) -> usize {
        self.groups.push(Group {
            name,
            cells: Vec::new(),
            volumes: Vec::new(),
        });
        self.capacities.push(capacity);
        self.groups.len() - 1
    }

    fn add_volume(
        mut self,
        place: usize,
        heights: Range<f64>,
        cells: impl IntoIterator<Item = CellId>,
    ) -> Self {
        self.groups[place]
            .volumes
            .push((Heights(heights), sorted(cells)));
        self
    }

    /// Makes the sectors.
    ///
    /// # Errors
    /// If a name repeats, a floor is not below its ceiling, or a sector has no cell, an
    /// unknown cell, or a cell that another has at the same height.
    pub fn build(self) -> Result<Sectors, Error> {
        let Self {
            base,
            mut groups,
            capacities,
            stacked,
        } = self;
        if groups.is_empty() {
            return Ok(base);
        }
        for group in &mut groups {
            group.cells = sorted(group.volumes.iter().flat_map(|(_, cells)| cells).copied());
        }
        let columns = columns(&groups, base.cells)?;
        let mut sectors = Sectors {
            columns: columns.into_iter().map(Vec::into_boxed_slice).collect(),
            groups: groups.into(),
            capacities: capacities.into(),
            ..base
        };
        sectors.owners = (0..sectors.cells)
            .map(|cell| sectors.at(CellId(cell), 0.0))
            .collect();
        if stacked.is_empty() {
            sectors.columns = Arc::default();
        }
        Ok(sectors)
    }
}

fn sorted(cells: impl IntoIterator<Item = CellId>) -> Vec<CellId> {
    let mut cells = Vec::from_iter(cells);
    cells.sort_unstable();
    cells.dedup();
    cells
}

/// Checks the groups, and lists the volumes over each of `cells` cells.
fn columns(groups: &[Group], cells: u32) -> Result<Vec<Vec<Layer>>, Error> {
    let mut columns = vec![Vec::<Layer>::new(); cells as usize];
    let mut names = BTreeSet::new();
    for (sector, group) in (cells..).map(SectorId).zip(groups) {
        let name = || group.name.clone();
        if !names.insert(&group.name) {
            return Err(Error::RepeatedSector { name: name() });
        }
        if group.cells.is_empty() {
            return Err(Error::EmptySector { name: name() });
        }
        for (heights, members) in &group.volumes {
            let Range {
                start: floor,
                end: ceiling,
            } = heights.0;
            if heights.0.is_empty() {
                return Err(Error::Heights {
                    name: name(),
                    floor,
                    ceiling,
                });
            }
            for &cell in members {
                let unknown = Error::UnknownCell {
                    cell,
                    cells: cells as usize,
                };
                let column = columns.get_mut(cell.index()).ok_or(unknown)?;
                let place = column.partition_point(|below| below.heights.0.end <= floor);
                if let Some(other) = column
                    .get(place)
                    .filter(|above| above.heights.0.start < ceiling)
                {
                    let first = groups[(other.sector.0 - cells) as usize].name.clone();
                    return Err(Error::SharedCell {
                        cell,
                        first,
                        second: name(),
                    });
                }
                column.insert(
                    place,
                    Layer {
                        heights: heights.clone(),
                        sector,
                    },
                );
            }
        }
    }
    Ok(columns)
}

impl Sectors {
    /// Makes every cell its own sector, holding `capacity` flights.
    pub fn uniform(network: &Network, capacity: u32) -> Self {
        Self::of_cells(network.cell_count() as u32, capacity)
    }

    pub(crate) fn of_cells(cells: u32, capacity: u32) -> Self {
        Self {
            cells,
            default_capacity: capacity,
            owners: Arc::default(),
            columns: Arc::default(),
            groups: Arc::default(),
            capacities: Arc::default(),
        }
    }

    /// Starts from [`uniform`](Self::uniform) sectors, to add named ones.
    pub fn builder(network: &Network, default_capacity: u32) -> SectorsBuilder {
        Self::uniform(network, default_capacity).into_builder()
    }

    pub(crate) fn into_builder(self) -> SectorsBuilder {
        SectorsBuilder {
            base: self,
            groups: Vec::new(),
            capacities: Vec::new(),
            stacked: BTreeMap::new(),
        }
    }

    /// The same sectors, with every one of them holding `capacity` flights.
    #[must_use]
    pub fn with_capacity(&self, capacity: u32) -> Self {
        let capacities = self.capacities.iter().map(|_| capacity).collect();
        Self {
            default_capacity: capacity,
            capacities,
            ..self.clone()
        }
    }

    /// The cell count of the network that the sectors were made for.
    pub fn cell_count(&self) -> usize {
        self.cells as usize
    }

    /// A number above the index of every sector.
    pub fn id_bound(&self) -> usize {
        self.cells as usize + self.groups.len()
    }

    /// The sector that holds a cell at `height`.
    #[inline]
    pub fn at(&self, cell: CellId, height: f64) -> SectorId {
        let Some(column) = self.columns.get(cell.index()) else {
            return self.of(cell);
        };
        let layer = column
            .iter()
            .find(|layer| layer.heights.0.contains(&height));
        layer.map_or(SectorId(cell.0), |layer| layer.sector)
    }

    /// Every sector that holds the cell at some height, each once. Where sectors are
    /// stacked, the first is the cell's own, which holds it outside their volumes.
    pub fn stack(&self, cell: CellId) -> impl Iterator<Item = SectorId> {
        let column = self.columns.get(cell.index());
        let first = column.map_or(self.of(cell), |_| SectorId(cell.0));
        let column = column.map_or(&[][..], |column| column);
        let named = column.iter().enumerate().filter_map(move |(place, layer)| {
            let is_new = column[..place]
                .iter()
                .all(|below| below.sector != layer.sector);
            is_new.then_some(layer.sector)
        });
        std::iter::once(first).chain(named)
    }

    /// Whether any sector was given as a volume.
    pub fn has_volumes(&self) -> bool {
        !self.columns.is_empty()
    }

    /// The heights and the cells of each volume of a named sector.
    pub fn volumes(&self, sector: SectorId) -> impl Iterator<Item = (Range<f64>, &[CellId])> {
        let volumes = self
            .group(sector)
            .into_iter()
            .flat_map(|group| &group.volumes);
        volumes.map(|(heights, cells)| (heights.0.clone(), &cells[..]))
    }

    /// The sector with this name.
    pub fn find(&self, name: &str) -> Option<SectorId> {
        self.named().find(|&sector| self.name(sector) == Some(name))
    }

    /// The sector that holds a cell at height 0.
    #[inline]
    pub fn of(&self, cell: CellId) -> SectorId {
        self.owners
            .get(cell.index())
            .copied()
            .unwrap_or(SectorId(cell.0))
    }

    /// How many flights the sector holds in clear weather.
    #[inline]
    pub fn capacity(&self, sector: SectorId) -> u32 {
        let named = self
            .capacities
            .get(sector.0.wrapping_sub(self.cells) as usize);
        named.copied().unwrap_or(self.default_capacity)
    }

    /// The capacity of a cell that is in no named sector.
    pub fn default_capacity(&self) -> u32 {
        self.default_capacity
    }

    /// The sector's name; `None` for a lone cell.
    pub fn name(&self, sector: SectorId) -> Option<&str> {
        self.group(sector).map(|group| group.name.as_str())
    }

    /// The sector's cells at any height, in order.
    pub fn cells(&self, sector: SectorId) -> impl ExactSizeIterator<Item = CellId> {
        let group = self.group(sector).map(|group| &group.cells);
        (0..group.map_or(1, Vec::len))
            .map(move |i| group.map_or(CellId(sector.0), |cells| cells[i]))
    }

    /// The named sectors, in the order they were added.
    pub fn named(&self) -> impl ExactSizeIterator<Item = SectorId> + use<> {
        (self.cells..self.id_bound() as u32).map(SectorId)
    }

    fn group(&self, sector: SectorId) -> Option<&Group> {
        self.groups.get(sector.0.checked_sub(self.cells)? as usize)
    }
}
