//! Cassini-Soldner (IOGP Guidance Note 7-2, method 9806).
//!
//! The published series defines the grids that use it, so the way back solves that series instead
//! of using its approximate reverse. Points over 15° from the central meridian are refused.

use super::transverse_mercator::TransverseMercator;
use crate::ellipsoid::Ellipsoid;
use crate::error::Result;
use crate::math::{sin_cos_degrees, solve_2d, wrap_longitude};
use crate::normal::Normal;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::kernels::{Frame, OnDegrees, OnNormals};
use crate::projection::parameters::{Parameter, Parameters};

pub static FORMULAS: Formulas = Formulas {
    read,
    proj_keys: &[],
    from_proj: as_written,
    to_proj,
    stage: |p, inverse| Ok(Cassini::new(p).into_stage(inverse)),
};

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("cass {}", p.proj_origin()))
}

const WIDEST_DEGREES: f64 = 15.0;

#[derive(Clone, Debug)]
struct Cassini {
    ellipsoid: Ellipsoid,
    central_meridian: f64,
    /// In metres from the same origin. It gives the meridian arc, and the first guess going back.
    transverse_mercator: TransverseMercator,
    frame: Frame,
}

impl Cassini {
    fn new(projection: &Projection) -> Self {
        let transverse_mercator = Projection {
            latitude_of_origin: projection.latitude_of_origin,
            ..Projection::new(projection.method, projection.ellipsoid)
        };
        Self {
            ellipsoid: projection.ellipsoid,
            central_meridian: projection.central_meridian,
            transverse_mercator: TransverseMercator::new(&transverse_mercator),
            frame: Frame::new(projection, 1.0, 0.0),
        }
    }

    /// Metres from the origin, for degrees from the central meridian and of latitude.
    fn metres(&self, [from_meridian, lat]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = sin_cos_degrees(lat);
        let (_, radius) = self.ellipsoid.radii(sin);
        let ([_, arc], _) = self.transverse_mercator.forward(Normal { x: cos, y: 0.0, z: sin });
        let (lambda, e2) = (from_meridian.to_radians(), self.ellipsoid.e2());
        // The guidance note's A², T A² and C, arranged without a tangent, which fails at a pole.
        let (a2, ta2) = (lambda * lambda * cos * cos, lambda * lambda * sin * sin);
        let c = e2 * cos * cos / (1.0 - e2);
        [
            radius * lambda * cos * (1.0 - ta2 / 6.0 - ta2 * ((8.0 + 8.0 * c) * a2 - ta2) / 120.0),
            arc + radius * lambda * lambda * sin * cos * (0.5 + ((5.0 + 6.0 * c) * a2 - ta2) / 24.0),
        ]
    }
}

impl OnDegrees for Cassini {
    fn forward(&self, [lon, lat]: [f64; 2]) -> Option<[f64; 2]> {
        let from_meridian = wrap_longitude(lon - self.central_meridian);
        (from_meridian.abs() <= WIDEST_DEGREES).then(|| self.frame.to_grid(self.metres([from_meridian, lat])))
    }

    fn inverse(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let metres = self.frame.to_plane(point);
        let (guess, true) = self.transverse_mercator.inverse(metres) else { return None };
        let [from_meridian, lat] =
            solve_2d(|p| Some(self.metres(p)), metres, [guess.lon(), guess.lat()], 1e-4)?;
        (from_meridian.abs() <= WIDEST_DEGREES && lat.abs() <= 90.0)
            .then(|| [wrap_longitude(from_meridian + self.central_meridian), lat])
    }
}
