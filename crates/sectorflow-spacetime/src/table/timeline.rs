//! Who holds one sector, or one rate limit, at each tick.

use std::ops::Range;

use smallvec::SmallVec;

use super::Yields;
use crate::{FOREVER, FlightId};

/// Ticks to a page: one bit each in a `u64`.
pub(super) const PAGE: u32 = 64;

/// A safe interval that is shorter than this has not been cut short.
pub(crate) const LEAST_CUT: u32 = PAGE / 2;

/// 64 counters side by side, bit `k` of each in plane `k`. A stay of any length
/// within a page is then added, or compared with a limit, in a few word operations.
#[derive(Clone, Debug, Default)]
struct Counts<const INLINE: usize = 2>(SmallVec<[u64; INLINE]>);

impl<const INLINE: usize> Counts<INLINE> {
    fn add(&mut self, mut ticks: u64) {
        for plane in &mut self.0 {
            (*plane, ticks) = (*plane ^ ticks, *plane & ticks);
        }
        if ticks != 0 {
            self.0.push(ticks);
        }
    }

    fn subtract(&mut self, mut ticks: u64) {
        for plane in &mut self.0 {
            (*plane, ticks) = (*plane ^ ticks, !*plane & ticks);
        }
    }

    /// The ticks whose count is `limit` or more.
    #[inline]
    fn at_least(&self, limit: u64) -> u64 {
        if limit >> self.0.len() != 0 {
            return 0;
        }
        let planes = self.0.iter().enumerate();
        planes.fold(!0, |so_far, (k, plane)| {
            if limit >> k & 1 == 1 {
                plane & so_far
            } else {
                plane | so_far
            }
        })
    }
}

/// The part of a holder's stay that lies in one page. A busy sector has hundreds, so they are kept small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stay {
    holder: FlightId,
    /// The ticks of the page before it, and those after it.
    margins: [u16; 2],
}

impl Stay {
    #[inline]
    fn new(holder: FlightId, ticks: u64) -> Self {
        Self {
            holder,
            margins: [ticks.trailing_zeros() as u16, ticks.leading_zeros() as u16],
        }
    }

    #[inline]
    fn ticks(self) -> u64 {
        (u64::MAX << self.margins[0]) & (u64::MAX >> self.margins[1])
    }
}

#[derive(Clone, Debug)]
struct Page {
    number: u32,
    counts: Counts,
    stays: SmallVec<[Stay; 2]>,
}

impl Page {
    /// Those of `ticks` at which `limit` or more holders would not give way.
    fn crowded(&self, limit: u32, yields: Yields<'_>, ticks: u64) -> u64 {
        let mut crowded = self.counts.at_least(limit.into()) & ticks;
        let Some(yields) = yields.filter(|_| crowded != 0) else {
            return crowded;
        };
        let mut firm = Counts::<8>(SmallVec::from_slice(&self.counts.0));
        // Asking is slow, and one holder that gives way is most often enough for a tick.
        for stay in &self.stays {
            if stay.ticks() & crowded != 0 && yields(stay.holder) {
                firm.subtract(stay.ticks());
                crowded &= firm.at_least(limit.into());
                if crowded == 0 {
                    break;
                }
            }
        }
        crowded
    }
}

/// Only pages with a stay exist, so memory follows the traffic and not the length of the run.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub(super) capacity: u32,
    pages: Vec<Page>,
    /// The page numbers and ticks at which it is at capacity. Most searches need only this.
    full: SmallVec<[(u32, u64); 2]>,
    /// A holder that stays for good, and shuts everyone else out, from this tick.
    pub(super) parked: Option<(FlightId, u32)>,
}

impl Timeline {
    pub(super) fn new(capacity: u32) -> Self {
        Self {
            capacity,
            pages: Vec::new(),
            full: SmallVec::new(),
            parked: None,
        }
    }

    pub(super) fn add(&mut self, holder: FlightId, stay: Range<u32>) {
        for (number, ticks) in split(stay) {
            let place = self.find(number).unwrap_or_else(|place| {
                self.pages.insert(
                    place,
                    Page {
                        number,
                        counts: Counts::default(),
                        stays: SmallVec::new(),
                    },
                );
                place
            });
            let page = &mut self.pages[place];
            page.counts.add(ticks);
            page.stays.push(Stay::new(holder, ticks));
            self.note_full(place);
        }
    }

