//! Sectors, the heights that they span, and the restrictions on them.
//!
//! As in [`Flight`](super::Flight), `C` is how a cell is named, and is [`Cell`] in a run.

use serde::{Deserialize, Serialize};

use super::{Cell, try_map};

/// A named group of cells that share one capacity.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sector<C = Cell> {
    /// Its name.
    pub name: String,
    /// The most flights it should hold in clear weather.
    pub capacity: u32,
    /// Its cells, at any height.
    pub cells: Vec<C>,
    /// Where flights count in it. If there are none, it has its cells at every height.
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    pub volumes: Vec<Volume<C>>,
}

impl Sector {
    /// A sector of these cells.
    pub fn new(
        name: impl Into<String>,
        capacity: u32,
        cells: impl IntoIterator<Item = Cell>,
    ) -> Self {
        Self {
            name: name.into(),
            capacity,
            cells: cells.into_iter().collect(),
            volumes: Vec::new(),
        }
    }
}

impl<C> Sector<C> {
    pub(super) fn rename<'a, D, E>(
        &'a self,
        name: &impl Fn(&'a C) -> Result<D, E>,
    ) -> Result<Sector<D>, E> {
        let volume = |volume: &'a Volume<C>| {
            Ok(Volume {
                floor: volume.floor,
                ceiling: volume.ceiling,
                cells: try_map(&volume.cells, name)?,
            })
        };
        Ok(Sector {
            name: self.name.clone(),
            capacity: self.capacity,
            cells: try_map(&self.cells, name)?,
            volumes: try_map(&self.volumes, volume)?,
        })
    }
}

/// Cells between two flight levels, from the floor up to but not including the ceiling.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Volume<C = Cell> {
    /// The lowest level inside.
    pub floor: f64,
    /// The lowest level above; `None` if there is no ceiling.
    pub ceiling: Option<f64>,
    /// Its cells.
    pub cells: Vec<C>,
}

impl Volume {
    /// A volume of these cells. `ceiling` may be infinite.
    pub fn new(floor: f64, ceiling: f64, cells: impl IntoIterator<Item = Cell>) -> Self {
        Self {
            floor,
            ceiling: (ceiling != f64::INFINITY).then_some(ceiling),
            cells: cells.into_iter().collect(),
        }
    }

    /// Whether a flight level lies between its floor and its ceiling.
    pub fn spans(&self, level: f64) -> bool {
        self.floor <= level && self.ceiling.is_none_or(|ceiling| level < ceiling)
    }
}

/// Levels compare by their bits, so that [`Sector`] can be `Eq`.
impl<C: PartialEq> PartialEq for Volume<C> {
    fn eq(&self, other: &Self) -> bool {
        let levels = |volume: &Self| (volume.floor.to_bits(), volume.ceiling.map(f64::to_bits));
        levels(self) == levels(other) && self.cells == other.cells
    }
}

impl<C: Eq> Eq for Volume<C> {}

/// A cut in capacity that was known ahead. It applies to each of its sectors apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Restriction<C = Cell> {
    /// The named sectors that it restricts.
    pub sectors: Vec<String>,
    /// The cells that it restricts where they are in no named sector.
    pub cells: Vec<C>,
    /// Its first tick.
    pub from: u32,
    /// The tick after its last; `None` if it never ends.
    pub until: Option<u32>,
    /// The most flights at once.
    pub capacity: Option<u32>,
    /// The most take-offs and entries in any `per` ticks.
    pub entries: Option<u32>,
    /// The window of `entries`, in ticks.
    pub per: Option<u32>,
}

impl Restriction {
    /// A restriction for all time, with no limit set.
    pub fn new(
        sectors: impl IntoIterator<Item = String>,
        cells: impl IntoIterator<Item = Cell>,
    ) -> Self {
        Self {
            sectors: sectors.into_iter().collect(),
            cells: cells.into_iter().collect(),
            from: 0,
            until: None,
            capacity: None,
            entries: None,
            per: None,
        }
    }

    /// Whether it is in force at a tick.
    pub fn applies_at(&self, tick: u32) -> bool {
        self.from <= tick && self.until.is_none_or(|until| tick < until)
    }
}

impl<C> Restriction<C> {
    pub(super) fn rename<'a, D, E>(
        &'a self,
        name: &impl Fn(&'a C) -> Result<D, E>,
    ) -> Result<Restriction<D>, E> {
        Ok(Restriction {
            sectors: self.sectors.clone(),
            cells: try_map(&self.cells, name)?,
            from: self.from,
            until: self.until,
            capacity: self.capacity,
            entries: self.entries,
            per: self.per,
        })
    }
}
