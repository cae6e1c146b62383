//! The maps and scenarios of the Moving AI grid benchmarks.
//!
//! A cell is `[x, y]`: its column, and its row from the top.
//!
//! ```
//! use sectorflow_formats::{Text, movingai::Map};
//!
//! let map = Map::parse(&Text::from("type octile\nheight 1\nwidth 3\nmap\n..T"))?;
//! assert!(map.is_open(1, 0) && !map.is_open(2, 0));
//!
//! let pairs = map.parse_pairs(&Text::from("version 1\n0 a.map 3 1 0 0 1 0 1"))?;
//! assert_eq!((pairs[0].start(), pairs[0].goal()), ([0, 0], [1, 0]));
//!
//! let on_a_tree = map.parse_pairs(&Text::from("version 1\n0 a.map 3 1 0 0 2 0 2"));
//! assert_eq!(on_a_tree.unwrap_err().line(), Some(2));
//! # Ok::<(), sectorflow_formats::Error>(())
//! ```

use sectorflow_graph::{Grid, GridBuilder, MAX_CELLS};

use crate::{Error, Problem, Text};

/// A `.map` file: which cells can be entered from land.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    width: u32,
    height: u32,
    open: Vec<bool>,
}

/// A row of a `.scen` file: a start and a goal, both open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    start: [u32; 2],
    goal: [u32; 2],
    length: f64,
    line: u64,
}

impl Map {
    /// Reads a map. `.`, `G`, `S` and `E` are open; `@`, `O`, `T` and `W` are not.
    ///
    /// `S` is swamp to Moving AI. `S` and `E` are service and emitter points to the League of Robot Runners.
    ///
    /// # Errors
    /// If the header is incomplete or gives more than [`MAX_CELLS`] cells, or
    /// the rows do not match it or hold another letter.
    pub fn parse(text: &Text) -> Result<Self, Error> {
        let mut lines = filled_lines(text);
        let (width, height) = parse_size(text, &mut lines)?;
        // Grown row by row, so that a header alone allocates nothing.
        let mut open = Vec::new();
        let mut last_line = 1;
        for (y, (line, row)) in (0..).zip(lines) {
            let error = |problem| text.error(problem).on_line(line);
            if y == height {
                let expected = format!("the height of {height}");
                return Err(error(Problem::syntax(
                    "the map has too many rows",
                    expected,
                )));
            }
            let cells = row.chars().count();
            if cells != width as usize {
                let cause = format!("the row has {cells} cells");
                return Err(error(Problem::syntax(
                    cause,
                    format!("the width of {width}"),
                )));
            }
            for letter in row.chars() {
                open.push(match letter {
                    '.' | 'G' | 'S' | 'E' => true,
                    '@' | 'O' | 'T' | 'W' => false,
                    _ => {
                        return Err(error(Problem::value(
                            &letter.to_string(),
                            "one of . G S E @ O T W",
                        )));
                    }
                });
            }
            last_line = line;
        }
        let rows = open.len() / width as usize;
        if rows < height as usize {
            let cause = format!("the map ends after {rows} rows");
            let problem = Problem::syntax(cause, format!("the height of {height}"));
            return Err(text.error(problem).on_line(last_line));
        }
        Ok(Self {
            width,
            height,
            open,
        })
    }

    /// Reads the pairs of a scenario for this map. The map's name in it is ignored.
    ///
    /// # Errors
    /// If a row is malformed, is for a map of another size, or starts or ends on a cell that is not open.
    pub fn parse_pairs(&self, text: &Text) -> Result<Vec<Pair>, Error> {
        let mut lines = filled_lines(text).peekable();
        if lines.peek().is_none() {
            return Err(text.error(Problem::syntax(
                "the file is empty",
                "\"version 1\", then the pairs",
            )));
        }
        let version = lines.next_if(|(_, row)| row.to_ascii_lowercase().starts_with("version"));
        if let Some((line, row)) = version
            && !matches!(
                row["version".len()..].trim_matches(is_separator),
                "1" | "1.0" | "1,0"
            )
        {
            return Err(text
                .error(Problem::value(row, "\"version 1\""))
                .on_line(line));
        }
        lines
            .map(|(line, row)| {
                self.parse_pair(text, line, row)
                    .map_err(|error| error.on_line(line))
            })
            .collect()
    }

