//! gzip and zip.

use std::fmt::Display;
use std::fs;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;

use super::Input;
use super::signature::{self, GZIP, ZIP};
use crate::error::excerpt;
use crate::{Error, Problem};

/// The most that one file may unpack to, over all its members and layers.
const MOST_BYTES: u64 = 1 << 30;

/// gzip does not give a size that can be trusted. Past this many bytes it
/// is measured before it is stored, so that a refusal takes little memory.
const MOST_UNMEASURED: u64 = 1 << 26;

/// Archives within archives, as in a zip of gzipped frames. One made to hold itself has no end.
const MOST_LAYERS: u32 = 3;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn unpack(input: Input) -> Result<Vec<Input>, Error> {
    unpack_within(input, MOST_BYTES)
}

fn unpack_within(input: Input, mut budget: u64) -> Result<Vec<Input>, Error> {
    let mut inputs = vec![input];
    for _ in 0..MOST_LAYERS {
        let mut unpacked = Vec::new();
        for input in inputs {
            if input.bytes.starts_with(GZIP) {
                let bytes =
                    gunzip(&input.bytes, &mut budget).map_err(|problem| input.error(problem))?;
                unpacked.push(Input { bytes, ..input });
            } else if input.bytes.starts_with(ZIP) {
                unpacked
                    .extend(unzip(&input, &mut budget).map_err(|problem| input.error(problem))?);
            } else {
                unpacked.push(input);
            }
        }
        inputs = unpacked;
    }
    Ok(inputs)
}

/// The member that a path names, if the path leads through a zip archive.
pub(super) fn member_at(path: &Path) -> Option<Result<Input, Error>> {
    let archive = path
        .ancestors()
        .skip(1)
        .find(|ancestor| ancestor.is_file())?;
    let bytes = fs::read(archive)
        .ok()
        .filter(|bytes| bytes.starts_with(ZIP))?;
    let wanted = path.strip_prefix(archive).ok()?;
    let read = || {
        let (mut zip, names) = open(&bytes)?;
        let index = names.iter().position(|name| Path::new(name) == wanted);
        let index = index.ok_or_else(|| {
            Problem::missing(format!(
                "a member of the archive, which holds {:?}",
                excerpt(&names.join(", "))
            ))
        })?;
        Ok(extract(&mut zip, &[index], &mut { MOST_BYTES })?.swap_remove(0))
    };
    let file = Some(path.to_owned());
    Some(
        read()
            .map(|bytes| Input { file, bytes })
            .map_err(|problem| Error::new(Some(path), problem)),
    )
}

fn gunzip(packed: &[u8], budget: &mut u64) -> Result<Vec<u8>, Problem> {
    let damaged = |error| damaged("gzip", error);
    let mut decoder = MultiGzDecoder::new(packed).take(*budget + 1);
    let mut bytes = Vec::new();
    (&mut decoder)
        .take(MOST_UNMEASURED)
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    let rest = io::copy(&mut decoder, &mut io::sink()).map_err(damaged)?;
    spend(budget, bytes.len() as u64 + rest)?;
    if rest > 0 {
        bytes = Vec::with_capacity(bytes.len() + rest as usize);
        MultiGzDecoder::new(packed)
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
    }
    Ok(bytes)
}

fn unzip(input: &Input, budget: &mut u64) -> Result<Vec<Input>, Problem> {
    let (mut zip, names) = open(&input.bytes)?;
    if let Some(problem) = names
        .iter()
        .find_map(|name| signature::refusal_by_member(name))
    {
        return Err(problem);
    }
    let data = Vec::from_iter((0..names.len()).filter(|&index| is_data(&names[index])));
    if data.is_empty() {
        let cause = format!("the archive holds only {:?}", excerpt(&names.join(", ")));
        return Err(Problem::syntax(cause, "a file of data"));
    }
    let members = data.iter().zip(extract(&mut zip, &data, budget)?);
    let members = members.map(|(&index, bytes)| {
        // The path is only ever shown, so a member's name cannot lead anywhere.
        let name = excerpt(&names[index]).replace(char::is_control, " ");
        let file = match &input.file {
            file if data.len() == 1 => file.clone(),
            Some(archive) => Some(archive.join(name.trim_start_matches('/'))),
            None => Some(PathBuf::from(name)),
        };
        Input { file, bytes }
    });
    Ok(members.collect())
}

fn open(bytes: &[u8]) -> Result<(Archive<'_>, Vec<String>), Problem> {
    let damaged = |error| damaged("a zip archive or a workbook", error);
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let names = zip.file_names().map(|name| name.map(String::from));
    let names = names.collect::<Result<_, _>>().map_err(damaged)?;
    Ok((zip, names))
}

/// The bytes of these members. The sizes in the directory are held to the limit before any is unpacked.
fn extract(
    zip: &mut Archive<'_>,
    members: &[usize],
    budget: &mut u64,
) -> Result<Vec<Vec<u8>>, Problem> {
    let damaged = |error: &dyn Display| damaged("a zip archive", error);
    for &index in members {
        spend(
            budget,
            zip.by_index_raw(index)
                .map_err(|error| damaged(&error))?
                .size(),
        )?;
    }
    let read = |&index: &usize| {
        let member = zip.by_index(index).map_err(|error| damaged(&error))?;
        let (size, mut bytes) = (member.size(), Vec::new());
        member
            .take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(&error))?;
        if bytes.len() as u64 == size {
            Ok(bytes)
        } else {
            Err(damaged(
                &"a member is not of the size that the directory gives",
            ))
        }
    };
    members.iter().map(read).collect()
}

/// Whether a member is more than a folder, a system's own file, or the notes that come with a download.
fn is_data(path: &str) -> bool {
    let name = path
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(path)
        .to_lowercase();
    let (stem, extension) = name.split_once('.').unwrap_or((&name, ""));
    !(stem.is_empty()
        || path.starts_with("__MACOSX")
        || [
            "readme",
            "license",
            "licence",
            "documentation",
            "term",
            "terms",
            "thumbs",
        ]
        .contains(&stem)
        || ["html", "htm", "pdf", "md"].contains(&extension))
}

fn spend(budget: &mut u64, bytes: u64) -> Result<(), Problem> {
    *budget = budget.checked_sub(bytes).ok_or(Problem::TooMany {
        what: "bytes once unpacked",
        limit: MOST_BYTES as usize,
    })?;
    Ok(())
}

fn damaged(format: &str, error: impl Display) -> Problem {
    let cause = format!("the file is {format}, but cannot be unpacked ({error})");
    Problem::syntax(cause, "a whole file, deflated and with no password")
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::Compression;
    use flate2::write::GzEncoder;

    use super::*;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn the_limit_counts_every_layer() {
        let once = gzip(&[b'a'; 1000]);
        let within = |bytes: &[u8], limit| {
            let (file, bytes) = (None, bytes.to_vec());
            unpack_within(Input { file, bytes }, limit)
        };
        assert_eq!(within(&once, 1000).unwrap()[0].bytes, [b'a'; 1000]);
        for refused in [within(&once, 999), within(&gzip(&once), 1000)] {
            assert!(matches!(
                refused.unwrap_err().problem(),
                Problem::TooMany { .. }
            ));
        }
    }
}
