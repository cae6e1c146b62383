//! Finds the jump points whose jumps have read a cell.

use alloc::vec::Vec;

use super::NONE;

/// The binary logarithm of a tile's side.
const TILE_BITS: u32 = 5;
/// The most tiles along an axis. A larger grid wraps round them, which bounds their memory.
const MOST_TILES: u32 = 64;

/// A rectangle of cells, with its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Area {
    least: (u32, u32),
    most: (u32, u32),
}

impl Area {
    /// The least area that holds both cells.
    #[inline]
    pub(super) fn spanning(a: (u32, u32), b: (u32, u32)) -> Self {
        Self {
            least: (a.0.min(b.0), a.1.min(b.1)),
            most: (a.0.max(b.0), a.1.max(b.1)),
        }
    }

    /// The cells up to this far from `centre` in each straight direction.
    #[inline]
    pub(super) fn around((x, y): (u32, u32), reach: [u32; 4]) -> Self {
        Self {
            least: (x.saturating_sub(reach[2]), y.saturating_sub(reach[3])),
            most: (x + reach[0], y + reach[1]),
        }
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self {
            least: Self::spanning(self.least, other.least).least,
            most: Self::spanning(self.most, other.most).most,
        }
    }

    #[inline]
    pub(super) fn longer_side(self) -> u32 {
        (self.most.0 - self.least.0).max(self.most.1 - self.least.1) + 1
    }

    #[inline]
    pub(super) fn overlaps(self, other: Self) -> bool {
        (self.least.0 <= other.most.0)
            & (other.least.0 <= self.most.0)
            & (self.least.1 <= other.most.1)
            & (other.least.1 <= self.most.1)
    }

    /// The fewest steps from a cell into the area, on an open grid.
    #[inline]
    pub(super) fn steps_from(self, (x, y): (u32, u32)) -> u32 {
        let outside =
            |at: u32, least: u32, most| least.saturating_sub(at) + at.saturating_sub(most);
        outside(x, self.least.0, self.most.0).max(outside(y, self.least.1, self.most.1))
    }
}

/// A spatial hash: for each tile, a linked list of the areas that overlap it.
#[derive(Clone, Default)]
pub(super) struct AreaIndex {
    /// The first listing of each tile. Empty until an area is added, as most searches need none.
    heads: Vec<u32>,
    /// Columns and rows of tiles, each a power of two.
    tiles: (u32, u32),
    listings: Vec<Listing>,
}

#[derive(Clone, Copy)]
struct Listing {
    area: Area,
    point: u32,
    next: u32,
}

impl AreaIndex {
    pub(super) fn clear(&mut self, width: u32, height: u32) {
        let tiles = |cells: u32| {
            cells
                .div_ceil(1 << TILE_BITS)
                .next_power_of_two()
                .min(MOST_TILES)
        };
        self.tiles = (tiles(width), tiles(height));
        self.heads.clear();
        self.listings.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.listings.len()
    }

    #[inline]
    pub(super) fn insert(&mut self, area: Area, point: u32) {
        if self.heads.is_empty() {
            self.heads
                .resize((self.tiles.0 * self.tiles.1) as usize, NONE);
        }
        for_each_tile(self.tiles, area, |tile| {
            let next = core::mem::replace(&mut self.heads[tile], self.listings.len() as u32);
            self.listings.push(Listing { area, point, next });
        });
    }

    /// Visits each point with an area that overlaps any of `areas`, once or more.
    #[inline]
    pub(super) fn for_each_overlap(&self, mut areas: &[Area], mut visit: impl FnMut(u32)) {
        while let [first, rest @ ..] = areas {
            // Areas that lie close together share one pass over their tiles.
            let mut bounds = *first;
            let fits = |area: &&Area| {
                let is_close = bounds.union(**area).longer_side() <= 1 << TILE_BITS;
                bounds = if is_close {
                    bounds.union(**area)
                } else {
                    bounds
                };
                is_close
            };
            let group;
            (group, areas) = areas.split_at(1 + rest.iter().take_while(fits).count());
            for_each_tile(self.tiles, bounds, |tile| {
                let mut next = self.heads.get(tile).copied().unwrap_or(NONE);
                while let Some(&Listing {
                    area,
                    point,
                    next: after,
                }) = self.listings.get(next as usize)
                {
                    if area.overlaps(bounds) && group.iter().any(|other| other.overlaps(area)) {
                        visit(point);
                    }
                    next = after;
                }
            });
        }
    }
}

#[inline]
fn for_each_tile((columns, rows): (u32, u32), area: Area, mut visit: impl FnMut(usize)) {
    let span = |least: u32, most: u32, tiles: u32| {
        let first = least >> TILE_BITS;
        (first..((most >> TILE_BITS) + 1).min(first + tiles)).map(move |tile| tile & (tiles - 1))
    };
    for row in span(area.least.1, area.most.1, rows) {
        for column in span(area.least.0, area.most.0, columns) {
            visit((row * columns + column) as usize);
        }
    }
}
