//! The stored forms of the types that have rules to keep. Each is read through its constructor.

use sectorflow_graph::CellId;
use serde::{Deserialize, Serialize};

use crate::{Error, Frame, Recorded, ShortForm, Transition};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Shares {
    #[serde(default)]
    closed: Vec<CellId>,
    #[serde(default)]
    reduced: Vec<(CellId, f64)>,
}

impl From<Frame> for Shares {
    fn from(frame: Frame) -> Self {
        Self {
            closed: frame.closed_cells().collect(),
            reduced: frame.iter().filter(|&(_, share)| share > 0.0).collect(),
        }
    }
}

impl TryFrom<Shares> for Frame {
    type Error = Error;

    fn try_from(Shares { closed, reduced }: Shares) -> Result<Self, Error> {
        Self::new(closed.into_iter().map(|cell| (cell, 0.0)).chain(reduced))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Playback {
    frames: Vec<(u32, Frame)>,
    played: Option<u32>,
}

impl From<Recorded> for Playback {
    fn from(recorded: Recorded) -> Self {
        Self {
            frames: recorded.frames().to_vec(),
            played: recorded.played(),
        }
    }
}

impl TryFrom<Playback> for Recorded {
    type Error = Error;

    fn try_from(Playback { frames, played }: Playback) -> Result<Self, Error> {
        Ok(Self::new(frames)?.played_to(played))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Rows([[f64; 2]; 2]);

impl From<Transition> for Rows {
    fn from(matrix: Transition) -> Self {
        Self(matrix.rows())
    }
}

impl TryFrom<Rows> for Transition {
    type Error = Error;

    fn try_from(Rows(rows): Rows) -> Result<Self, Error> {
        Self::new(rows)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ShortFormParts {
    stay: f64,
    wind: [f64; 2],
    matrix: Transition,
}

impl TryFrom<ShortFormParts> for ShortForm {
    type Error = Error;

    fn try_from(parts: ShortFormParts) -> Result<Self, Error> {
        Self::new(parts.stay, parts.wind, parts.matrix)
    }
}
