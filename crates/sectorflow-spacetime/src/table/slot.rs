//! Slot allocation: the first start at which an itinerary fits as it is.

use std::ops::Range;

use sectorflow_graph::SectorId;

use super::{ReservationTable, Yields};
use crate::{FOREVER, Itinerary, LAST_TICK, Limit, Meter};

/// When an itinerary fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    delay: u32,
    bottleneck: Option<SectorId>,
}

impl Slot {
    /// The ticks by which it must be postponed.
    pub fn delay(self) -> u32 {
        self.delay
    }

    /// The sector that caused the longest part of the delay, if a sector did.
    pub fn bottleneck(self) -> Option<SectorId> {
        self.bottleneck
    }
}

/// Something that an itinerary needs, at the ticks that it would if it were not postponed.
enum Need {
    Stay(SectorId, Range<u32>),
    /// Slots of a meter, with the sector whose entries it counts.
    Slots(Meter, u32, u32, Option<SectorId>),
    NoSwap,
}

impl ReservationTable {
    /// The least postponement at which the itinerary keeps to `limit` in each sector, to
    /// every meter and to the rule on swaps; `None` if it never does.
    pub fn first_slot(
        &self,
        itinerary: &Itinerary,
        limit: impl Fn(SectorId, u32) -> Limit,
        yields: Yields<'_>,
    ) -> Option<Slot> {
        let needs = self.needs(itinerary);
        let (mut delay, mut worst) = (0_u32, (0, None));
        // Each need in turn pushes the start on, until all in a row are met. The one that
        // pushed last is asked first, so that a long queue is passed without asking the rest.
        let (mut place, mut met) = (0, 0);
        while met < needs.len() {
            let (push, sector) = match needs[place] {
                Need::Stay(sector, ref stay) => {
                    let start = stay.start + delay;
                    let room =
                        self.safe_interval(sector, start, |tick| limit(sector, tick), yields)?;
                    let fits = room.end == FOREVER || room.len() >= stay.len();
                    (
                        (if fits { room.start } else { room.end }) - start,
                        Some(sector),
                    )
                }
                Need::Slots(meter, flights, tick, sector) => (
                    self.meter_has_room(meter, flights, tick + delay, yields)?
                        .start
                        - tick
                        - delay,
                    sector,
                ),
                Need::NoSwap => (self.would_swap(itinerary, delay, yields).into(), None),
            };
            if push == 0 {
                (place, met) = ((place + 1) % needs.len(), met + 1);
            } else {
                (delay, met) = (
                    delay
                        .checked_add(push)
                        .filter(|&delay| delay <= LAST_TICK)?,
                    0,
                );
                worst = worst.max((push, sector));
            }
        }
        Some(Slot {
            delay,
            bottleneck: worst.1,
        })
    }

    fn needs(&self, itinerary: &Itinerary) -> Vec<Need> {
        let mut needs = Vec::new();
        for (sector, stay) in itinerary.stays(&self.sectors) {
            for meter in self.entry_meters(sector) {
                // A route that comes back into the sector competes with itself.
                let own = needs.iter().filter(|need| {
                    matches!(**need, Need::Slots(other, _, tick, _) if other == meter && tick + meter.limit.window() > stay.start)
                });
                needs.push(Need::Slots(
                    meter,
                    1 + own.count() as u32,
                    stay.start,
                    Some(sector),
                ));
            }
            needs.push(Need::Stay(sector, stay));
        }
        needs.extend(
            itinerary
                .meters_ahead(0)
                .map(|(meter, tick)| Need::Slots(meter, 1, tick, None)),
        );
        needs.extend((!self.rules.swaps).then_some(Need::NoSwap));
        needs
    }

    fn would_swap(&self, itinerary: &Itinerary, delay: u32, yields: Yields<'_>) -> bool {
        let Ok(later) = itinerary.clone().postponed(delay) else {
            return false;
        };
        let mut others =
            (later.start..=later.arrival()).flat_map(|tick| self.swapping_with(&later, tick));
        others.any(|other| yields.is_none_or(|yields| !yields(other)))
    }
}
