//! Recorded weather on a grid: CSV with the columns `tick,x,y,capacity`.

use sectorflow_graph::Grid;
use sectorflow_weather::Frame;

use crate::table::{Spellings, Table};
use crate::{Error, Problem, Text};

const COLUMNS: [Spellings<'_>; 4] = [&["tick"], &["x"], &["y"], &["capacity"]];

/// Reads the frames, each with the tick from which it holds, in order of time.
///
/// The rows of one tick are a whole frame, with other cells at 1. Rows may come in any order.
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
    let table = Table::open(text, &COLUMNS);
    let [tick, x, y, capacity] = COLUMNS.map(|spellings| table.require(spellings));
    let (tick, x, y, capacity) = (tick?, x?, y?, capacity?);

    let mut entries = Vec::new();
    let mut rows = table.rows();
    while let Some(row) = rows.next()? {
        let tick = row.whole(tick, 0..=u32::MAX)?;
        let coordinate = |column| row.whole(column, i32::MIN..=i32::MAX);
        let cell = grid
            .cell([coordinate(x)?, coordinate(y)?])
            .map_err(|error| row.error(Problem::Airspace(error)))?;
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
            let subject = format!(
                "the capacity of {:?} at tick {tick}",
                grid.coordinates(cell)
            );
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
