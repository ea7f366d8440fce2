//! Each model as linear equations in centred, scaled coordinates.
//!
//! A polynomial has one equation a point with two right-hand sides. A conformal one is complex, so
//! it has two equations. The Helmert is linear in the shift, the scale and scale × rotation, and
//! needs no iteration.

use super::Settings;
use super::points::{Point, Points, bounds, difference, longest_side, middle};
use crate::polynomial::{CassiniUnit, MAX_TERMS, fill_terms};
use crate::transformation::Model;

/// A point's equations, each as its coefficients.
pub type Equations = [[f64; MAX_TERMS]; 3];

#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub model: Model,
    pub degree: usize,
    pub cassini: Option<CassiniUnit>,
    pub centre: [f64; 3],
    pub radius: f64,
    /// Taken off a plane's target coordinates, to keep their digits.
    pub target_centre: [f64; 3],
}

impl Design {
    pub fn at_origin(settings: &Settings) -> Self {
        let Settings { model, degree, cassini, .. } = *settings;
        Self { model, degree, cassini, centre: [0.0; 3], radius: 1.0, target_centre: [0.0; 3] }
    }

    pub fn around(settings: &Settings, points: Points<'_>) -> Self {
        let design = Self::at_origin(settings);
        let sources = bounds(points.iter().map(|point| design.corrected(point.from)));
        Self {
            centre: middle(sources),
            radius: radius_for(longest_side(sources)),
            target_centre: middle(bounds(points.iter().map(|point| point.to))),
            ..design
        }
    }

    pub fn columns(&self) -> usize {
        self.model.columns(self.degree)
    }

    pub fn equations_a_point(&self) -> usize {
        if self.model == Model::Polynomial { 1 } else { self.model.dimensions() }
    }

    pub fn right_sides(&self) -> usize {
        self.model.dimensions() / self.equations_a_point()
    }

    pub fn parameters(&self) -> usize {
        self.columns() * self.right_sides()
    }

    pub fn points_needed(&self) -> usize {
        self.parameters().div_ceil(self.model.dimensions())
    }

    #[inline]
    pub fn corrected(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [self.cassini.map_or(x, |unit| unit.conformal(x)), y, z]
    }

    #[inline]
    pub fn fill(&self, from: [f64; 3], equations: &mut Equations) {
        let [u, v, w] = difference(self.corrected(from), self.centre).map(|offset| offset / self.radius);
        let [first, second, third] = equations;
        match self.model {
            Model::Polynomial => fill_terms(&mut first[..self.columns()], [u, v], 1.0),
            Model::Conformal => {
                let (mut real, mut imaginary) = (1.0, 0.0);
                for k in 0..=self.degree {
                    first[2 * k..][..2].copy_from_slice(&[real, -imaginary]);
                    second[2 * k..][..2].copy_from_slice(&[imaginary, real]);
                    (real, imaginary) = (real * u - imaginary * v, real * v + imaginary * u);
                }
            }
            Model::Helmert | Model::DatumShift => {
                first[..7].copy_from_slice(&[1.0, 0.0, 0.0, u, 0.0, w, -v]);
                second[..7].copy_from_slice(&[0.0, 1.0, 0.0, v, -w, 0.0, u]);
                third[..7].copy_from_slice(&[0.0, 0.0, 1.0, w, v, -u, 0.0]);
            }
        }
    }

    /// What the equations should come to, an axis each.
    #[inline]
    pub fn observed(&self, point: &Point) -> [f64; 3] {
        difference(point.to, if self.model.dimensions() == 2 { self.target_centre } else { point.from })
    }

    /// Observed minus computed. `equations` are the point's own.
    #[inline]
    pub fn residual(&self, point: &Point, equations: &Equations, solution: &[Vec<f64>]) -> [f64; 3] {
        let mut residual = self.observed(point);
        for (axis, value) in residual.iter_mut().enumerate().take(self.model.dimensions()) {
            let (equation, side) = if self.model == Model::Polynomial { (0, axis) } else { (axis, 0) };
            *value -= solution[side].iter().zip(&equations[equation]).map(|(a, b)| a * b).sum::<f64>();
        }
        residual
    }
}

pub fn radius_for(extent: f64) -> f64 {
    if extent > 1e-30 { 0.5 * extent } else { 1.0 }
}
