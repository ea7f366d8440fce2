//! The two ways to write a projection's arithmetic, and the frame that they share.

use super::definition::{Axes, Projection};
use crate::kernel::{Cause, Form, Nature, Refusal, Stage};
use crate::normal::Normal;

/// For a point where a projection's formulas do not hold.
pub static OUTSIDE_DOMAIN: Refusal = Refusal::fixed(
    Cause::OutsideDomain,
    "is outside the domain of the projection",
    "Check the zone, the unit and the order of the coordinates.",
);

/// The fast way: from normals, with no branches, so that it runs in vector lanes.
pub trait OnNormals: Sized + 'static {
    /// The grid point, and whether it is in the domain.
    fn forward(&self, normal: Normal) -> ([f64; 2], bool);

    /// The normal at a grid point, and whether it is in the domain.
    fn inverse(&self, point: [f64; 2]) -> (Normal, bool);

    /// One of the two directions, for the engine.
    fn into_stage(self, inverse: bool) -> Stage {
        if inverse {
            return Stage::in_lanes(
                [Form::Grid, Form::Normal],
                Nature::Smooth,
                &OUTSIDE_DOMAIN,
                #[inline(always)]
                move |p| {
                    let (normal, inside) = self.inverse(p.xy());
                    (p.with_normal(normal), inside)
                },
            );
        }
        Stage::in_lanes(
            [Form::Normal, Form::Grid],
            Nature::Smooth,
            &OUTSIDE_DOMAIN,
            #[inline(always)]
            move |p| {
                let (point, inside) = self.forward(p.normal());
                (p.with_xy(point), inside)
            },
        )
    }
}

/// The plain way: from degrees, a point at a time.
pub trait OnDegrees: Sized + 'static {
    /// The grid point at a longitude and latitude. `None` outside the domain.
    fn forward(&self, degrees: [f64; 2]) -> Option<[f64; 2]>;

    /// The longitude and latitude of a grid point. `None` outside the domain.
    fn inverse(&self, point: [f64; 2]) -> Option<[f64; 2]>;

    /// One of the two directions, for the engine.
    fn into_stage(self, inverse: bool) -> Stage {
        if inverse {
            Stage::in_plane([Form::Grid, Form::Degrees], &OUTSIDE_DOMAIN, move |point| self.inverse(point))
        } else {
            Stage::in_plane([Form::Degrees, Form::Grid], &OUTSIDE_DOMAIN, move |point| self.forward(point))
        }
    }
}

/// The scale, false origin, unit and direction between a method's own plane and the grid.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    scale: [f64; 2],
    over_scale: [f64; 2],
    offset: [f64; 2],
}

impl Frame {
    /// `radius` is the metres in one unit of the method's plane, with any scale factor, and `origin` its y at the origin.
    pub fn new(projection: &Projection, radius: f64, origin: f64) -> Self {
        let unit = projection.unit;
        let units = match projection.axes {
            Axes::EastNorth => [unit, unit],
            Axes::WestNorth => [-unit, unit],
            Axes::WestSouth | Axes::SouthWest => [-unit, -unit],
        };
        Self {
            scale: units.map(|unit| radius / unit),
            over_scale: units.map(|unit| unit / radius),
            offset: [
                projection.false_easting / units[0],
                (projection.false_northing - radius * origin) / units[1],
            ],
        }
    }

    /// From the method's plane to the grid.
    #[inline(always)]
    pub fn to_grid(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x * self.scale[0] + self.offset[0], y * self.scale[1] + self.offset[1]]
    }

    /// From the grid to the method's plane.
    #[inline(always)]
    pub fn to_plane(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [(x - self.offset[0]) * self.over_scale[0], (y - self.offset[1]) * self.over_scale[1]]
    }
}