    /// Takes back a stay exactly as it was added.
    pub(super) fn remove(&mut self, holder: FlightId, stay: Range<u32>) {
        for (number, ticks) in split(stay) {
            let Ok(place) = self.find(number) else {
                continue;
            };
            let page = &mut self.pages[place];
            let wanted = Stay::new(holder, ticks);
            // From the back, since the bookings that change most are the latest made.
            let Some(stay) = page.stays.iter().rposition(|&stay| stay == wanted) else {
                continue;
            };
            page.stays.swap_remove(stay);
            page.counts.subtract(ticks);
            self.note_full(place);
            if self.pages[place].stays.is_empty() {
                self.pages.remove(place);
            }
        }
    }

    /// Each stay as its holder, its first tick and its end, in parts of a page at most.
    /// Adding them in this order makes the same timeline.
    #[cfg(feature = "serde")]
    pub(super) fn stays(&self) -> impl Iterator<Item = (FlightId, u32, u32)> {
        self.pages.iter().flat_map(|page| {
            let base = page.number * PAGE;
            page.stays.iter().map(
                move |&Stay {
                          holder,
                          margins: [before, after],
                      }| {
                    (
                        holder,
                        base + u32::from(before),
                        base + PAGE - u32::from(after),
                    )
                },
            )
        })
    }

    /// Drops the pages that end before `tick`.
    #[inline]
    pub(super) fn forget_before(&mut self, tick: u32) {
        let first = tick / PAGE;
        if self.pages.first().is_some_and(|page| page.number < first) {
            self.pages.retain(|page| page.number >= first);
            self.full.retain(|&mut (number, _)| number >= first);
        }
    }

    #[inline]
    fn find(&self, number: u32) -> Result<usize, usize> {
        self.pages.binary_search_by_key(&number, |page| page.number)
    }

    #[inline]
    fn note_full(&mut self, place: usize) {
        let page = &self.pages[place];
        let full = page.counts.at_least(self.capacity.into());
        match (
            self.full
                .binary_search_by_key(&page.number, |&(number, _)| number),
            full,
        ) {
            (Ok(place), 0) => drop(self.full.remove(place)),
            (Ok(place), _) => self.full[place].1 = full,
            (Err(_), 0) => {}
            (Err(place), _) => self.full.insert(place, (page.number, full)),
        }
    }

    /// The first run of ticks, from `from` on, with fewer than `limit` holders
    /// that would not give way. `limit` is from 1 to the capacity.
    #[inline]
    pub(super) fn gap(&self, from: u32, limit: u32, yields: Yields<'_>) -> Option<Range<u32>> {
        self.gap_cut(from, limit, yields, FOREVER)
    }

    /// Like [`gap`](Self::gap), but it may cut a gap short once that is [`LEAST_CUT`] long.
    /// Asking who would give way is slow, and most such gaps run to the end of the day.
    #[inline]
    pub(super) fn near_gap(&self, from: u32, limit: u32, yields: Yields<'_>) -> Option<Range<u32>> {
        self.gap_cut(from, limit, yields, yields.map_or(FOREVER, |_| LEAST_CUT))
    }

    #[inline]
    fn gap_cut(
        &self,
        from: u32,
        limit: u32,
        yields: Yields<'_>,
        enough: u32,
    ) -> Option<Range<u32>> {
        let first_page = from / PAGE;
        let firm = |number, crowded| {
            let place = yields.and_then(|_| self.find(number).ok());
            place.map_or(crowded, |place| {
                self.pages[place].crowded(limit, yields, crowded)
            })
        };
        let gap = if limit == self.capacity {
            let skipped = self
                .full
                .partition_point(|&(number, _)| number < first_page);
            first_gap(from, enough, self.full[skipped..].iter().copied(), firm)
        } else {
            let skipped = self.pages.partition_point(|page| page.number < first_page);
            let pages = self.pages[skipped..].iter();
            first_gap(
                from,
                enough,
                pages.map(|page| (page.number, page.counts.at_least(limit.into()))),
                firm,
            )
        };
        let end = self.parked.map_or(gap.end, |(_, since)| since.min(gap.end));
        (gap.start < end).then_some(gap.start..end)
    }

