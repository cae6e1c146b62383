//! What a scenario adds to its simulations and to their records.

use std::any::Any;
use std::sync::Arc;

use sectorflow_coordinator::{Coordinator, Flight};
use sectorflow_formats::run::{self, Run};

use super::Scenario;
use crate::cell_names::CellNames;
use crate::provenance::Provenance;
use crate::{Error, Simulation, quota};

impl Scenario {
    /// The [record](Simulation::record) of a simulation, as far as it has been played.
    ///
    /// It describes the simulation given, whichever scenario that came from. One that came from
    /// none, and has this scenario's airspace, gets this scenario's seed, clock and field.
    pub fn record(&self, simulation: &Simulation) -> Run {
        let (run, network) = (simulation.record(), simulation.coordinator().network());
        if simulation.provenance().is_none() && CellNames::of(network) == self.airspace.names {
            self.annotate(run)
        } else {
            run
        }
    }

    /// As [`record`](Self::record), for a simulation that must be this scenario's own.
    ///
    /// ```
    /// use sectorflow::scenario::Builtin;
    ///
    /// let scenario = Builtin::DEFAULT.scenario()?;
    /// assert!(scenario.try_record(&scenario.simulation()?).is_ok());
    /// assert!(scenario.try_record(&scenario.clone().with_seed(99).simulation()?).is_err());
    /// # Ok::<(), sectorflow::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::ForeignSimulation`] unless it was made by this scenario, or by a clone with the same settings.
    pub fn try_record(&self, simulation: &Simulation) -> Result<Run, Error> {
        let source = simulation
            .provenance()
            .and_then(|source| (source as &dyn Any).downcast_ref());
        match source {
            Some(source) if self.is_clone_of(source) => Ok(simulation.record()),
            _ => Err(Error::ForeignSimulation),
        }
    }

    fn is_clone_of(&self, other: &Self) -> bool {
        let settings = |of: &Self| (of.seed, of.max_ticks, of.policy(), of.priority());
        Arc::ptr_eq(&self.airspace, &other.airspace)
            && settings(self) == settings(other)
            && self.sectors == other.sectors
    }
}

impl Provenance for Scenario {
    fn prepare(
        &self,
        coordinator: &mut Coordinator,
        mut flights: Vec<Flight>,
    ) -> Result<Vec<Flight>, Error> {
        let limits = quota::apply(&self.timetable.quotas, &mut flights, coordinator);
        for cell in self.fuel.alternates(&flights, self.network()) {
            coordinator.add_alternate(cell, limits.get(&cell).copied())?;
        }
        for regulation in &*self.regulations {
            for restriction in regulation.restrictions(coordinator.sectors())? {
                coordinator.add_restriction(restriction)?;
            }
        }
        Ok(flights)
    }

    fn annotate(&self, mut run: Run) -> Run {
        let repulsion = &self.rules.repulsion;
        run.seed = self.seed;
        run.field = run::Field::new(
            self.rules.attraction.k_att(),
            repulsion.k_rep(),
            repulsion.sigma(),
            repulsion.cutoff(),
        );
        run.start = self.airspace.timing.start;
        run.tick_minutes = self.airspace.timing.tick_minutes;
        run.empty_sectors.clone_from(&self.airspace.empty_sectors);
        // Airports go by a flight's place in the list, so the list must start as this scenario's does.
        let mut flights = run.flights.iter().zip(self.flights());
        if flights.all(|(flown, own)| flown.id == own.id()) {
            self.timetable
                .annotate(&mut run, |cell| self.cell_name(cell));
        }
        run
    }
}
