//! One module for each command.

mod bound;
mod completions;
mod draw;
mod ensemble;
mod example;
mod fit;
mod mapf;
mod path;
mod peak;
mod run;

use clap::Subcommand;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::Failure;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Run(run::Args),
    Draw(draw::Args),
    Example(example::Args),
    Path(path::Args),
    Ensemble(ensemble::Args),
    Peak(peak::Args),
    Bound(bound::Args),
    Fit(fit::Args),
    Mapf(mapf::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        match self {
            Self::Run(args) => args.execute(),
            Self::Draw(args) => args.execute(),
            Self::Example(args) => args.execute(),
            Self::Path(args) => args.execute(),
            Self::Ensemble(args) => args.execute(),
            Self::Peak(args) => args.execute(),
            Self::Bound(args) => args.execute(),
            Self::Fit(args) => args.execute(),
            Self::Mapf(args) => args.execute(),
            Self::Completions(args) => args.execute(),
        }
    }
}

/// Parses an argument as one of `choices`, which help and completions then list.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(&'static T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(name)).try_map(move |word| {
        choices
            .iter()
            .find(|&choice| name(choice) == word)
            .copied()
            .ok_or("unknown name")
    })
}
