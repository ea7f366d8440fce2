//! A table's cells as text, by the names of their columns.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::options::Options;
use super::outline::{Outline, miscount};
use super::source::Source;
use crate::error::Result;
use crate::host;

/// Up to this many columns, a short row gets a null for each that it lacks.
const MOST_PADDED: usize = 1000;

/// Hands each data row to `emit`, with its line. An empty cell is null, and a column with no name goes by its number.
pub fn read_cells(
    file: &[u8],
    options: &Options,
    mut emit: impl FnMut(usize, Map<String, Value>) -> Result<()>,
) -> Result<()> {
    let source = Source::open(file, options)?;
    let first_rows = source.sample();
    if first_rows.is_empty() {
        return Ok(());
    }
    let outline = Outline::find(&source, &first_rows, options)?;
    let (keys, mut is_told) = (keys(&outline.names), false);
    for record in source.rows(outline.width).filter(|record| record.line >= outline.first_line) {
        // Between spaces an empty cell leaves no trace, so the others cannot be placed.
        let is_short = source.is_spaced() && !keys.is_empty() && record.cells.len() < outline.width;
        let is_long = record.width() > outline.widest;
        let defect = record.defect.filter(|_| source.separator().is_some()).map(str::to_owned);
        let defect = defect.or((is_short || is_long)
            .then(|| miscount(&record, if is_long { keys.len() } else { outline.width })));
        if let Some(defect) = defect.as_ref().filter(|_| !std::mem::replace(&mut is_told, true)) {
            host::warn(
                &format!("the cells of line {} do not match the header: {defect}", record.line),
                "The cells of such rows go by their numbers, and not by name.",
            );
        }
        let keys = if defect.is_some() { &[] } else { &keys[..] };
        let count = record.width().max(if keys.len() <= MOST_PADDED { keys.len() } else { 0 });
        host::need_memory(400 * count);
        let cell = |column: usize| {
            host::check_interrupts_at(column + 1);
            let (name, text) = (
                keys.get(column).cloned().flatten(),
                Some(record.cell(column)).filter(|text| !text.is_empty()),
            );
            (name.is_some() || text.is_some())
                .then(|| (name.unwrap_or_else(|| number_of(column, keys)), text.into()))
        };
        emit(record.line, (0..count).filter_map(cell).collect())?;
    }
    Ok(())
}

/// From 1. It must not be taken for a column that has that number for its name.
fn number_of(column: usize, keys: &[Option<String>]) -> String {
    let number = (column + 1).to_string();
    if keys.iter().take(MOST_PADDED).any(|key| key.as_ref() == Some(&number)) {
        format!("column {number}")
    } else {
        number
    }
}

/// A name that comes again gets its column's number after it.
fn keys(names: &[String]) -> Vec<Option<String>> {
    let mut taken = HashSet::new();
    let key = |(column, name): (usize, &String)| {
        let mut key = Some(name.clone()).filter(|name| !name.is_empty())?;
        while !taken.insert(key.clone()) {
            key = format!("{key} ({})", column + 1);
        }
        Some(key)
    };
    names.iter().enumerate().map(key).collect()
}
