//! A pair of polynomials in two variables, centred and scaled, with the limits of its use.

use serde::{Deserialize, Serialize};

use crate::ellipsoid::CLARKE_FOOT;
use crate::error::{Error, Result, require_within};
use crate::math::solve_2d;
use crate::serial::bounded_list;

pub const MAX_DEGREE: usize = 5;
pub const MAX_TERMS: usize = term_count(MAX_DEGREE);

pub const fn term_count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The powers of x and y in the order of the terms: 1, x, y, x², xy, y², …
pub fn powers(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|total| (0..=total).map(move |y| (total - y, y)))
}

/// Fills `terms` with their values at (u, v), each times `factor`.
#[inline]
pub fn fill_terms(terms: &mut [f64], [u, v]: [f64; 2], factor: f64) {
    terms[0] = factor;
    let (mut start, mut count) = (0, 1);
    while start + count < terms.len() {
        for k in 0..count {
            terms[start + count + k] = terms[start + k] * u;
        }
        terms[start + 2 * count] = terms[start + count - 1] * v;
        start += count;
        count += 1;
    }
}

pub fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

/// The unit of Cassini coordinates on Clarke 1858.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CassiniUnit {
    #[serde(alias = "feet")]
    Foot,
    #[serde(alias = "meter")]
    Metre,
}

impl CassiniUnit {
    /// The product of the semi-axes, as Gacoki gives them.
    pub fn radius_squared(self) -> f64 {
        let foot = if self == Self::Foot { 1.0 } else { CLARKE_FOOT };
        20_926_348.0 * foot * 20_855_232.837 * foot
    }

    /// Makes an easting conformal (Gacoki, appendix 2).
    pub fn conformal(self, x: f64) -> f64 {
        let ratio = x * x / self.radius_squared();
        x + x * ratio * (1.0 / 6.0 + ratio / 24.0)
    }
}

/// Takes raw coordinates to about -1..1, where high powers stay well conditioned.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scaling {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cassini: Option<CassiniUnit>,
    pub centre: [f64; 2],
    pub radius: f64,
}

impl Scaling {
    #[inline]
    pub fn apply(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let x = self.cassini.map_or(x, |unit| unit.conformal(x));
        [(x - self.centre[0]) / self.radius, (y - self.centre[1]) / self.radius]
    }
}

/// The lowest and the highest corner of a box.
pub type Bounds<const N: usize> = [[f64; N]; 2];

pub fn contains<const N: usize>(bounds: &Bounds<N>, point: [f64; N]) -> bool {
    (0..N).all(|i| bounds[0][i] <= point[i] && point[i] <= bounds[1][i])
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Polynomial {
    pub degree: usize,
    pub scaling: Scaling,
    /// The coefficients of x and of y, in the order of `powers`.
    #[serde(deserialize_with = "bounded_list::<_, _, MAX_TERMS>")]
    pub terms: Vec<[f64; 2]>,
}

impl Polynomial {
    pub fn validate(&self) -> Result<()> {
        if !(1..=MAX_DEGREE).contains(&self.degree) || self.terms.len() != term_count(self.degree) {
            return Err(Error::parameter("a polynomial's coefficients do not match its degree"));
        }
        require_within("a polynomial's radius", self.scaling.radius, 1e-100..=1e100)?;
        let mut numbers = self.terms.iter().flatten().chain(&self.scaling.centre);
        numbers.try_for_each(|&value| require_within("a coefficient", value, -1e100..=1e100))
    }

    /// The value without its constant term, which would round away the last digits.
    fn change(&self, point: [f64; 2]) -> [f64; 2] {
        let mut values = [0.0; MAX_TERMS];
        fill_terms(&mut values[..self.terms.len()], self.scaling.apply(point), 1.0);
        let products = self.terms.iter().zip(values).skip(1).rev();
        products.fold([0.0; 2], |sum, (c, value)| [sum[0] + c[0] * value, sum[1] + c[1] * value])
    }

    pub fn forward(&self, point: [f64; 2]) -> [f64; 2] {
        let [dx, dy] = self.change(point);
        [self.terms[0][0] + dx, self.terms[0][1] + dy]
    }

    /// The true inverse. From the centre, Newton's first step inverts the linear part.
    pub fn inverse(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let Scaling { centre, radius, .. } = self.scaling;
        // The probe must stay far above the spacing of doubles at these coordinates.
        let probe = 1e-5 * radius + 1e-9 * (centre[0].abs() + centre[1].abs());
        solve_2d(|p| Some(self.change(p)), [x - self.terms[0][0], y - self.terms[0][1]], centre, probe)
    }

    /// The coefficients for coordinates that are neither centred nor scaled. For show: at high
    /// degrees they cancel so heavily that they lose millimetres.
    pub fn raw_terms(&self) -> Vec<[f64; 2]> {
        let Scaling { centre, radius, .. } = self.scaling;
        let power = |base: f64, exponent: usize| (0..exponent).fold(1.0, |product, _| product * base);
        let share = |from: usize, to: usize, centre: f64| {
            binomial(from, to) * power(-centre / radius, from - to) / power(radius, to)
        };
        let raw = |(i, j): (usize, usize)| {
            let sources = powers(self.degree).zip(&self.terms).filter(|((m, n), _)| *m >= i && *n >= j);
            sources.fold([0.0; 2], |sum, ((m, n), c)| {
                let factor = share(m, i, centre[0]) * share(n, j, centre[1]);
                [sum[0] + c[0] * factor, sum[1] + c[1] * factor]
            })
        };
        powers(self.degree).map(raw).collect()
    }
}
