use crate::{Error, Frame};

/// A source of weather, one frame a tick.
pub trait Weather: Send {
    /// The next tick's frame. The first call gives tick 0.
    ///
    /// # Errors
    /// If the source fails.
    fn next_frame(&mut self) -> Result<Frame, Error>;

    /// Whether no later frame will differ from the last one given.
    fn is_settled(&self) -> bool {
        false
    }
}
