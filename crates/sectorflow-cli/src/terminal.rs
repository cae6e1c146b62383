//! Writing to standard output and standard error, without the panics of `println!`.

use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, Write};

use crate::failure::Failure;

/// Gives `write` a buffered standard output, and flushes it.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(Failure::printing)
}

/// Writes one line to standard error.
pub(crate) fn note(message: impl Display) {
    // If standard error is closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{}", Inert(message));
}

/// Text from a user's files, shown with escapes in place of the characters that a terminal would obey.
pub(crate) struct Inert<T>(pub(crate) T);

impl<T: Display> Display for Inert<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = String::new();
        for c in self.0.to_string().chars() {
            let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if c.is_control() || reorders_text {
                write!(shown, "{}", c.escape_default())?;
            } else {
                shown.push(c);
            }
        }
        f.pad(&shown)
    }
}

#[cfg(test)]
mod tests {
    use super::Inert;

    #[test]
    fn control_characters_are_escaped_and_letters_are_not() {
        let shown = Inert("Zürich\u{1b}[2J\r\n\u{9b}\u{202e}").to_string();
        assert_eq!(shown, r"Zürich\u{1b}[2J\r\n\u{9b}\u{202e}");
    }
}
