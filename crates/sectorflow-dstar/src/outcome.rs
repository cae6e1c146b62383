/// How a search ended.
///
/// ```
/// use sectorflow_dstar::{Fixed, Grid, Outcome, PagedStore, Planner};
///
/// let grid = Grid::from_fn(9, 1, |x, _| x == 2)?;
/// let mut planner = Planner::new(PagedStore::new(), grid.cell(3, 0)?, grid.cell(8, 0)?);
/// assert_eq!(planner.plan_within(&grid, 1)?, Outcome::OutOfBudget);
/// assert_eq!(planner.plan(&grid)?, Outcome::Found(Fixed::from(5)));
///
/// planner.move_to(grid.cell(0, 0)?);
/// assert_eq!(planner.plan(&grid)?, Outcome::Unreachable);
/// # Ok::<(), sectorflow_dstar::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome<C> {
    /// The cheapest route costs this much.
    Found(C),
    /// There is no route, or none whose cost the cost type can hold.
    Unreachable,
    /// The budget was spent first. The next call goes on from here.
    OutOfBudget,
}

impl<C> Outcome<C> {
    /// The cost of the route, if one was found.
    pub fn cost(self) -> Option<C> {
        match self {
            Self::Found(cost) => Some(cost),
            Self::Unreachable | Self::OutOfBudget => None,
        }
    }
}

/// The work a [`Planner`](crate::Planner) has done since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes expanded. In a jump point search these are the jump points.
    pub expansions: u64,
    /// Searches begun afresh, the first one included.
    pub restarts: u64,
    /// Batches of changes that it set out to repair.
    pub repairs: u64,
    /// Times it dropped the heuristic until the next reset, having found it inconsistent
    /// by more than rounding, or too large to add to a cost. Anything above 0 means slow searches.
    pub heuristic_faults: u64,
}
