use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// A file that a command will write, whole or not at all.
///
/// Make it before the long work, which finds a bad path at once and leaves
/// nothing on disk until [`write`](Self::write).
#[derive(Debug)]
pub(crate) struct Output {
    /// The path as the user gave it.
    path: PathBuf,
    /// The file to replace, with links followed; `None` for a device or a pipe, which is written to as it is.
    target: Option<PathBuf>,
}

impl Output {
    pub(crate) fn new(path: &Path) -> Result<Self, Failure> {
        let target = target(path).map_err(|error| cannot_write(path, &error))?;
        Ok(Self {
            path: path.to_owned(),
            target,
        })
    }

    /// As [`new`](Self::new) for a flag that may be absent, and refuses to overwrite the command's own `input`.
    pub(crate) fn optional(
        path: Option<&Path>,
        input: Option<&Path>,
    ) -> Result<Option<Self>, Failure> {
        let output = path.map(Self::new).transpose()?;
        let input = input.and_then(|input| input.canonicalize().ok());
        match output {
            Some(Self { path, target }) if target.is_some() && target == input => {
                Err(Failure::bad_input(format_args!(
                    "{} is the input; expected another file for the output",
                    path.display()
                )))
            }
            output => Ok(output),
        }
    }

    /// Writes what `fill` gives. If that fails, an older file stays as it was.
    pub(crate) fn write(
        self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            fill(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.target {
            Some(target) => replace(target, fill),
            None => File::options()
                .write(true)
                .open(&self.path)
                .and_then(|file| fill(&file)),
        };
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => cannot_write(&self.path, &error),
        })
    }
}

fn target(path: &Path) -> io::Result<Option<PathBuf>> {
    let target = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(None),
        Ok(_) => path.canonicalize()?,
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        Err(_) => std::path::absolute(path)?,
    };
    draft(&target)?;
    Ok(Some(target))
}

/// An empty file beside `target`, so that it can be renamed over it. It is removed when dropped.
fn draft(target: &Path) -> io::Result<NamedTempFile> {
    // `make_in` leaves the permissions to the umask, where `tempfile_in` would make the file private.
    tempfile::Builder::new()
        .prefix(".sectorflow-")
        .make_in(target.parent().unwrap_or(target), |path| {
            File::create_new(path)
        })
}

fn replace(target: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let draft = draft(target)?;
    if let Ok(older) = fs::metadata(target) {
        draft.as_file().set_permissions(older.permissions())?;
    }
    fill(draft.as_file())?;
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::other(format_args!("cannot write {}: {error}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_older_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.json");
        fs::write(&path, "older").unwrap();

        let failure = Output::new(&path).unwrap().write(|out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });

        assert!(matches!(failure, Err(Failure::Other(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), "older");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
