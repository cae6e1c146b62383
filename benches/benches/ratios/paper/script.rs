//! Puts the same requests to two route planners.
//!
//! Left to themselves they would break a tie differently, and from then on face
//! different traffic. So one run, not timed, checks that they agree on every cost
//! and records our routes. In the timed runs each planner answers every request,
//! and the flights follow the record.

use std::hint::black_box;
use std::mem;
use std::sync::{Arc, Mutex, mpsc};
use std::vec::IntoIter;

use sectorflow_benches::skies::Sky;
use sectorflow_benches::{Result, Stopwatch};
use sectorflow_coordinator::{DStarLite, Error, FlightId, Paper, RoutePlanner, RouteRequest};
use sectorflow_field::Potentials;
use sectorflow_graph::{CellId, Length};

/// What a route planner returns.
pub(super) type Answer = std::result::Result<Option<Vec<CellId>>, Error>;

/// A baseline that sums the field in floating point may pick a route that is this much dearer.
const TOLERANCE: f64 = 1e-4;

pub(super) struct Script {
    sky: Sky,
    potentials: Potentials,
    routes: Vec<Option<Vec<CellId>>>,
}

impl Script {
    /// Records our routes through `sky`; an error if the baseline's ever cost something else.
    pub(super) fn agreed(
        sky: Sky,
        potentials: Potentials,
        baseline: impl RoutePlanner + 'static,
    ) -> Result<Self> {
        let (record, routes) = mpsc::channel();
        let both = Both {
            baseline,
            ours: DStarLite::new(),
            record,
        };
        sky.fly(Paper::new().potentials(potentials.clone()).planner(both))?;
        Ok(Self {
            sky,
            potentials,
            routes: routes.into_iter().collect(),
        })
    }

    pub(super) fn time_run(
        &self,
        planner: impl RoutePlanner + 'static,
        watch: &mut Stopwatch,
    ) -> Result<()> {
        let policy = self.policy(planner, None);
        watch.time(|| self.sky.fly(policy))
    }

    pub(super) fn time_searches(
        &self,
        planner: impl RoutePlanner + 'static,
        watch: &mut Stopwatch,
    ) -> Result<()> {
        let lent = Arc::new(Mutex::new(mem::take(watch)));
        self.sky
            .fly(self.policy(planner, Some(Arc::clone(&lent))))?;
        *watch = Arc::into_inner(lent)
            .ok_or("the policy outlived its run")?
            .into_inner()?;
        Ok(())
    }

    fn policy(
        &self,
        planner: impl RoutePlanner + 'static,
        watch: Option<Arc<Mutex<Stopwatch>>>,
    ) -> Paper {
        let routes = self.routes.clone().into_iter();
        Paper::new()
            .potentials(self.potentials.clone())
            .planner(Replay {
                planner,
                routes,
                watch,
            })
    }
}

struct Both<P> {
    baseline: P,
    ours: DStarLite,
    record: mpsc::Sender<Option<Vec<CellId>>>,
}

impl<P: RoutePlanner> RoutePlanner for Both<P> {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        let (expected, route) = (self.baseline.route(request)?, self.ours.route(request)?);
        let surface = request.surface();
        let cost = |route: &[CellId]| -> Option<Length> {
            let joins_the_ends =
                route.first() == Some(&request.start()) && route.last() == Some(&surface.goal());
            joins_the_ends.then(|| {
                route
                    .windows(2)
                    .map(|leg| surface.cost(leg[0], leg[1]))
                    .sum()
            })?
        };
        match [&expected, &route].map(|route| route.as_deref().and_then(cost)) {
            [Some(theirs), Some(ours)]
                if ours <= theirs && theirs.to_f64() - ours.to_f64() < TOLERANCE =>
            {
                self.record.send(route.clone()).map_err(Error::other)?;
                Ok(route)
            }
            [theirs, ours] => Err(Error::other(format!(
                "the baseline found {theirs:?}, but we found {ours:?}"
            ))),
        }
    }

    fn forget(&mut self, flight: FlightId) {
        self.baseline.forget(flight);
        self.ours.forget(flight);
    }
}

struct Replay<P> {
    planner: P,
    routes: IntoIter<Option<Vec<CellId>>>,
    watch: Option<Arc<Mutex<Stopwatch>>>,
}

impl<P: RoutePlanner> RoutePlanner for Replay<P> {
    fn route(&mut self, request: &RouteRequest<'_>) -> Answer {
        match &self.watch {
            Some(watch) => watch
                .lock()
                .expect("there is one thread")
                .time(|| self.planner.route(request))?,
            None => black_box(self.planner.route(request))?,
        };
        Ok(self.routes.next().flatten())
    }

    fn forget(&mut self, flight: FlightId) {
        self.planner.forget(flight);
    }
}
