//! From text to rows of cells, and finding the separator that gives the best ones.

use std::borrow::Cow;
use std::collections::BTreeMap;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use super::angle::Angle;
use super::number::Number;
use crate::host::check_interrupts;

/// Guesses are made from this many rows.
const SAMPLE_ROWS: usize = 500;
const SAMPLE_CELLS: usize = 50_000;
/// The longest row: 1 MiB.
pub const MAX_LINE_BYTES: usize = 1 << 20;
/// How many lines a quoted cell may run over.
const MAX_CELL_LINES: usize = 20;

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    /// One ASCII character, such as a comma or a tab.
    Character(u8),
    /// Two or more spaces, so that a cell may hold single ones.
    Gaps,
    /// Any run of spaces or tabs.
    Spaces,
}

/// One row of a file, cut into cells.
pub struct Record<'a> {
    /// The line that it starts on, counting from 1.
    pub line: usize,
    /// Without their quotes and the spaces around them.
    pub cells: Vec<Cow<'a, str>>,
    /// Why the cells cannot be trusted, such as a quote that is never closed.
    pub defect: Option<&'static str>,
}

/// Whether a cell can be read as a number or an angle.
pub fn is_coordinate(cell: &str) -> bool {
    cell.len() <= 100
        && cell.contains(char::is_numeric)
        && (Number::read(cell).is_ok() || Angle::read(cell).is_ok())
}

impl Record<'_> {
    /// The cell in this column, counting from 0. Beyond the end of the row it is empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of cells, empty ones at the end aside.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether at least two cells could be coordinates.
    pub fn looks_like_point(&self) -> bool {
        self.cells.iter().filter(|cell| is_coordinate(cell)).nth(1).is_some()
    }
}

/// The rows that are not empty.
pub struct Records<'a> {
    rest: &'a str,
    line: usize,
    separator: Separator,
    /// How many cells a row should have, once that is known.
    pub width: Option<usize>,
    csv: Reader,
}

fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    // Quotes that CSV does not see, after a space or in Excel's ="...".
    cell.strip_prefix("=\"")
        .or(cell.strip_prefix('"'))
        .and_then(|rest| rest.strip_suffix('"'))
        .map_or(cell, str::trim)
}

fn split_at_spaces(line: &str, separator: Separator) -> Vec<Cow<'_, str>> {
    let (mut cells, mut rest) = (Vec::new(), line.trim());
    // Once no closing quote is left, none is looked for again.
    let mut may_close = true;
    while !rest.is_empty() {
        let is_gap = |at: &usize| matches!(rest.as_bytes()[*at..], [b'\t', ..] | [b' ', b' ' | b'\t', ..]);
        let end = match (separator, rest.strip_prefix('"')) {
            (Separator::Gaps, _) => (0..rest.len()).find(is_gap),
            (_, Some(quoted)) if may_close => {
                let closing = quoted.find("\" ").or(quoted.strip_suffix('"').map(str::len));
                may_close = closing.is_some();
                closing.map(|length| length + 2).or_else(|| rest.find([' ', '\t']))
            }
            _ => rest.find([' ', '\t']),
        };
        let (cell, after) = rest.split_at(end.unwrap_or(rest.len()));
        cells.push(if cell.starts_with('"') {
            trimmed(cell).replace("\"\"", "\"").into()
        } else {
            trimmed(cell).into()
        });
        rest = after.trim_start();
    }
    cells
}

impl<'a> Records<'a> {
    /// The rows of `text` after its first `skip` lines.
    pub fn new(text: &'a str, skip: usize, separator: Separator) -> Self {
        let delimiter = if let Separator::Character(byte) = separator { byte } else { b',' };
        let csv = ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        let skipped: usize = text.split_inclusive('\n').take(skip).map(str::len).sum();
        Self { rest: &text[skipped..], line: skip, separator, width: None, csv }
    }

