//! A file of points, row by row. A row that cannot be read comes back with the reason.

use std::borrow::Cow;

use super::angle::{Angle, Reading};
use super::axis::Axis;
use super::characters::plain_word;
use super::decode::decode;
use super::headings::CoordinateColumns;
use super::layout::Layout;
use super::length::MAX_COORDINATE_BYTES;
use super::number::{Number, other_mark};
use super::options::Options;
use super::records::{Record, Records, Separator, find_separator};
use crate::error::{Error, Result, quoted};

/// One data row of a point file.
pub struct Row<'a> {
    /// The line that it starts on, counting from 1.
    pub line: usize,
    /// The point's name, if it has one.
    pub name: Option<&'a str>,
    /// North, east and height, or the problem in words. Angles are in degrees, and other numbers
    /// in the file's own unit.
    pub point: Reading<(f64, f64, Option<f64>)>,
}

/// Reads a point file, and hands each data row to `emit` in the order of the file.
///
/// A row that cannot be read is no error. A file whose encoding or columns are unclear is one.
pub fn read_points(
    file: &[u8],
    options: &Options,
    mut emit: impl FnMut(Row<'_>) -> Result<()>,
) -> Result<()> {
    let text = decode(file, options.encoding)?;
    // Excel may name the separator on a line of its own.
    let declared = match text.split('\n').next().map(|line| line.trim_matches('"').as_bytes()) {
        Some(&[b's', b'e', b'p', b'=', byte]) => Some(Separator::Character(byte)),
        _ => None,
    };
    let skip = options.skip.max(usize::from(declared.is_some()));
    let separator = options.separator.or(declared).unwrap_or_else(|| find_separator(&text, skip));
    let records = || Records::new(&text, skip, separator);
    let sample = records().sample();
    if sample.is_empty() {
        return Ok(());
    }
    let layout = Layout::find(&sample, separator, options)?;
    let number_style = NumberStyle::find(
        records().filter(|record| record.line >= layout.first_line),
        &layout,
        options.decimal,
    )?;
    let joins_name_words =
        separator == Separator::Spaces && layout.header_line.is_none() && options.name.is_none();
    let reader = RowReader { layout: &layout, number_style, separator, joins_name_words };
    let mut rows = records();
    rows.width = Some(layout.width);
    for record in rows {
        let point = match reader.point(&record) {
            point if record.line >= layout.first_line => point,
            Ok(_) if layout.header_line != Some(record.line) => {
                Err("it looks like a point, but stands above the header".to_owned())
            }
            _ => continue,
        };
        let name = reader.name(&record);
        emit(Row { line: record.line, name: Some(&*name).filter(|name| !name.is_empty()), point })?;
    }
    Ok(())
}

/// How the file writes its numbers.
struct NumberStyle {
    decimal: char,
    /// Whether the other mark is known to set thousands apart.
    groups_thousands: bool,
    is_given: bool,
}

impl NumberStyle {
    /// From the first numbers that can be read only one way.
    fn find<'a>(
        records: impl Iterator<Item = Record<'a>>,
        layout: &Layout,
        given: Option<char>,
    ) -> Result<Self> {
        const ENOUGH: usize = 1000;
        if let Some(decimal) = given {
            return Ok(Self { decimal, groups_thousands: true, is_given: true });
        }
        let lengths = layout
            .coordinates
            .iter()
            .map(|source| (source.columns[0], source.is_angle))
            .chain(layout.height.map(|column| (column, false)));
        let (mut votes, mut grouped, mut doubt, mut any_point) = ([0; 2], [false; 2], None, false);
        for record in records {
            let parts = layout
                .coordinates
                .iter()
                .flat_map(|source| source.columns[1..].iter().map(|&column| (column, true)));
            for (column, is_angle) in lengths.clone().chain(parts) {
                match Number::read(record.cell(column)) {
                    Ok(Number::Certain { decimal: Some(mark), is_grouped, .. }) => {
                        votes[usize::from(mark == ',')] += 1;
                        grouped[usize::from(mark == ',')] |= is_grouped;
                    }
                    Ok(Number::Ambiguous { mark, .. }) if is_angle => votes[usize::from(mark == ',')] += 1,
                    Ok(Number::Ambiguous { mark: ',', .. }) => {
                        _ = doubt.get_or_insert_with(|| (record.line, quoted(record.cell(column))))
                    }
                    Ok(Number::Ambiguous { .. }) => any_point = true,
                    // Degrees, minutes and seconds show their decimal mark too.
                    Err(_)
                        if record.cell(column).len() <= 100 && Angle::read(record.cell(column)).is_ok() =>
                    {
                        record
                            .cell(column)
                            .matches(['.', ','])
                            .for_each(|mark| votes[usize::from(mark == ",")] += 1);
                    }
                    _ => {}
                }
            }
            if votes[0] + votes[1] >= ENOUGH {
                break;
            }
        }
        if let (Some((line, cell)), [0, 0], false) = (doubt, votes, any_point) {
            return Err(Error::parameter(format!("the decimal mark is ambiguous: {cell} on line {line} has two readings, and no other number settles it"))
                .hint(r#"Give the option '{"decimal": ","}' or '{"decimal": "."}'."#));
        }
        let is_comma = votes[1] > votes[0];
        Ok(Self {
            decimal: if is_comma { ',' } else { '.' },
            groups_thousands: grouped[usize::from(is_comma)],
            is_given: false,
        })
    }

    fn value(&self, number: Number, is_angle: bool) -> Reading<f64> {
        match number {
            Number::Certain { decimal: Some(mark), .. } if self.is_given && mark != self.decimal => {
                Err(format!("the option says that the decimal mark is \"{}\"", other_mark(mark)))
            }
            Number::Ambiguous { mark, as_thousands, .. }
                if mark != self.decimal && !is_angle && self.groups_thousands =>
            {
                Ok(as_thousands)
            }
            Number::Ambiguous { mark, as_decimal, as_thousands } if mark != self.decimal && !is_angle => {
                Err(format!("it is ambiguous in this file, and could be {as_decimal} or {as_thousands}"))
            }
            _ => Ok(number.as_decimal()),
        }
    }
}

/// Names that mark a spreadsheet's row of sums, in English and Serbian.
const TOTALS: [&str; 9] =
    ["total", "totals", "grand total", "subtotal", "sum", "average", "ukupno", "zbir", "prosek"];

struct RowReader<'a> {
    layout: &'a Layout,
    number_style: NumberStyle,
    separator: Separator,
    joins_name_words: bool,
}

enum Value {
    Number(f64),
    Angle(Angle),
}

impl RowReader<'_> {
    /// With spaces and no header, a name is all the words before the coordinates.
    fn name<'r>(&self, record: &'r Record<'_>) -> Cow<'r, str> {
        let first_coordinate = || self.layout.coordinates.iter().flat_map(|source| &source.columns).min();
        match self.layout.name {
            Some(0) if self.joins_name_words => record
                .cells
                .get(..*first_coordinate().unwrap_or(&1))
                .unwrap_or(&record.cells)
                .join(" ")
                .into(),
            name => name.map_or("", |column| record.cell(column)).into(),
        }
    }

    fn point(&self, record: &Record<'_>) -> Reading<(f64, f64, Option<f64>)> {
        let layout = self.layout;
        let count = |usual: usize| format!("it has {} cells where {usual} are expected", record.cells.len());
        if let Some(defect) = record.defect {
            return Err(defect.to_owned());
        }
        let name = layout.name.map_or("", |column| record.cell(column)).trim_end_matches(':');
        if name.len() < 16 && TOTALS.contains(&plain_word(name).as_str()) {
            return Err("it looks like a row of totals".to_owned());
        }
        if record.width() > layout.widest {
            return Err(count(layout.widest));
        }
        let (north, east) = (self.coordinate(record, Axis::North)?, self.coordinate(record, Axis::East)?);
        let beside = if let Value::Angle(angle) = &east { angle.hemisphere } else { None };
        let [north, east] = [north, east].map(|value| match value {
            Value::Number(value) => value,
            Value::Angle(angle) => angle.degrees(beside),
        });
        // With a cell missing or added, the others may have slid into the wrong columns.
        let is_typical = |value: f64, typical: Option<f64>| {
            typical.is_none_or(|typical| (value - typical).abs() <= 0.25 * typical.abs() + 1.0)
        };
        if record.cells.len() != layout.width
            && !(is_typical(north, layout.typical[0]) && is_typical(east, layout.typical[1]))
        {
            return Err(count(layout.width));
        }
        if self.has_split_number(record) {
            return Err(count(layout.width) + ", as if a decimal comma had split a number");
        }
        let height = match layout.height.map_or("", |column| record.cell(column)) {
            cell if ["", "-", "null", "na", "n/a", "#n/a", "\\n"]
                .iter()
                .any(|none| none.eq_ignore_ascii_case(cell)) =>
            {
                None
            }
            cell => {
                let height = Number::read(cell)
                    .map_err(str::to_owned)
                    .and_then(|number| self.number_style.value(number, false));
                Some(height.map_err(|cause| format!("cannot read the height {}: {cause}", quoted(cell)))?)
            }
        };
        Ok((north, east, height))
    }

    fn has_split_number(&self, record: &Record<'_>) -> bool {
        let is_whole = |column: usize| {
            !record.cell(column).is_empty() && record.cell(column).bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_split = |source: &CoordinateColumns| {
            source.columns.last().is_some_and(|&last| is_whole(last) && is_whole(last + 1))
        };
        self.separator == Separator::Character(b',')
            && record.cells.len() > self.layout.width
            && self.layout.coordinates.iter().any(is_split)
    }

    fn coordinate(&self, record: &Record<'_>, axis: Axis) -> Reading<Value> {
        let (source, typical) = (&self.layout.coordinates[axis as usize], self.layout.typical[axis as usize]);
        let name =
            [["northing", "easting"], ["latitude", "longitude"]][usize::from(source.is_angle)][axis as usize];
        let cells = || source.columns.iter().map(|&column| record.cell(column));
        if cells().any(str::is_empty) {
            return Err(format!(
                "the {name} is {}",
                if cells().all(str::is_empty) { "empty" } else { "incomplete" }
            ));
        }
        let joined;
        let cell = match source.columns[..] {
            [column] => record.cell(column),
            _ => {
                joined = cells().collect::<Vec<_>>().join(" ");
                &joined
            }
        };
        let may_be_angle = source.is_angle || typical.is_none_or(|typical| typical.abs() <= 360.0);
        let value = match Number::read(cell) {
            _ if cell.len() > MAX_COORDINATE_BYTES => Err("it is too long".to_owned()),
            Ok(number) if source.columns.len() == 1 => {
                self.number_style.value(number, source.is_angle).map(Value::Number)
            }
            Err(cause) if !may_be_angle || !cell.contains(char::is_numeric) => Err(cause.to_owned()),
            _ => Angle::read(cell).map(Value::Angle),
        };
        let limit = if axis == Axis::North { 90.0 } else { 180.0 };
        let checked = value.and_then(|value| match &value {
            Value::Angle(angle) if angle.axis().is_some_and(|own| own != axis) => {
                Err("its hemisphere belongs to the other axis".to_owned())
            }
            Value::Angle(angle) if angle.degrees(None).abs() > limit => {
                Err(format!("it is more than {limit} degrees"))
            }
            Value::Number(degrees) if source.is_angle && degrees.abs() > limit => {
                Err(format!("it is more than {limit} degrees"))
            }
            _ => Ok(value),
        });
        checked.map_err(|cause| format!("cannot read the {name} {}: {cause}", quoted(cell)))
    }
}
