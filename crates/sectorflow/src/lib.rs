//! Weather-aware traffic flow planning for many flights.
