use crate::{CellId, MAX_CELLS};

/// Why an airspace, a length or a set of sectors was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The airspace has no cells.
    #[error("the airspace has no cells; expected at least one")]
    Empty,
    /// The airspace has more than [`MAX_CELLS`] cells.
    #[error("the airspace has {cells} cells; the limit is {MAX_CELLS}")]
    TooManyCells {
        /// How many were asked for.
        cells: u64,
    },
    /// A grid's far corner does not fit 32-bit coordinates.
    #[error(
        "a grid that starts at {min:?} runs past the largest coordinate, {}",
        i32::MAX
    )]
    CoordinateOverflow {
        /// The grid's first cell.
        min: [i32; 2],
    },
    /// A square grid was given a number of neighbours other than 4 or 8, or a hex grid other than 6.
    #[error("{neighbors} neighbours do not fit this grid; expected {expected}")]
    Neighbors {
        /// The number given.
        neighbors: u32,
        /// The numbers that fit.
        expected: &'static str,
    },
    /// Coordinates lie outside the grid.
    #[error("{cell:?} is outside the grid, which runs from {min:?} to {max:?}")]
    OutsideGrid {
        /// The coordinates given.
        cell: [i32; 2],
        /// The grid's first cell.
        min: [i32; 2],
        /// The grid's last cell.
        max: [i32; 2],
    },
    /// A latitude or longitude is out of range or not a number.
    #[error("{degrees} is no {axis}; expected degrees from -{limit} to {limit}")]
    Degrees {
        /// `"latitude"` or `"longitude"`.
        axis: &'static str,
        /// The number given.
        degrees: f64,
        /// The greatest that the axis has.
        limit: f64,
    },
    /// Bounds cannot be filled with cells.
    #[error("the bounds {cause}")]
    Bounds {
        /// What is wrong with them, and what was expected.
        cause: &'static str,
    },
    /// H3 has no such resolution.
    #[error("{resolution} is no H3 resolution; expected 0 to 15")]
    Resolution {
        /// The number given.
        resolution: u8,
    },
    /// Bounds hold more than [`MAX_CELLS`] cells of a resolution.
    #[error(
        "the bounds hold about {cells} cells of resolution {resolution}; the limit is {MAX_CELLS}, \
         so expected a lower resolution or smaller bounds"
    )]
    TooFine {
        /// The resolution given.
        resolution: u8,
        /// An estimate of how many there are.
        cells: u64,
    },
    /// An H3 index is not that of a cell of the airspace.
    #[error(
        "{index:x} is not in the airspace; expected an H3 cell of resolution {resolution} inside the bounds"
    )]
    OutsideBounds {
        /// The index given.
        index: u64,
        /// The airspace's resolution.
        resolution: u8,
    },
    /// A cell's number is not below the airspace's cell count.
    #[error("{cell} is not in the airspace, which has {cells} cells")]
    UnknownCell {
        /// The cell given.
        cell: CellId,
        /// How many cells there are.
        cells: usize,
    },
    /// A cell's position is infinite or not a number.
    #[error("the position of {cell} is not finite")]
    Position {
        /// The cell at fault.
        cell: CellId,
    },
    /// A number cannot be a [`Length`](crate::Length).
    #[error("{value} is not a length; expected a number from 0 to 1e12")]
    Length {
        /// The number given.
        value: f64,
    },
    /// The leg between two neighbours is too short, too long or not a number.
    #[error("the leg from {from} to {to} has length {length}; expected 1e-6 to 1e7")]
    LegLength {
        /// The cell left.
        from: CellId,
        /// The cell entered.
        to: CellId,
        /// The length given.
        length: f64,
    },
    /// Two nodes have one id.
    #[error("the node {id:?} is given twice; expected each id once")]
    #[non_exhaustive]
    RepeatedNode {
        /// The id.
        id: String,
    },
    /// No node has an id.
    #[error("there is no node {id:?}; expected the id of one of the network's nodes")]
    #[non_exhaustive]
    UnknownNode {
        /// The id given.
        id: String,
    },
    /// A node's coordinate is too large or not a number.
    #[error("the node {id:?} has no valid position; expected coordinates from -1e15 to 1e15")]
    #[non_exhaustive]
    NodePosition {
        /// The node at fault.
        id: String,
    },
    /// Some nodes are on the globe and others are not.
    #[error(
        "the node {id:?} is not placed as the first is; expected lat and lon for every node, or x and y"
    )]
    #[non_exhaustive]
    MixedNodes {
        /// The first node that differs.
        id: String,
    },
    /// The edge between two nodes is too short, too long or not a number.
    #[error("the edge from {from:?} to {to:?} has length {length}; expected 1e-6 to 1e7")]
    #[non_exhaustive]
    EdgeLength {
        /// The node left.
        from: String,
        /// The node entered.
        to: String,
        /// The length given, or else the distance between them.
        length: f64,
    },
    /// Two named sectors claim one cell.
    #[error("{cell} is in both sector {first:?} and sector {second:?}")]
    SharedCell {
        /// The cell claimed twice.
        cell: CellId,
        /// The sector that claimed it first.
        first: String,
        /// The other sector.
        second: String,
    },
    /// A sector's floor is not below its ceiling.
    #[error(
        "sector {name:?} has the floor {floor} and the ceiling {ceiling}; expected a floor below the ceiling"
    )]
    Heights {
        /// The sector.
        name: String,
        /// The floor given.
        floor: f64,
        /// The ceiling given.
        ceiling: f64,
    },
    /// Two sectors have one name.
    #[error("the sector name {name:?} is used twice")]
    RepeatedSector {
        /// The name.
        name: String,
    },
    /// A named sector has no cell.
    #[error("sector {name:?} has no cells")]
    EmptySector {
        /// The sector's name.
        name: String,
    },
}
