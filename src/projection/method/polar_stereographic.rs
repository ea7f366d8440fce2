//! Polar stereographic (EPSG methods 9810, 9829 and 9830).
//!
//! `parallel_1` is the standard parallel, or the pole itself. Its sign tells the pole.

use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result};
use crate::kernel::Stage;
use crate::math::sin_cos_degrees;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

/// Variants A and B, whose false origin is at the pole.
pub static FROM_POLE: Formulas = Formulas { read, proj_keys: &[], from_proj, to_proj, stage };

/// Variant C, whose false origin is on the standard parallel.
pub static FROM_PARALLEL: Formulas = Formulas {
    read: read_variant_c,
    proj_keys: &[],
    from_proj: as_written,
    to_proj: variant_c_to_proj,
    stage: variant_c_stage,
};

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.parallel_1 = standard_parallel(given)?;
    if p.parallel_1.abs() == 90.0 {
        p.scale_factor = given.or_neutral(Parameter::Scale);
    }
    Ok(())
}

fn read_variant_c(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.parallel_1 = standard_parallel(given)?;
    Ok(())
}

/// Older WKT gives the standard parallel as the latitude of origin.
fn standard_parallel(given: &mut Parameters) -> Result<f64> {
    match (given.take(Parameter::Latitude), given.take(Parameter::Parallel1)) {
        (Some(pole), Some(parallel)) if pole.abs() == 90.0 && pole * parallel > 0.0 => Ok(parallel),
        (Some(parallel), None) | (None, Some(parallel)) if parallel != 0.0 => Ok(parallel),
        _ => Err(Error::parameter("the polar stereographic CRS does not say which pole it is on")),
    }
}

/// Away from the poles, PROJ's `stere` is another projection.
fn from_proj(given: &mut Parameters, _: Ellipsoid) -> Result<()> {
    if given.get(Parameter::Latitude).is_none_or(|lat| lat.abs() != 90.0) {
        return Err(Error::parameter("geodesy does not have the projection \"stere\"")
            .hint("Away from the poles only +proj=sterea is available. Stereo 70 is sterea."));
    }
    Ok(())
}

fn proj_words(p: &Projection) -> String {
    let pole = 90.0_f64.copysign(p.parallel_1);
    format!("stere +lat_0={pole} +lon_0={} +lat_ts={}", p.central_meridian, p.parallel_1)
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("{} +k={}", proj_words(p), p.scale_factor))
}

/// PROJ has only variant B, so the false origin moves to the pole.
fn variant_c_to_proj(p: &Projection) -> Result<ProjProjection> {
    let (sin, cos) = sin_cos_degrees(p.parallel_1);
    let to_pole = (p.ellipsoid.radii(sin).1 * cos).copysign(p.parallel_1);
    Projection { false_northing: p.false_northing + to_pole, ..*p }.in_proj(proj_words(p))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::PolarStereographic {
        lon0: p.central_meridian,
        lat_ts: p.parallel_1,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}

fn variant_c_stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::PolarStereographicVariantC {
        lon0: p.central_meridian,
        lat_ts: p.parallel_1,
        easting_false_origin: p.false_easting,
        northing_false_origin: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
