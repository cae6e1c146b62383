use std::ops::Range;

use sectorflow_graph::{CellId, MAX_CELLS, SectorId, Sectors};

use crate::{Cost, Error, FOREVER, LAST_TICK, Meter, Meters, Request};

/// A flight's cell at each tick from its start to its arrival.
///
/// For a flight in the air it starts in the past, so that it covers the present position.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_spacetime::Itinerary;
///
/// let [a, b] = [0, 1].map(CellId::new);
/// let itinerary = Itinerary::new(5, vec![a, a, b])?;
/// assert_eq!((itinerary.at(6), itinerary.arrival()), (Some(a), 7));
/// assert!(Itinerary::new(5, Vec::new()).is_err());
/// # Ok::<(), sectorflow_spacetime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::serialization::ItineraryParts")
)]
pub struct Itinerary {
    pub(crate) start: u32,
    pub(crate) cells: Vec<CellId>,
    /// The sector at each tick; empty where it is that of the cell.
    pub(crate) sectors: Vec<SectorId>,
    pub(crate) meters: Meters,
}

impl Itinerary {
    /// The itinerary that is in `cells[0]` at tick `start`.
    ///
    /// # Errors
    /// If there is no cell, a cell is in no airspace, or it ends after [`LAST_TICK`].
    pub fn new(start: u32, cells: Vec<CellId>) -> Result<Self, Error> {
        let &cell = cells.iter().max().ok_or(Error::Empty)?;
        if cell.index() >= MAX_CELLS {
            Err(Error::UnknownCell { cell })
        } else if start as usize + cells.len() > LAST_TICK as usize + 1 {
            Err(Error::TooLate)
        } else {
            Ok(Self {
                start,
                cells,
                sectors: Vec::new(),
                meters: Meters::default(),
            })
        }
    }

    /// The itinerary that enters each cell, and sector, at its tick. The ticks rise.
    pub(crate) fn from_entries(entries: &[(u32, CellId, SectorId)], request: &Request<'_>) -> Self {
        let (start, arrival) = (entries[0].0, entries[entries.len() - 1].0);
        let mut cells = Vec::with_capacity((arrival - start) as usize + 1);
        let mut sectors = Vec::new();
        for (place, &(_, cell, sector)) in entries.iter().enumerate() {
            let end = entries.get(place + 1).map_or(arrival + 1, |next| next.0);
            cells.resize((end - start) as usize, cell);
            if request.has_sector_rule() {
                sectors.resize(cells.len(), sector);
            }
        }
        Self {
            start,
            cells,
            sectors,
            meters: request.meters,
        }
    }

    /// The tick of its first cell.
    #[inline]
    pub fn start(&self) -> u32 {
        self.start
    }

    /// The tick of its last cell.
    #[inline]
    pub fn arrival(&self) -> u32 {
        self.start + self.cells.len() as u32 - 1
    }

    /// Its cell at each tick.
    #[inline]
    pub fn cells(&self) -> &[CellId] {
        &self.cells
    }

    /// Its cell at `tick`; `None` before its start and after its arrival.
    #[inline]
    pub fn at(&self, tick: u32) -> Option<CellId> {
        self.cells
            .get(tick.checked_sub(self.start)? as usize)
            .copied()
    }

    /// The cell held just before `tick`; `None` on the ground.
    #[inline]
    pub fn before(&self, tick: u32) -> Option<CellId> {
        self.at(tick.checked_sub(1)?)
    }

    /// The cells from `tick` on.
    #[inline]
    pub fn from(&self, tick: u32) -> &[CellId] {
        self.cells
            .get(tick.saturating_sub(self.start) as usize..)
            .unwrap_or_default()
    }

    /// Each tick from `tick` on, with the cell left (`None` at take-off) and the cell taken.
    #[inline]
    pub fn steps(&self, tick: u32) -> impl Iterator<Item = (u32, Option<CellId>, CellId)> {
        (tick.max(self.start)..=self.arrival())
            .zip(self.from(tick))
            .map(|(tick, &cell)| (tick, self.before(tick), cell))
    }

