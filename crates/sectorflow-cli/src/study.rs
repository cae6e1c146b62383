//! The scenario and the output files that `ensemble` and `peak` both take.

use std::io::{self, Write};
use std::path::PathBuf;

use sectorflow::draw::Chart;
use sectorflow::scenario::Scenario;

use crate::failure::Failure;
use crate::inputs::Inputs;
use crate::output::{Output, Targets};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// A scenario file
    scenario: PathBuf,
    /// Save the findings and every run's summary as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Save a chart of the findings
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The files that were asked for, ready to be written.
#[derive(Debug)]
pub(crate) struct Findings {
    json: Option<Output>,
    svg: Option<Output>,
}

impl Args {
    /// Checks the output paths and reads the scenario.
    pub(crate) fn open(&self) -> Result<(Scenario, Findings), Failure> {
        let mut targets = Targets::default();
        let findings = Findings {
            json: targets.open(self.json.as_deref())?,
            svg: targets.open(self.svg.as_deref())?,
        };
        let scenario = targets.load(&self.scenario)?;
        Inputs::note(&scenario);
        Ok((scenario, findings))
    }
}

impl Findings {
    pub(crate) fn write(
        self,
        json: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        chart: &Chart,
    ) -> Result<(), Failure> {
        if let Some(output) = self.json {
            output.write(json)?;
        }
        if let Some(output) = self.svg {
            let svg = chart.to_svg().map_err(Failure::other)?;
            output.write(|out| out.write_all(svg.as_bytes()))?;
        }
        Ok(())
    }
}
