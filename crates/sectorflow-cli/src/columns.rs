use std::fmt::{self, Display, Formatter};

/// Rows of text in aligned columns: labels in the first, to the left, and figures to the right.
#[derive(Debug)]
pub(crate) struct Columns(Vec<Vec<String>>);

impl Columns {
    pub(crate) fn new(
        corner: impl Display,
        headings: impl IntoIterator<Item = impl Display>,
    ) -> Self {
        let mut columns = Self(Vec::new());
        columns.row(corner, headings);
        columns
    }

    pub(crate) fn row(
        &mut self,
        label: impl Display,
        cells: impl IntoIterator<Item = impl Display>,
    ) {
        let mut row = vec![label.to_string()];
        row.extend(cells.into_iter().map(|cell| cell.to_string()));
        self.0.push(row);
    }

    fn width(&self, column: usize) -> usize {
        let cells = self.0.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
    }
}

impl Display for Columns {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let widths: Vec<_> = (0..self.0[0].len())
            .map(|column| self.width(column))
            .collect();
        for row in &self.0 {
            write!(f, "{:<1$}", row[0], widths[0])?;
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                write!(f, "   {cell:>width$}")?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
