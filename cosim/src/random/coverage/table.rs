//! A table of counters.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    title: &'static str,
    rows: Vec<String>,
    columns: &'static [&'static str],
    /// Row by row, with `None` where the table has no bin.
    pub counts: Vec<Option<u64>>,
}

impl Table {
    pub fn new(
        title: &'static str,
        rows: impl IntoIterator<Item: Into<String>>,
        columns: &'static [&'static str],
    ) -> Self {
        let rows: Vec<String> = rows.into_iter().map(Into::into).collect();
        Self { title, counts: vec![Some(0); rows.len() * columns.len()], rows, columns }
    }

    pub fn only(mut self, is_bin: impl Fn(usize, usize) -> bool) -> Self {
        for (cell, count) in self.counts.iter_mut().enumerate() {
            *count = count.filter(|_| is_bin(cell / self.columns.len(), cell % self.columns.len()));
        }
        self
    }

    pub fn hit(&mut self, row: usize, column: usize) {
        if let Some(count) = &mut self.counts[row * self.columns.len() + column] {
            *count += 1;
        }
    }

    pub fn missed(&self) -> impl Iterator<Item = String> {
        let width = self.columns.len();
        let cells = (0..self.counts.len()).filter(|&cell| self.counts[cell] == Some(0));
        cells.map(move |cell| {
            format!("{}: {}, {}", self.title, self.rows[cell / width], self.columns[cell % width])
        })
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{:24}", self.title)?;
        self.columns.iter().try_for_each(|column| write!(out, " {column:>10}"))?;
        for (row, counts) in self.rows.iter().zip(self.counts.chunks(self.columns.len())) {
            write!(out, "\n{row:24}")?;
            for count in counts {
                write!(out, " {:>10}", count.map_or_else(|| "-".to_owned(), |count| count.to_string()))?;
            }
        }
        writeln!(out)
    }
}
