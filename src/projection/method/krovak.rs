//! Krovak's oblique conic of Czechia and Slovakia (EPSG methods 9819 and 1041 to 1043).
//!
//! `azimuth` is the co-latitude of the cone's axis, and `parallel_1` the pseudo standard parallel.

use crate::ellipsoid::Ellipsoid;
use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static PLAIN: Formulas =
    Formulas { read, proj_keys: &[], from_proj, to_proj: |p| to_proj("krovak", p), stage: plain_stage };

/// With a polynomial that follows the distortions of the Czech network.
pub static MODIFIED: Formulas = Formulas {
    read,
    proj_keys: &[],
    from_proj,
    to_proj: |p| to_proj("mod_krovak", p),
    stage: modified_stage,
};

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.azimuth = given.needed(Parameter::Azimuth)?;
    p.parallel_1 = given.take(Parameter::Parallel1).unwrap_or(78.5);
    p.scale_factor = given.or_neutral(Parameter::Scale);
    Ok(())
}

/// What a PROJ string leaves out is as in the national grid.
fn from_proj(given: &mut Parameters, _: Ellipsoid) -> Result<()> {
    given.assume(Parameter::Latitude, 49.5);
    given.assume(Parameter::Longitude, 24.0 + 5.0 / 6.0);
    given.assume(Parameter::Scale, 0.9999);
    given.assume(Parameter::Azimuth, 30.288_139_752_777_78);
    Ok(())
}

fn to_proj(name: &str, p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("{name} {} +alpha={} +k={}", p.proj_origin(), p.azimuth, p.scale_factor))
}

fn plain_stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::KrovakNorthOrientated {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        co_latitude_cone_axis: p.azimuth,
        lat_pseudo_standard_parallel: p.parallel_1,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}

fn modified_stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::KrovakModifiedNorthOrientated {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        co_latitude_cone_axis: p.azimuth,
        lat_pseudo_standard_parallel: p.parallel_1,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
