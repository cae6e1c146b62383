//! What a reader says about what it read.

use std::path::Path;

use crate::Text;

/// Sentences for a summary. They take no part in comparisons, so that
/// the same data in two layouts gives equal results.
#[derive(Clone, Debug, Default)]
pub(super) struct Account(pub(super) Vec<String>);

impl PartialEq for Account {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Account {}

/// `1 row` or `2 rows`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The file's name and a colon, to start a sentence with.
pub(super) fn heading(file: Option<&Path>) -> String {
    let name = file.and_then(Path::file_name);
    name.map_or_else(String::new, |name| format!("{}: ", name.display()))
}

/// What to say of a file whose names may be garbled.
pub(super) fn encoding(text: &Text) -> Option<String> {
    let remark = "not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8";
    text.is_legacy().then(|| remark.to_owned())
}
