//! The circular arc between two survey stations: the minimum curvature method (Sawaryn and
//! Thorogood 2005). Vectors are north, east and down.

use nalgebra::Vector3;

use crate::math::{atan2, sin_cos, sin_cos_degrees};

pub type Vector = Vector3<f64>;

pub fn direction(inclination: f64, azimuth: f64) -> Vector {
    let ((sin, cos), (east, north)) = (sin_cos_degrees(inclination), sin_cos_degrees(azimuth));
    Vector::new(sin * north, sin * east, cos)
}

/// sin x / x.
fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { sin_cos(x).0 / x }
}

pub struct Arc {
    start: Vector,
    end: Vector,
    length: f64,
    /// In radians.
    pub dogleg: f64,
}

impl Arc {
    pub fn new(start: Vector, end: Vector, length: f64) -> Self {
        // An arc cosine would lose half the digits of a small angle.
        Self { start, end, length, dogleg: 2.0 * atan2((end - start).norm(), (end + start).norm()) }
    }

    /// After this share of the length.
    pub fn direction_at(&self, share: f64) -> Vector {
        let weight = |share: f64| share * sinc(share * self.dogleg) / sinc(self.dogleg);
        self.start * weight(1.0 - share) + self.end * weight(share)
    }

    /// The chord from the start. It is parallel to the direction halfway along.
    pub fn offset_at(&self, share: f64) -> Vector {
        self.direction_at(0.5 * share) * (self.length * share * sinc(0.5 * share * self.dogleg))
    }
}
