use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use sectorflow_graph::CellId;
use sectorflow_weather as weather;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Cell;

/// The weather of one tick: the cells below full capacity, each with the share it has left.
///
/// Clones share their cells, so weather that holds for many ticks is stored once.
#[derive(Clone, Default)]
pub struct Frame(Arc<Cells>);

#[derive(Default)]
struct Cells {
    /// Made from `source` when it is first asked for.
    list: OnceLock<Box<[(Cell, f64)]>>,
    source: Option<(weather::Frame, Arc<Naming>)>,
}

type Naming = dyn Fn(CellId) -> Cell + Send + Sync + RefUnwindSafe;

impl Frame {
    /// The frames of a planner, where `name` gives each cell of its airspace a name of its own.
    ///
    /// A list takes 24 bytes for each cell, and the planner's frame as little as a bit.
    /// So cells are named as they are read, and listed only by [`cells`](Self::cells).
    pub fn naming(
        frames: &[weather::Frame],
        name: impl Fn(CellId) -> Cell + Send + Sync + RefUnwindSafe + 'static,
    ) -> Vec<Self> {
        let name: Arc<Naming> = Arc::new(name);
        let mut named = Vec::with_capacity(frames.len());
        for held in frames.chunk_by(|a, b| a == b) {
            let source = Some((held[0].clone(), name.clone()));
            let frame = Self(Arc::new(Cells {
                list: OnceLock::new(),
                source,
            }));
            named.resize(named.len() + held.len(), frame);
        }
        named
    }

    /// The cells and their shares, from 0 (closed) to 1. The frame keeps this list from then on.
    pub fn cells(&self) -> &[(Cell, f64)] {
        self.0.list.get_or_init(|| self.iter().collect())
    }

    /// What [`cells`](Self::cells) gives, without making a list. Use it to go through many frames.
    pub fn iter(&self) -> impl Iterator<Item = (Cell, f64)> + Clone {
        let list = self.0.list.get();
        let source = self.0.source.iter().filter(move |_| list.is_none());
        let named =
            source.flat_map(|(frame, name)| frame.iter().map(|(cell, share)| (name(cell), share)));
        list.into_iter().flatten().copied().chain(named)
    }

    /// Whether it is a planner's, and so has each cell once and every share in range.
    pub(super) fn is_from_planner(&self) -> bool {
        self.0.source.is_some()
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A frame and its clone compare in constant time.
impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.iter().eq(other.iter())
    }
}

impl FromIterator<(Cell, f64)> for Frame {
    fn from_iter<I: IntoIterator<Item = (Cell, f64)>>(cells: I) -> Self {
        let list = OnceLock::from(Box::from_iter(cells));
        Self(Arc::new(Cells { list, source: None }))
    }
}

impl Serialize for Frame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Vec::from_iter(self.iter()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Frame {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from_iter)
    }
}
