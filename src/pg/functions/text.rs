//! Coordinates from text and files, and back to text.

use crate::error::{Kind, Result, quoted};
use crate::pg::call::{Answer, Call, given};
use crate::pg::result::{self, Table, float};
use crate::pg::{encoding, export};
use crate::text::{self, Options, Row};

export!(parse_angle, parse_latlon, parse_number, format_dms, read_points);

fn parsed<T>(call: &Call, parse: fn(&str) -> Result<T>) -> Result<Option<T>> {
    call.forgiving(Kind::Text, parse(&given!(call.text(0))))
}

fn parse_angle(call: &Call) -> Answer {
    Ok(parsed(call, text::parse_angle)?.map(float))
}

fn parse_number(call: &Call) -> Answer {
    Ok(parsed(call, text::parse_number)?.map(float))
}

fn parse_latlon(call: &Call) -> Answer {
    call.coordinates(given!(parsed(call, text::parse_latlon)?), None, None)
}

fn format_dms(call: &Call) -> Answer {
    let written = text::format_dms(given!(call.float(0)), call.text(1).as_deref(), given!(call.integer(2)));
    Ok(call.forgiving(Kind::Point, written)?.as_deref().map(result::text))
}

fn read_points(call: &Call) -> Answer {
    let mut table = call.table();
    let options = call.json(1)?.as_ref().map(Options::from_json).transpose()?.unwrap_or_default();
    text::read_points(given!(call.bytes(0)), &options, |row| push_point(&mut table, row))?;
    Ok(None)
}

/// A name that the database cannot hold is spelled in escapes, and the row says so.
fn push_point(table: &mut Table, Row { line, name, point }: Row<'_>) -> Result<()> {
    table.push(|| {
        let mut foreign = None;
        let escape = |c: char| format!("\\u{:04x}", u32::from(*foreign.insert(c)));
        let stored_name = name.map(|name| result::varlena([&encoding::to_server_with(name, escape)]));
        let (coordinates, problem) = match point {
            Ok((north, east, height)) => {
                let lost = |c: char| {
                    format!(
                        "the name has the character {}, which the database's encoding lacks",
                        quoted(&format!("U+{:04X}", u32::from(c)))
                    )
                };
                ([Some(north), Some(east), height], foreign.map(lost))
            }
            Err(problem) => ([None; 3], Some(problem)),
        };
        let [north, east, height] = coordinates.map(|value| value.map(float));
        Ok([Some(line.into()), stored_name, north, east, height, problem.as_deref().map(result::text)])
    })
}
