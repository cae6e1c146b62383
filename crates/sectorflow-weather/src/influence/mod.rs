//! The influence model: section II-B of Vaidhun, Guo, Bian, Xiong and Das,
//! "Priority-based Multi-Flight Path Planning with Uncertain Sector Capacities".

mod forecast;
mod mean;
mod model;
mod projection;
pub(crate) mod short_form;
mod stencils;
mod tiling;
mod transition;
mod weather;

pub use forecast::{InfluenceForecast, InfluenceForecastBuilder};
pub use model::{Influence, InfluenceModel};
pub use short_form::ShortForm;
pub use transition::Transition;
pub use weather::{InfluenceWeather, InfluenceWeatherBuilder};

/// How far chances may sum from 1, which allows for decimals typed by hand.
const SUM_TOLERANCE: f64 = 1e-6;
