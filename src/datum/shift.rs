//! A Helmert transformation between two ellipsoids, applied to latitudes and longitudes.

use serde::{Deserialize, Serialize};

use super::{Affine, Geocentric, Geodetic, Helmert};
use crate::ellipsoid::Ellipsoid;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DatumShift {
    pub source: Ellipsoid,
    pub target: Ellipsoid,
    pub helmert: Helmert,
}

/// What the third coordinate of a point is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heights {
    /// Above the ellipsoid: a shift converts it.
    Ellipsoidal,
    /// Above sea level: it stands in for the height on the local datum, and comes back unchanged.
    Levelled,
    /// Not given: 0 on the local datum.
    Missing,
}

impl DatumShift {
    pub fn validate(&self) -> Result<()> {
        self.source.validate()?;
        self.target.validate()?;
        self.helmert.validate()
    }

    pub fn moves_nothing(&self) -> bool {
        self.helmert.is_null() && self.source.is_same(self.target)
    }

    pub fn kernel(&self, inverse: bool) -> ShiftKernel {
        let (from, to) = if inverse { (self.target, self.source) } else { (self.source, self.target) };
        // Where neither end or both are WGS84, the parameters' own source is the local one.
        let target_is_local = self.source.is_global() && !self.target.is_global();
        ShiftKernel {
            from: Geocentric::new(from),
            affine: self.helmert.affine().directed(inverse),
            to: Geocentric::new(to),
            ends_on_local: target_is_local != inverse,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ShiftKernel {
    from: Geocentric,
    affine: Affine,
    to: Geocentric,
    ends_on_local: bool,
}

impl ShiftKernel {
    /// The shifted point, and whether it is final. Without `anywhere` there are no branches on the
    /// point, and one far from the surface is not final.
    #[inline(always)]
    pub fn apply(&self, point: Geodetic, heights: Heights, anywhere: bool) -> (Geodetic, bool) {
        let mut moved = self.affine.apply(self.from.cartesian(point));
        if heights != Heights::Ellipsoidal && self.ends_on_local {
            // The height belongs to the far end. Sliding to it makes this the exact inverse of
            // the other direction, so that a round trip closes.
            let up = self.affine.turn([point.normal.x, point.normal.y, point.normal.z]);
            moved = self.to.meet_height(moved, up, point.height);
            if heights == Heights::Missing {
                let normal = self.to.normal_on_surface(moved);
                return (Geodetic { normal, ..point }, !normal.z.is_nan());
            }
        }
        let (shifted, is_final) = if anywhere {
            let shifted = self.to.geodetic(moved);
            (shifted, super::HEIGHTS.contains(&shifted.height))
        } else {
            let shifted = self.to.geodetic_near_surface(moved);
            (shifted, shifted.is_near_surface())
        };
        let height = if heights == Heights::Ellipsoidal { shifted.height } else { point.height };
        (Geodetic { height, ..shifted }, is_final)
    }
}
