use std::collections::BTreeSet;
use std::sync::Arc;

use crate::{CellId, Error, Network, SectorId};

/// Which cells share a capacity, and how large it is. Clones share their data.
///
/// A cell in no named sector is a sector of its own, with the default capacity.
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
pub struct Sectors {
    cells: u32,
    default_capacity: u32,
    /// Each cell's sector; empty if none is named. A lone cell's sector has the
    /// cell's number, and the named ones follow.
    owners: Arc<[SectorId]>,
    groups: Arc<[Group]>,
    capacities: Arc<[u32]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Group {
    name: String,
    cells: Vec<CellId>,
}

/// The named sectors of a [`Sectors`], checked together by [`build`](Self::build).
#[derive(Clone, Debug)]
#[must_use]
pub struct SectorsBuilder {
    base: Sectors,
    groups: Vec<Group>,
    capacities: Vec<u32>,
}

impl SectorsBuilder {
    /// Adds a sector of several cells.
    pub fn named(
        mut self,
        name: impl Into<String>,
        capacity: u32,
        cells: impl IntoIterator<Item = CellId>,
    ) -> Self {
        let mut cells: Vec<_> = cells.into_iter().collect();
        cells.sort_unstable();
        cells.dedup();
        self.groups.push(Group {
            name: name.into(),
            cells,
        });
        self.capacities.push(capacity);
        self
    }

    /// Makes the sectors.
    ///
    /// # Errors
    /// If a name repeats, or a sector has no cell, an unknown cell or a cell of another sector.
    pub fn build(self) -> Result<Sectors, Error> {
        let Self {
            base,
            groups,
            capacities,
        } = self;
        if groups.is_empty() {
            return Ok(base);
        }
        let mut owners: Vec<_> = (0..base.cells).map(SectorId).collect();
        let mut names = BTreeSet::new();
        for (id, Group { name, cells }) in (base.cells..).zip(&groups) {
            if !names.insert(name) {
                return Err(Error::RepeatedSector { name: name.clone() });
            }
            if cells.is_empty() {
                return Err(Error::EmptySector { name: name.clone() });
            }
            for &cell in cells {
                let unknown = Error::UnknownCell {
                    cell,
                    cells: base.cells as usize,
                };
                let owner = owners.get_mut(cell.index()).ok_or(unknown)?;
                if let Some(first) = owner.0.checked_sub(base.cells) {
                    let first = groups[first as usize].name.clone();
                    return Err(Error::SharedCell {
                        cell,
                        first,
                        second: name.clone(),
                    });
                }
                *owner = SectorId(id);
            }
        }
        Ok(Sectors {
            owners: owners.into(),
            groups: groups.into(),
            capacities: capacities.into(),
            ..base
        })
    }
}

impl Sectors {
    /// Makes every cell its own sector, holding `capacity` flights.
    pub fn uniform(network: &Network, capacity: u32) -> Self {
        Self {
            cells: network.cell_count() as u32,
            default_capacity: capacity,
            owners: Arc::default(),
            groups: Arc::default(),
            capacities: Arc::default(),
        }
    }

    /// Starts from [`uniform`](Self::uniform) sectors, to add named ones.
    pub fn builder(network: &Network, default_capacity: u32) -> SectorsBuilder {
        SectorsBuilder {
            base: Self::uniform(network, default_capacity),
            groups: Vec::new(),
            capacities: Vec::new(),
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

    /// The sector that a cell of the network belongs to.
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

    /// The sector's cells, in order.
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
