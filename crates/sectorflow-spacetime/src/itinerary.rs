use std::ops::Range;

use sectorflow_graph::{CellId, MAX_CELLS, Network, SectorId, Sectors};

use crate::{Cost, Error, LAST_TICK, Meter, Meters, Time};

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
pub struct Itinerary {
    pub(crate) start: u32,
    pub(crate) cells: Vec<CellId>,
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
                meters: Meters::default(),
            })
        }
    }

    /// Counts its take-off and its landing against meters.
    #[must_use]
    pub fn with_meters(self, meters: Meters) -> Self {
        Self { meters, ..self }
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
    pub fn before(&self, tick: u32) -> Option<CellId> {
        self.at(tick.checked_sub(1)?)
    }

    /// The cells from `tick` on.
    pub fn from(&self, tick: u32) -> &[CellId] {
        self.cells
            .get(tick.saturating_sub(self.start) as usize..)
            .unwrap_or_default()
    }

    /// Each tick from `tick` on, with the cell left (`None` at take-off) and the cell taken.
    pub fn steps(&self, tick: u32) -> impl Iterator<Item = (u32, Option<CellId>, CellId)> {
        (tick.max(self.start)..=self.arrival())
            .zip(self.from(tick))
            .map(|(tick, &cell)| (tick, self.before(tick), cell))
    }

    /// How many ticks it waits in the air.
    pub fn wait_count(&self) -> u32 {
        self.cells
            .windows(2)
            .filter(|pair| pair[0] == pair[1])
            .count() as u32
    }

    /// Whether it waits in the air.
    pub fn waits(&self) -> bool {
        self.wait_count() > 0
    }

    /// The distance flown plus the ticks waited, from `tick` on.
    pub fn time_spent(&self, network: &Network, tick: u32) -> Time {
        let flown = |from, to| {
            network
                .leg(from, to)
                .map_or(Time::TICK, Time::at_unit_speed)
        };
        let legs = self
            .steps(tick)
            .filter_map(|(_, from, to)| Some(flown(from?, to)));
        Time::from_ticks(self.start.saturating_sub(tick)) + legs.sum()
    }

    /// Each unbroken stay in one sector.
    pub fn stays(&self, sectors: &Sectors) -> impl Iterator<Item = (SectorId, Range<u32>)> {
        let mut tick = self.start;
        self.cells
            .chunk_by(|&a, &b| sectors.of(a) == sectors.of(b))
            .map(move |cells| {
                let enter = tick;
                tick += cells.len() as u32;
                (sectors.of(cells[0]), enter..tick)
            })
    }

    /// The meters it has yet to pass at `now`, each with the tick at which it does.
    pub fn meters_ahead(&self, now: u32) -> impl Iterator<Item = (Meter, u32)> + use<> {
        let events = [
            (self.meters.departure, self.start),
            (self.meters.arrival, self.arrival()),
        ];
        events
            .into_iter()
            .filter_map(move |(meter, tick)| Some((meter?, tick)).filter(|_| tick >= now))
    }
}

/// An itinerary and its cost, counted from the tick that it was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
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