    /// The tick from which it is never full again.
    pub(super) fn free_from(&self) -> u32 {
        match (self.parked, self.full.last()) {
            (Some(_), _) => FOREVER,
            (None, Some(&(number, full))) => (number + 1) * PAGE - full.leading_zeros(),
            (None, None) => 0,
        }
    }

    /// The first tick of `stay` with more holders than `limit`.
    pub(super) fn first_above(&self, limit: u32, stay: Range<u32>) -> Option<u32> {
        split(stay).find_map(|(number, ticks)| {
            let above = self.pages[self.find(number).ok()?]
                .counts
                .at_least(u64::from(limit) + 1)
                & ticks;
            (above != 0).then(|| number * PAGE + above.trailing_zeros())
        })
    }

    /// False only if nobody passes through at `tick`.
    #[inline]
    pub(super) fn may_hold(&self, tick: u32) -> bool {
        let page = self
            .full
            .binary_search_by_key(&(tick / PAGE), |&(number, _)| number);
        self.capacity != 1 || page.is_ok_and(|place| self.full[place].1 >> (tick % PAGE) & 1 == 1)
    }

    /// Whoever has a stay that goes on beyond `tick`.
    pub(super) fn holders_after(&self, tick: u32) -> impl Iterator<Item = FlightId> {
        self.pages.iter().flat_map(move |page| {
            let past = (tick + 1).saturating_sub(page.number * PAGE);
            let later = page
                .stays
                .iter()
                .filter(move |stay| stay.ticks().unbounded_shr(past) != 0);
            later.map(|stay| stay.holder)
        })
    }

    #[inline]
    pub(super) fn holders(&self, tick: u32) -> impl Iterator<Item = FlightId> {
        let stays = self
            .find(tick / PAGE)
            .map_or(&[][..], |place| &self.pages[place].stays);
        let passing = stays
            .iter()
            .filter(move |stay| stay.ticks() >> (tick % PAGE) & 1 == 1);
        let parked = self.parked.filter(|&(_, since)| since <= tick);
        passing
            .map(|stay| stay.holder)
            .chain(parked.map(|(holder, _)| holder))
    }
}

/// A run of ticks that is not empty, as page numbers and the bits it covers in each.
#[inline]
fn split(ticks: Range<u32>) -> impl Iterator<Item = (u32, u64)> {
    let last = ticks.end - 1;
    (ticks.start / PAGE..last / PAGE + 1).map(move |number| {
        let base = number * PAGE;
        let (low, high) = (
            ticks.start.saturating_sub(base),
            (last - base).min(PAGE - 1),
        );
        (number, (!0 << low) & (!0 >> (PAGE - 1 - high)))
    })
}

