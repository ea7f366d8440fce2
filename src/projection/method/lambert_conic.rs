//! Lambert conformal conic, in every variant (EPSG methods 9801, 9802, 1051 and 1102). With one
//! standard parallel, `parallel_1` and `parallel_2` are the same.

use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result};
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static FORMULAS: Formulas =
    Formulas { read, proj_keys: &[(Parameter::Parallel1, "lat_1")], from_proj, to_proj, stage };

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.parallel_1 = given.take(Parameter::Parallel1).unwrap_or(p.latitude_of_origin);
    p.parallel_2 = given.take(Parameter::Parallel2).unwrap_or(p.parallel_1);
    p.scale_factor = given.or_neutral(Parameter::Scale);
    Ok(())
}

/// In PROJ a sole standard parallel is the latitude of origin too.
fn from_proj(given: &mut Parameters, _: Ellipsoid) -> Result<()> {
    let parallel =
        given.get(Parameter::Parallel1).ok_or_else(|| Error::parameter("+proj=lcc needs +lat_1"))?;
    if given.get(Parameter::Parallel2).is_none() {
        given.assume(Parameter::Latitude, parallel);
    }
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!(
        "lcc {} +lat_1={} +lat_2={} +k_0={}",
        p.proj_origin(),
        p.parallel_1,
        p.parallel_2,
        p.scale_factor
    ))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::LambertConformalConic {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        lat1: p.parallel_1,
        lat2: p.parallel_2,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
