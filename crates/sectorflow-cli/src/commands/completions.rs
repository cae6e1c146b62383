use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::{Cli, terminal};

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  source <(sectorflow completions bash)
  sectorflow completions fish > sectorflow.fish")]
pub(crate) struct Args {
    /// The shell to complete for
    shell: Shell,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        // The generator panics if a write fails, so it gets memory and not the pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "sectorflow", &mut script);
        terminal::print(|out| out.write_all(&script))
    }
}
