//! Where a file's points start, and which columns hold what.

use super::axis::Axis;
use super::columns::Sample;
use super::header::{aligned_header, find_header};
use super::headings::{CoordinateColumns, Headings, is_same_name, is_unit};
use super::options::{Column, Options};
use super::records::{Record, Separator, is_coordinate, usual_width};
use crate::error::{Error, Result, quoted, shortened};
use crate::host;

/// Where things stand in a file. Columns count from 0, and lines from 1.
pub struct Layout {
    /// North and east.
    pub coordinates: [CoordinateColumns; 2],
    /// The column of the points' names.
    pub name: Option<usize>,
    /// The column of their heights.
    pub height: Option<usize>,
    /// Lines before this one are the header and titles.
    pub first_line: usize,
    /// The line that names the columns.
    pub header_line: Option<usize>,
    /// The number of cells in a usual row.
    pub width: usize,
    /// The most cells that a row may fill.
    pub widest: usize,
    /// The median north and east of the sample.
    pub typical: [Option<f64>; 2],
}

const NAME_COLUMNS: &str =
    r#"Name or number the columns, as in '{"north": "X", "east": "Y"}' or '{"north": 2, "east": 3}'."#;

/// The evidence that a layout is worked out from.
struct Finder<'a> {
    options: &'a Options,
    header: Option<&'a Record<'a>>,
    headings: Headings,
    sample: Sample<'a>,
    width: usize,
}

impl Layout {
    /// From the options where they say, and otherwise from the header and values of `records`, which
    /// are the first rows of the file.
    pub fn find(records: &[Record<'_>], separator: Separator, options: &Options) -> Result<Self> {
        let header = find_header(records, options);
        let below_header =
            || records.iter().filter(move |record| header.is_none_or(|header| record.line > header.line));
        let sample = Sample { rows: below_header().filter(|record| record.looks_like_point()).collect() };
        let (width, _) = usual_width(sample.rows.iter().copied());
        let is_spaced = !matches!(separator, Separator::Character(_));
        let spaced_header =
            header.filter(|_| is_spaced).map(|header| aligned_header(header, &sample, width)).transpose()?;
        let header = spaced_header.as_ref().or(header);
        let headings = Headings::new(header.map_or(&[][..], |header| &header.cells));
        let finder = Finder { options, header, headings, sample, width };

        let mut coordinates = finder.coordinates()?;
        for (source, axis) in coordinates.iter_mut().zip([Axis::North, Axis::East]) {
            if options.coordinates[axis as usize].as_ref().is_none_or(|columns| columns.len() < 4) {
                source.columns.extend(finder.sample.hemispheres_beside(source, axis));
                source.is_angle |= source.columns.len() > 1;
            }
        }
        let used: Vec<_> = coordinates.iter().flat_map(|source| source.columns.clone()).collect();
        if coordinates[0].columns.iter().any(|column| coordinates[1].columns.contains(column)) {
            return Err(Error::parameter("north and east are the same column").hint(NAME_COLUMNS));
        }
        let height = match &options.height {
            Some(column) => column.as_ref().map(|column| finder.column(column)).transpose()?,
            None => finder.height(&used),
        };
        let name = match &options.name {
            Some(column) => column.as_ref().map(|column| finder.column(column)).transpose()?,
            None => finder.name(|column| !used.contains(column) && height != Some(*column)),
        };
        // Without a header, a title is a row that reaches neither coordinate.
        let is_point = |record: &&Record<'_>| {
            let filled = used.iter().filter(|&&column| !record.cell(column).is_empty()).count();
            let numeric = used.iter().any(|&column| is_coordinate(record.cell(column)));
            record.defect.is_some()
                || (record.cells.len() + 1 >= width
                    && (numeric || (filled == used.len() && record.cells.len() <= width)))
        };
        let first_line = match header {
            Some(header) => {
                let units = records
                    .iter()
                    .find(|record| record.line > header.line)
                    .filter(|record| record.cells.iter().all(|cell| is_unit(cell)));
                units.map_or(header.line, |units| units.line) + 1
            }
            None if options.header == Some(false) => 0,
            None => records.iter().find(is_point).map_or(0, |record| record.line),
        };
        Ok(Self {
            typical: [0, 1].map(|axis| finder.sample.median(coordinates[axis].columns[0])),
            widest: header
                .map_or(width.max(height.map_or(0, |column| column + 1)), |header| header.cells.len()),
            header_line: header.map(|header| header.line),
            coordinates,
            name,
            height,
            first_line,
            width,
        })
    }
}

