//! Plans many flights through shared sectors, over space and time.
//!
//! A [`ReservationTable`] holds the [`Itinerary`] of each flight. [`Sipp`] finds the cheapest
//! itinerary that fits the table, guided by [`Distances`] or by [`Conditions`] of your own.
//! [`Lns`] lowers the total cost of what is booked.
//!
//! ```
//! use sectorflow_graph::{CellId, Grid, Network, Sectors};
//! use sectorflow_spacetime::{Distances, FlightId, Request, ReservationTable, Sipp};
//!
//! let network = Network::new(Grid::square(4, 1).build()?)?;
//! let mut table = ReservationTable::new(Sectors::uniform(&network, 1));
//! let (mut sipp, mut distances) = (Sipp::new(network.clone()), Distances::new(network));
//!
//! // A cell holds one flight, so each of three leaves a tick after the last.
//! let (west, east) = (CellId::new(0), CellId::new(3));
//! for (tick, flight) in (0..3).zip(FlightId::all()) {
//!     let request = Request::new(west, east, 0);
//!     let plan = sipp.find(&table, &mut distances.toward(&request), &request).into_plan()?;
//!     assert_eq!(plan.itinerary().start(), tick);
//!     table.book(flight, plan.into_itinerary());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod distances;
mod error;
mod id;
mod itinerary;
mod lns;
mod pace;
mod rate_limit;
mod request;
mod restriction;
mod sector_rule;
#[cfg(feature = "serde")]
mod serialization;
mod sipp;
mod table;
mod units;

pub use distances::{Distances, ToGoal};
pub use error::Error;
pub use id::{FlightId, MAX_FLIGHTS};
pub use itinerary::{Itinerary, Plan};
pub use lns::{Lns, Random, Replanner};
pub use pace::Pace;
pub use rate_limit::{Meter, Meters, RateLimit, RateLimitId};
pub use request::{Progress, Request};
pub use restriction::{Limit, Restriction, RestrictionId};
pub use sector_rule::{Place, Profile, SectorRule};
pub use sipp::{Conditions, Estimate, Outcome, Sipp};
pub use table::{Conflict, ReservationTable, Ripple, Slot, Yields};
pub use units::{Cost, FOREVER, LAST_TICK, Time};
