//! The frames of a definite forecast, kept in step with what is observed.

use std::collections::BTreeMap;
use std::iter::successors;

use sectorflow_graph::CellId;
use sectorflow_weather::{Error, Forecast, Frame};

use crate::reserve::tuning::{FRAMES_COMPARED, FRAMES_HEEDED};

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Issued {
    /// Each frame with its first tick. The first is the one that was observed when they were read.
    frames: Vec<(u32, Frame)>,
    /// The cells that are worse than was forecast, with their share. They are expected to stay so:
    /// flights would otherwise wait at a missed storm for ever, always about to cross.
    missed: Vec<(CellId, f64)>,
    /// The frames to plan on, each with its first tick.
    pub(super) expected: Vec<(u32, Frame)>,
}

impl Issued {
    /// Takes in the frame of the tick `known`, and returns whether the future now looks different.
    pub(super) fn update(
        &mut self,
        known: u32,
        observed: &Frame,
        forecast: Option<&dyn Forecast>,
    ) -> Result<bool, Error> {
        let begun = self.frames.partition_point(|&(tick, _)| tick <= known);
        let expected = self.frames[..begun].last().map(|(_, frame)| frame);
        let ahead = || {
            forecast.into_iter().flat_map(move |forecast| {
                let after =
                    move |&tick: &u32| forecast.next_change(tick).filter(|&next| next > tick);
                successors(after(&known), after)
                    .map_while(|tick| Some((tick, forecast.expected_frame(tick)?.clone())))
            })
        };
        let as_before = self.frames[begun..]
            .iter()
            .take(FRAMES_COMPARED)
            .cloned()
            .eq(ahead().take(FRAMES_COMPARED));
        if as_before && expected == Some(observed) && self.missed.is_empty() {
            return Ok(false);
        }
        let frames: Vec<_> = std::iter::once((known, observed.clone()))
            .chain(ahead().take(FRAMES_HEEDED))
            .collect();
        // What was forecast for this tick is the frame that was to follow the last one observed.
        let missed = match expected.filter(|_| frames.len() > 1) {
            Some(expected) => observed
                .iter()
                .filter(|&(cell, share)| share < expected.capacity(cell))
                .collect(),
            None => Vec::new(),
        };
        let lasting = |frames: &[(u32, Frame)]| {
            frames
                .iter()
                .map(|(_, frame)| frame.clone())
                .collect::<Vec<_>>()
        };
        let same = missed == self.missed
            && !missed.is_empty()
            && lasting(&frames) == lasting(&self.frames)
            && frames.get(2..) == self.frames.get(2..);
        (self.frames, self.missed) = (frames, missed);
        if !same {
            self.expected = self.with_missed()?;
        }
        Ok(!same)
    }

    fn with_missed(&self) -> Result<Vec<(u32, Frame)>, Error> {
        let worsen = |(tick, frame): &(u32, Frame)| {
            if self.missed.is_empty() {
                return Ok((*tick, frame.clone()));
            }
            let mut shares: BTreeMap<_, _> = frame.iter().collect();
            for &(cell, share) in &self.missed {
                shares.insert(cell, share.min(frame.capacity(cell)));
            }
            Ok((*tick, Frame::new(shares)?))
        };
        self.frames.iter().map(worsen).collect()
    }

    /// Whether any frame after the tick `known` is expected to differ from its own.
    pub(super) fn changes_after(&self, known: u32) -> bool {
        self.frames.last().is_some_and(|&(tick, _)| tick > known)
    }
}
