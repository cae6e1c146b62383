use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use sectorflow_graph::{CellId, Network};

use crate::bitmap::{BitCursor, Bitmap, WORD};
use crate::error::{Error, require_at_most};

/// The weather of one tick: each cell's share of its capacity, from 0 (closed) to 1.
///
/// Only cells below 1 are stored: as a list, or at one bit a cell if all are closed and
/// that is smaller. Clones share their data, and compare equal in constant time.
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
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::Shares",
        try_from = "crate::serialization::Shares"
    )
)]
pub struct Frame(Arc<Shares>);

/// The form follows from the content alone, so equal frames have equal forms.
#[derive(PartialEq)]
enum Shares {
    Sparse {
        /// Sorted.
        cells: Box<[CellId]>,
        /// Empty if all are 0.
        values: Box<[f64]>,
    },
    Dense {
        /// Its last word is not empty.
        closed: Bitmap,
        count: usize,
    },
}

impl Default for Shares {
    fn default() -> Self {
        Self::only_closed(Vec::new())
    }
}

impl Shares {
    /// Takes sorted cells, without repeats.
    fn only_closed(cells: Vec<CellId>) -> Self {
        match cells.last() {
            Some(&last) if bitmap_is_smaller(cells.len(), last) => Self::Dense {
                count: cells.len(),
                closed: Bitmap::new(last.index() + 1, cells),
            },
            _ => Self::Sparse {
                cells: cells.into(),
                values: Box::default(),
            },
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Sparse { cells, .. } => cells.len(),
            Self::Dense { count, .. } => *count,
        }
    }
}

fn bitmap_is_smaller(count: usize, last: CellId) -> bool {
    (last.index() / WORD + 1) * size_of::<u64>() <= count * size_of::<CellId>()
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
        let cells: Vec<_> = shares.iter().map(|&(cell, _)| cell).collect();
        if shares.iter().all(|&(_, x)| x == 0.0) {
            return Ok(Self(Arc::new(Shares::only_closed(cells))));
        }
        Ok(Self(Arc::new(Shares::Sparse {
            cells: cells.into(),
            // `abs` keeps a negative zero out of the results.
            values: shares.iter().map(|&(_, x)| x.abs()).collect(),
        })))
    }

    /// A frame with these cells closed, and all others clear.
    pub fn closed(cells: impl IntoIterator<Item = CellId>) -> Self {
        let mut cells: Vec<_> = cells.into_iter().collect();
        cells.sort_unstable();
        cells.dedup();
        Self(Arc::new(Shares::only_closed(cells)))
    }

    pub(crate) fn from_bitmap(closed: &Bitmap) -> Self {
        let count = closed.count();
        match closed.last() {
            Some(last) if bitmap_is_smaller(count, last) => Self(Arc::new(Shares::Dense {
                closed: closed.resized(last.index() + 1),
                count,
            })),
            _ => {
                let mut cursor = BitCursor::default();
                Self::closed(std::iter::from_fn(|| cursor.next(closed)))
            }
        }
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
        match &*self.0 {
            Shares::Sparse { cells, values } => {
                let found = cells.binary_search(&cell);
                found.map_or(1.0, |place| values.get(place).copied().unwrap_or(0.0))
            }
            Shares::Dense { closed, .. } => f64::from(!closed.contains(cell)),
        }
    }

    /// Whether the cell has no capacity left.
    #[inline]
    pub fn is_closed(&self, cell: CellId) -> bool {
        self.capacity(cell) == 0.0
    }

    /// Whether every cell has its whole capacity.
    pub fn is_clear(&self) -> bool {
        self.0.len() == 0
    }

    /// The cells with a share below 1, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (CellId, f64)> + Clone {
        Entries::new(&*self.0)
    }

    /// The cells with no capacity left, in order.
    pub fn closed_cells(&self) -> impl Iterator<Item = CellId> + Clone {
        self.iter().filter(|&(_, x)| x == 0.0).map(|(cell, _)| cell)
    }

    /// The cells whose share differs from that in `older`, in order.
    pub fn changes_since(&self, older: &Self) -> impl Iterator<Item = Change> + use<> {
        // Two bitmaps are compared a word at a time, and anything else by merging.
        let flipped = match (&*older.0, &*self.0) {
            _ if Arc::ptr_eq(&self.0, &older.0) => Some(Bitmap::default()),
            (Shares::Dense { closed: before, .. }, Shares::Dense { closed: after, .. }) => {
                Some(before.symmetric_difference(after))
            }
            _ => None,
        };
        let (newer, mut cursor) = (self.clone(), BitCursor::default());
        let mut sides = [older, self].map(|frame| Entries::new(frame.0.clone()).peekable());
        std::iter::from_fn(move || {
            loop {
                let (cell, [before, after]) = if let Some(flipped) = &flipped {
                    let cell = cursor.next(flipped)?;
                    let after = newer.capacity(cell);
                    (cell, [1.0 - after, after])
                } else {
                    let heads = sides.iter_mut().filter_map(|side| Some(side.peek()?.0));
                    let cell = heads.min()?;
                    let entries = (sides.each_mut()).map(|side| side.next_if(|x| x.0 == cell));
                    (cell, entries.map(|entry| entry.map_or(1.0, |x| x.1)))
                };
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
        let last = match &*self.0 {
            Shares::Sparse { cells, .. } => cells.last().copied(),
            Shares::Dense { closed, .. } => closed.last(),
        };
        match last {
            Some(cell) if cell.index() >= cell_count => Err(Error::UnknownCell { cell }),
            _ => Ok(()),
        }
    }

    /// The closed cells of a frame that fits an airspace of `cell_count` cells.
    pub(crate) fn closed_bitmap(&self, cell_count: usize) -> Bitmap {
        match &*self.0 {
            Shares::Sparse { .. } => Bitmap::new(cell_count, self.closed_cells()),
            Shares::Dense { closed, .. } => closed.clone(),
        }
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

/// A frame's cells and shares in order, from a reference or from a handle of its own.
#[derive(Clone)]
struct Entries<S> {
    shares: S,
    given: usize,
    cursor: BitCursor,
}

impl<S> Entries<S> {
    fn new(shares: S) -> Self {
        Self {
            shares,
            given: 0,
            cursor: BitCursor::default(),
        }
    }
}

impl<S: Deref<Target = Shares>> Iterator for Entries<S> {
    type Item = (CellId, f64);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let entry = match &*self.shares {
            Shares::Sparse { cells, values } => {
                let share = values.get(self.given).copied().unwrap_or(0.0);
                (*cells.get(self.given)?, share)
            }
            Shares::Dense { closed, .. } => (self.cursor.next(closed)?, 0.0),
        };
        self.given += 1;
        Some(entry)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.shares.len() - self.given;
        (left, Some(left))
    }
}

impl<S: Deref<Target = Shares>> ExactSizeIterator for Entries<S> {}

/// A cell whose share differs between two frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