impl Finder<'_> {
    fn title(&self, column: usize) -> String {
        match self.header.map(|header| header.cell(column)).filter(|name| !name.is_empty()) {
            Some(name) => quoted(name),
            None => (column + 1).to_string(),
        }
    }

    fn titles(&self, [first, second]: &[CoordinateColumns; 2]) -> String {
        format!("{} and {}", self.title(first.columns[0]), self.title(second.columns[0]))
    }

    fn column(&self, column: &Column) -> Result<usize> {
        let names = self.header.map_or(&[][..], |header| &header.cells);
        let width = self.sample.rows.iter().map(|record| record.cells.len()).fold(names.len(), usize::max);
        match column {
            Column::Numbered(index) if *index < width || self.sample.rows.is_empty() => Ok(*index),
            Column::Numbered(index) => {
                Err(Error::parameter(format!("there is no column {}: the file has {width}", index + 1)))
            }
            Column::Named(name) => {
                let matching = |is_same: fn(&str, &str) -> bool| {
                    (0..names.len()).filter(|&index| is_same(&names[index], name)).collect::<Vec<_>>()
                };
                match (&matching(|a, b| a == b)[..], &matching(is_same_name)[..]) {
                    ([index], _) | ([], [index]) => Ok(*index),
                    (_, []) => Err(Error::parameter(format!("the file has no column {}", quoted(name)))
                        .hint(match names {
                            [] => "No header was found.".to_owned(),
                            _ => format!("Its header has: {}.", shortened(&names.join(", "), 500)),
                        })),
                    _ => Err(Error::parameter(format!("the file has more than one column {}", quoted(name)))
                        .hint("Give its number.")),
                }
            }
        }
    }

    fn source(&self, columns: &[Column]) -> Result<CoordinateColumns> {
        let columns = columns.iter().map(|column| self.column(column)).collect::<Result<Vec<_>>>()?;
        Ok(CoordinateColumns { is_angle: columns.len() > 1 || self.headings.is_angle(columns[0]), columns })
    }

    fn coordinates(&self) -> Result<[CoordinateColumns; 2]> {
        let [north, east] = self
            .options
            .coordinates
            .each_ref()
            .map(|columns| columns.as_deref().map(|columns| self.source(columns)).transpose());
        let (named, xy) = (self.headings.named_pairs(), self.headings.xy_pairs());
        let unnamed = || self.sample.coordinate_columns(self.width);
        let partner = |given: &CoordinateColumns| {
            let mut pairs = named.iter().chain(&xy).cloned().chain(unnamed());
            let found = pairs.find_map(|[a, b]| {
                if a.columns == given.columns { Some(b) } else { (b.columns == given.columns).then_some(a) }
            });
            found.ok_or_else(|| {
                Error::parameter("the options name only one of north and east").hint(NAME_COLUMNS)
            })
        };
        match (north?, east?) {
            (Some(north), Some(east)) => return Ok([north, east]),
            (Some(north), None) => return partner(&north).map(|east| [north, east]),
            (None, Some(east)) => return partner(&east).map(|north| [north, east]),
            (None, None) => {}
        }
        let all: Vec<_> = named.iter().chain(&xy).collect();
        let Some(pair) = all.first().map(|&pair| pair.clone()).or_else(unnamed) else {
            let cause = if self.sample.rows.is_empty() {
                "no row of the file has two coordinates"
            } else {
                "it is unclear which columns hold the coordinates"
            };
            return Err(Error::parameter(cause).hint(NAME_COLUMNS));
        };
        if let Some(rival) = all.iter().skip(1).find(|other| other.iter().any(|source| pair.contains(source)))
        {
            return Err(Error::parameter(format!(
                "the columns are ambiguous: either {}, or {}",
                self.titles(&pair),
                self.titles(rival)
            ))
            .hint(NAME_COLUMNS));
        }
        if let Some(other) = all.get(1) {
            let message = format!(
                "the file has more than one pair of coordinates: {} were read, not {}",
                self.titles(&pair),
                self.titles(other)
            );
            host::warn(&message, NAME_COLUMNS);
        }
        let is_unnamed = |column| self.header.is_some() && self.headings.continues_angle(column);
        let pair = pair.map(|source| self.sample.with_minutes_and_seconds(source, is_unnamed));
        if !named.is_empty() {
            return Ok(pair);
        }
        match self.options.first_axis.or_else(|| self.sample.first_axis(&pair)) {
            Some(Axis::North) => Ok(pair),
            Some(Axis::East) => Ok([pair[1].clone(), pair[0].clone()]),
            None if self.sample.rows.is_empty() && self.width == 0 && !xy.is_empty() => Ok(pair),
            None => Err(Error::parameter(format!(
                "the columns {} are ambiguous: either could be north, and the values do not settle it",
                self.titles(&pair)
            ))
            .hint(r#"X is north to a surveyor and east to a GIS. Give the option '{"order": "north_east"}' or '{"order": "east_north"}', or name the columns with "north" and "east"."#)),
        }
    }

    fn height(&self, used: &[usize]) -> Option<usize> {
        let next = used.iter().max()?.saturating_add(1);
        if self.header.is_none() {
            // One more number after the coordinates; it may be missing from most rows.
            let is_named = |given: &Option<Option<Column>>| *given == Some(Some(Column::Numbered(next)));
            return (self.sample.is_numeric(next)
                && !self.sample.is_numeric(next + 1)
                && !is_named(&self.options.name))
            .then_some(next);
        }
        let mut heights = self.headings.heights();
        heights.retain(|column| !used.contains(column));
        let chosen =
            if heights.len() == 1 { Some(heights[0]) } else { heights.contains(&next).then_some(next) };
        if heights.len() > 1 {
            let read = chosen.map_or("none".to_owned(), |column| self.title(column));
            host::warn(
                &format!("the file has more than one column of heights: {read} was read"),
                r#"Choose with the option "height"."#,
            );
        } else if chosen.is_none()
            && self.sample.is_numeric(next)
            && next + 1 == self.width
            && self.options.coordinates[0].is_none()
        {
            host::warn(
                &format!("column {} was not read", self.title(next)),
                r#"If it holds heights, name it in the option "height"."#,
            );
        }
        chosen
    }

    fn name(&self, is_free: impl Fn(&usize) -> bool) -> Option<usize> {
        let first =
            || Some(0).filter(|column| is_free(column) && (self.sample.is_text(0) || self.header.is_none()));
        let first_text =
            || (0..self.width.min(100)).filter(&is_free).find(|&column| self.sample.is_text(column));
        self.headings.names().find(&is_free).or_else(first).or_else(first_text).or(Some(0).filter(&is_free))
    }
}