    /// The map as a square airspace, in which the cells that are not open are no-fly.
    ///
    /// ```
    /// use sectorflow_formats::{Text, movingai::Map};
    /// use sectorflow_graph::Airspace;
    ///
    /// let map = Map::parse(&Text::from("type octile\nheight 1\nwidth 3\nmap\n..T"))?;
    /// let grid = map.to_grid().neighbors(4).build()?;
    /// assert!(grid.contains(grid.cell([1, 0])?) && !grid.contains(grid.cell([2, 0])?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_grid(&self) -> GridBuilder {
        let cells = (0..self.height).flat_map(|y| (0..self.width).map(move |x| [x, y]));
        let walls = cells.filter(|&[x, y]| !self.is_open(x, y));
        // A map has at most 2²⁴ cells, so its coordinates fit.
        Grid::square(self.width, self.height).no_fly(walls.map(|cell| cell.map(u32::cast_signed)))
    }

    fn parse_pair(&self, text: &Text, line: u64, row: &str) -> Result<Pair, Error> {
        let fields: Vec<_> = row
            .split(is_separator)
            .filter(|field| !field.is_empty())
            .collect();
        // Counted from the end, because the map's name may hold spaces.
        let [
            _,
            _,
            ..,
            width,
            height,
            start_x,
            start_y,
            goal_x,
            goal_y,
            length,
        ] = fields[..]
        else {
            let expected =
                "9 fields: bucket, map, width, height, start x and y, goal x and y, length";
            return Err(text.error(Problem::value(row, expected)));
        };
        let invalid =
            |key, found: &str, expected| text.error(Problem::value(found, expected)).at_key(key);
        let (own_width, own_height) = (self.width, self.height);
        if (width.parse(), height.parse()) != (Ok(own_width), Ok(own_height)) {
            let expected = format!("the map's width and height, {own_width} {own_height}");
            return Err(invalid("size", &format!("{width} {height}"), expected));
        }
        let cell = |key, x: &str, y: &str| {
            let expected = match (x.parse(), y.parse()) {
                (Ok(x), Ok(y)) if self.is_open(x, y) => return Ok([x, y]),
                (Ok(x), Ok(y)) if x < own_width && y < own_height => {
                    "an open cell, not a blocked one".to_owned()
                }
                _ => format!(
                    "a cell on the map, from 0 0 to {} {}",
                    own_width - 1,
                    own_height - 1
                ),
            };
            Err(invalid(key, &format!("{x} {y}"), expected))
        };
        Ok(Pair {
            start: cell("start", start_x, start_y)?,
            goal: cell("goal", goal_x, goal_y)?,
            length: (length.replace(',', ".").parse().ok())
                .filter(|length: &f64| !length.is_nan())
                .ok_or_else(|| invalid("length", length, "a number".to_owned()))?,
            line,
        })
    }

    /// How many columns there are.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// How many rows there are.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Whether the cell is on the map and can be entered.
    pub fn is_open(&self, x: u32, y: u32) -> bool {
        x < self.width && y < self.height && self.open[(y * self.width + x) as usize]
    }
}

impl Pair {
    /// Where the route starts.
    pub fn start(&self) -> [u32; 2] {
        self.start
    }

    /// Where it ends.
    pub fn goal(&self) -> [u32; 2] {
        self.goal
    }

    /// The published length of the shortest route, with 8 neighbours.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Its line in the file, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ';'
}

fn filled_lines(text: &Text) -> impl Iterator<Item = (u64, &str)> {
    text.lines()
        .map(|(line, row)| (line, row.trim_matches(is_separator)))
        .filter(|(_, row)| !row.is_empty())
}

/// Reads the header, up to its line `map`, for the width and height.
fn parse_size<'a>(
    text: &Text,
    lines: &mut impl Iterator<Item = (u64, &'a str)>,
) -> Result<(u32, u32), Error> {
    const HEADER: &str = "the lines \"type octile\", \"height H\", \"width W\" and \"map\"";
    let (mut width, mut height) = (None, None);
    for (line, row) in lines {
        let error = |problem| text.error(problem).on_line(line);
        let (key, value) = row.split_once(is_separator).unwrap_or((row, ""));
        let (key, value) = (key.to_ascii_lowercase(), value.trim());
        let side = || {
            let side = value.parse::<u64>().ok().filter(|&side| side > 0);
            side.ok_or_else(|| {
                error(Problem::value(value, "a whole number, 1 or more")).at_key(&key)
            })
        };
        match (&*key, width.zip(height)) {
            ("type", _) => {}
            ("width", _) => width = Some(side()?),
            ("height", _) => height = Some(side()?),
            ("map", Some((width, height))) => return Ok((width as u32, height as u32)),
            _ => return Err(error(Problem::value(row, HEADER))),
        }
        if width
            .zip(height)
            .is_some_and(|(w, h)| w.saturating_mul(h) > MAX_CELLS as u64)
        {
            return Err(error(Problem::TooMany {
                what: "cells",
                limit: MAX_CELLS,
            }));
        }
    }
    Err(text.error(Problem::syntax(
        "the file ends before the map starts",
        HEADER,
    )))
}
