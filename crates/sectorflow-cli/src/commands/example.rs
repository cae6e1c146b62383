use sectorflow::scenario::Builtin;

use super::one_of;
use crate::failure::Failure;
use crate::terminal;

/// List the built-in scenarios, or print one as TOML
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  sectorflow example
  sectorflow example figure5 > figure5.toml")]
pub(crate) struct Args {
    /// The scenario to print
    #[arg(value_parser = one_of(Builtin::ALL, |builtin| builtin.name()))]
    name: Option<Builtin>,
}

impl Args {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        terminal::print(|out| match self.name {
            Some(builtin) => out.write_all(builtin.toml().as_bytes()),
            None => Builtin::ALL
                .iter()
                .try_for_each(|builtin| writeln!(out, "{:<10}{}", builtin.name(), builtin.about())),
        })
    }
}
