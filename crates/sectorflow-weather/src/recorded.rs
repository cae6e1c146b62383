use std::sync::Arc;

use crate::{Error, Frame, Weather};

/// Weather played back from frames, each of which holds until the next.
///
/// The sky is clear before the first frame. Clones share their frames.
///
/// ```
/// use sectorflow_graph::CellId;
/// use sectorflow_weather::{Frame, Recorded, Weather};
///
/// let storm = Frame::closed([CellId::new(5)]);
/// let mut weather = Recorded::new([(1, storm.clone()), (3, Frame::clear())])?;
/// for expected in [Frame::clear(), storm.clone(), storm, Frame::clear()] {
///     assert_eq!(weather.next_frame()?, expected);
/// }
/// assert!(weather.is_settled());
/// # Ok::<(), sectorflow_weather::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::Playback",
        try_from = "crate::serialization::Playback"
    )
)]
pub struct Recorded {
    frames: Arc<[(u32, Frame)]>,
    /// The tick of the last frame that differs from the one before.
    last_change: u32,
    /// The last frame given, with its tick.
    current: Option<(u32, Frame)>,
}

impl Recorded {
    /// Takes frames in any order, each with the tick at which it starts.
    ///
    /// # Errors
    /// [`Error::RepeatedTick`] if two frames start together.
    pub fn new(frames: impl IntoIterator<Item = (u32, Frame)>) -> Result<Self, Error> {
        let mut frames: Vec<_> = frames.into_iter().collect();
        frames.sort_by_key(|&(tick, _)| tick);
        if let Some(pair) = frames.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::RepeatedTick { tick: pair[0].0 });
        }
        let (mut last_change, mut before) = (0, &Frame::clear());
        for (tick, frame) in &frames {
            if frame != before {
                (last_change, before) = (*tick, frame);
            }
        }
        Ok(Self {
            frames: frames.into(),
            last_change,
            current: None,
        })
    }

    /// The frames in order, each with the tick at which it starts.
    pub fn frames(&self) -> &[(u32, Frame)] {
        &self.frames
    }

    /// The tick of the last frame given.
    #[cfg(feature = "serde")]
    pub(crate) fn played(&self) -> Option<u32> {
        self.current.as_ref().map(|&(tick, _)| tick)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn played_to(self, tick: Option<u32>) -> Self {
        let frame = |tick| {
            let begun = self.frames.iter().take_while(|&&(start, _)| start <= tick);
            begun
                .last()
                .map(|(_, frame)| frame.clone())
                .unwrap_or_default()
        };
        Self {
            current: tick.map(|tick| (tick, frame(tick))),
            ..self
        }
    }
}

impl Weather for Recorded {
    fn next_frame(&mut self) -> Result<Frame, Error> {
        let (tick, held) = match self.current.take() {
            Some((tick, frame)) => (tick.saturating_add(1), frame),
            None => (0, Frame::clear()),
        };
        let starting = self.frames.binary_search_by_key(&tick, |&(tick, _)| tick);
        let frame = starting.map_or(held, |place| self.frames[place].1.clone());
        self.current = Some((tick, frame.clone()));
        Ok(frame)
    }

    fn is_settled(&self) -> bool {
        matches!(self.current, Some((tick, _)) if tick >= self.last_change)
    }
}
