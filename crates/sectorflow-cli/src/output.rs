use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sectorflow::formats::OutputFile;
use sectorflow::scenario::Scenario;

use crate::failure::Failure;
use crate::progress::Progress;

/// The files that one command will replace. None may be lost to another, or be an input.
#[derive(Debug, Default)]
pub(crate) struct Targets(Vec<PathBuf>);

/// A file that a command will write, whole or not at all.
#[derive(Debug)]
pub(crate) struct Output(OutputFile);

impl Targets {
    /// The output of a flag that may be absent. Open it before the long work, to find a bad path at once.
    pub(crate) fn open(&mut self, path: Option<&Path>) -> Result<Option<Output>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let file = OutputFile::new(path)?;
        if file.target().is_some_and(|target| self.has(target)) {
            return Err(Failure::bad_input(format_args!(
                "{} is named for two outputs; expected a file for each",
                path.display()
            )));
        }
        self.0.extend(file.target().map(Path::to_owned));
        Ok(Some(Output(file)))
    }

    /// Refuses to go on if an output would replace one of `inputs`.
    pub(crate) fn spare(&self, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
        let mut inputs = inputs.iter().map(AsRef::as_ref);
        match inputs.find(|input| input.canonicalize().is_ok_and(|input| self.has(&input))) {
            Some(input) => Err(Failure::bad_input(format_args!(
                "{} is an input; expected another file for the output",
                input.display()
            ))),
            None => Ok(()),
        }
    }

    /// Reads a scenario, and [spares](Self::spare) it and the files that it names.
    pub(crate) fn load(&self, scenario: &Path) -> Result<Scenario, Failure> {
        let progress = Progress::new(0, "frames of radar");
        let scenario = Scenario::load_with(scenario, |done, total| progress.set_of(done, total))?;
        self.spare(scenario.files())?;
        Ok(scenario)
    }

    fn has(&self, file: &Path) -> bool {
        self.0.iter().any(|target| target == file)
    }
}

impl Output {
    pub(crate) fn write(
        self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        Ok(self.0.write(fill)?)
    }
}
