//! Which row of a file is its header, and which name stands over which column.

use std::borrow::Cow;

use super::columns::Sample;
use super::headings::{Headings, is_qualifier, is_same_name};
use super::options::{Column, Options};
use super::records::{Record, is_coordinate, usual_width};
use crate::error::{Error, Result};
use crate::host;

/// The row of the sample that names the columns, if there is one. A guess gets a warning.
pub fn find_header<'a>(records: &'a [Record<'a>], options: &Options) -> Option<&'a Record<'a>> {
    let wanted = options
        .coordinates
        .iter()
        .flatten()
        .flatten()
        .chain(options.name.iter().chain(&options.height).flatten());
    let names: Vec<_> = wanted
        .filter_map(|column| if let Column::Named(name) = column { Some(name) } else { None })
        .collect();
    let is_recognised = |record: &&Record<'_>| {
        let headings = Headings::new(&record.cells);
        let has_pair = || !headings.named_pairs().is_empty() || !headings.xy_pairs().is_empty();
        let has_name = names.iter().any(|name| record.cells.iter().any(|cell| is_same_name(cell, name)));
        has_name || (names.is_empty() && !record.looks_like_point() && has_pair())
    };
    // Of several, the one nearest above the points: a title can mention north and east too.
    let first = records.iter().position(|record| is_recognised(&record));
    let above_points = |start: usize| {
        records[start..]
            .iter()
            .enumerate()
            .take_while(|(index, record)| *index == 0 || !record.looks_like_point())
            .map(|(_, record)| record)
    };
    let recognised = first.and_then(|start| above_points(start).filter(is_recognised).last());
    let (width, _) = usual_width(records.iter().filter(|record| record.looks_like_point()));
    let is_words = |record: &&Record<'_>| {
        record.width() >= width.clamp(2, 3) && !record.cells.iter().any(|cell| is_coordinate(cell))
    };
    let unrecognised =
        || records.iter().take_while(|record| !record.looks_like_point()).last().filter(is_words);
    match options.header {
        Some(false) => None,
        Some(true) => recognised.or_else(unrecognised).or(records.first()),
        None => recognised.or_else(|| {
            let header = unrecognised()?;
            if names.is_empty() {
                let hint = r#"Give the option "header": true to confirm that, or false if it is a point."#;
                host::warn(&format!("line {} was taken as the header", header.line), hint);
            }
            Some(header)
        }),
    }
}

/// Where spaces separate, a name can be several words and an angle several numbers, so the words
/// of the header must be brought over the `width` columns of the rows.
pub fn aligned_header<'a>(header: &Record<'a>, sample: &Sample<'_>, width: usize) -> Result<Record<'a>> {
    let mut cells = header.cells.clone();
    cells.retain(|cell| cell != "#");
    while let Some(word) =
        (1..cells.len()).find(|&word| cells.len() > width && width > 0 && is_qualifier(&cells[word]))
    {
        let qualifier = cells.remove(word);
        cells[word - 1] = format!("{} {qualifier}", cells[word - 1]).into();
    }
    if let Some(angles) = sample.coordinate_columns(width).filter(|_| cells.len() < width) {
        for &column in angles.iter().flat_map(|source| &source.columns[1..]) {
            cells.insert(column.min(cells.len()), Cow::Borrowed(""));
        }
    }
    // The last columns may be empty in most rows.
    if cells.len() == width || (cells.len() > width && Headings::new(&cells).are_first_known(width)) {
        return Ok(Record { cells, ..*header });
    }
    Err(Error::parameter(format!("the header on line {} has {} names, but the rows have {width} cells", header.line, header.cells.len()))
        .hint(r#"Put quotes around names that hold spaces, or pass over the header with "skip" and number the columns."#))
}
