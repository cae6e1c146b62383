//! Checking what a snapshot holds, so that nothing read can index out of range.

use sectorflow_graph::CellId;
use sectorflow_spacetime::{Itinerary, ReservationTable};
use sectorflow_weather::Frame;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::SnapshotError;
use crate::{Error, FlightId, Situation};

pub(crate) fn damaged(fault: impl ToString) -> Error {
    SnapshotError::Damaged {
        fault: fault.to_string(),
    }
    .into()
}

pub(crate) fn require(holds: bool, fault: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(damaged(fault)) }
}

pub(crate) fn encode(state: &impl Serialize) -> String {
    serde_json::to_string(state).expect("every key is a number or a string")
}

pub(crate) fn decode<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(damaged)
}

impl Situation<'_> {
    pub(crate) fn check_cells(&self, cells: impl IntoIterator<Item = CellId>) -> Result<(), Error> {
        let last = cells.into_iter().max();
        last.map_or(Ok(()), |cell| {
            self.environment.check_cell(cell).map_err(damaged)
        })
    }

    pub(crate) fn check_frames<'f>(
        &self,
        frames: impl IntoIterator<Item = &'f Frame>,
    ) -> Result<(), Error> {
        self.check_cells(
            frames
                .into_iter()
                .flat_map(Frame::iter)
                .map(|(cell, _)| cell),
        )
    }

    pub(crate) fn check_flights(
        &self,
        flights: impl IntoIterator<Item = FlightId>,
    ) -> Result<(), Error> {
        let mut flights = flights.into_iter();
        require(
            flights.all(|flight| flight.index() < self.fleet.records.len()),
            "it names an unknown flight",
        )
    }

    pub(crate) fn check_itineraries<'i>(
        &self,
        itineraries: impl Iterator<Item = (FlightId, &'i Itinerary)>,
    ) -> Result<(), Error> {
        for (flight, itinerary) in itineraries {
            self.check_flights([flight])?;
            self.check_cells(itinerary.cells().iter().copied())?;
        }
        Ok(())
    }

    /// Checks a table that is to take the place of `fresh`.
    pub(crate) fn check_table(
        &self,
        table: &ReservationTable,
        fresh: &ReservationTable,
    ) -> Result<(), Error> {
        require(
            table.sectors() == fresh.sectors(),
            "its bookings are in other sectors",
        )?;
        if table.allows_swaps() != fresh.allows_swaps() {
            return Err(SnapshotError::Mismatch {
                part: "rule on swaps",
            }
            .into());
        }
        self.check_itineraries(table.itineraries())
    }
}
