//! Oblique stereographic (IOGP Guidance Note 7-2, method 9809; PROJ's `sterea`): conformally onto
//! Gauss's sphere, and from there onto the plane.
//!
//! Exact to rounding in the hemisphere around the origin. Points beyond it are refused.

use crate::error::Result;
use crate::math::{atan2, exp, ln, sin_cos, sin_cos_degrees};
use crate::normal::{Meridian, Normal};
use crate::projection::conformal::Conformal;
use crate::projection::definition::{Formulas, ProjProjection, Projection, as_written};
use crate::projection::kernels::{Frame, OnNormals};
use crate::projection::parameters::{Parameter, Parameters};

pub static FORMULAS: Formulas = Formulas {
    read,
    proj_keys: &[],
    from_proj: as_written,
    to_proj,
    stage: |p, inverse| Ok(ObliqueStereographic::new(p).into_stage(inverse)),
};

fn read(given: &mut Parameters, p: &mut Projection) -> Result<()> {
    p.latitude_of_origin = given.or_neutral(Parameter::Latitude);
    p.scale_factor = given.or_neutral(Parameter::Scale);
    Ok(())
}

fn to_proj(p: &Projection) -> Result<ProjProjection> {
    p.in_proj(format!("sterea {} +k={}", p.proj_origin(), p.scale_factor))
}

/// The constants of one oblique stereographic grid.
#[derive(Clone, Debug)]
pub struct ObliqueStereographic {
    meridian: Meridian,
    conformal: Conformal,
    /// On the sphere, longitudes are `n` times the ellipsoid's, and isometric latitudes are `n`
    /// times the ellipsoid's plus `offset`.
    n: f64,
    over_n: f64,
    offset: f64,
    sin_origin: f64,
    cos_origin: f64,
    frame: Frame,
}

/// The isometric latitude of the direction with these horizontal and vertical parts.
#[inline(always)]
fn isometric(horizontal: f64, vertical: f64, length: f64) -> f64 {
    ln((length + vertical.abs()) / (horizontal + 1e-40)).copysign(vertical)
}

/// The sine and cosine of the latitude that has this isometric latitude.
#[inline(always)]
fn from_isometric(psi: f64) -> (f64, f64) {
    let t = exp(psi);
    let share = 1.0 / (t * t + 1.0);
    ((t * t - 1.0) * share, 2.0 * t * share)
}

#[inline(always)]
fn isometric_on_ellipsoid(conformal: &Conformal, n: Normal) -> f64 {
    let (horizontal2, vertical) = (n.x * n.x + n.y * n.y, conformal.sphere_z(n.z));
    isometric(horizontal2.sqrt(), vertical, (horizontal2 + vertical * vertical).sqrt())
}

impl ObliqueStereographic {
    /// Works out the constants. The projection's method is not looked at.
    pub fn new(projection: &Projection) -> Self {
        let (e2, conformal) = (projection.ellipsoid.e2(), Conformal::new(projection.ellipsoid));
        let (sin, cos) = sin_cos_degrees(projection.latitude_of_origin);
        let (along, across) = projection.ellipsoid.radii(sin);
        let excess = e2 * (cos * cos) * (cos * cos) / (1.0 - e2);
        let n = (1.0 + excess).sqrt();
        let (sin_origin, cos_origin) = (sin / n, (cos * cos + excess).sqrt() / n);
        let origin = isometric_on_ellipsoid(&conformal, Normal { x: cos, y: 0.0, z: sin });
        Self {
            meridian: Meridian::at(projection.central_meridian),
            conformal,
            n,
            over_n: 1.0 / n,
            offset: isometric(cos_origin, sin_origin, 1.0) - n * origin,
            sin_origin,
            cos_origin,
            frame: Frame::new(projection, 2.0 * projection.scale_factor * (along * across).sqrt(), 0.0),
        }
    }
}

impl OnNormals for ObliqueStereographic {
    #[inline(always)]
    fn forward(&self, normal: Normal) -> ([f64; 2], bool) {
        let relative = self.meridian.relative(normal);
        let (sin_lon, cos_lon) = sin_cos(self.n * atan2(relative.y, relative.x));
        let (sin, cos) =
            from_isometric(self.n * isometric_on_ellipsoid(&self.conformal, normal) + self.offset);
        let toward_origin = sin * self.sin_origin + cos * cos_lon * self.cos_origin;
        let share = 1.0 / (1.0 + toward_origin);
        let north = sin * self.cos_origin - cos * cos_lon * self.sin_origin;
        (self.frame.to_grid([cos * sin_lon * share, north * share]), toward_origin >= 0.0)
    }

    #[inline(always)]
    fn inverse(&self, point: [f64; 2]) -> (Normal, bool) {
        let [x, y] = self.frame.to_plane(point);
        let r2 = x * x + y * y;
        // A vector of length 1 + r² on the sphere.
        let u = (1.0 - r2) * self.cos_origin - 2.0 * y * self.sin_origin;
        let (v, w) = (2.0 * x, (1.0 - r2) * self.sin_origin + 2.0 * y * self.cos_origin);
        let psi = isometric((u * u + v * v).sqrt(), w, 1.0 + r2);
        let (sin, cos) = from_isometric((psi - self.offset) * self.over_n);
        let (sin_lon, cos_lon) = sin_cos(atan2(v, u) * self.over_n);
        let sphere = Normal { x: cos * cos_lon, y: cos * sin_lon, z: sin };
        (self.meridian.absolute(self.conformal.geodetic(sphere)), r2 <= 1.0)
    }
}
