//! Coordinates from text and files, and back to text.

use std::borrow::Cow;

use crate::error::{Kind, Result};
use crate::pg::boundary::{
    Call, GeoCoord, Jsonb, NullOnError, ServerText, SqlRow, Table, encoding, sql_function,
};
use crate::text::{self, Options, Row};

#[sql_function]
fn parse_angle(angle: Cow<'_, str>, null_on_error: NullOnError) -> Result<Option<f64>> {
    null_on_error.forgive(Kind::Text, text::parse_angle(&angle))
}

#[sql_function]
fn parse_number(number: Cow<'_, str>, null_on_error: NullOnError) -> Result<Option<f64>> {
    null_on_error.forgive(Kind::Text, text::parse_number(&number))
}

#[sql_function]
fn parse_latlon(latlon: Cow<'_, str>, null_on_error: NullOnError) -> Result<Option<GeoCoord>> {
    let position = null_on_error.forgive(Kind::Text, text::parse_latlon(&latlon))?;
    Ok(position.map(|[lat, lon]| GeoCoord { lat, lon, height: None }))
}

#[sql_function]
fn format_dms(
    angle: f64,
    axis: Option<Cow<'_, str>>,
    decimals: i32,
    null_on_error: NullOnError,
) -> Result<Option<String>> {
    null_on_error.forgive(Kind::Point, text::format_dms(angle, axis.as_deref(), decimals))
}

#[derive(Default, SqlRow)]
struct PointRow {
    line: i32,
    name: Option<ServerText>,
    north: Option<f64>,
    east: Option<f64>,
    height: Option<f64>,
    problem: Option<String>,
}

#[sql_function]
fn read_points<'a>(call: &'a Call, file: &[u8], options: Option<Jsonb<'_>>) -> Result<Table<'a, PointRow>> {
    let options = match options {
        Some(options) => Options::from_json(&options.read()?)?,
        None => Options::default(),
    };
    let mut table = Table::new(call)?;
    text::read_points(file, &options, |row| table.push(point_row(row)))?;
    Ok(table)
}

/// A name that the database cannot hold is spelled in escapes, and the row says so.
fn point_row(Row { line, name, point }: Row<'_>) -> PointRow {
    let mut lacking = None;
    let escape = |c: char| format!("\\u{:04x}", u32::from(*lacking.insert(c)));
    let name = name.map(|name| ServerText(encoding::to_server_with(name, escape).into_owned()));
    let row = PointRow { line: line as i32, name, ..PointRow::default() };
    match point {
        Ok((north, east, height)) => {
            let problem = lacking.map(u32::from).map(|code| {
                format!("the name has the character \"U+{code:04X}\", which the database's encoding lacks")
            });
            PointRow { north: Some(north), east: Some(east), height, problem, ..row }
        }
        Err(problem) => PointRow { problem: Some(problem), ..row },
    }
}
