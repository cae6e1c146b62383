use sectorflow::scenario::Scenario;
use sectorflow::study::Measure;

/// The units that a study is shown in: minutes if its scenario has a clock, as in `run`, else ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    tick_minutes: Option<f64>,
}

impl Units {
    pub(crate) fn of(scenario: &Scenario) -> Self {
        Self {
            tick_minutes: scenario.tick_minutes(),
        }
    }

    /// What to multiply a measure by.
    pub(crate) fn scale(self, measure: Measure) -> f64 {
        self.tick_minutes
            .filter(|_| measure.is_time())
            .unwrap_or(1.0)
    }

    /// The unit of time, in the plural.
    pub(crate) fn name(self) -> &'static str {
        if self.tick_minutes.is_some() {
            "minutes"
        } else {
            "ticks"
        }
    }
}
