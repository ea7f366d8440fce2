//! A system from any text that names or defines one.

use super::definition::{
    Declared, ProjString, code_in, code_of_srid, is_wkt, kenyan_belt, read_proj_string, read_projjson,
    read_wkt, trimmed, vertical_part,
};
use super::identify::identify;
use super::system::{Crs, GRID_MARGIN, Identity};
use crate::error::{Error, Result, quoted};
use crate::operation::Area;
use crate::projection::Projection;
use crate::registry::{Code, SystemRecord};
use crate::transformation::End;

/// In bytes, for a PROJ string, WKT or PROJJSON.
pub const MAX_DEFINITION: usize = 64 << 10;

impl Crs {
    /// Reads a code, a name, a PROJ string, WKT or PROJJSON.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > MAX_DEFINITION {
            return Err(Error::limit(format!("a CRS definition may have at most {MAX_DEFINITION} bytes")));
        }
        let text = trimmed(text);
        if let Some(code) = text.parse().ok().map(code_of_srid).or_else(|| code_in(text)) {
            return Self::asked_for(code);
        }
        if let Some((end, bounds)) = kenyan_belt(text) {
            let area = end.name.as_deref().map(|name| Area::new(name, bounds, GRID_MARGIN));
            return Ok(Self { area, ..Self::new(end, Identity::Unstated, None) });
        }
        if text.starts_with('{') {
            return identify(read_projjson(text)?);
        }
        // Before WKT, which "NAD83(2011)" looks like.
        if let Some(code) = code_by_name(text)? {
            return Self::asked_for(code);
        }
        if is_wkt(text) && text.contains(['"', '[']) {
            return identify(read_wkt(text)?);
        }
        if !text.contains('=') {
            return Err(unknown(text));
        }
        match read_proj_string(text)? {
            ProjString::Whole(written) => identify(*written),
            ProjString::Init { code, unit, declared } => with_changes(Self::asked_for(code)?, unit, declared),
        }
    }

    /// The system that PostGIS means by a number. A deprecated one gets no warning.
    pub fn from_srid(srid: u32) -> Result<Self> {
        Self::from_code(code_of_srid(srid))
    }
}

fn code_by_name(text: &str) -> Result<Option<Code>> {
    let records =
        if text.len() < 200 && !text.contains('=') { SystemRecord::named(text) } else { Vec::new() };
    let Some(first) = records.first() else { return Ok(None) };
    // Some differ only in the order of their axes, which is all one here.
    let end_of = |record: &SystemRecord| {
        Crs::from_code(record.code).ok().map(|crs| End { name: None, epsg: None, esri: None, ..crs.end })
    };
    if records[1..].iter().all(|other| end_of(other) == end_of(first)) {
        return Ok(Some(first.code));
    }
    let listed: Vec<_> =
        records.iter().take(10).map(|record| format!("{} ({})", record.code, record.name)).collect();
    Err(Error::parameter(format!(
        "{} is a name of {} systems: {}",
        quoted(text),
        records.len(),
        listed.join(", ")
    ))
    .hint("Give the code of the one that you mean."))
}

/// A registered system, with what a PROJ string adds after `+init`.
fn with_changes(crs: Crs, unit: Option<f64>, declared: Option<Declared>) -> Result<Crs> {
    let end = match (crs.end.projection, unit) {
        // In another unit it is no longer the system of that code.
        (Some(projection), Some(unit)) if (unit - projection.unit).abs() > 1e-9 => {
            End { datum: crs.end.datum, ..End::projected(Projection { unit, ..projection }) }
        }
        (None, Some(unit)) if unit != 1.0 => {
            return Err(Error::parameter(
                "the PROJ string gives a unit of length for a system that is no grid",
            ));
        }
        _ => crs.end,
    };
    end.validate()?;
    Ok(Crs { end, declared, ..crs })
}

fn unknown(text: &str) -> Error {
    let starts_with_code =
        |separator| text.split_once(separator).is_some_and(|(code, _)| code_in(code).is_some());
    if starts_with_code('+') {
        return vertical_part();
    }
    if starts_with_code('@') {
        return Error::parameter(
            "a CRS with an epoch cannot be used, because geodesy has no time-dependent shifts",
        );
    }
    Error::parameter(format!("unknown coordinate reference system {}", quoted(text))).hint(
        "Give 'EPSG:n', a registered name, a PROJ string, WKT, or a Kenyan belt from kenya_cassini_33_ft to kenya_cassini_39_m.",
    )
}
