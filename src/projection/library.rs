//! The rarer projections, which the crate `proj-core` computes.
//!
//! Each result is checked by running it back: outside its domain a formula often gives a number.

/// The library's formula with its parameters, in degrees and metres.
pub use proj_core::ProjectionMethod as Borrowed;
use proj_core::{CrsDef, Datum, DatumToWgs84, GeographicCrsDef, LinearUnit, ProjectedCrsDef, Transform};

use super::definition::Projection;
use super::kernels::{Frame, OnDegrees};
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result};
use crate::kernel::Stage;
use crate::math::solve_2d;
use crate::normal::Normal;

/// Runs `formula` on the projection's ellipsoid, and gives the result its unit and axes.
pub fn stage(projection: &Projection, formula: Borrowed, inverse: bool) -> Result<Stage> {
    let (project, unproject) = both_directions(projection.ellipsoid, formula).map_err(|_| {
        Error::parameter("the projection's parameters are not usable")
            .hint("Check its standard parallels, its origin and its azimuth.")
    })?;
    // The formula has added the false origin already.
    let frame = Frame::new(&Projection { false_easting: 0.0, false_northing: 0.0, ..*projection }, 1.0, 0.0);
    Ok(Library { project, unproject, frame }.into_stage(inverse))
}

fn both_directions(
    Ellipsoid { a, rf }: Ellipsoid,
    formula: Borrowed,
) -> std::result::Result<(Transform, Transform), proj_core::Error> {
    let ellipsoid =
        if rf == 0.0 { proj_core::Ellipsoid::sphere(a)? } else { proj_core::Ellipsoid::from_a_rf(a, rf)? };
    let datum = Datum::new(ellipsoid, DatumToWgs84::Identity)?;
    let geographic = CrsDef::Geographic(GeographicCrsDef::new(0, datum.clone(), ""));
    let grid = CrsDef::Projected(ProjectedCrsDef::new(0, datum, formula, LinearUnit::metre(), ""));
    Ok((Transform::from_crs_defs(&geographic, &grid)?, Transform::from_crs_defs(&grid, &geographic)?))
}

struct Library {
    project: Transform,
    unproject: Transform,
    frame: Frame,
}

impl OnDegrees for Library {
    fn forward(&self, degrees: [f64; 2]) -> Option<[f64; 2]> {
        let metres = run(&self.project, degrees)?;
        let back = run(&self.unproject, metres)?;
        let (a, b) = (Normal::from_degrees(degrees[0], degrees[1]), Normal::from_degrees(back[0], back[1]));
        // Under 10 m: some published reverse formulas are rough, but a wrong branch is far off.
        let closes = (a.x - b.x).abs() + (a.y - b.y).abs() + (a.z - b.z).abs() < 1.5e-6;
        closes.then(|| self.frame.to_grid(metres))
    }

    fn inverse(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let metres = self.frame.to_plane(point);
        let miss_of = |degrees| {
            run(&self.project, degrees).map(|back| (back[0] - metres[0]).abs() + (back[1] - metres[1]).abs())
        };
        let mut degrees = run(&self.unproject, metres)?;
        let mut miss = miss_of(degrees)?;
        // The library may take the map's one edge for the other.
        if miss > 10.0 && degrees[0].abs() > 179.999_999 {
            degrees[0] = -(180.0_f64.copysign(degrees[0]));
            miss = miss_of(degrees)?;
        }
        if miss < 1e-6 {
            return Some(degrees);
        }
        let polished =
            if miss < 10.0 { solve_2d(|p| run(&self.project, p), metres, degrees, 1e-4) } else { None };
        // Newton's method cannot work at a pole or on the map's edge.
        polished.filter(|[lon, _]| lon.abs() <= 180.0).or((miss < 1e-3).then_some(degrees))
    }
}

fn run(transform: &Transform, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
    let (x, y) = transform.convert((x, y)).ok()?;
    (x.is_finite() && y.is_finite()).then_some([x, y])
}
