//! What has changed for each flight, kept once for all of them.

use std::mem;

use rustc_hash::FxHashMap;
use sectorflow_field::Field;
use sectorflow_graph::CellId;
use sectorflow_weather::Frame;

use crate::{Error, FlightId};

/// Flights are added to one field in order of priority, and the field lists the
/// cells that they change in that order too. So a flight sees the weather plus a
/// prefix of that list. Its view differs from its last only where the weather
/// changed and in the two prefixes, however priorities have moved in between.
#[derive(Debug, Default)]
pub(super) struct Journal {
    /// The cells that the weather changed since the last round.
    weather: Vec<CellId>,
    pub(super) clock: Clock,
    /// The cells that traffic changed in the last round.
    last_traffic: Vec<CellId>,
    /// The length of each flight's prefix, in the last round and in this one.
    last_prefixes: FxHashMap<FlightId, usize>,
    prefixes: FxHashMap<FlightId, usize>,
}

/// How long the weather has been as it is.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Clock {
    /// How many rounds have begun, and the last of them that had new weather.
    pub(super) rounds: u64,
    epoch: u64,
    is_clear: bool,
}

/// The cells where one flight's view of the field may differ from its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Changes<'a> {
    pub(super) weather: &'a [CellId],
    /// `None` if the flight saw nothing in the last round.
    pub(super) left: Option<&'a [CellId]>,
    /// The planner has not met the flight, though it had a view in the last round.
    pub(super) is_stranger: bool,
    /// Where the field now differs from that of the weather alone.
    pub(super) entered: &'a [CellId],
    /// The round, counted from 1, in which the weather last changed.
    pub(super) epoch: u64,
    /// How long it has stayed since: 0 under a clear sky, and unbounded if it is the first weather.
    pub(super) steady_rounds: u64,
}

impl<'a> Changes<'a> {
    pub(super) fn cells(self) -> Option<impl Iterator<Item = CellId> + Clone> {
        Some(
            self.weather
                .iter()
                .chain(self.left.filter(|_| !self.is_stranger)?)
                .chain(self.entered)
                .copied(),
        )
    }

    /// How many cells there are, or for a new flight, how many to expect in a round.
    pub(super) fn count(self) -> usize {
        self.weather.len() + self.left.unwrap_or(self.entered).len() + self.entered.len()
    }
}

impl Journal {
    /// Leaves the field with this weather and no traffic.
    pub(super) fn begin_round(&mut self, field: &mut Field, frame: &Frame) -> Result<(), Error> {
        mem::swap(&mut self.prefixes, &mut self.last_prefixes);
        self.prefixes.clear();
        // Vacating changes the very cells that occupying did, so the list stays as it is.
        field.vacate_all();
        take_changes(field, &mut self.last_traffic);
        field.set_weather(frame)?;
        take_changes(field, &mut self.weather);
        self.clock.rounds += 1;
        if !self.weather.is_empty() {
            (self.clock.epoch, self.clock.is_clear) = (self.clock.rounds, frame.is_clear());
        }
        Ok(())
    }

    /// What has changed since the flight saw the field.
    pub(super) fn changes_for<'a>(&'a self, flight: FlightId, field: &'a Field) -> Changes<'a> {
        let prefix = self.last_prefixes.get(&flight).copied();
        Changes {
            weather: &self.weather,
            left: prefix.map(|prefix| &self.last_traffic[..prefix]),
            is_stranger: false,
            entered: field.changed_cells(),
            epoch: self.clock.epoch,
            steady_rounds: match self.clock.epoch {
                epoch if epoch == 0 || self.clock.is_clear => 0,
                1 => u64::MAX,
                epoch => self.clock.rounds.saturating_sub(epoch),
            },
        }
    }

    /// Records that the flight's planner has seen the field as it is now.
    pub(super) fn mark_seen(&mut self, flight: FlightId, field: &Field) {
        self.prefixes.insert(flight, field.changed_cells().len());
    }
}

fn take_changes(field: &mut Field, cells: &mut Vec<CellId>) {
    field.changed_cells().clone_into(cells);
    field.clear_changes();
}
