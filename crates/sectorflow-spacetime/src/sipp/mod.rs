//! The cheapest way through space and time around what is already booked.
//!
//! This is A* over safe intervals (SIPP: Phillips and Likhachev, 2011), so a
//! wait of any length is one step. Cost is not time here, so a cell keeps every
//! arrival that no other beats on both counts. Time is also cut into stages, within
//! which the weather is taken not to change.

mod astar;
mod conditions;
mod intervals;
mod label;
mod labels;
mod price;
mod room;

use sectorflow_graph::Network;

use self::astar::AStar;
pub use self::conditions::{Conditions, Estimate};
use self::labels::Labels;
use self::room::Room;
use crate::{Error, Plan, Request, ReservationTable};

/// What a search came to.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    plan: Result<Plan, Error>,
    met_traffic: bool,
}

impl Outcome {
    /// The plan that was found.
    ///
    /// # Errors
    /// [`Error::NoItinerary`] or [`Error::BudgetSpent`].
    pub fn into_plan(self) -> Result<Plan, Error> {
        self.plan
    }

    /// Whether another flight's booking stood in the way. If none did, preempting gains nothing.
    pub fn met_traffic(&self) -> bool {
        self.met_traffic
    }
}

/// Safe interval path planning on one network. It keeps its working memory from search to search.
#[derive(Clone, Debug)]
pub struct Sipp {
    network: Network,
    labels: Labels,
}

impl Sipp {
    /// A planner for `network`.
    pub fn new(network: Network) -> Self {
        Self {
            labels: Labels::new(network.cell_count()),
            network,
        }
    }

    /// Searches for the cheapest itinerary that fits the table.
    pub fn find(
        &mut self,
        table: &ReservationTable,
        conditions: &mut impl Conditions,
        request: &Request<'_>,
    ) -> Outcome {
        self.labels.clear();
        AStar::new(
            Room {
                network: &self.network,
                table,
                request,
            },
            conditions,
            &mut self.labels,
        )
        .run()
    }
}
