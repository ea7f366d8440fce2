//! From the ellipsoid to its conformal sphere and back (Karney 2011, section 2), without angles.

use crate::ellipsoid::Ellipsoid;
use crate::math::series;
use crate::normal::Normal;

/// φ − χ = Σ dₖ sin 2kχ. Row k holds dₖ / nᵏ by powers of the third flattening n.
const TO_GEODETIC: [[f64; 6]; 6] = [
    [2.0, -2.0 / 3.0, -2.0, 116.0 / 45.0, 26.0 / 45.0, -2854.0 / 675.0],
    [7.0 / 3.0, -8.0 / 5.0, -227.0 / 45.0, 2704.0 / 315.0, 2323.0 / 945.0, 0.0],
    [56.0 / 15.0, -136.0 / 35.0, -1262.0 / 105.0, 73814.0 / 2835.0, 0.0, 0.0],
    [4279.0 / 630.0, -332.0 / 35.0, -399_572.0 / 14175.0, 0.0, 0.0, 0.0],
    [4174.0 / 315.0, -144_838.0 / 6237.0, 0.0, 0.0, 0.0, 0.0],
    [601_676.0 / 22275.0, 0.0, 0.0, 0.0, 0.0, 0.0],
];

/// Rewrites Σ cₖ sin 2kθ as sin 2θ × P(cos 2θ), and returns P. `table` is laid out as above.
pub fn sine_series(table: &[[f64; 6]; 6], n: f64) -> [f64; 6] {
    let mut power = 1.0;
    let c = table.map(|row| {
        power *= n;
        power * series(n, &row)
    });
    // sin 2kθ / sin 2θ is a Chebyshev polynomial of the second kind.
    [
        c[0] - c[2] + c[4],
        2.0 * c[1] - 4.0 * c[3] + 6.0 * c[5],
        4.0 * c[2] - 12.0 * c[4],
        8.0 * c[3] - 32.0 * c[5],
        16.0 * c[4],
        32.0 * c[5],
    ]
}

#[derive(Clone, Debug)]
pub struct Conformal {
    /// tan χ / tan φ as a series in sin² φ.
    flatten: [f64; 8],
    to_geodetic: [f64; 6],
}

impl Conformal {
    pub fn new(ellipsoid: Ellipsoid) -> Self {
        // With s = sin φ and q = e atanh(e s), cos φ tan χ = s cosh q − sinh q. The power series of
        // exp q follows from (exp q)′ = q′ exp q: its even terms are cosh q, its odd ones sinh q.
        let e2 = ellipsoid.e2();
        let mut exp_q = [1.0; 16];
        for k in 1..exp_q.len() {
            let lower = exp_q[..k].iter().skip((k - 1) % 2).step_by(2);
            exp_q[k] = lower.fold(0.0, |sum, term| (sum + term) * e2) / k as f64;
        }
        Self {
            flatten: std::array::from_fn(|k| exp_q[2 * k] - exp_q[2 * k + 1]),
            to_geodetic: sine_series(&TO_GEODETIC, ellipsoid.third_flattening()),
        }
    }

    /// What replaces a normal's z to make it point, though not with unit length, at the sphere.
    #[inline(always)]
    pub fn sphere_z(&self, z: f64) -> f64 {
        z * series(z * z, &self.flatten)
    }

    /// The normal for a unit vector on the sphere.
    #[inline(always)]
    pub fn geodetic(&self, sphere: Normal) -> Normal {
        let (sin2, cos2) = (sphere.z * sphere.z, sphere.x * sphere.x + sphere.y * sphere.y);
        // φ − χ = δ = ratio × sin χ cos χ. Keeping those factors apart avoids 0/0 at the poles.
        let ratio = 2.0 * series(cos2 - sin2, &self.to_geodetic);
        let delta2 = ratio * ratio * (sin2 * cos2);
        let cos_delta = 1.0 + delta2 * series(delta2, &[-0.5, 1.0 / 24.0, -1.0 / 720.0]);
        let sin_ratio = ratio * series(delta2, &[1.0, -1.0 / 6.0, 1.0 / 120.0]);
        let shrink = cos_delta - sin2 * sin_ratio;
        Normal { x: sphere.x * shrink, y: sphere.y * shrink, z: sphere.z * (cos_delta + cos2 * sin_ratio) }
    }
}
