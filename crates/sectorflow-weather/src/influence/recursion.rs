//! One step of the influence model, as a sparse linear map.
//!
//! With `c_j` the chance that cell `j` is closed now, cell `i` is closed next with chance
//!
//! ```text
//! Σ_j p_ij · A_ij[1][0]  +  Σ_j p_ij · (A_ij[0][0] − A_ij[1][0]) · c_j
//! ```
//!
//! Applied again and again, that is the exact forecast. And as cells draw
//! independently once the present is known, it is all that sampling needs too.

use std::ops::Range;

use super::Influence;

/// Cells worked out at a time: few enough to stay in the first-level cache.
const BLOCK: usize = 256;

/// How many of the latest stencils a cell is compared with. A grid has only a
/// handful at a time, and an irregular airspace gains nothing from more.
const RECENT_STENCILS: usize = 16;

/// The map, stored as runs of cells that see their influencers alike. A grid
/// then takes a few runs to a row, and each run vectorises.
#[derive(Default)]
pub(super) struct Recursion {
    runs: Vec<Run>,
    stencils: Vec<Stencil>,
    terms: Vec<Term>,
}

struct Run {
    end: u32,
    stencil: u32,
}

struct Stencil {
    base: f64,
    terms: Range<usize>,
}

#[derive(PartialEq)]
struct Term {
    /// The influencer's number less the cell's.
    shift: isize,
    weight: f64,
}

impl Recursion {
    pub(super) fn cell_count(&self) -> usize {
        self.runs.last().map_or(0, |run| run.end as usize)
    }

    /// Appends the next cell. One with no influences is never closed.
    pub(super) fn push(&mut self, influences: &[Influence]) {
        let cell = self.cell_count();
        let first = self.terms.len();
        let mut base = 0.0;
        for influence in influences {
            let [closed, open] = [true, false].map(|state| influence.matrix().closed_chance(state));
            base += influence.chance() * open;
            let weight = influence.chance() * (closed - open);
            if weight != 0.0 {
                let shift = influence.influencer().index() as isize - cell as isize;
                self.terms.push(Term { shift, weight });
            }
        }
        let (end, stencil) = (cell as u32 + 1, self.close_stencil(base, first) as u32);
        match self.runs.last_mut() {
            Some(run) if run.stencil == stencil => run.end = end,
            _ => self.runs.push(Run { end, stencil }),
        }
    }

    /// Makes a stencil of the terms from `first` on, unless a recent one is the same.
    fn close_stencil(&mut self, base: f64, first: usize) -> usize {
        let mut recent = self.stencils.iter().enumerate().rev().take(RECENT_STENCILS);
        let same = recent.find(|(_, stencil)| {
            stencil.base == base && self.terms[stencil.terms.clone()] == self.terms[first..]
        });
        if let Some((place, _)) = same {
            self.terms.truncate(first);
            return place;
        }
        let terms = first..self.terms.len();
        self.stencils.push(Stencil { base, terms });
        self.stencils.len() - 1
    }

    /// Visits the next step's chances in order, a block of cells at a time.
    /// Rounding can leave one just outside 0 to 1.
    pub(super) fn apply<T: Copy + Into<f64>>(
        &self,
        now: &[T],
        mut visit: impl FnMut(Range<usize>, &[f64]),
    ) {
        let mut buffer = [0.0; BLOCK];
        let mut start = 0;
        for run in &self.runs {
            let stencil = &self.stencils[run.stencil as usize];
            let terms = &self.terms[stencil.terms.clone()];
            while start < run.end as usize {
                let count = BLOCK.min(run.end as usize - start);
                let chances = &mut buffer[..count];
                chances.fill(stencil.base);
                for term in terms {
                    let influencers = &now[start.wrapping_add_signed(term.shift)..][..count];
                    for (chance, &closed) in chances.iter_mut().zip(influencers) {
                        *chance += term.weight * closed.into();
                    }
                }
                visit(start..start + count, chances);
                start += count;
            }
        }
    }
}
