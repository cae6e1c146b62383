//! Equations 2, 5 and 6, for one goal.

use std::collections::BTreeMap;
use std::fmt;
use std::hint::select_unpredictable;

use sectorflow_dstar::{Graph, Outcome, PagedStore, Planner, Query, SearchMemory, Strategy};
use sectorflow_graph::{CellId, Length, Network};

use crate::cell_state::CellState;
use crate::goal_cache::{GoalTable, GoalTerms};
use crate::{Error, Field, Scout};

/// A [`Field`] as a flight to one goal sees it.
///
/// As a [`Graph`], its edges cost what Equation 6 says. None is cheaper than its
/// length, so the network's lower bound stays a consistent heuristic. Its
/// [own search](Graph::own_search) is a [`Scout`], for when a planner's repairs do not pay.
///
/// ```
/// use sectorflow_field::{Field, Potentials};
/// use sectorflow_graph::{CellId, Grid, Length, Network};
///
/// let [goal, near, far] = [0, 3, 4].map(CellId::new);
/// let field = Field::new(Network::new(Grid::square(5, 1).build()?)?, Potentials::default());
/// let surface = field.surface(goal)?;
/// assert_eq!(surface.total(far).to_f64(), 2.0);
///
/// // Downhill a leg costs its length; uphill, the climb as well.
/// let climb = surface.total(far).saturating_sub(surface.total(near));
/// assert_eq!(surface.cost(far, near), Some(Length::ONE));
/// assert_eq!(surface.cost(near, far), Some(Length::ONE + climb));
/// assert_eq!(surface.cost(far, goal), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    field: &'a Field,
    goal_table: GoalTable<'a>,
    // Copied out of the field, so that a search keeps them in registers.
    states: &'a [u64],
    ceiling: Length,
    goal: CellId,
}

/// What a search needs to know of a cell.
pub(crate) struct CellTerms {
    pub(crate) total: Length,
    /// The potential that a climb out of it is measured from.
    pub(crate) base: Length,
    /// The heuristic.
    pub(crate) to_go: Length,
}

impl<'a> Surface<'a> {
    #[inline]
    pub(crate) fn new(field: &'a Field, goal: CellId) -> Self {
        Self {
            field,
            goal_table: field.goal_cache.table(goal),
            states: &field.states,
            ceiling: field.ceiling,
            goal,
        }
    }

    /// The cell that attracts.
    #[inline]
    pub fn goal(&self) -> CellId {
        self.goal
    }

