//! A scenario's text, cut so that its flights can be parsed one at a time.
//!
//! The TOML parser needs some forty bytes of memory for each byte of text, which
//! a long flight list cannot afford. Its lexer needs none, so the lexer finds
//! the `[[flight]]` tables, and refuses too many before anything is parsed.

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};

use sectorflow_coordinator::MAX_FLIGHTS;
use toml::Spanned;
use toml::de::DeTable;
use toml_parser::lexer::TokenKind;

use super::error::{Error, Problem};
use super::inputs::Input;

/// A stretch of TOML, and what is needed to say where a span of it lies.
#[derive(Clone)]
pub(super) struct Source<'a> {
    file: Option<&'a Path>,
    whole: &'a str,
    part: Range<usize>,
    /// The paths that were resolved.
    named: RefCell<Vec<PathBuf>>,
    inputs: RefCell<Vec<Input>>,
    progress: &'a dyn Fn(usize, usize),
}

impl<'a> Source<'a> {
    pub(super) fn new(file: Option<&'a Path>, text: &'a str) -> Self {
        Self {
            file,
            whole: text,
            part: 0..text.len(),
            named: RefCell::default(),
            inputs: RefCell::default(),
            progress: &|_, _| {},
        }
    }

    pub(super) fn with_progress(self, progress: &'a dyn Fn(usize, usize)) -> Self {
        Self { progress, ..self }
    }

    /// Tells how many frames of radar have been read, and of how many.
    pub(super) fn progress(&self, done: usize, total: usize) {
        (self.progress)(done, total);
    }

    /// A part of the whole text, whose lines keep their numbers.
    pub(super) fn part(&self, part: Range<usize>) -> Self {
        Self {
            part,
            ..Self::new(self.file, self.whole)
        }
    }

