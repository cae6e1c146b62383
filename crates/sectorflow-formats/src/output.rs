use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Problem};

/// A file that will be written whole or not at all.
///
/// Make it before the long work: that finds a bad path at once, and leaves
/// nothing on disk until [`write`](Self::write). A link is followed, an older
/// file keeps its permissions, and a device, a pipe or `/dev/stdout` is written
/// to as it is.
///
/// ```
/// use sectorflow_formats::OutputFile;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("notes.txt");
/// OutputFile::new(&path)?.write(|out| write!(out, "older"))?;
///
/// let failed = OutputFile::new(&path)?.write(|out| {
///     write!(out, "newer")?;
///     Err(std::io::ErrorKind::StorageFull.into())
/// });
/// assert!(failed.is_err());
/// assert_eq!(std::fs::read_to_string(&path)?, "older");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    target: Option<PathBuf>,
}

impl OutputFile {
    /// Checks that the file can be written.
    ///
    /// # Errors
    /// If the path is a folder or a read-only file, or no file can be made beside it.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        match target(&path) {
            Ok(target) => Ok(Self { path, target }),
            Err(error) => Err(Error::new(Some(&path), Problem::Write(error))),
        }
    }

    /// The file that will be made or replaced, with links followed; `None` for a stream.
    pub fn target(&self) -> Option<&Path> {
        self.target.as_deref()
    }

    /// Writes what `fill` gives.
    ///
    /// # Errors
    /// If `fill` or the disk fails. An older file then stays as it was.
    pub fn write(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let fill = |sink: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, sink);
            fill(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.target {
            Some(target) => replace(target, fill),
            // Opened anew, a redirected stream would have a position of its own, and be overwritten by later printing.
            None if self.path == Path::new("/dev/stdout") => fill(&mut io::stdout().lock()),
            None => File::options()
                .append(true)
                .open(&self.path)
                .and_then(|mut file| fill(&mut file)),
        };
        written.map_err(|error| Error::new(Some(&self.path), Problem::Write(error)))
    }
}

fn target(path: &Path) -> io::Result<Option<PathBuf>> {
    // These may lead to a file that the shell holds open, which must not be swapped for another.
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|stream| path.starts_with(stream));
    let target = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(found) if is_descriptor || !found.is_file() => return Ok(None),
        Ok(_) => {
            // A rename would get round the file's own permissions.
            File::options().append(true).open(path)?;
            path.canonicalize()?
        }
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if path.to_string_lossy().ends_with(path::is_separator) => {
            return Err(ErrorKind::IsADirectory.into());
        }
        Err(_) => {
            let path = path::absolute(path)?;
            // A link to a file that is yet to be made. A loop of links fails `metadata` in another way.
            if let (Ok(link), Some(folder)) = (path.read_link(), path.parent()) {
                return target(&folder.join(link));
            }
            match (path.parent(), path.file_name()) {
                (Some(folder), Some(name)) => folder.canonicalize()?.join(name),
                _ => path,
            }
        }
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

fn replace(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut draft = draft(target)?;
    if let Ok(older) = fs::metadata(target) {
        draft.as_file().set_permissions(older.permissions())?;
    }
    fill(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}
