//! Bands of height, and those that a run falls into.

use std::cmp::Reverse;

use sectorflow_formats::run::{Airspace, Cell, Run, Volume};
use sectorflow_graph::Location;

use super::Traffic;
use crate::map::location;
use crate::scale::Scale;
use crate::text::figure;

/// The most heights at which a run is parted into bands.
const BREAKS: usize = 4;

/// The heights from a floor up to, but not including, a ceiling. Either may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Band {
    pub(crate) floor: f64,
    pub(crate) ceiling: f64,
}

impl Band {
    pub(crate) const ALL: Self = Self {
        floor: f64::NEG_INFINITY,
        ceiling: f64::INFINITY,
    };

    pub(crate) fn of(volume: &Volume) -> Self {
        Self {
            floor: volume.floor,
            ceiling: volume.ceiling.unwrap_or(f64::INFINITY),
        }
    }

    pub(crate) fn holds(self, height: f64) -> bool {
        (self.floor..self.ceiling).contains(&height)
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.floor < other.ceiling && other.floor < self.ceiling
    }
}

/// What a height is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heights {
    FlightLevels,
    /// The third coordinate of a node.
    Z,
}

impl Heights {
    pub(crate) fn of(run: &Run) -> Option<Self> {
        let heights = node_heights(&run.airspace);
        if heights.iter().any(|&z| z != heights[0]) {
            return Some(Self::Z);
        }
        let has_volumes = run.sectors.iter().any(|sector| !sector.volumes.is_empty());
        (run.profile.is_some() || has_volumes).then_some(Self::FlightLevels)
    }

    /// What is written before a height.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::FlightLevels => "FL",
            Self::Z => "z ",
        }
    }

    pub(crate) fn name(self, Band { floor, ceiling }: Band) -> String {
        let [low, high] = [floor, ceiling].map(|side| format!("{}{}", self.prefix(), figure(side)));
        match (floor.is_finite(), ceiling.is_finite()) {
            (true, true) => format!("{low} to below {high}"),
            (true, false) => format!("{low} and above"),
            (false, true) => format!("below {high}"),
            (false, false) => "all heights".to_owned(),
        }
    }
}

/// The `z` of a node, and 0 for any other cell.
pub(crate) fn z(airspace: &Airspace, cell: Cell) -> f64 {
    match location(airspace, cell) {
        Some(Location::Point([_, _, z])) => z,
        _ => 0.0,
    }
}

fn node_heights(airspace: &Airspace) -> Vec<f64> {
    let Airspace::Network(waypoints) = airspace else {
        return Vec::new();
    };
    let nodes = (0..waypoints.nodes().len() as u32).map(Cell::Node);
    nodes.map(|node| z(airspace, node)).collect()
}

impl Traffic<'_> {
    /// The bands that a reader can choose among, from the lowest. A run with no heights has none.
    pub(crate) fn bands(&self) -> Vec<Band> {
        let breaks = self.breaks();
        if breaks.is_empty() {
            return Vec::new();
        }
        let floors = [f64::NEG_INFINITY].into_iter().chain(breaks.clone());
        let ceilings = breaks.into_iter().chain([f64::INFINITY]);
        let bands = floors.zip(ceilings);
        bands
            .map(|(floor, ceiling)| Band { floor, ceiling })
            .collect()
    }

    /// The band whose sector borders stand for all heights, where those of every storey would tangle.
    pub(crate) fn main_band(&self) -> Band {
        let is_stacked = |sector: &sectorflow_formats::run::Sector| !sector.volumes.is_empty();
        if !self.run.sectors.iter().any(is_stacked) {
            return Band::ALL;
        }
        let flown = |band: &Band| -> u64 {
            let visits = self.visits.iter().flatten();
            let within = visits.filter(|visit| band.holds(visit.height));
            within
                .map(|visit| u64::from(visit.left - visit.entered))
                .sum()
        };
        let bands = self.bands().into_iter();
        bands.max_by_key(flown).unwrap_or(Band::ALL)
    }

    /// The commonest floors and ceilings, or heights of nodes. If none are common, round heights.
    fn breaks(&self) -> Vec<f64> {
        let (mut sides, lowest, highest) = match self.heights {
            None => return Vec::new(),
            Some(Heights::Z) => {
                let heights = node_heights(&self.run.airspace);
                let lowest = heights.iter().copied().fold(f64::INFINITY, f64::min);
                let highest = heights.iter().copied().fold(lowest, f64::max);
                (heights, lowest, highest)
            }
            Some(Heights::FlightLevels) => {
                let volumes = self.run.sectors.iter().flat_map(|sector| &sector.volumes);
                let sides =
                    volumes.flat_map(|volume| volume.ceiling.into_iter().chain([volume.floor]));
                let flown = self.visits.iter().flatten().map(|visit| visit.height);
                (sides.collect(), 0.0, flown.fold(0.0, f64::max))
            }
        };
        let parts = |&height: &f64| lowest < height && height <= highest;
        sides.retain(parts);
        sides.sort_by(f64::total_cmp);
        let mut groups: Vec<_> = sides.chunk_by(PartialEq::eq).collect();
        groups.sort_by_key(|group| Reverse(group.len()));
        groups.truncate(BREAKS);
        let mut breaks: Vec<f64> = groups.iter().map(|group| group[0]).collect();
        if 2 * groups.iter().map(|group| group.len()).sum::<usize>() <= sides.len() {
            let marks = Scale::new(lowest, highest).marks(BREAKS as u32, 0.0);
            breaks = marks.filter(parts).collect();
        }
        breaks.sort_by(f64::total_cmp);
        breaks
    }
}
