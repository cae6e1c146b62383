use sectorflow_graph::CellId;

/// One agent: in `start` at tick 0, and in `goal` for good by the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Agent {
    start: CellId,
    goal: CellId,
}

impl Agent {
    /// An agent that goes from `start` to `goal`, which may be the same cell.
    pub const fn new(start: CellId, goal: CellId) -> Self {
        Self { start, goal }
    }

    /// Where it is at tick 0.
    pub const fn start(self) -> CellId {
        self.start
    }

    /// Where it ends.
    pub const fn goal(self) -> CellId {
        self.goal
    }
}
