use std::fmt;
use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::{CellId, Network};

use crate::error::{Error, require_at_most};

/// The weather of one tick: each cell's share of its capacity, from 0 (closed) to 1.
///
/// Only cells below 1 are stored. Clones share their data, and compare equal in constant time.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_weather::Frame;
///
/// let [a, b] = [3, 8].map(CellId::new);
/// let before = Frame::new([(a, 0.0), (b, 0.5)])?;
/// let after = Frame::closed([a]);
/// assert_eq!(after.capacity(b), 1.0);
///
/// let changed: Vec<_> = after.changes_since(&before).map(|change| change.cell()).collect();
/// assert_eq!(changed, [b]);
/// assert!(Frame::new([(a, 1.5)]).is_err());
/// # Ok::<(), sectorflow_weather::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Frame(Arc<Shares>);

#[derive(Default, PartialEq)]
struct Shares {
    /// Sorted.
    cells: Box<[CellId]>,
    /// Empty if all are 0. A run keeps every frame, and simulated ones have no other share.
    values: Box<[f64]>,
}

impl Frame {
    /// The frame in which every cell has its whole capacity.
    pub fn clear() -> Self {
        Self::default()
    }

    /// A frame with these shares, and 1 elsewhere. A repeated cell keeps its least.
    ///
    /// # Errors
    /// [`Error::Capacity`] unless each share is from 0 to 1.
    pub fn new(cells: impl IntoIterator<Item = (CellId, f64)>) -> Result<Self, Error> {
        let mut shares: Vec<_> = cells.into_iter().filter(|&(_, x)| x != 1.0).collect();
        if let Some(&(cell, value)) = shares.iter().find(|(_, x)| !(0.0..1.0).contains(x)) {
            return Err(Error::Capacity { cell, value });
        }
        shares.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        shares.dedup_by_key(|&mut (cell, _)| cell);
        let cells = shares.iter().map(|&(cell, _)| cell).collect();
        let values = if shares.iter().all(|&(_, x)| x == 0.0) {
            Box::default()
        } else {
            // `abs` keeps a negative zero out of the results.
            shares.iter().map(|&(_, x)| x.abs()).collect()
        };
        Ok(Self(Arc::new(Shares { cells, values })))
    }

    /// A frame with these cells closed, and all others clear.
    pub fn closed(cells: impl IntoIterator<Item = CellId>) -> Self {
        let mut cells: Vec<_> = cells.into_iter().collect();
        cells.sort_unstable();
        cells.dedup();
        Self(Arc::new(Shares {
            cells: cells.into(),
            values: Box::default(),
        }))
    }

    /// A frame with `count` closed cells, drawn evenly from those that flights may use.
    ///
    /// # Errors
    /// [`Error::Limit`] if there are fewer such cells.
    pub fn random(network: &Network, count: usize, seed: u64) -> Result<Self, Error> {
        let usable: Vec<_> = network.cells().collect();
        require_at_most("random", count as u64, usable.len() as u64)?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let drawn = rand::seq::index::sample(&mut rng, usable.len(), count);
        Ok(Self::closed(drawn.iter().map(|place| usable[place])))
    }

    /// The cell's share of its capacity.
    #[inline]
    pub fn capacity(&self, cell: CellId) -> f64 {
        let found = self.0.cells.binary_search(&cell);
        found.map_or(1.0, |place| self.share_at(place))
    }

    /// Whether the cell has no capacity left.
    #[inline]
    pub fn is_closed(&self, cell: CellId) -> bool {
        self.capacity(cell) == 0.0
    }

    /// Whether every cell has its whole capacity.
    pub fn is_clear(&self) -> bool {
        self.0.cells.is_empty()
    }

    /// The cells with a share below 1, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (CellId, f64)> + Clone {
        let cells = self.0.cells.iter().enumerate();
        cells.map(|(place, &cell)| (cell, self.share_at(place)))
    }

    /// The cells with no capacity left, in order.
    pub fn closed_cells(&self) -> impl Iterator<Item = CellId> + Clone {
        self.iter().filter(|&(_, x)| x == 0.0).map(|(cell, _)| cell)
    }

    /// The cells whose share differs from that in `older`, in order.
    pub fn changes_since(&self, older: &Self) -> impl Iterator<Item = Change> + use<> {
        let mut sides = [older, self].map(|frame| Cursor {
            frame: frame.clone(),
            place: 0,
        });
        let shared = Arc::ptr_eq(&self.0, &older.0);
        std::iter::from_fn(move || {
            if shared {
                return None;
            }
            loop {
                let cell = sides.iter().filter_map(Cursor::cell).min()?;
                let [before, after] = sides.each_mut().map(|side| side.take(cell));
                if before != after {
                    return Some(Change {
                        cell,
                        before,
                        after,
                    });
                }
            }
        })
    }

    /// Checks that the frame fits an airspace of `cell_count` cells.
    pub(crate) fn require_within(&self, cell_count: usize) -> Result<(), Error> {
        match self.0.cells.last() {
            Some(&cell) if cell.index() >= cell_count => Err(Error::UnknownCell { cell }),
            _ => Ok(()),
        }
    }

    #[inline]
    fn share_at(&self, place: usize) -> f64 {
        self.0.values.get(place).copied().unwrap_or(0.0)
    }
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

/// No share is NaN.
impl Eq for Frame {}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// Reads a frame's cells in order.
struct Cursor {
    frame: Frame,
    place: usize,
}

impl Cursor {
    #[inline]
    fn cell(&self) -> Option<CellId> {
        self.frame.0.cells.get(self.place).copied()
    }

    /// Moves past `cell`, which no unread cell precedes, and gives its share.
    #[inline]
    fn take(&mut self, cell: CellId) -> f64 {
        if self.cell() != Some(cell) {
            return 1.0;
        }
        self.place += 1;
        self.frame.share_at(self.place - 1)
    }
}

/// A cell whose share differs between two frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    cell: CellId,
    before: f64,
    after: f64,
}

impl Change {
    /// The cell.
    pub fn cell(&self) -> CellId {
        self.cell
    }

    /// Its share in the older frame.
    pub fn before(&self) -> f64 {
        self.before
    }

    /// Its share in the newer frame.
    pub fn after(&self) -> f64 {
        self.after
    }
}
