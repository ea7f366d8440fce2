//! The functions of `geodesy_postgis`.

use std::cell::Cell;

use super::transform::check_flat;
use super::wells::{placed, survey};
use crate::crs::Crs;
use crate::error::{Error, Kind, Result};
use crate::pg::cache::Entry;
use crate::pg::call::{Answer, Call, given};
use crate::pg::export;
use crate::pg::geometry::{Geometry, linestring_zm};
use crate::transformation::Transformation;

export!(transform_geometry, well_linestring);

fn check_srid(t: &Transformation, srid: u32) -> Result<()> {
    let contradiction = match Crs::from_epsg(srid) {
        // Two modern datums meet, but a geometry that is already at the target is not at the source.
        Ok(crs) if crs.end.meets(&t.from) && (t.to.epsg != Some(srid) || t.from.epsg.is_none()) => {
            return Ok(());
        }
        Ok(crs) => crs.end.to_string(),
        Err(_) if t.from.epsg.is_none() => return Ok(()),
        Err(_) => "no EPSG system that geodesy knows".to_owned(),
    };
    Err(Error::parameter(format!("the geometry's SRID {srid} is {contradiction}, but {} takes {}", t.title(), t.from))
        .hint("Check the direction, which inverse() turns. If the SRID is what is wrong, correct it with ST_SetSRID()."))
}

#[inline(always)]
fn check_srid_once(t: &Entry, srid: u32) -> Result<()> {
    thread_local! {
        static PASSED: Cell<(u64, u32)> = const { Cell::new((0, 0)) };
    }
    if srid != 0 && t.value().from.epsg != Some(srid) && PASSED.get() != (t.serial, srid) {
        check_srid(t.value(), srid)?;
        PASSED.set((t.serial, srid));
    }
    Ok(())
}

fn transform_geometry(call: &Call) -> Answer {
    let (t, geometry) = (given!(call.transformation(0)?), Geometry::copy_of(given!(call.bytes(1)))?);
    let (compiled, has_z) = (&t.compiled, geometry.has_z());
    check_srid_once(&t, geometry.srid())?;
    let srid = call.integer(2).or(t.value().to.epsg.map(u32::cast_signed)).unwrap_or(0);
    let converted = geometry.converted(srid, |vertices, stride| {
        if !has_z && !vertices.is_empty() {
            check_flat(compiled)?;
        }
        compiled.apply_all(vertices, stride, has_z).map_err(|(point, reason)| compiled.explain(point, reason))
    });
    call.forgiving(Kind::Point, converted)
}

fn well_linestring(call: &Call) -> Answer {
    given!(call.float(8));
    let path = given!(placed(call, &given!(survey(call)?), 3)?);
    let vertices: Vec<_> =
        path.iter().map(|place| [place.xy[0], place.xy[1], place.z, place.station.md]).collect();
    let srid = call.integer(9).or(given!(call.surface(3)?).epsg().map(u32::cast_signed)).unwrap_or(0);
    // A line cannot have just one vertex.
    linestring_zm(&if vertices.len() == 1 { vertices.repeat(2) } else { vertices }, srid).map(Some)
}