    /// The sector that it counts in at `tick`.
    #[inline]
    pub fn sector_at(&self, sectors: &Sectors, tick: u32) -> Option<SectorId> {
        let place = tick.checked_sub(self.start)? as usize;
        (place < self.cells.len()).then(|| self.sector(sectors, place))
    }

    #[inline]
    fn sector(&self, sectors: &Sectors, place: usize) -> SectorId {
        self.sectors
            .get(place)
            .copied()
            .unwrap_or_else(|| sectors.of(self.cells[place]))
    }

    /// Each unbroken stay in one sector.
    #[inline]
    pub fn stays(&self, sectors: &Sectors) -> impl Iterator<Item = (SectorId, Range<u32>)> {
        let (count, mut end) = (self.cells.len(), 0);
        std::iter::from_fn(move || {
            let first = Some(end).filter(|&first| first < count)?;
            let sector = self.sector(sectors, first);
            end = (first + 1..count)
                .find(|&place| self.sector(sectors, place) != sector)
                .unwrap_or(count);
            Some((sector, self.start + first as u32..self.start + end as u32))
        })
    }

    /// A tick from which both have the same stays: the second of their common end, since the first may differ in its start.
    pub(crate) fn rejoined_by(&self, other: &Self, sectors: &Sectors) -> u32 {
        let ticks = (self.start.max(other.start)..=self.arrival().max(other.arrival())).rev();
        let common = ticks
            .take_while(|&tick| self.sector_at(sectors, tick) == other.sector_at(sectors, tick));
        common.last().map_or(FOREVER, |first| first + 1)
    }

    /// The same, `ticks` later.
    ///
    /// # Errors
    /// [`Error::TooLate`] if it would end after [`LAST_TICK`].
    pub fn postponed(self, ticks: u32) -> Result<Self, Error> {
        if ticks > LAST_TICK.saturating_sub(self.arrival()) {
            return Err(Error::TooLate);
        }
        Ok(Self {
            start: self.start + ticks,
            ..self
        })
    }

    /// The airport meters that it has yet to pass at `now`, each with the tick at which it does.
    pub(crate) fn meters_ahead(&self, now: u32) -> impl Iterator<Item = (Meter, u32)> + use<> {
        let events = [
            (self.meters.departure, self.start),
            (self.meters.arrival, self.arrival()),
        ];
        events
            .into_iter()
            .filter_map(move |(meter, tick)| Some((meter?, tick)).filter(|_| tick >= now))
    }

    /// Stays put at `tick`, and does all the rest a tick later.
    pub(crate) fn insert_hold(&mut self, tick: u32) {
        let place = (tick - self.start) as usize;
        self.cells.insert(place, self.cells[place - 1]);
        if let Some(&sector) = self.sectors.get(place - 1) {
            self.sectors.insert(place, sector);
        }
    }

    pub(crate) fn remove_hold(&mut self, tick: u32) {
        let place = (tick - self.start) as usize;
        self.cells.remove(place);
        if !self.sectors.is_empty() {
            self.sectors.remove(place);
        }
    }
}

/// An itinerary and its cost, counted from the tick that it was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) itinerary: Itinerary,
    pub(crate) cost: Cost,
}

impl Plan {
    /// Puts a cost to an itinerary.
    pub fn new(itinerary: Itinerary, cost: Cost) -> Self {
        Self { itinerary, cost }
    }

    /// The itinerary.
    pub fn itinerary(&self) -> &Itinerary {
        &self.itinerary
    }

    /// The itinerary, to book.
    pub fn into_itinerary(self) -> Itinerary {
        self.itinerary
    }

    /// What it costs.
    pub fn cost(&self) -> Cost {
        self.cost
    }
}
