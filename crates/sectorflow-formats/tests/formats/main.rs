//! Tests of the public API.

#[cfg(feature = "archives")]
mod archives;
#[cfg(feature = "h3")]
mod globe;
mod movingai;
mod output;
mod tables;

use std::fmt::Debug;

use sectorflow_formats::Error;

/// Asserts that reading failed, with a message that holds each of these.
#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T, Error>, words: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    assert!(
        words.iter().all(|word| message.contains(word)),
        "{message:?} lacks one of {words:?}"
    );
}
