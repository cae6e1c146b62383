//! Which sector a flight counts in, where that depends on the flight.

use sectorflow_graph::{CellId, Network, SectorId, Sectors};

use crate::error::check;
use crate::{Error, FlightId};

/// Decides what sector a flight counts in while it is in a cell.
///
/// ```
/// use sectorflow_graph::SectorId;
/// use sectorflow_spacetime::{Place, SectorRule};
///
/// /// Flights with odd numbers fly a level higher.
/// struct OddAbove;
///
/// impl SectorRule for OddAbove {
///     fn sector(&self, place: &Place<'_>) -> SectorId {
///         place.sectors().at(place.cell(), (place.flight().index() % 2) as f64)
///     }
/// }
/// ```
pub trait SectorRule: Send + Sync {
    /// One of the cell's [stack](Sectors::stack) of sectors, and the same whenever the place is.
    /// Any other is taken for the sector at height 0. A planner asks in its inner loop.
    fn sector(&self, place: &Place<'_>) -> SectorId;

    /// The profile that the rule follows, if it does, for a saved run to describe.
    fn profile(&self) -> Option<Profile> {
        None
    }
}

/// A flight entering a cell.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub(crate) network: &'a Network,
    pub(crate) sectors: &'a Sectors,
    pub(crate) flight: FlightId,
    pub(crate) origin: CellId,
    pub(crate) cruise: Option<f64>,
    pub(crate) goal: CellId,
    pub(crate) cell: CellId,
}

impl<'a> Place<'a> {
    /// The airspace.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The sectors to choose from.
    pub fn sectors(&self) -> &'a Sectors {
        self.sectors
    }

    /// The flight.
    pub fn flight(&self) -> FlightId {
        self.flight
    }

    /// Where it took off.
    pub fn origin(&self) -> CellId {
        self.origin
    }

    /// Where it is bound: its destination, or the alternate that it diverts to.
    pub fn goal(&self) -> CellId {
        self.goal
    }

    /// The cell that it enters.
    pub fn cell(&self) -> CellId {
        self.cell
    }

    /// Its own cruising level, if it has one.
    pub fn cruise(&self) -> Option<f64> {
        self.cruise
    }
}

/// Climb, cruise and descent. A flight counts in the sector that holds its cell at its height.
///
/// The height is `min(cruise, climb × d(origin, cell), descent × d(cell, goal))`, where `d` is
/// the [ground distance](sectorflow_graph::Airspace::ground_distance), in km on the globe.
///
/// ```
/// use sectorflow_spacetime::Profile;
///
/// assert_eq!(Profile::new(340.0, 1.75, 1.7)?.cruise(), 340.0);
/// assert!(Profile::new(340.0, 0.0, 1.7).is_err());
/// # Ok::<(), sectorflow_spacetime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::serialization::ProfileParts")
)]
pub struct Profile {
    cruise: f64,
    climb: f64,
    descent: f64,
}

impl Profile {
    /// A profile with the cruising level of flights that have none, and rates in levels per distance.
    ///
    /// # Errors
    /// [`Error::Setting`] if the level is negative, a rate is not above 0, or any is not finite.
    pub fn new(cruise: f64, climb: f64, descent: f64) -> Result<Self, Error> {
        let rate = |name, rate| check(name, rate, f64::MIN_POSITIVE..=f64::MAX, "a number above 0");
        Ok(Self {
            cruise: check("cruise", cruise, 0.0..=f64::MAX, "a number of 0 or more")?,
            climb: rate("climb", climb)?,
            descent: rate("descent", descent)?,
        })
    }

    /// The cruising level of a flight that has none of its own.
    pub fn cruise(self) -> f64 {
        self.cruise
    }

    /// Levels gained for each unit of distance from the origin.
    pub fn climb(self) -> f64 {
        self.climb
    }

    /// Levels lost for each unit of distance to the goal.
    pub fn descent(self) -> f64 {
        self.descent
    }
}

impl SectorRule for Profile {
    fn sector(&self, place: &Place<'_>) -> SectorId {
        let airspace = place.network.airspace();
        let climbed = self.climb * airspace.ground_distance(place.origin, place.cell);
        let descending = self.descent * airspace.ground_distance(place.cell, place.goal);
        place.sectors.at(
            place.cell,
            place
                .cruise
                .unwrap_or(self.cruise)
                .min(climbed)
                .min(descending),
        )
    }

    fn profile(&self) -> Option<Profile> {
        Some(*self)
    }
}
