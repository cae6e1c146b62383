//! Sector capacity over time: influence model, recorded frames, forecast and fitting.
//!
//! A [`Frame`] is the weather of one tick. A [`Weather`] gives one frame after
//! another, and a [`Forecast`] says from the frames so far how likely each cell
//! is to be closed later.
//!
//! | Weather | Its forecast |
//! |---|---|
//! | [`Steady`], [`Recorded`] | [`Persistence`] |
//! | [`InfluenceWeather`], drawn from an [`InfluenceModel`] | [`InfluenceForecast`], which is exact |
//! | Any | [`RecordedForecast`], from frames that were issued ahead |
//!
//! [`fit_short_form`] and [`fit_edges`] find the model behind observed frames,
//! and [`Brier`] says how well it forecasts them.
//!
//! ```
//! use sectorflow_graph::{Grid, Network};
//! use sectorflow_weather::{
//!     Forecast, InfluenceForecast, InfluenceModel, InfluenceWeather, ShortForm, Transition, Weather,
//! };
//!
//! let network = Network::new(Grid::hex(24, 24).build()?)?;
//! let matrix = Transition::new([[0.97, 0.03], [0.004, 0.996]])?;
//! let model = InfluenceModel::from_short_form(&network, &ShortForm::new(0.3, [3.0, 0.0], matrix)?);
//!
//! let mut weather = InfluenceWeather::builder(model.clone()).initial(0.12).seed(1).build()?;
//! let mut forecast = InfluenceForecast::builder(model).build()?;
//! let frame = weather.next_frame()?;
//! forecast.observe(0, &frame)?;
//!
//! let storm = frame.closed_cells().next().ok_or("no storm")?;
//! assert_eq!(forecast.closed_chance(storm, 0), 1.0);
//! assert!(forecast.closed_chance(storm, 10) < 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bitmap;
mod error;
mod fit;
mod forecast;
mod frame;
mod influence;
mod recorded;
mod recorded_forecast;
#[cfg(feature = "serde")]
mod serialization;
mod weather;

pub use error::Error;
pub use fit::{Brier, fit_edges, fit_short_form};
pub use forecast::{Forecast, Persistence};
pub use frame::{Change, Frame};
pub use influence::{
    Influence, InfluenceForecast, InfluenceForecastBuilder, InfluenceModel, InfluenceWeather,
    InfluenceWeatherBuilder, ShortForm, Transition,
};
pub use recorded::Recorded;
pub use recorded_forecast::RecordedForecast;
pub use weather::{Steady, Weather};
