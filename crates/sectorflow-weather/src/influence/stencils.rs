//! One step of the influence model, as a sparse affine map.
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

use multiversion::multiversion;

use super::Influence;

/// How many of the latest stencils a cell is compared with. A grid has only a
/// handful at a time, and an irregular airspace gains nothing from more.
const RECENT_STENCILS: usize = 16;

/// Cells worked out together: two AVX2 vectors.
const LANES: usize = 8;

/// The map, stored as runs of consecutive cells with one stencil. A grid then
/// takes a few runs to a row, and each run vectorises.
#[derive(Default)]
pub(super) struct StencilMap {
    runs: Vec<Run>,
    stencils: Vec<Stencil>,
    terms: Vec<Term>,
    reach: usize,
}

struct Run {
    end: u32,
    stencil: u32,
}

/// A cell's next chance: `base`, plus a weighted sum of chances at fixed offsets from it.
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

/// Consecutive cells, with the run of the first so that it is searched for only once.
#[derive(Clone, Copy)]
pub(super) struct Span {
    start: u32,
    end: u32,
    first_run: u32,
}

impl Span {
    pub(super) fn cells(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl StencilMap {
    pub(super) fn cell_count(&self) -> usize {
        self.runs.last().map_or(0, |run| run.end as usize)
    }

    /// The largest difference between the numbers of a cell and its influencer.
    pub(super) fn reach(&self) -> usize {
        self.reach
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
                self.reach = self.reach.max(shift.unsigned_abs());
                self.terms.push(Term { shift, weight });
            }
        }
        let (end, stencil) = (cell as u32 + 1, self.intern(base, first) as u32);
        match self.runs.last_mut() {
            Some(run) if run.stencil == stencil => run.end = end,
            _ => self.runs.push(Run { end, stencil }),
        }
    }

    /// Appends a cell with the stencil of the one before it.
    pub(super) fn repeat_last(&mut self) {
        if let Some(run) = self.runs.last_mut() {
            run.end += 1;
        }
    }

