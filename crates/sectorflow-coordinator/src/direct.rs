use sectorflow_graph::{Network, Sectors};

use crate::{Dispatcher, Error, Policy, Situation};

/// The baseline that flies a least route on time and ignores everything else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Direct;

impl Direct {
    /// The policy; it has no settings.
    pub fn new() -> Self {
        Self
    }
}

impl Policy for Direct {
    fn name(&self) -> &str {
        "direct"
    }

    fn start(self: Box<Self>, _: &Network, _: &Sectors) -> Result<Box<dyn Dispatcher>, Error> {
        Ok(Box::new(LeastRoutes))
    }
}

struct LeastRoutes;

impl Dispatcher for LeastRoutes {
    fn plan(&mut self, now: &mut Situation<'_>) -> Result<(), Error> {
        for &flight in now.due() {
            let route = now.least_route(flight)?;
            now.file_route(flight, now.tick(), &route)?;
        }
        Ok(())
    }

    /// It remembers nothing, and so needs to hear of no flight again.
    #[cfg(feature = "serde")]
    fn save(&self) -> Option<String> {
        Some(String::new())
    }

    #[cfg(feature = "serde")]
    fn restore(&mut self, _: &str, _: &Situation<'_>) -> Result<bool, Error> {
        Ok(true)
    }
}
