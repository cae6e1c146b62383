//! What must hold of every reader of a file, and the airspace that they read into.

use std::fmt::Debug;
use std::sync::LazyLock;

use sectorflow::formats::globe::Clock;
use sectorflow::formats::{Error, Text};
use sectorflow::graph::{Bounds, H3Airspace};

/// The whole Earth, in its coarsest cells.
pub static GLOBE: LazyLock<H3Airspace> =
    LazyLock::new(|| H3Airspace::new(Bounds::GLOBE, 0).unwrap());

/// Ticks of three minutes, from the start of 2023.
pub fn clock() -> Clock {
    Clock::new("2023-01-01T00:00Z".parse().unwrap(), 3.0).unwrap()
}

/// Reads the bytes. The reader may not panic, blame a line that the file lacks,
/// or read the file differently once it is saved as Windows saves Unicode text.
pub fn check<T: PartialEq + Debug>(
    bytes: &[u8],
    read: impl Fn(&Text) -> Result<T, Error>,
) -> Option<T> {
    let text = Text::decode(bytes).ok()?;
    let outcome = read(&text);
    if let Some(line) = outcome.as_ref().err().and_then(Error::line) {
        assert!((1..=text.as_str().split('\n').count() as u64).contains(&line));
    }
    let windows = format!("\u{feff}{}", text.as_str().replace('\n', "\r\n"));
    let saved = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    let message = |error: Error| error.to_string();
    let outcome = outcome.map_err(message);
    assert_eq!(
        outcome,
        read(&Text::decode(saved).unwrap()).map_err(message)
    );
    outcome.ok()
}
