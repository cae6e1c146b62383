//! Sector capacity over time: influence model, recorded frames, forecast and fitting.

mod error;
mod forecast;
mod frame;
mod weather;

pub use error::Error;
pub use forecast::{Forecast, Persistence};
pub use frame::{Change, Frame};
pub use weather::Weather;
