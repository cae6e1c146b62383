/// A cell's repulsion and whether it is blocked, in one word, as a search reads
/// both for every edge. Sums stay below 2⁶², which leaves the sign bit for the flag.
#[derive(Clone, Copy)]
pub(crate) struct CellState(u64);

impl CellState {
    pub(crate) const BLOCKED: u64 = 1 << 63;

    /// The state at `index`; that of a clear cell if there is none.
    #[inline(always)]
    pub(crate) fn at(words: &[u64], index: usize) -> Self {
        Self(words.get(index).copied().unwrap_or(0))
    }

    #[inline(always)]
    pub(crate) fn is_blocked(self) -> bool {
        self.0 >= Self::BLOCKED
    }

    /// In the units of a length.
    #[inline(always)]
    pub(crate) fn repulsion(self) -> u64 {
        self.0 & !Self::BLOCKED
    }

    /// The repulsion of a cell that is not blocked, or else 0, without a branch to mispredict.
    #[inline(always)]
    pub(crate) fn repulsion_if_open(self) -> u64 {
        self.0.cast_signed().max(0).cast_unsigned()
    }
}
