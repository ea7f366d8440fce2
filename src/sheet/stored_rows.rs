//! Rows that were read from a workbook or from XML, kept compactly so that they can be gone through again.

use super::records::{MAX_COLUMNS, Record};
use crate::error::{Error, Result};
use crate::host::{check_interrupts_at, need_memory};

/// A workbook can use one long text in a million cells.
const MAX_TEXT_BYTES: usize = 256 << 20;

struct Cell {
    /// Where its text ends.
    end: u32,
    column: u16,
    is_number: bool,
}

struct Row {
    line: u32,
    first_cell: u32,
    defect: Option<&'static str>,
}

/// Only the cells that are filled.
#[derive(Default)]
pub struct StoredRows {
    text: String,
    cells: Vec<Cell>,
    rows: Vec<Row>,
}

fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        need_memory(2 * size_of_val(&list[..]));
    }
    list.push(item);
}

impl StoredRows {
    /// That of the last row, or 0.
    pub fn last_line(&self) -> usize {
        self.rows.last().map_or(0, |row| row.line as usize)
    }

    /// Starts a row.
    pub fn start(&mut self, line: usize, defect: Option<&'static str>) {
        push(&mut self.rows, Row { line: line as u32, first_cell: self.cells.len() as u32, defect });
    }

    /// Adds a cell to the last row.
    pub fn add(&mut self, column: usize, text: &str, is_number: bool) -> Result<()> {
        if column >= MAX_COLUMNS || self.text.len() + text.len() > MAX_TEXT_BYTES {
            return Err(Error::limit(format!(
                "a table may have at most {MAX_COLUMNS} columns, and {} MiB of text",
                MAX_TEXT_BYTES >> 20
            )));
        }
        if self.text.len() + text.len() > self.text.capacity() {
            need_memory(2 * (self.text.len() + text.len()));
        }
        self.text.extend(text.split('\0'));
        push(&mut self.cells, Cell { end: self.text.len() as u32, column: column as u16, is_number });
        Ok(())
    }

    /// In the order in which they were added.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.rows.iter().enumerate().map(|(index, row)| {
            check_interrupts_at(16 * index);
            let end = self.rows.get(index + 1).map_or(self.cells.len(), |next| next.first_cell as usize);
            let mut record = Record { line: row.line as usize, defect: row.defect, ..Record::default() };
            for number in row.first_cell as usize..end {
                let (cell, start) =
                    (&self.cells[number], number.checked_sub(1).map_or(0, |before| self.cells[before].end));
                let column = usize::from(cell.column);
                record.cells.resize(record.cells.len().max(column + 1), "".into());
                record.cells[column] = self.text[start as usize..cell.end as usize].into();
                record.numbers.extend(cell.is_number.then_some(column));
            }
            record
        })
    }
}
