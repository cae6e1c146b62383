//! Recorded weather: CSV with the columns `tick,x,y,capacity` or `tick,cell,capacity`.

use sectorflow_graph::{CellId, Grid};
use sectorflow_weather::Frame;

use crate::network::node_id;
use crate::table::{Column, Row, Spellings, Table};
use crate::{Error, Problem, Text};

const TICK: Spellings<'_> = &["tick"];
const X: Spellings<'_> = &["x"];
const Y: Spellings<'_> = &["y"];
const CELL: Spellings<'_> = &["cell", "node"];
const CAPACITY: Spellings<'_> = &["capacity"];

/// Reads the frames, each with the tick from which it holds, in order of time.
///
/// The rows of one tick are a whole frame, with other cells at 1. Rows may come in any order.
/// A column `cell`, as `[x, y]`, may stand for the columns `x` and `y`.
///
/// ```
/// use sectorflow_formats::{Text, recorded};
/// use sectorflow_graph::Grid;
///
/// let grid = Grid::square(4, 4).build()?;
/// let frames = recorded::parse(&Text::from("Tick;X;Y;Capacity\n9;0;0;1\n2;3;1;0,5"), &grid)?;
/// assert_eq!((frames[0].0, frames[0].1.capacity(grid.cell([3, 1])?)), (2, 0.5));
/// assert!(frames[1].1.is_clear());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a column is missing, a value is out of range, a cell is outside the grid,
/// or a cell has two capacities at one tick.
pub fn parse(text: &Text, grid: &Grid) -> Result<Vec<(u32, Frame)>, Error> {
    let table = Table::open(text, &[TICK, X, Y, CELL, CAPACITY]);
    let tick = table.require(TICK)?;
    let inside = |row: Row<'_>, at| {
        grid.cell(at)
            .map_err(|error| row.error(Problem::Airspace(error)))
    };
    let name = |cell| format!("{:?}", grid.coordinates(cell));
    if let (None, Some(cell)) = (table.column(X)?, table.column(CELL)?) {
        return frames(text, &table, tick, name, |row| {
            inside(row, row.read(cell, "a cell as [x, y]", pair)?)
        });
    }
    let (x, y) = (table.require(X)?, table.require(Y)?);
    frames(text, &table, tick, name, |row| {
        let coordinate = |column| row.whole(column, i32::MIN..=i32::MAX);
        inside(row, [coordinate(x)?, coordinate(y)?])
    })
}

/// As [`parse`], in any airspace: `find` gives the cell that a name in the column `cell` stands for.
///
/// ```
/// use sectorflow_formats::{Text, recorded};
/// use sectorflow_graph::Waypoints;
///
/// let mut builder = Waypoints::builder();
/// let node = builder.add_node("A0", [0.0, 0.0])?;
/// let frames = recorded::parse_named(&Text::from("tick,cell,capacity\n4,A0,0"), |id| builder.cell(id).ok())?;
/// assert_eq!((frames[0].0, frames[0].1.capacity(node)), (4, 0.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Those of [`parse`].
pub fn parse_named(
    text: &Text,
    find: impl Fn(&str) -> Option<CellId>,
) -> Result<Vec<(u32, Frame)>, Error> {
    let table = Table::open(text, &[TICK, CELL, CAPACITY]);
    let (tick, cell) = (table.require(TICK)?, table.require(CELL)?);
    let name = |_| "this cell".to_owned();
    frames(text, &table, tick, name, |row| {
        let name = node_id(row, cell)?;
        find(name).ok_or_else(|| row.error_in(cell, Problem::value(name, "a cell of the airspace")))
    })
}

fn pair(field: &str) -> Option<[i32; 2]> {
    let (x, y) = field.trim_matches(['[', ']', '(', ')']).split_once(',')?;
    Some([x.trim().parse().ok()?, y.trim().parse().ok()?])
}

fn frames(
    text: &Text,
    table: &Table<'_>,
    tick: Column,
    name: impl Fn(CellId) -> String,
    cell: impl Fn(Row<'_>) -> Result<CellId, Error>,
) -> Result<Vec<(u32, Frame)>, Error> {
    let capacity = table.require(CAPACITY)?;
    let mut entries = Vec::new();
    let mut rows = table.rows();
    while let Some(row) = rows.next()? {
        let (tick, cell) = (row.whole(tick, 0..=u32::MAX)?, cell(row)?);
        let share = row.number(capacity, "a number from 0 to 1", 0.0..=1.0)?;
        entries.push((tick, cell, row.line(), share));
    }
    entries.sort_unstable_by_key(|&(tick, cell, line, _)| (tick, cell, line));

    for &[
        (tick, cell, first, share),
        (next_tick, next_cell, line, next_share),
    ] in entries.array_windows()
    {
        if (tick, cell) == (next_tick, next_cell) && share != next_share {
            let subject = format!("the capacity of {} at tick {tick}", name(cell));
            let other = format!("line {first}");
            return Err(text
                .error(Problem::Conflict { subject, other })
                .on_line(line));
        }
    }
    entries
        .chunk_by(|a, b| a.0 == b.0)
        .map(|rows| {
            let frame = Frame::new(rows.iter().map(|&(_, cell, _, share)| (cell, share)));
            Ok((
                rows[0].0,
                frame.map_err(|error| text.error(Problem::Weather(error)))?,
            ))
        })
        .collect()
}
