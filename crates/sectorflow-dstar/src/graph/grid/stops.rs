//! The pruning rules of jump point search, and bit rows that make a straight jump a count of zeros.
//!
//! After Harabor and Grastien, "Improving Jump Point Search", ICAPS 2014. Directions are places in
//! [`STEPS`](super::STEPS), and sets of them are bits, as in a cell's exits.

use alloc::vec::Vec;

use crate::Error;
use crate::store::filled;

/// The direction of arrival at a root, from which every exit is searched.
pub(super) const NO_DIRECTION: u8 = 8;

/// The exits that have to be searched from a cell that was entered in the direction `arrival`.
/// A route through any other exit has an equal one that takes its diagonal steps earlier.
#[inline]
pub(super) fn onward(arrival: u8, exits: u8) -> u8 {
    let wanted = match arrival {
        0..4 => 1 << arrival | FORCED[usize::from(exits)][usize::from(arrival)],
        4..8 => 1 << arrival | 1 << (arrival - 4) | 1 << ((arrival - 3) % 4),
        _ => u8::MAX,
    };
    exits & wanted
}

/// Whether a straight jump has to end in a cell with these exits, as it has a forced neighbour.
#[inline]
pub(super) fn is_jump_point(direction: usize, exits: u8) -> bool {
    FORCED[usize::from(exits)][direction] != 0
}

/// By exits and straight direction of arrival, the turns that only this cell can make: to a side
/// that is open here but was blocked one step back, and diagonally forward on that side.
static FORCED: [[u8; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut entry = 0;
    while entry < 4 * 256 {
        let (exits, ahead) = (entry / 4, entry % 4);
        let (right, behind, left) = ((ahead + 1) % 4, (ahead + 2) % 4, (ahead + 3) % 4);
        if exits & (1 << right) != 0 && exits & (0x10 << right) == 0 {
            table[exits][ahead] |= 1 << right | 0x10 << ahead;
        }
        if exits & (1 << left) != 0 && exits & (0x10 << behind) == 0 {
            table[exits][ahead] |= 1 << left | 0x10 << left;
        }
        entry += 1;
    }
    table
};

/// By exits, the straight directions in which a jump ends in the cell.
static STOPS: [u8; 256] = {
    let mut table = [0; 256];
    let mut entry = 0;
    while entry < 4 * 256 {
        let (exits, ahead) = (entry / 4, entry % 4);
        if exits & (1 << ahead) == 0 || FORCED[exits][ahead] != 0 {
            table[exits] |= 1 << ahead;
        }
        entry += 1;
    }
    table
};

/// The bits that one unaligned load of eight bytes is sure to cover.
const BITS_PER_LOAD: u32 = 56;

/// For each straight direction, a bit for each cell at which a jump ends: at a wall, or at a jump
/// point. Each direction has the cells in its own order, so that every jump reads upwards.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Stops {
    bits: [Vec<u8>; 4],
    /// For each direction, the place of cell (0, 0), and what a column and a row add, wrapping.
    orders: [[u32; 3]; 4],
}

impl Stops {
    /// For a grid in which no cell has an exit.
    pub(super) fn new(width: u32, height: u32) -> Result<Self, Error> {
        let cells = width * height;
        let bits = || filled(cells as usize / 8 + 8, u8::MAX);
        let last = cells.wrapping_sub(1);
        Ok(Self {
            bits: [bits()?, bits()?, bits()?, bits()?],
            orders: [
                [0, 1, width],
                [0, height, 1],
                [last, u32::MAX, width.wrapping_neg()],
                [last, height.wrapping_neg(), u32::MAX],
            ],
        })
    }

    /// Where a cell comes in the order of a direction. One step that way adds 1.
    #[inline]
    pub(super) fn place(&self, direction: usize, (x, y): (u32, u32)) -> u32 {
        let [first, column, row] = self.orders[direction];
        first
            .wrapping_add(x.wrapping_mul(column))
            .wrapping_add(y.wrapping_mul(row))
    }

    /// Takes in a change of a cell's exits.
    #[inline]
    pub(super) fn update(&mut self, at: (u32, u32), old: u8, new: u8) {
        let flips = STOPS[usize::from(old)] ^ STOPS[usize::from(new)];
        for direction in 0..4 {
            let place = self.place(direction, at);
            self.bits[direction][place as usize / 8] ^= (flips >> direction & 1) << (place % 8);
        }
    }

    /// The steps to the next stop from a cell that has an exit in this direction.
    #[inline]
    pub(super) fn distance(&self, direction: usize, place: u32) -> u32 {
        let (bits, mut next) = (&self.bits[direction][..], place + 1);
        loop {
            let bytes = bits[next as usize / 8..].first_chunk();
            let word = bytes.map_or(u64::MAX, |&bytes| u64::from_le_bytes(bytes)) >> (next % 8);
            if word != 0 {
                return next - place + word.trailing_zeros();
            }
            next += BITS_PER_LOAD;
        }
    }
}
