//! Routes many flights by priority through sectors of limited capacity.
//!
//! A [`Coordinator`] holds the [`Flight`]s and plays one tick at a time. A
//! [`PriorityRule`] ranks the flights, and a [`Policy`] files the routes that
//! they fly. Each flight's progress is a [`FlightState`], and a whole run comes
//! to a [`Summary`].
//!
//! A live system [reports positions](Coordinator::report_position) and reads each step's
//! [`Event`]s. [`Coordinator::bound`] proves how little delay there could have been. With the
//! `serde` feature, `Coordinator::save` and `restore` carry a run to another process.
//!
//! A policy of your own can keep capacity with the parts in [`sectorflow_spacetime`].

mod bound;
mod builder;
mod cause;
mod closures;
mod coordinator;
mod direct;
mod environment;
mod error;
mod fleet;
mod flight;
mod flight_state;
mod ground;
mod history;
mod live;
mod load;
mod optimize;
mod paper;
mod periods;
mod policy;
mod priority;
mod record;
mod relaxation;
mod reserve;
#[cfg(feature = "serde")]
mod serialization;
mod situation;
#[cfg(feature = "serde")]
mod snapshot;
mod summary;

pub use bound::{Bound, Price, Progress};
pub use builder::CoordinatorBuilder;
pub use cause::Cause;
pub use coordinator::{Coordinator, MAX_TICKS};
pub use direct::Direct;
pub use error::Error;
pub use flight::Flight;
pub use flight_state::{Delay, FlightState, Hindrance, Status};
pub use ground::Ground;
pub use live::{Breach, Event};
pub use load::SectorLoad;
pub use optimize::Optimize;
pub use paper::{DStarLite, Paper, RoutePlanner, RouteRequest};
pub use policy::{Dispatcher, Policy};
pub use priority::{Priority, PriorityRule, Rank};
pub use reserve::Reserve;
pub use sectorflow_mapf as mapf;
pub use sectorflow_spacetime::{
    FlightId, MAX_FLIGHTS, Place, Profile, RateLimit, RateLimitId, Restriction, RestrictionId,
    SectorRule,
};
pub use situation::Situation;
#[cfg(feature = "serde")]
pub use snapshot::SnapshotError;
pub use summary::Summary;