/// The first run of ticks from `from` on that are not firmly crowded. `crowded` has the pages from
/// there in order, each with its crowded ticks, and `firm` says which of those are firmly so. It is
/// asked as little as may be: once the run is long `enough`, it ends at the next crowded tick.
#[inline]
fn first_gap(
    from: u32,
    enough: u32,
    crowded: impl Iterator<Item = (u32, u64)>,
    firm: impl Fn(u32, u64) -> u64,
) -> Range<u32> {
    let mut start = from;
    for (number, mut unasked) in crowded {
        let base = number * PAGE;
        let onward = |tick: u32| u64::MAX.unbounded_shl(tick.saturating_sub(base));
        unasked &= onward(start);
        while unasked != 0 {
            let near = unasked & !onward(start.saturating_add(enough));
            if near == 0 {
                return start..base + unasked.trailing_zeros();
            }
            let mut ticks = firm(number, near);
            if start >= base {
                start += (ticks >> (start - base)).trailing_ones();
                ticks &= onward(start);
            }
            if ticks != 0 {
                return start..base + ticks.trailing_zeros();
            }
            unasked &= !near;
        }
    }
    start..FOREVER
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn answers_as_a_plain_list_of_stays_does(
            capacity in 1_u32..6,
            stays in prop::collection::vec((0_u32..200, 1_u32..140, any::<bool>()), 0..16),
            parked in prop::option::of(340_u32..360),
        ) {
            let mut timeline = Timeline::new(capacity);
            timeline.parked = parked.map(|since| (FlightId(99), since));
            let stays: Vec<_> = (0..).map(FlightId).zip(stays).map(|(id, (at, ticks, kept))| (id, at..at + ticks, kept)).collect();
            for (holder, stay, _) in &stays {
                timeline.add(*holder, stay.clone());
            }
            for (holder, stay, _) in stays.iter().filter(|stay| !stay.2) {
                timeline.remove(*holder, stay.clone());
            }
            let holders: Vec<Vec<_>> = (0..340)
                .map(|tick| stays.iter().filter(|stay| stay.2 && stay.1.contains(&tick)).map(|stay| stay.0).collect())
                .collect();
            let odd = |holder: FlightId| holder.0 % 2 == 1;
            for (from, listed) in (0..340).zip(&holders) {
                let mut found: Vec<_> = timeline.holders(from).collect();
                found.sort();
                prop_assert_eq!(&found, listed);
                prop_assert!(timeline.may_hold(from) == (capacity > 1 || !listed.is_empty()));
                let later: BTreeSet<_> = stays.iter().filter(|stay| stay.2 && stay.1.end > from + 1).map(|stay| stay.0).collect();
                prop_assert_eq!(BTreeSet::from_iter(timeline.holders_after(from)), later);
                let above = (from..340).find(|&tick| holders[tick as usize].len() > capacity as usize);
                prop_assert_eq!(timeline.first_above(capacity, from..400), above);
                for (limit, yields) in [(capacity, None), (1, None), (capacity, Some(&odd as &dyn Fn(_) -> _))] {
                    let crowded = |tick: u32| {
                        let firm = holders[tick as usize].iter().filter(|&&holder| !yields.is_some_and(|yields| yields(holder)));
                        firm.count() >= limit as usize
                    };
                    let start = (from..340).find(|&tick| !crowded(tick)).unwrap();
                    let end = (start..340).find(|&tick| crowded(tick)).or(parked).unwrap_or(FOREVER);
                    prop_assert_eq!(timeline.gap(from, limit, yields), Some(start..end));
                }
            }
            let last_full = holders.iter().rposition(|holders| holders.len() >= capacity as usize);
            prop_assert_eq!(timeline.free_from(), parked.map_or(last_full.map_or(0, |tick| tick as u32 + 1), |_| FOREVER));
            if let Some(since) = parked {
                prop_assert_eq!(timeline.gap(since, capacity, None), None);
                prop_assert_eq!(timeline.holders(since - 1).count(), 0);
                prop_assert!(timeline.holders(since).eq([FlightId(99)]));
            }
            for (holder, stay, _) in stays.iter().filter(|stay| stay.2) {
                timeline.remove(*holder, stay.clone());
            }
            prop_assert!(timeline.pages.is_empty() && timeline.full.is_empty());
        }
    }

    #[test]
    fn a_near_gap_is_the_window_or_a_long_start_of_it() {
        let yields: Yields<'_> = Some(&|holder| holder == FlightId(0));
        let mut cut = 0;
        for firm in [
            &[][..],
            &[0..100, 120..121],
            &[10..115, 300..310],
            &[0..150, 150..200],
            &[0..96, 190..192],
        ] {
            let mut timeline = Timeline::new(1);
            timeline.add(FlightId(0), 320..330);
            firm.iter()
                .for_each(|stay| timeline.add(FlightId(1), stay.clone()));
            for from in 0..340 {
                let whole = timeline.gap(from, 1, yields).unwrap();
                let near = timeline.near_gap(from, 1, yields).unwrap();
                assert_eq!(near.start, whole.start);
                assert!(
                    near.end == whole.end
                        || (near.start + LEAST_CUT..whole.end).contains(&near.end)
                );
                assert!(near.end == whole.end || near.end < 320 + PAGE);
                cut += usize::from(near.end < whole.end);
                assert_eq!(
                    timeline.near_gap(from, 1, None),
                    timeline.gap(from, 1, None)
                );
            }
        }
        assert!(cut > 0);
    }
}
