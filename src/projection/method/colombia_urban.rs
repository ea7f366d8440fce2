//! Colombia urban (EPSG method 1052): a plane at a city's own height.

use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static FORMULAS: Formulas = Formulas { read, proj_keys: &[], from_proj: as_written, to_proj, stage };

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.origin_height = given.needed(Parameter::Height)?;
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("col_urban {} +h_0={}", p.proj_origin(), p.origin_height))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::ColombiaUrban {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        h0: p.origin_height,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
