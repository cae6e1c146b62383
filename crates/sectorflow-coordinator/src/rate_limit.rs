use std::num::NonZeroU16;

/// A cap on take-offs or landings in any run of ticks, such as an airport's hourly rate.
///
/// Declare one with [`Coordinator::add_rate_limit`](crate::Coordinator::add_rate_limit),
/// and name it in each [`Flight`](crate::Flight) that it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RateLimit {
    flights: u32,
    window: NonZeroU16,
}

impl RateLimit {
    /// At most `flights` in any `window` consecutive ticks.
    pub fn new(flights: u32, window: NonZeroU16) -> Self {
        Self { flights, window }
    }

    /// How many flights fit in one window.
    pub fn flights(self) -> u32 {
        self.flights
    }

    /// The window's length in ticks.
    pub fn window(self) -> u32 {
        self.window.get().into()
    }
}

/// A [`RateLimit`] that a coordinator has been given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RateLimitId(pub(crate) u32);