    /// The field that all goals share.
    #[inline]
    pub fn field(&self) -> &'a Field {
        self.field
    }

    /// The network that the surface covers.
    #[inline]
    pub fn network(&self) -> &'a Network {
        self.field.network()
    }

    /// `U_att` of Equation 3; zero outside the network.
    #[inline(always)]
    pub fn attraction(&self, cell: CellId) -> Length {
        self.goal_terms(cell).attraction
    }

    /// `U_tot` of Equation 2: attraction plus repulsion.
    #[inline(always)]
    pub fn total(&self, cell: CellId) -> Length {
        raised(
            self.attraction(cell),
            CellState::at(self.states, cell.index()).repulsion(),
        )
    }

    /// The cost of a leg by Equation 6; `None` if the cells do not adjoin.
    #[inline]
    pub fn cost(&self, from: CellId, to: CellId) -> Option<Length> {
        Some(self.network().leg(from, to)? + self.equation6(from, to))
    }

    /// The cells one tick on from `cell`, with the cost of each leg by Equation 6.
    #[inline(always)]
    pub fn successors(
        &self,
        cell: CellId,
    ) -> impl ExactSizeIterator<Item = (CellId, Length)> + use<'a> {
        let (surface, base) = (*self, self.base(cell));
        let legs = self.network().successors(cell);
        legs.map(move |(to, length)| (to, surface.priced(length, base, surface.total(to))))
    }

    /// For each cell, a cost that no route to the goal is below: the network's bound plus the net climb.
    ///
    /// It is a consistent heuristic, and tighter than the [`Graph`]'s. But it changes
    /// with the field, so a search that uses it cannot be repaired.
    #[inline]
    pub fn heuristic_to_goal(&self) -> impl Fn(CellId) -> Length + use<'a> {
        let (surface, top) = (*self, self.total(self.goal));
        move |cell| surface.terms(cell, top).to_go
    }

    /// The `g` value, which is the cost to the goal, of each cell that a fresh
    /// D* Lite search from `start` expands, and of `start`. This is the paper's Figure 4.
    ///
    /// # Errors
    /// [`Error::Search`] if the search fails.
    pub fn explore(&self, start: CellId) -> Result<BTreeMap<CellId, Length>, Error> {
        let mut planner = Planner::new(PagedStore::new(), start, self.goal);
        planner.set_strategy(Strategy::Repair);
        let to_go = planner.plan(self)?.cost();
        let mut explored = BTreeMap::new();
        let mut pending = vec![self.goal];
        while let Some(cell) = pending.pop() {
            let g = planner.label(cell).g();
            if g != Length::MAX && explored.insert(cell, g).is_none() {
                pending.extend(self.network().predecessors(cell).map(|(from, _)| from));
            }
        }
        explored.extend(to_go.map(|cost| (start, cost)));
        Ok(explored)
    }

    /// All that a search needs of a cell, where the goal is at the potential `top`.
    #[inline(always)]
    pub(crate) fn terms(&self, cell: CellId, top: Length) -> CellTerms {
        let GoalTerms { attraction, least } = self.goal_terms(cell);
        let state = CellState::at(self.states, cell.index());
        let total = raised(attraction, state.repulsion());
        CellTerms {
            total,
            base: raised(attraction, state.repulsion_if_open()),
            to_go: least + self.climb(total, top),
        }
    }

    #[inline(always)]
    fn goal_terms(&self, cell: CellId) -> GoalTerms {
        let Self { field, goal, .. } = *self;
        if cell.index() >= self.states.len() {
            return GoalTerms::default();
        }
        self.goal_table.get_or(cell, move || GoalTerms {
            attraction: field.attraction(cell, goal),
            least: field.network().lower_bound(cell, goal),
        })
    }

    /// What Equation 5 adds to the length of a leg.
    #[inline(always)]
    pub(crate) fn equation5(&self, from: CellId, to: CellId) -> Length {
        self.climb(self.total(from), self.total(to))
    }

    /// What Equation 6 adds to the length of a leg.
    #[inline]
    pub(crate) fn equation6(&self, from: CellId, to: CellId) -> Length {
        self.climb(self.base(from), self.total(to))
    }

    /// The potential that Equation 6 measures a climb from. A blocked cell gets no
    /// credit for its repulsion, or crossing a storm would cost only the way in.
    #[inline(always)]
    fn base(&self, cell: CellId) -> Length {
        raised(
            self.attraction(cell),
            CellState::at(self.states, cell.index()).repulsion_if_open(),
        )
    }

    /// The most that any climb costs.
    #[inline(always)]
    pub(crate) fn ceiling(&self) -> Length {
        self.ceiling
    }

    /// A leg is far shorter than 2⁶², and a climb no higher, so the sum need not saturate.
    #[inline(always)]
    pub(crate) fn priced(&self, length: Length, from: Length, to: Length) -> Length {
        Length::from_units(length.units() + self.climb(from, to).units())
    }

    #[inline(always)]
    fn climb(&self, from: Length, to: Length) -> Length {
        // Legs go up as often as down, so a branch here would be mispredicted half the time.
        let rise = select_unpredictable(to > from, to.units().wrapping_sub(from.units()), 0);
        Length::from_units(rise).min(self.ceiling)
    }
}

/// Both terms are below 2⁶³, so the sum need not saturate.
#[inline(always)]
fn raised(attraction: Length, repulsion: u64) -> Length {
    Length::from_units(attraction.units() + repulsion)
}

impl Graph for Surface<'_> {
    type Node = CellId;
    type Cost = Length;

    #[inline]
    fn for_each_successor(&self, cell: &CellId, mut visit: impl FnMut(CellId, Length)) {
        for (to, cost) in self.successors(*cell) {
            visit(to, cost);
        }
    }

    #[inline(always)]
    fn for_each_predecessor(&self, cell: &CellId, mut visit: impl FnMut(CellId, Length)) {
        let (surface, top) = (*self, self.total(*cell));
        for (from, length) in self.network().predecessors(*cell) {
            visit(from, surface.priced(length, surface.base(from), top));
        }
    }

    #[inline]
    fn heuristic(&self, from: &CellId, to: &CellId) -> Length {
        self.network().lower_bound(*from, *to)
    }

    fn contains(&self, cell: &CellId) -> bool {
        self.network().contains(*cell)
    }

    fn own_search(
        &self,
        query: &mut Query<'_, CellId, Length>,
        memory: &mut SearchMemory,
    ) -> Option<Outcome<Length>> {
        if !query.is_one_off() || query.goals() != [self.goal] {
            return None;
        }
        let scout = memory.get_or_default::<Scout>();
        let route = scout
            .route(*self, *query.start(), Length::MAX)
            .unwrap_or_default();
        query.count_restart();
        query.count_expansions(scout.expansions());
        let mut to_go = vec![Length::ZERO; route.len()];
        for (place, leg) in route.windows(2).enumerate().rev() {
            to_go[place] = to_go[place + 1] + self.cost(leg[0], leg[1])?;
        }
        query.clear_route();
        query.extend_route(route.iter().copied().zip(to_go.iter().copied()));
        Some(
            query
                .route_cost()
                .map_or(Outcome::Unreachable, Outcome::Found),
        )
    }
}

impl fmt::Debug for Surface<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface")
            .field("field", self.field)
            .field("goal", &self.goal)
            .finish()
    }
}
