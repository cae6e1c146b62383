//! The weather of the ticks that have been played.

use sectorflow_weather::Frame;

#[derive(Debug, Default)]
pub(crate) struct History {
    /// Of what is forgotten, the frames on either side of the last change, or else the last. Each
    /// has its tick. They keep a forecast that starts afresh in time with the weather.
    pub(crate) earlier: Vec<(u32, Frame)>,
    /// The frame of each tick from `first` on.
    pub(crate) frames: Vec<Frame>,
    pub(crate) first: u32,
}

impl History {
    /// How many ticks have been played.
    pub(crate) fn ticks(&self) -> u32 {
        self.first + self.frames.len() as u32
    }

    pub(crate) fn last(&self) -> Option<&Frame> {
        self.frames
            .last()
            .or(self.earlier.last().map(|(_, frame)| frame))
    }

    /// Every frame that is kept, with its tick, in order.
    pub(crate) fn kept(&self) -> impl Iterator<Item = (u32, &Frame)> {
        let earlier = self.earlier.iter().map(|(tick, frame)| (*tick, frame));
        earlier.chain((self.first..).zip(&self.frames))
    }

    pub(crate) fn forget(&mut self) {
        let kept: Vec<_> = self.kept().collect();
        let change = kept.windows(2).rfind(|pair| pair[0].1 != pair[1].1);
        let earlier = change.unwrap_or(&kept[kept.len().saturating_sub(1)..]);
        self.earlier = earlier
            .iter()
            .map(|&(tick, frame)| (tick, frame.clone()))
            .collect();
        self.first = self.ticks();
        self.frames.clear();
    }
}
