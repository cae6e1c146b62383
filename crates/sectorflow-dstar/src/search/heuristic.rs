//! What a search does about a heuristic that is not consistent.

use crate::{Cost, Fixed, Graph};

/// How far a planner relies on the graph's heuristic, until the next [`reset`](crate::Planner::reset).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HeuristicStatus {
    /// No search has found it inconsistent.
    Trusted,
    /// It was inconsistent by little, as when it is worked out in `f32`. It is multiplied by this
    /// factor, which is just below 1 and makes it consistent, so routes are still the cheapest.
    Discounted(Fixed),
    /// It was inconsistent by more, or overflowed. Searches go without it, several times slower.
    Dropped,
}

/// The factors that are tried in turn. Errors of up to `e` on an edge that costs `c` are absorbed
/// by a discount of `2e / c`. The first covers `f32` on routes of a thousand edges, and the last
/// whole numbers on edges that cost ten.
const DISCOUNTS: [Fixed; 4] = [one_less(12), one_less(8), one_less(5), one_less(2)];

/// 1 − 2⁻ⁿ.
const fn one_less(n: u32) -> Fixed {
    Fixed::from_bits(Fixed::ONE.to_bits() - (Fixed::ONE.to_bits() >> n))
}

/// Whether a key has fallen below the one before it by less than a 64th.
#[cold]
pub(super) fn is_rounding<C: Cost>(estimate: C, before: C) -> bool {
    before
        .times(one_less(6))
        .is_some_and(|floor| estimate > floor)
}

impl HeuristicStatus {
    /// The next greater discount, if there is one.
    pub(crate) fn discounted(self) -> Option<Self> {
        let present = match self {
            Self::Trusted => Fixed::ONE,
            Self::Discounted(factor) => factor,
            Self::Dropped => return None,
        };
        let next = DISCOUNTS.into_iter().find(|&factor| factor < present);
        next.map(Self::Discounted)
    }

    #[inline(always)]
    pub(super) fn estimate<G: Graph>(self, graph: &G, from: &G::Node, to: &G::Node) -> G::Cost {
        if self == Self::Dropped {
            return Cost::ZERO;
        }
        let estimate = graph.heuristic(from, to);
        match self {
            Self::Discounted(factor) => estimate.times(factor).unwrap_or(estimate),
            _ => estimate,
        }
    }

    /// A cost that an edge between two nodes has never been below, with a margin for rounding
    /// that no search has noticed yet.
    #[inline]
    pub(super) fn least_edge_cost<G: Graph>(
        self,
        graph: &G,
        from: &G::Node,
        to: &G::Node,
    ) -> G::Cost {
        let estimate = self.estimate(graph, from, to);
        estimate.times(one_less(5)).unwrap_or(estimate)
    }
}
