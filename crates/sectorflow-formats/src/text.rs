use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::input::{Input, signature};
use crate::{Error, Problem};

/// A file's text, however it was saved. Every reader starts from one.
///
/// UTF-8 and UTF-16 are read with or without a byte-order mark, and bytes that
/// are neither as Windows-1252. Every line ends in `\n`.
///
/// With the feature `archives`, gzip and zip are unpacked, up to 1 GiB. A zip archive must hold one
/// file besides its notes, or else the path must name one, as `maps.zip/arena.map` does.
///
/// ```
/// use sectorflow_formats::Text;
///
/// assert_eq!(Text::decode(b"Z\xfcrich\r\n")?.as_str(), "Zürich\n");
/// assert_eq!(Text::decode(b"\xff\xfeO\0K\0")?.as_str(), "OK");
/// assert!(Text::decode(b"PK\x03\x04").is_err());
/// # Ok::<(), sectorflow_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    file: Option<PathBuf>,
    text: String,
    is_legacy: bool,
}

/// How a text was encoded takes no part.
impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, &self.text) == (&other.file, &other.text)
    }
}

impl Eq for Text {}

impl Text {
    /// Reads a file. Errors in reading the text later on name the file.
    ///
    /// # Errors
    /// If the file cannot be read, or is not text.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(Input::read(path.as_ref())?.unpack_one()?)
    }

    /// Decodes the bytes of a file.
    ///
    /// # Errors
    /// If they are not text.
    pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (file, bytes) = (None, bytes.into());
        Self::of(Input { file, bytes }.unpack_one()?)
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The file that it was read from.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Whether some bytes were not Unicode, and were taken for Windows-1252. That garbles any other code page.
    pub fn is_legacy(&self) -> bool {
        self.is_legacy
    }

    /// Decodes a file that is no longer packed.
    pub(crate) fn of(Input { file, bytes }: Input) -> Result<Self, Error> {
        let file = file.as_deref();
        let not_text = |cause: String| {
            let expected = "plain text in UTF-8, UTF-16 or Windows-1252";
            Error::new(file, Problem::syntax(cause, expected))
        };
        if let Some(problem) = signature::refusal(&bytes) {
            return Err(Error::new(file, problem));
        }
        let encoding = encoding_of(&bytes);
        let mut is_legacy = false;
        let text = if encoding == UTF_8 {
            String::from_utf8(bytes).unwrap_or_else(|error| {
                is_legacy = true;
                decode_mixed(error.as_bytes())
            })
        } else {
            encoding
                .decode_without_bom_handling_and_without_replacement(&bytes)
                .ok_or_else(|| not_text("the file is damaged UTF-16".to_owned()))?
                .into_owned()
        };
        let text = normalize(text);
        if let Some(nul) = text.find('\0') {
            let line = 1 + text[..nul].matches('\n').count() as u64;
            return Err(not_text("the file holds a NUL byte".to_owned()).on_line(line));
        }
        let file = file.map(Path::to_owned);
        Ok(Self {
            file,
            text,
            is_legacy,
        })
    }

    /// The lines, with their numbers.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (u64, &str)> {
        (1..).zip(self.text.lines())
    }

    pub(crate) fn error(&self, problem: Problem) -> Error {
        Error::new(self.file(), problem)
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        let text = normalize(text);
        Self {
            file: None,
            text,
            is_legacy: false,
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    // Digits and separators are ASCII, so in UTF-16 many high bytes are 0.
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let often_zero =
        |side: usize| units.iter().filter(|unit| unit[side] == 0).count() * 4 > units.len();
    match [0, 1].map(often_zero) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Reads as Windows-1252 only what is not UTF-8, so that one pasted line does not garble the rest.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

fn normalize(mut text: String) -> String {
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if !text.contains('\r') {
        return text;
    }
    // A CRLF written through a Windows text stream comes out as CR CR LF.
    let mut normalized = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let body = line
            .strip_suffix('\n')
            .map(|body| body.trim_end_matches('\r'));
        normalized.extend(
            body.unwrap_or(line)
                .chars()
                .map(|c| if c == '\r' { '\n' } else { c }),
        );
        normalized.extend(body.map(|_| '\n'));
    }
    normalized
}