    /// Makes a stencil of the terms from `first` on, unless a recent one is the same.
    fn intern(&mut self, base: f64, first: usize) -> usize {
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

    pub(super) fn span(&self, cells: Range<usize>) -> Span {
        let (start, end) = (cells.start as u32, cells.end as u32);
        Span {
            start,
            end,
            first_run: self.runs.partition_point(|run| run.end <= start) as u32,
        }
    }

    /// The part of each run that lies in `span`, with its stencil's base and terms.
    #[inline(always)]
    fn runs_in(&self, span: Span) -> impl Iterator<Item = (Range<usize>, f64, &[Term])> {
        let mut next = span.start;
        let runs = self.runs[span.first_run as usize..].iter();
        runs.map_while(move |run| {
            let start = std::mem::replace(&mut next, run.end);
            let Stencil { base, terms } = &self.stencils[run.stencil as usize];
            let cells = start as usize..run.end.min(span.end) as usize;
            (start < span.end).then(|| (cells, *base, &self.terms[terms.clone()]))
        })
    }

    /// Writes the next step's chances of the cells in `span` to `next`. `now` holds the present
    /// ones from cell `first` on. Rounding can leave a chance just outside 0 to 1.
    pub(super) fn apply(&self, span: Span, now: &[f64], first: usize, next: &mut [f64]) {
        apply_vectorised(self, span, now, first, next);
    }

    /// Multiplies by the transpose of the linear part, and returns `weights · base`.
    /// So `weights · next` equals the number returned plus `earlier · now`.
    pub(super) fn apply_transposed(&self, weights: &[f64], earlier: &mut [f64]) -> f64 {
        earlier.fill(0.0);
        let mut constant = 0.0;
        for (cells, base, terms) in self.runs_in(self.span(0..weights.len())) {
            let weights = &weights[cells.clone()];
            constant += base * weights.iter().sum::<f64>();
            for term in terms {
                let influencers = &mut earlier[cells.start.wrapping_add_signed(term.shift)..];
                for (sum, weight) in influencers.iter_mut().zip(weights) {
                    *sum += term.weight * weight;
                }
            }
        }
        constant
    }

    /// Visits ranges that together hold just the influencers of the cells in `span`.
    pub(super) fn influencers(&self, span: Span, mut visit: impl FnMut(Range<usize>)) {
        for (cells, _, terms) in self.runs_in(span) {
            for term in terms {
                let start = cells.start.wrapping_add_signed(term.shift);
                visit(start..start + cells.len());
            }
        }
    }

    /// Interval arithmetic: bounds on every chance one step after all lay from `least` to `most`.
    /// Rounding is monotonic and the order of the sums is that of `apply`, so they hold exactly.
    pub(super) fn next_bounds(&self, [least, most]: [f64; 2]) -> [f64; 2] {
        let mut bounds = [f64::MAX, f64::MIN];
        for stencil in &self.stencils {
            let [mut low, mut high] = [stencil.base; 2];
            for term in &self.terms[stencil.terms.clone()] {
                let (a, b) = (term.weight * least, term.weight * most);
                (low, high) = (low + a.min(b), high + a.max(b));
            }
            bounds = [bounds[0].min(low), bounds[1].max(high)];
        }
        bounds
    }
}

/// Each lane is one cell, and adds its terms in order without fused multiply-add,
/// so every instruction set and vector width gives the same bits.
#[multiversion(targets("x86_64+avx2", "x86+avx2"))]
fn apply_vectorised(map: &StencilMap, span: Span, now: &[f64], first: usize, next: &mut [f64]) {
    for (cells, base, terms) in map.runs_in(span) {
        let next = &mut next[cells.start - span.start as usize..][..cells.len()];
        let at = cells.start - first;
        // The stencils of cells inside square, hex and H3 grids, and on their edges.
        match terms.len() {
            _ if next.len() < LANES => apply_plain(base, terms, now, at, next),
            4 => apply_unrolled::<4>(base, terms, now, at, next),
            5 => apply_unrolled::<5>(base, terms, now, at, next),
            6 => apply_unrolled::<6>(base, terms, now, at, next),
            7 => apply_unrolled::<7>(base, terms, now, at, next),
            9 => apply_unrolled::<9>(base, terms, now, at, next),
            _ => apply_plain(base, terms, now, at, next),
        }
    }
}

/// Works out a run whose first cell is `now[at]`, one cell at a time.
#[inline(always)]
fn apply_plain(base: f64, terms: &[Term], now: &[f64], at: usize, next: &mut [f64]) {
    for (cell, next) in (at..).zip(next) {
        let add = |sum, term: &Term| sum + term.weight * now[cell.wrapping_add_signed(term.shift)];
        *next = terms.iter().fold(base, add);
    }
}

/// The same for a run of at least `LANES` cells, with the weights held in registers.
/// The last group of cells overlaps the one before, which leaves no remainder.
#[inline(always)]
fn apply_unrolled<const TERMS: usize>(
    base: f64,
    terms: &[Term],
    now: &[f64],
    at: usize,
    next: &mut [f64],
) {
    let (terms, count) = (&terms[..TERMS], next.len());
    let (mut weights, mut influencers) = ([0.0; TERMS], [now; TERMS]);
    for (place, term) in terms.iter().enumerate() {
        weights[place] = term.weight;
        influencers[place] = &now[at.wrapping_add_signed(term.shift)..][..count];
    }
    let mut offset = 0;
    while offset < count {
        let group = offset.min(count - LANES);
        let mut sums = [base; LANES];
        for term in 0..TERMS {
            let chances = &influencers[term][..count][group..][..LANES];
            for lane in 0..LANES {
                sums[lane] += weights[term] * chances[lane];
            }
        }
        next[group..][..LANES].copy_from_slice(&sums);
        offset += LANES;
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use sectorflow_graph::{Grid, Network};

    use super::*;
    use crate::{InfluenceModel, ShortForm, Transition};

    #[test]
    fn the_vector_path_gives_the_bits_of_the_plain_one() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let matrix = Transition::new([[0.97, 0.03], [0.004, 0.996]]).unwrap();
        let form = ShortForm::new(0.3, [3.0, -0.4], matrix).unwrap();
        let grids = |w| {
            [
                Grid::square(w, 4),
                Grid::square(w, 4).neighbors(4),
                Grid::hex(w, 4),
            ]
        };
        for grid in (1..30).flat_map(grids) {
            let network = Network::new(grid.build().unwrap()).unwrap();
            let model = InfluenceModel::from_short_form(&network, &form);
            let (map, count) = (model.map(), model.cell_count());
            let now: Vec<f64> = (0..count).map(|_| rng.random()).collect();
            let (mut plain, mut vector) = (vec![0.0; count], vec![0.0; count]);
            for (cells, base, terms) in map.runs_in(map.span(0..count)) {
                apply_plain(base, terms, &now, cells.start, &mut plain[cells]);
            }
            map.apply(map.span(0..count), &now, 0, &mut vector);
            assert_eq!(vector, plain);
        }
    }
}
