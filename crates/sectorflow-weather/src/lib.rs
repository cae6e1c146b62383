//! Sector capacity over time: influence model, recorded frames, forecast and fitting.
