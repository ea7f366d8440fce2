//! Laborde's oblique Mercator of Madagascar (EPSG method 9813).

use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static FORMULAS: Formulas =
    Formulas { read, proj_keys: &[(Parameter::Azimuth, "azi")], from_proj: as_written, to_proj, stage };

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.azimuth = given.needed(Parameter::Azimuth)?;
    p.scale_factor = given.or_neutral(Parameter::Scale);
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("labrd {} +azi={} +k={}", p.proj_origin(), p.azimuth, p.scale_factor))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::LabordeObliqueMercator {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        azimuth: p.azimuth,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
