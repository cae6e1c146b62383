use std::io::{self, Write};
use std::path::Path;

use sectorflow::formats::OutputFile;

use crate::failure::Failure;

/// A file that a command will write, whole or not at all. Make it before the long work, to find a bad path at once.
#[derive(Debug)]
pub(crate) struct Output(OutputFile);

impl Output {
    /// The output of a flag that may be absent. It refuses to overwrite the command's own `input`.
    pub(crate) fn optional(
        path: Option<&Path>,
        input: Option<&Path>,
    ) -> Result<Option<Self>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let file = OutputFile::new(path)?;
        let input = input.and_then(|input| input.canonicalize().ok());
        if input.is_some() && input.as_deref() == file.target() {
            return Err(Failure::bad_input(format_args!(
                "{} is the input; expected another file for the output",
                path.display()
            )));
        }
        Ok(Some(Self(file)))
    }

    pub(crate) fn write(
        self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        Ok(self.0.write(fill)?)
    }
}
