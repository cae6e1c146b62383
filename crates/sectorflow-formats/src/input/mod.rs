//! The bytes of a file, out of whatever it is packed in.

#[cfg(feature = "archives")]
mod archive;
pub(crate) mod signature;

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::excerpt;
use crate::{Error, Problem};

/// A file, or a member of an archive.
#[derive(Debug)]
pub(crate) struct Input {
    pub(crate) file: Option<PathBuf>,
    pub(crate) bytes: Vec<u8>,
}

impl Input {
    /// Reads a file, or the member that a path such as `maps.zip/arena.map` names.
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let file = Some(path.to_owned());
        match fs::read(path) {
            Ok(bytes) => Ok(Self { file, bytes }),
            #[cfg(feature = "archives")]
            Err(_) if let Some(member) = archive::member_at(path) => member,
            Err(error) => Err(Error::new(Some(path), Problem::Read(error))),
        }
    }

    /// The files of data in it: itself, unless it is packed.
    pub(crate) fn unpack(self) -> Result<Vec<Self>, Error> {
        #[cfg(feature = "archives")]
        return archive::unpack(self);
        #[cfg(not(feature = "archives"))]
        Ok(vec![self])
    }

    /// The one file of data in it.
    pub(crate) fn unpack_one(self) -> Result<Self, Error> {
        let archive = self.file.clone().unwrap_or_default();
        let several = match <[Self; 1]>::try_from(self.unpack()?) {
            Ok([only]) => return Ok(only),
            Err(several) => several,
        };
        let paths = Vec::from_iter(several.iter().filter_map(|member| member.file.as_deref()));
        let names = paths.iter().map(|path| {
            path.strip_prefix(&archive)
                .unwrap_or(path)
                .to_string_lossy()
        });
        let names = excerpt(&Vec::from_iter(names).join(", "));
        let cause = format!("the archive holds {} files, {names:?}", several.len());
        let expected = "one, or a path that names one, as archive.zip/flights.csv does";
        let file = Some(&*archive).filter(|path| !path.as_os_str().is_empty());
        Err(Error::new(file, Problem::syntax(cause, expected)))
    }

    #[cfg(any(feature = "archives", feature = "grib"))]
    pub(crate) fn error(&self, problem: Problem) -> Error {
        Error::new(self.file.as_deref(), problem)
    }
}
