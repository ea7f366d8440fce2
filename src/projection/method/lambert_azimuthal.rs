//! Lambert azimuthal equal area (EPSG methods 9820 and 1027).

use crate::error::Result;
use crate::kernel::Stage;
use crate::projection::definition::{Formulas, Projection, as_written};
use crate::projection::library::{self, Borrowed};
use crate::projection::parameters::{Parameter, Parameters};

pub static ELLIPSOIDAL: Formulas = Formulas {
    read,
    proj_keys: &[],
    from_proj: as_written,
    to_proj: |p| p.in_proj(format!("laea {}", p.proj_origin())),
    stage: ellipsoidal_stage,
};

/// On the sphere that has the ellipsoid's area.
pub static SPHERICAL: Formulas = Formulas {
    read,
    proj_keys: &[],
    from_proj: as_written,
    to_proj: |p| p.in_proj(format!("laea +R_A {}", p.proj_origin())),
    stage: spherical_stage,
};

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    Ok(())
}

fn ellipsoidal_stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::LambertAzimuthalEqualArea {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}

fn spherical_stage(p: &Projection, inverse: bool) -> Result<Stage> {
    let formula = Borrowed::LambertAzimuthalEqualAreaSpherical {
        lon0: p.central_meridian,
        lat0: p.latitude_of_origin,
        false_easting: p.false_easting,
        false_northing: p.false_northing,
    };
    library::stage(p, formula, inverse)
}
