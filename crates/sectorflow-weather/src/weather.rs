use crate::{Error, Frame};

/// A source of weather, one frame a tick.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_weather::{Error, Frame, Weather};
///
/// /// A storm that circles through ten cells.
/// struct Squall(u32);
///
/// impl Weather for Squall {
///     fn next_frame(&mut self) -> Result<Frame, Error> {
///         self.0 = (self.0 + 1) % 10;
///         Ok(Frame::closed([CellId::new(self.0)]))
///     }
/// }
///
/// assert!(Squall(4).next_frame()?.is_closed(CellId::new(5)));
/// # Ok::<(), Error>(())
/// ```
pub trait Weather: Send {
    /// The next tick's frame. The first call gives tick 0.
    ///
    /// # Errors
    /// If the source fails; [`Error::other`] wraps any cause.
    fn next_frame(&mut self) -> Result<Frame, Error>;

    /// Whether no later frame will differ from the last one given. It lets a
    /// run end early when the flights that remain are shut in for good.
    fn is_settled(&self) -> bool {
        false
    }
}

impl<W: Weather + ?Sized> Weather for &mut W {
    fn next_frame(&mut self) -> Result<Frame, Error> {
        (**self).next_frame()
    }
    fn is_settled(&self) -> bool {
        (**self).is_settled()
    }
}

impl<W: Weather + ?Sized> Weather for Box<W> {
    fn next_frame(&mut self) -> Result<Frame, Error> {
        (**self).next_frame()
    }
    fn is_settled(&self) -> bool {
        (**self).is_settled()
    }
}

/// Weather that never changes. The default is a clear sky.
///
/// ```
/// use sectorflow_graph::{Grid, Network};
/// use sectorflow_weather::{Frame, Steady, Weather};
///
/// let network = Network::new(Grid::square(20, 20).build()?)?;
/// let mut weather = Steady::new(Frame::random(&network, 40, 7)?);
/// assert_eq!(weather.next_frame()?.closed_cells().count(), 40);
/// assert!(Steady::clear().next_frame()?.is_clear());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Steady(Frame);

impl Steady {
    /// The same frame at every tick.
    pub fn new(frame: Frame) -> Self {
        Self(frame)
    }

    /// A clear sky at every tick.
    pub fn clear() -> Self {
        Self::default()
    }
}

impl Weather for Steady {
    fn next_frame(&mut self) -> Result<Frame, Error> {
        Ok(self.0.clone())
    }

    fn is_settled(&self) -> bool {
        true
    }
}
