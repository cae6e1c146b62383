//! Routes many flights by priority through sectors of limited capacity.
//!
//! A [`Coordinator`] holds the [`Flight`]s and plays one tick at a time. A
//! [`PriorityRule`] ranks the flights, and a [`Policy`] files the routes that
//! they fly. Each flight's progress is a [`FlightState`], and a whole run comes
//! to a [`Summary`].
//!
//! The module [`mapf`] solves the standard multi-agent problem with the same planner.

mod bookings;
mod cell_set;
mod closures;
mod coordinator;
mod direct;
mod distances;
mod error;
mod fleet;
mod flight;
mod flight_state;
mod ground;
mod improve;
mod load;
pub mod mapf;
mod paper;
mod policy;
mod priority;
mod rate_limit;
mod reserve;
mod search;
mod situation;
mod summary;

pub use coordinator::{Coordinator, CoordinatorBuilder, MAX_FLIGHTS, MAX_TICKS};
pub use direct::Direct;
pub use error::Error;
pub use flight::{Flight, FlightId};
pub use flight_state::{Delay, FlightState, Hindrance, Status};
pub use ground::Ground;
pub use load::SectorLoad;
pub use paper::{DStarLite, Paper, RoutePlanner, RouteRequest};
pub use policy::{Dispatcher, Policy};
pub use priority::{Priority, PriorityRule, Rank};
pub use rate_limit::{RateLimit, RateLimitId};
pub use reserve::Reserve;
pub use situation::Situation;
pub use summary::Summary;
