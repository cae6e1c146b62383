//! The questions that spare a query its search.

use sectorflow_spacetime::Plan;

use super::Searches;
use crate::reserve::router::conditions::FlightConditions;
use crate::reserve::router::{Effort, Query, Router, Ties};
use crate::reserve::weather::WeatherView;

impl Searches<'_> {
    /// The ideal route, if a flight on the ground can fly it at once and free of tolls.
    pub(super) fn ideal(&mut self) -> Option<Plan> {
        let Router {
            network,
            weather,
            by_demand,
            congestion,
            ideal,
            ..
        } = self.router;
        let Query {
            table,
            request,
            assumption,
            ties,
            ..
        } = self.query;
        let view = WeatherView::new(weather, &request, assumption);
        if request.is_airborne()
            || request.yields().is_some()
            || view.is_volatile()
            || !matches!(ties, Ties::Direct)
        {
            return None;
        }
        let route = ideal.get(network, &request, congestion.any(), || FlightConditions {
            by_demand: by_demand.as_mut().map(|weighted| weighted.toward(&request)),
            ..FlightConditions::new(
                network,
                table.sectors(),
                &request,
                view,
                congestion,
                self.distances,
            )
        });
        let itinerary = request
            .fly(network, table.sectors(), route)
            .ok()
            .filter(|_| route.last() == Some(&request.goal()))?;
        let least = request.air_cost(request.time_aloft(network, &itinerary));
        let is_blocked = least > request.ceiling() || table.first_blocked(&itinerary).is_some();
        (!is_blocked)
            .then(|| self.fitting(itinerary))?
            .filter(|plan| plan.cost() == least)
    }

    /// Whether the held route, without its holds, could land sooner.
    pub(super) fn has_sooner_slot(&self) -> bool {
        let Query {
            table,
            request,
            held,
            ..
        } = self.query;
        held.is_some_and(|held| {
            let route = request
                .fly(&self.router.network, table.sectors(), held.cells())
                .ok();
            route.is_some_and(|route| {
                self.first_slot(&route)
                    .is_some_and(|slot| route.arrival() + slot.delay() < held.arrival())
            })
        })
    }

    /// Whether all that the held route loses lies beyond its next moves. The chances will have changed by then.
    pub(super) fn gain_can_wait(&self) -> bool {
        let (Query { request, held, .. }, sweep) = (self.query, &self.router.sweep);
        let least = || sweep.cost_to_go(request.from(), request.tick(), true);
        self.swept
            && self.query.effort == Effort::Revise
            && self.router.weather.changes_every_tick()
            && held.zip(least()).is_some_and(|(held, least)| {
                least + sweep.regret(held, request.tick() + self.router.care.firm_moves)
                    > request.ceiling()
            })
    }
}