    /// The first rows, to make guesses from.
    pub fn sample(self) -> Vec<Record<'a>> {
        let mut cells = 0;
        let has_room = |record: &Record<'_>| {
            cells += record.cells.len();
            cells - record.cells.len() < SAMPLE_CELLS
        };
        self.take(SAMPLE_ROWS).take_while(has_room).collect()
    }

    /// The cells of `lines`, or `None` if a quote is still open at their end.
    fn quoted_cells(&mut self, lines: &str) -> Option<Vec<Cow<'a, str>>> {
        self.csv.reset();
        let input = format!("{lines}\n");
        let (mut rest, mut cell, mut cells) = (input.as_bytes(), vec![0; input.len()], Vec::new());
        loop {
            let (ReadFieldResult::Field { record_end }, read, written) = self.csv.read_field(rest, &mut cell)
            else {
                return None;
            };
            cells.push(Cow::Owned(trimmed(&String::from_utf8_lossy(&cell[..written])).to_owned()));
            rest = &rest[read..];
            if record_end {
                return Some(cells);
            }
        }
    }

    /// A row whose quoted cell runs on over the next lines, and how many bytes it takes. A stray
    /// quote must not swallow the points below it, so none of those lines may look like one.
    fn long_row(&mut self, text: &'a str, delimiter: char) -> Option<(Vec<Cow<'a, str>>, usize)> {
        let mut lines = text.split('\n').take(MAX_CELL_LINES);
        let first = lines.next()?;
        let mut end = first.len();
        for line in lines {
            end += 1 + line.len();
            let inside = Record {
                line: 0,
                cells: line.split('"').next()?.split(delimiter).map(|cell| cell.trim().into()).collect(),
                defect: None,
            };
            if end > MAX_LINE_BYTES || inside.looks_like_point() {
                return None;
            }
            if let Some(cells) = line.contains('"').then(|| self.quoted_cells(&text[..end])).flatten() {
                return Some((cells, end));
            }
        }
        None
    }

    fn read_row(&mut self) -> Record<'a> {
        let text = self.rest;
        let mut line = text.split('\n').next().unwrap_or("");
        let mut record = Record { line: self.line + 1, cells: Vec::new(), defect: None };
        match self.separator {
            _ if line.len() > MAX_LINE_BYTES => {
                record.defect = Some("the line is longer than the limit of 1 MiB")
            }
            Separator::Character(byte) => {
                let plain =
                    move || line.split(char::from(byte)).map(|cell| Cow::Borrowed(trimmed(cell))).collect();
                if !line.contains('"') {
                    record.cells = plain();
                } else if let Some(cells) = self.quoted_cells(line) {
                    record.cells = cells;
                } else if let Some((cells, length)) = self.long_row(text, char::from(byte)) {
                    (record.cells, line) = (cells, &text[..length]);
                } else {
                    (record.cells, record.defect) = (plain(), Some("a quote is opened and never closed"));
                }
            }
            separator => {
                record.cells = split_at_spaces(line, separator);
                // Wide numbers can close a gap to one space.
                if separator == Separator::Gaps && self.width.is_some_and(|width| record.cells.len() < width)
                {
                    record.cells = Some(split_at_spaces(line, Separator::Spaces))
                        .filter(|cells| Some(cells.len()) == self.width)
                        .unwrap_or(record.cells);
                }
            }
        }
        self.line += 1 + line.matches('\n').count();
        self.rest = text.get(line.len() + 1..).unwrap_or("");
        record
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        while !self.rest.is_empty() {
            check_interrupts();
            let empty_lines = self.rest.len() - self.rest.trim_start_matches('\n').len();
            (self.line, self.rest) = (self.line + empty_lines, &self.rest[empty_lines..]);
            let record = self.read_row();
            if record.width() > 0 || record.defect.is_some() {
                return Some(record);
            }
        }
        None
    }
}

/// The commonest number of cells among `records`, and how many have it. The larger wins a tie.
pub fn usual_width<'a>(records: impl Iterator<Item = &'a Record<'a>>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    records.for_each(|record| *counts.entry(record.cells.len()).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((0, 0))
}

/// The separator that makes the most rows look like points, and then the fewest cells that are text.
pub fn find_separator(text: &str, skip: usize) -> Separator {
    let characters = b"\t;|,".map(Separator::Character);
    let judged: Vec<_> = (characters.into_iter().chain([Separator::Gaps, Separator::Spaces]))
        .map(|separator| {
            let sample = Records::new(text, skip, separator).sample();
            let points: Vec<_> = sample.iter().filter(|record| record.looks_like_point()).collect();
            let texts = points
                .iter()
                .flat_map(|record| &record.cells)
                .filter(|cell| !cell.is_empty() && !is_coordinate(cell))
                .count();
            (separator, points.len(), texts * 100 / points.len().max(1), usual_width(sample.iter()))
        })
        .collect();
    let most = judged.iter().map(|(_, points, ..)| *points).max().unwrap_or(0);
    if most == 0 {
        // No row is a point. The header can still be found, so that each row gets its reason.
        return judged
            .iter()
            .find(|(.., (width, _))| *width > 1)
            .map_or(characters[3], |(separator, ..)| *separator);
    }
    // Numbers may hold commas and spaces, but never the first three.
    let unmistakable = judged[..3]
        .iter()
        .filter(|(_, points, ..)| 2 * points >= most)
        .min_by_key(|(_, points, ..)| most - points);
    let likely = || {
        judged[3..]
            .iter()
            .filter(|(_, points, ..)| 4 * points >= 3 * most)
            .min_by_key(|(_, _, texts, _)| *texts)
    };
    unmistakable.or_else(likely).map_or(characters[3], |(separator, ..)| *separator)
}
