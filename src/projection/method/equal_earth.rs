//! Equal Earth (EPSG method 1078), an equal area map of the world.

use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::Parameters;

pub static FORMULAS: Formulas = Formulas { read, proj_keys: &[], from_proj: as_written, to_proj, stage };

/// It has no parameters but those that all methods have.
fn read(_: &mut Parameters, _: &mut Projection) -> Result<()> {
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("eqearth +lon_0={}", p.central_meridian))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::EqualEarth {
        lon0: p.central_meridian,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
