//! Potential fields and edge costs that steer flights round weather.
