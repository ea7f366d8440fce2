//! Mercator (EPSG methods 9804 and 9805), and the Web Mercator of map tiles (1024).

use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static ELLIPSOIDAL: Formulas = Formulas { read, proj_keys: &[], from_proj: as_written, to_proj, stage };

/// The ellipsoid's latitudes, put into the formulas of a sphere. So it is not quite conformal.
pub static WEB: Formulas = Formulas {
    read: read_web,
    proj_keys: &[],
    from_proj: as_written,
    to_proj: web_to_proj,
    stage: |p, inverse| stage(&p.on_sphere(), inverse),
};

/// The scale is set by a standard parallel or by a factor on the equator, never by both.
fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.parallel_1 = given.or_neutral(Parameter::Parallel1);
    if p.parallel_1 == 0.0 {
        p.scale_factor = given.or_neutral(Parameter::Scale);
    }
    Ok(())
}

fn read_web(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.parallel_1 = given.or_neutral(Parameter::Parallel1);
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    let scale = if p.parallel_1 == 0.0 {
        format!("+k={}", p.scale_factor)
    } else {
        format!("+lat_ts={}", p.parallel_1)
    };
    p.in_proj(format!("merc +lon_0={} {scale}", p.central_meridian))
}

fn web_to_proj(p: &Projection) -> Result<ProjProjection> {
    p.on_sphere()
        .in_proj(format!("merc +lon_0={} +lat_ts={} +k={}", p.central_meridian, p.parallel_1, p.scale_factor))
}

fn stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::Mercator {
        lon0: p.central_meridian,
        lat_ts: p.parallel_1,
        k0: p.scale_factor,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
