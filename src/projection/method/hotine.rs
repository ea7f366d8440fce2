//! Hotine's oblique Mercator (EPSG methods 9812 and 9815). The Swiss and Hungarian grids are the
//! case with an azimuth of 90°.

use crate::error::Result;
use crate::projection::definition::{Formulas, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

/// The false origin is where the central line crosses the equator of the aposphere.
pub static VARIANT_A: Formulas = Formulas {
    read,
    proj_keys: &[(Parameter::Longitude, "lonc")],
    from_proj: as_written,
    to_proj: |p| p.in_proj(format!("{} +no_uoff", proj_words(p))),
    stage: |p, inverse| library::stage(p, formula(p, false), inverse),
};

/// The false origin is at the centre of the projection.
pub static VARIANT_B: Formulas = Formulas {
    read,
    proj_keys: &[(Parameter::Longitude, "lonc")],
    from_proj: as_written,
    to_proj: |p| p.in_proj(proj_words(p)),
    stage: |p, inverse| library::stage(p, formula(p, true), inverse),
};

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.azimuth = given.needed(Parameter::Azimuth)?;
    p.grid_angle = given.take(Parameter::GridAngle).unwrap_or(p.azimuth);
    p.scale_factor = given.or_neutral(Parameter::Scale);
    Ok(())
}

fn proj_words(p: &Projection) -> String {
    format!(
        "omerc +lat_0={} +lonc={} +alpha={} +gamma={} +k={}",
        p.latitude_of_origin, p.central_meridian, p.azimuth, p.grid_angle, p.scale_factor
    )
}

fn formula(p: &Projection, variant_b: bool) -> Borrowed {
    Borrowed::HotineObliqueMercator {
        latc: p.latitude_of_origin,
        lonc: p.central_meridian,
        azimuth: p.azimuth,
        rectified_grid_angle: p.grid_angle,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
        variant_b,
    }
}
