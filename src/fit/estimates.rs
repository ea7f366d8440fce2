//! From the unknowns of the equations to the stored step, and to parameters as surveyors quote them.

use nalgebra::Vector3;

use super::design::Design;
use super::least_squares::times_root;
use crate::datum::{Convention, Helmert};
use crate::math::atan2;
use crate::polynomial::{Polynomial, Scaling, binomial, powers};
use crate::transformation::{Estimate, Model};

const SECONDS_IN_RADIAN: f64 = 648_000.0 / std::f64::consts::PI;

/// A parameter's name, unit and value, and its derivatives by the unknowns.
pub struct Quoted(&'static str, String, f64, Vec<f64>);

impl Quoted {
    pub fn estimate(self, root: &[f64], sigma0: Option<f64>) -> Option<Estimate> {
        let Self(name, unit, value, gradient) = self;
        let cofactor: f64 = times_root(root, &gradient).map(|part| part * part).sum();
        let standard_deviation = sigma0.map(|sigma| sigma * cofactor.sqrt());
        (value + cofactor).is_finite().then(|| Estimate {
            name: name.to_owned(),
            value,
            standard_deviation,
            unit,
        })
    }
}

pub fn polynomial(design: &Design, solution: &[Vec<f64>]) -> Polynomial {
    let term = |(index, (i, j)): (usize, (usize, usize))| {
        if design.model == Model::Polynomial {
            return [solution[0][index], solution[1][index]];
        }
        // The share of uⁱ vʲ in (a + ib)(u + iv)ⁱ⁺ʲ: each power of v is a quarter turn.
        let (a, b) = (solution[0][2 * (i + j)], solution[0][2 * (i + j) + 1]);
        [[a, b], [-b, a], [-a, -b], [b, -a]][j % 4].map(|part| part * binomial(i + j, j))
    };
    let mut terms: Vec<_> = powers(design.degree).enumerate().map(term).collect();
    terms[0] = [0, 1].map(|axis| terms[0][axis] + design.target_centre[axis]);
    let scaling = Scaling {
        cassini: design.cassini,
        centre: [design.centre[0], design.centre[1]],
        radius: design.radius,
    };
    Polynomial { degree: design.degree, scaling, terms }
}

/// The four-parameter Helmert. At a higher degree, its rotation and scale at the centre.
pub fn quoted_conformal(design: &Design, unknowns: &[f64]) -> Vec<Quoted> {
    let (a, b, radius) = (unknowns[2], unknowns[3], design.radius);
    let (length, [u, v, _]) = (libm::hypot(a, b), design.centre.map(|c| c / radius));
    let linear = |by_a: f64, by_b: f64, factor: f64| vec![0.0, 0.0, by_a * factor, by_b * factor];
    let [x, y] = [0, 1].map(|axis| unknowns[axis] + design.target_centre[axis]);
    let quoted = [
        Quoted("tx", "target unit".into(), x - a * u + b * v, vec![1.0, 0.0, -u, v]),
        Quoted("ty", "target unit".into(), y - a * v - b * u, vec![0.0, 1.0, -v, -u]),
        Quoted(
            "rotation",
            "arc second, counter-clockwise".into(),
            atan2(b, a) * SECONDS_IN_RADIAN,
            linear(-b, a, SECONDS_IN_RADIAN / (length * length)),
        ),
        Quoted("scale", "factor".into(), length / radius, linear(a, b, 1.0 / (length * radius))),
        Quoted(
            "scale_ppm",
            "ppm".into(),
            (length / radius - 1.0) * 1e6,
            linear(a, b, 1e6 / (length * radius)),
        ),
    ];
    quoted.into_iter().skip(if design.degree == 1 { 0 } else { 2 }).collect()
}

/// About the Earth's centre, as parameters are published.
pub fn helmert(design: &Design, unknowns: &[f64], convention: Convention) -> (Helmert, Vec<Quoted>) {
    let radius = design.radius;
    let (scale, turn) = (unknowns[3] / radius, Vector3::from_column_slice(&unknowns[4..]) / radius);
    let sign = if convention == Convention::CoordinateFrame { -1.0 } else { 1.0 };
    let to_seconds = sign * SECONDS_IN_RADIAN / (1.0 + scale);
    // The translation is what the equations give for the origin.
    let mut at_origin = super::design::Equations::default();
    design.fill([0.0; 3], &mut at_origin);
    let unit_vector = |index: usize, size: f64| (0..7).map(|k| if k == index { size } else { 0.0 }).collect();
    let translations = ["tx", "ty", "tz"].into_iter().zip(at_origin).map(|(name, equation)| {
        Quoted(
            name,
            "metre".into(),
            equation.iter().zip(unknowns).map(|(a, b)| a * b).sum(),
            equation[..7].to_vec(),
        )
    });
    let rotations = ["rx", "ry", "rz"].into_iter().enumerate().map(|(axis, name)| {
        Quoted(
            name,
            format!("arc second, {}", convention.name()),
            turn[axis] * to_seconds,
            unit_vector(4 + axis, to_seconds / radius),
        )
    });
    let scale = Quoted("scale_ppm", "ppm".into(), scale * 1e6, unit_vector(3, 1e6 / radius));
    let quoted: Vec<_> = translations.chain(rotations).chain([scale]).collect();
    (Helmert::new(std::array::from_fn(|index| quoted[index].2), Some(convention)), quoted)
}
