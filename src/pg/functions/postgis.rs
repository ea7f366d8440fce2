//! The functions of `geodesy_postgis`.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use super::transform::check_flat;
use super::wells::survey;
use crate::crs::{Crs, Order, Surface, explain};
use crate::error::{Error, Kind, Result};
use crate::pg::boundary::cache::Entry;
use crate::pg::boundary::{Call, FloatArray, Geometry, NullOnError, sql_function};
use crate::transformation::Transformation;
use crate::well::Site;

/// PostGIS's SRID for a geometry whose system is not known.
const NO_SRID: u32 = 0;

/// Refuses a geometry whose SRID contradicts what the transformation takes.
fn check_srid(t: &Transformation, srid: u32) -> Result<()> {
    // Two modern datums meet, but a geometry that is already at the target is not at the source.
    let is_at_target = t.to.srid() == Some(srid) && t.from.srid().is_some();
    let contradiction = match Crs::from_srid(srid) {
        Ok(crs) if crs.end.meets(&t.from) && !is_at_target => return Ok(()),
        Ok(crs) => crs.end.to_string(),
        Err(_) if t.from.srid().is_none() => return Ok(()),
        Err(_) => "no system that geodesy knows".to_owned(),
    };
    let message =
        format!("the geometry's SRID {srid} is {contradiction}, but {} takes {}", t.title(), t.from);
    Err(Error::parameter(message).hint(
        "Check the direction, which inverse() turns. If the SRID is what is wrong, correct it with ST_SetSRID().",
    ))
}

#[inline(always)]
fn check_srid_once(t: &Entry, srid: u32) -> Result<()> {
    thread_local! {
        /// The serial number of a transformation, and an SRID that it has accepted.
        static PASSED: Cell<(u64, u32)> = const { Cell::new((0, NO_SRID)) };
    }
    if srid != NO_SRID && t.value().from.srid() != Some(srid) && PASSED.get() != (t.serial, srid) {
        check_srid(t.value(), srid)?;
        PASSED.set((t.serial, srid));
    }
    Ok(())
}

/// The SRID that was asked for, else the system's own code.
fn result_srid(asked: Option<i32>, own: Option<u32>) -> i32 {
    asked.unwrap_or(own.unwrap_or(NO_SRID).cast_signed())
}

#[sql_function]
fn transform_geometry<'a>(
    call: &'a Call,
    t: Rc<Entry>,
    g: Geometry<'a>,
    srid: Option<i32>,
    null_on_error: NullOnError,
) -> Result<Option<Geometry<'a>>> {
    check_srid_once(&t, g.srid())?;
    let has_z = g.has_z();
    let converted = g.converted(call, result_srid(srid, t.value().to.srid()), |vertices, stride| {
        if !has_z && !vertices.is_empty() {
            check_flat(t.value())?;
        }
        let outcome = t.compiled.convert_all(vertices, stride, has_z);
        outcome.map_err(|(point, refusal)| explain(&t.compiled, point, refusal, Order::EastFirst))
    });
    null_on_error.forgive(Kind::Point, converted)
}

#[sql_function]
fn well_linestring<'a>(
    call: &'a Call,
    md: FloatArray,
    inclination: FloatArray,
    azimuth: FloatArray,
    crs: Rc<Surface>,
    x: f64,
    y: f64,
    north_reference: Cow<'_, str>,
    depth_unit: Cow<'_, str>,
    elevation: f64,
    srid: Option<i32>,
    null_on_error: NullOnError,
) -> Result<Option<Geometry<'a>>> {
    let survey = survey(&md, &inclination, &azimuth)?;
    let site = Site::new(&crs, [x, y], &north_reference, &depth_unit, elevation)?;
    let Some(path) = null_on_error.forgive(Kind::Point, site.place(&survey))? else { return Ok(None) };
    let mut vertices: Vec<_> =
        path.iter().map(|place| [place.xy[0], place.xy[1], place.z, place.station.md]).collect();
    // A line cannot have just one vertex.
    if let [only] = vertices[..] {
        vertices.push(only);
    }
    Geometry::linestring_zm(call, &vertices, result_srid(srid, crs.srid())).map(Some)
}
