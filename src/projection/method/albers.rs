//! Albers equal area conic (EPSG method 9822).

use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static FORMULAS: Formulas =
    Formulas { read, proj_keys: &[(Parameter::Parallel1, "lat_1")], from_proj: as_written, to_proj, stage };

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.parallel_1 = given.needed(Parameter::Parallel1)?;
    p.parallel_2 = given.needed(Parameter::Parallel2)?;
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("aea {} +lat_1={} +lat_2={}", p.proj_origin(), p.parallel_1, p.parallel_2))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::AlbersEqualArea {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        lat1: p.parallel_1,
        lat2: p.parallel_2,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