    pub(super) fn parse(&self) -> Result<Spanned<DeTable<'a>>, Error> {
        DeTable::parse(&self.whole[self.part.clone()]).map_err(|error| {
            let mut message = error.message().to_owned();
            let span = error.span();
            if let Some(found) = span
                .clone()
                .map(|span| self.excerpt(span))
                .filter(|s| !s.is_empty())
            {
                message = format!("{message}, at `{found}`");
            }
            self.error(span.map(|span| span.start), Problem::Syntax { message })
        })
    }

    /// Where a path in the scenario leads.
    pub(super) fn resolve(&self, path: &str) -> PathBuf {
        let path = self.folder().join(path);
        self.add_file(&path);
        path
    }

    /// The folder that paths start from.
    pub(super) fn folder(&self) -> &Path {
        self.file.and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// Notes a file that is read, or the archive that it is in.
    pub(super) fn add_file(&self, path: &Path) {
        let file = path.ancestors().find(|ancestor| ancestor.is_file());
        self.named
            .borrow_mut()
            .push(file.unwrap_or(path).to_owned());
    }

    pub(super) fn add_input(&self, input: Input) {
        self.inputs.borrow_mut().push(input);
    }

    /// The account of each file that has been read so far.
    pub(super) fn inputs(&self) -> Vec<Input> {
        self.inputs.borrow().clone()
    }

    /// The scenario's own file, and each that it has named so far.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        let own = self.file.map(Path::to_owned);
        own.into_iter().chain(self.named.borrow().clone()).collect()
    }

    /// Where an offset into this part lies in the whole text.
    pub(super) fn offset(&self, offset: usize) -> usize {
        self.part.start + offset
    }

    /// The line that holds an offset into the whole text.
    pub(super) fn line(&self, offset: usize) -> u64 {
        1 + self
            .whole
            .bytes()
            .take(offset)
            .filter(|&byte| byte == b'\n')
            .count() as u64
    }

    /// An error on the line that holds an offset into this part, if there is one.
    pub(super) fn error(&self, offset: Option<usize>, problem: Problem) -> Error {
        let error = Error::new(self.file, problem);
        match offset {
            Some(offset) => error.on_line(self.line(self.offset(offset))),
            None => error,
        }
    }

    /// The start of what a span holds, short enough for a message.
    pub(super) fn excerpt(&self, span: Range<usize>) -> String {
        const LONGEST: usize = 60;
        let text = self
            .whole
            .get(self.offset(span.start)..self.offset(span.end))
            .unwrap_or_default();
        let start: String = text
            .chars()
            .take_while(|c| !matches!(c, '\r' | '\n'))
            .take(LONGEST)
            .collect();
        if start.len() < text.len() {
            start + "…"
        } else {
            start
        }
    }

    /// Takes the `[[flight]]` tables out of the text.
    pub(super) fn split(&self) -> Result<Split, Error> {
        let text = self.whole;
        let mut flights: Vec<Range<usize>> = Vec::new();
        let mut listed = 0;
        // `header` is where the table header on this line starts, and `name` its text so far.
        let (mut depth, mut line_is_blank, mut header) = (0_usize, true, None);
        let mut name = String::new();
        for token in toml_parser::Source::new(text).lex() {
            let span = token.span().start()..token.span().end();
            match token.kind() {
                TokenKind::Whitespace => continue,
                TokenKind::LeftSquareBracket if depth == 0 && line_is_blank => {
                    if let Some(open) = flights.last_mut().filter(|last| last.end == text.len()) {
                        open.end = span.start;
                    }
                    (depth, header) = (1, Some(span.start));
                    name.clear();
                }
                TokenKind::LeftSquareBracket => depth += 1,
                TokenKind::LeftCurlyBracket => {
                    // Only `flight = [{ … }, …]` is a list of tables.
                    listed += usize::from(depth == 1);
                    depth += 1;
                }
                TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                    depth = depth.saturating_sub(1)
                }
                _ => {}
            }
            line_is_blank = token.kind() == TokenKind::Newline;
            if let Some(start) = header {
                name.push_str(&text[span.clone()]);
                if depth == 0 {
                    header = None;
                    if matches!(&*name, "[[flight]]" | "[[\"flight\"]]" | "[['flight']]") {
                        flights.push(start..text.len());
                    }
                }
            }
            if flights.len().max(listed) > MAX_FLIGHTS {
                return Err(self
                    .error(Some(span.start), Problem::TooManyFlights)
                    .at_key("flight"));
            }
        }

        let mut settings = String::new();
        let mut kept_to = 0;
        for flight in &flights {
            settings.push_str(&text[kept_to..flight.start]);
            settings.extend(text[flight.clone()].matches('\n'));
            kept_to = flight.end;
        }
        settings.push_str(&text[kept_to..]);
        settings.truncate(
            settings.trim_end_matches('\n').len() + usize::from(settings.ends_with('\n')),
        );
        Ok(Split { settings, flights })
    }
}

/// A scenario's text in pieces that each parse alone.
#[derive(Debug, PartialEq)]
pub(super) struct Split {
    /// The text with blank lines in place of the flights.
    pub(super) settings: String,
    /// Each `[[flight]]` table, header included.
    pub(super) flights: Vec<Range<usize>>,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &str) -> (String, Vec<&str>) {
        let Split { settings, flights } = Source::new(None, text).split().unwrap();
        (
            settings,
            flights.into_iter().map(|range| &text[range]).collect(),
        )
    }

    #[test]
    fn tables_after_a_flight_stay_on_their_lines() {
        let (settings, flights) =
            pieces("a = 1\n[[flight]]\nid = 1\n[field]\n[[ 'flight' ]] # b\nid = 2");
        assert_eq!(settings, "a = 1\n\n\n[field]\n");
        assert_eq!(
            flights,
            ["[[flight]]\nid = 1\n", "[[ 'flight' ]] # b\nid = 2"]
        );
    }

    #[test]
    fn strings_comments_and_lists_hold_no_headers() {
        let text = "a = '''\n[[flight]]\n'''\n# [[flight]]\nb = [\n[[\"flight\"]]\n]\n";
        assert_eq!(pieces(text), (text.to_owned(), vec![]));
    }
}
