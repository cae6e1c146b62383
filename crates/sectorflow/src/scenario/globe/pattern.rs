//! Paths in which `*` stands for any run of characters in a name.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::scenario::error::Error;
use crate::scenario::shape::Text;
use crate::scenario::table::Entry;

/// The file that a value names, or those that it matches, in order of name.
pub(super) fn files(entry: Entry<'_>) -> Result<Vec<PathBuf>, Error> {
    let (written, source) = (entry.read(&Text)?, entry.source());
    if !written.contains('*') {
        return Ok(vec![source.resolve(&written)]);
    }
    // Only the stars that the user wrote are special, and not brackets in a folder's name.
    let pieces = Vec::from_iter(written.split('*').map(Pattern::escape));
    let mut pattern = pieces.join("*");
    while pattern.contains("**") {
        pattern = pattern.replace("**", "*");
    }
    let folder = Pattern::escape(&source.folder().to_string_lossy());
    let options = MatchOptions {
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    let matches = glob::glob_with(&Path::new(&folder).join(pattern).to_string_lossy(), options);
    let files = Vec::from_iter(
        matches
            .into_iter()
            .flatten()
            .flatten()
            .filter(|path| path.is_file()),
    );
    if files.is_empty() {
        return Err(entry.unexpected("a pattern that matches at least one file"));
    }
    files.iter().for_each(|file| source.add_file(file));
    Ok(files)
}
