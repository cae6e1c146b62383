//! What passes between a planner and a graph that has a search of its own.

use alloc::boxed::Box;
use core::any::Any;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::route::Route;
use crate::{Cost, Stats};

/// A planner's question to [`Graph::own_search`](crate::Graph::own_search).
///
/// A search that answers [`Found`](crate::Outcome::Found) leaves a cheapest route here. The planner
/// follows it, and asks again only after a report or when the start leaves it.
///
/// ```
/// use sectorflow_dstar::{Graph, Outcome, PagedStore, Planner, Query, SearchMemory};
///
/// /// A one-way street, on which there is nothing to search for.
/// struct Street;
///
/// impl Graph for Street {
///     type Node = u8;
///     type Cost = u32;
///
///     fn for_each_successor(&self, at: &u8, mut visit: impl FnMut(u8, u32)) {
///         at.checked_add(1).into_iter().for_each(|next| visit(next, 1));
///     }
///     fn for_each_predecessor(&self, at: &u8, mut visit: impl FnMut(u8, u32)) {
///         at.checked_sub(1).into_iter().for_each(|previous| visit(previous, 1));
///     }
///     fn own_search(&self, query: &mut Query<'_, u8, u32>, _: &mut SearchMemory) -> Option<Outcome<u32>> {
///         let (&start, &[goal]) = (query.start(), query.goals()) else { return None };
///         query.clear_route();
///         query.extend_route((start..=goal).map(|at| (at, u32::from(goal - at))));
///         Some(query.route_cost().map_or(Outcome::Unreachable, Outcome::Found))
///     }
/// }
///
/// let mut planner = Planner::new(PagedStore::new(), 3, 5);
/// assert_eq!(planner.route(&Street)?, Some(&[3, 4, 5][..]));
/// assert_eq!(planner.stats().expansions, 0);
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
pub struct Query<'a, N, C> {
    pub(crate) start: &'a N,
    pub(crate) goals: &'a [N],
    pub(crate) changed_from: &'a [N],
    pub(crate) changed_into: &'a [N],
    pub(crate) is_fresh: bool,
    pub(crate) is_one_off: bool,
    pub(crate) pause_after: u64,
    pub(crate) route: &'a mut Route<N, C>,
    pub(crate) stats: &'a mut Stats,
}

impl<'a, N, C: Cost> Query<'a, N, C> {
    /// Where the route begins. The graph contains it.
    pub fn start(&self) -> &'a N {
        self.start
    }

    /// Where it may end.
    pub fn goals(&self) -> &'a [N] {
        self.goals
    }

    /// Whether anything may have changed since the last query, so that nothing in memory holds.
    pub fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    /// Nodes whose outgoing edges have changed since the last query.
    pub fn changed_from(&self) -> &'a [N] {
        self.changed_from
    }

    /// Nodes whose incoming edges have changed since the last query.
    pub fn changed_into(&self) -> &'a [N] {
        self.changed_into
    }

    /// Whether the planner's repairs have lately cost more than fresh searches, so that it would
    /// use its own search only once. A search that cannot repair should decline unless this holds.
    pub fn is_one_off(&self) -> bool {
        self.is_one_off
    }

    /// After about this many expansions, a search that can resume should answer
    /// [`OutOfBudget`](crate::Outcome::OutOfBudget). The planner then checks whether the start is
    /// walled in, and asks again. Other searches may ignore it.
    pub fn pause_after(&self) -> u64 {
        self.pause_after
    }

    /// The route last found, from the start on. It is empty if the start has left it or the goals
    /// have changed.
    pub fn route(&self) -> &[N] {
        self.route.nodes()
    }

    /// What that route cost when it was found; `None` if it is empty.
    pub fn route_cost(&self) -> Option<C> {
        self.route.costs().first().copied()
    }

    /// Empties the route.
    pub fn clear_route(&mut self) {
        self.route.clear();
    }

    /// Adds nodes to the route's end, each with its cost to the goal.
    #[inline]
    pub fn extend_route(&mut self, hops: impl Iterator<Item = (N, C)> + Clone) {
        self.route.extend(hops);
    }

    /// Adds to the planner's [`Stats::expansions`].
    pub fn count_expansions(&mut self, expansions: u64) {
        self.stats.expansions = self.stats.expansions.saturating_add(expansions);
    }

    /// Adds one to the planner's [`Stats::restarts`].
    pub fn count_restart(&mut self) {
        self.stats.restarts += 1;
    }
}

impl<N: fmt::Debug, C> fmt::Debug for Query<'_, N, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("start", self.start)
            .field("goals", &self.goals)
            .finish_non_exhaustive()
    }
}

/// What a planner keeps between calls of [`Graph::own_search`](crate::Graph::own_search): one value
/// of any type that leaves the planner free to be cloned and shared.
#[derive(Default)]
pub struct SearchMemory(Option<Box<dyn Kept>>);

trait Kept: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn boxed_clone(&self) -> Box<dyn Kept>;
}

impl<T: Any + Clone + Send + Sync + UnwindSafe + RefUnwindSafe> Kept for T {
    fn boxed_clone(&self) -> Box<dyn Kept> {
        Box::new(self.clone())
    }
}

impl SearchMemory {
    /// The value. If there is none of this type, the default takes its place.
    pub fn get_or_default<T>(&mut self) -> &mut T
    where
        T: Any + Default + Clone + Send + Sync + UnwindSafe + RefUnwindSafe,
    {
        self.0.take_if(|kept| !(&**kept as &dyn Any).is::<T>());
        let kept: &mut dyn Any = &mut **self.0.get_or_insert_with(|| Box::<T>::default());
        kept.downcast_mut().expect("any other type was taken out")
    }
}

impl Clone for SearchMemory {
    fn clone(&self) -> Self {
        Self(self.0.as_deref().map(Kept::boxed_clone))
    }
}

impl fmt::Debug for SearchMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SearchMemory").finish_non_exhaustive()
    }
}
