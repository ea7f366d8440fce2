//! Residuals, leverage and the outlier test.
//!
//! A point's residual is compared with the scatter of all the other points (it is externally
//! studentized), on all its axes at once. For a clean point the square of that ratio follows an F
//! distribution.

use nalgebra::{Matrix3, Vector3};
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::design::{Design, Equations, radius_for};
use super::least_squares::times_root;
use super::points::{Point, cartesian, difference, longest_side, middle, squared_length};
use crate::crs::refusal::xyz_error;
use crate::datum::Affine;
use crate::error::{Error, Result};
use crate::host;
use crate::normal::Normal;
use crate::polynomial::{MAX_TERMS, Polynomial};
use crate::transformation::{FitRecord, Model, Operation, Transformation, check_degrees, check_finite};

pub const SIGNIFICANCE: f64 = 0.001;
/// Above this leverage a blunder shows by less than a hundredth of its size.
pub const UNCHECKED: f64 = 0.99;
/// Nearer to 1 than this, a leverage leaves nothing of the residual but rounding.
const NO_FREEDOM: f64 = 1e-6;

/// What a fit knows of its own scatter.
pub struct Scatter<'a> {
    pub design: Design,
    pub root: &'a [f64],
    pub squares: f64,
    pub redundancy: f64,
    pub rounding: f64,
    pub significance: f64,
}

/// A residual along the axes in which the point's leverages are independent.
pub struct Components {
    leverages: [f64; 3],
    residuals: [f64; 3],
    dimensions: usize,
}

impl Components {
    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.leverages.into_iter().zip(self.residuals).take(self.dimensions)
    }

    pub fn highest_leverage(&self) -> f64 {
        self.leverages.into_iter().fold(0.0, f64::max)
    }

    /// The squared distance by which a fit without this point would miss it.
    pub fn left_out_squared(&self) -> Option<f64> {
        let squares = self.pairs().map(|(h, e)| (e / (1.0 - h)) * (e / (1.0 - h)));
        (self.highest_leverage() < 1.0 - NO_FREEDOM).then(|| squares.sum())
    }
}

impl Scatter<'_> {
    fn dimensions(&self) -> usize {
        self.design.model.dimensions()
    }

    /// The cofactors of a converted point. In a plane they are one number times the identity.
    #[inline]
    fn cofactors(&self, equations: &Equations) -> Matrix3<f64> {
        if self.dimensions() == 2 {
            let cofactor = times_root(self.root, &equations[0]).map(|value| value * value).sum();
            return Matrix3::from_diagonal(&Vector3::new(cofactor, cofactor, 0.0));
        }
        let product = |i: usize, j: usize| {
            times_root(self.root, &equations[i])
                .zip(times_root(self.root, &equations[j]))
                .map(|(a, b)| a * b)
                .sum()
        };
        Matrix3::from_fn(product)
    }

    #[inline]
    pub fn components(&self, equations: &Equations, residual: [f64; 3], weight: f64) -> Components {
        let (hat, dimensions) = (self.cofactors(equations) * weight, self.dimensions());
        match (dimensions == 3).then(|| hat.try_symmetric_eigen(f64::EPSILON, 1000)).flatten() {
            Some(axes) => Components {
                leverages: axes.eigenvalues.into(),
                residuals: axes.eigenvectors.tr_mul(&Vector3::from(residual)).into(),
                dimensions,
            },
            None => Components { leverages: hat.diagonal().into(), residuals: residual, dimensions },
        }
    }

    /// The F ratio and its degrees of freedom, for a point that the fit did not use.
    pub fn ratio_outside(&self, components: &Components, weight: f64) -> Option<(f64, f64)> {
        let share = weight * components.pairs().map(|(h, e)| e * e / (1.0 + h)).sum::<f64>();
        self.ratio(share, self.squares, self.redundancy)
    }

    /// The same for any point. The fit does not remember its points, but it cannot have used one
    /// with a leverage above 1, or with more than the whole sum of squares.
    #[inline]
    pub fn ratio_of(&self, components: &Components, weight: f64) -> Option<(f64, f64)> {
        let share = weight * components.pairs().map(|(h, e)| e * e / (1.0 - h).max(NO_FREEDOM)).sum::<f64>();
        let highest = components.highest_leverage();
        let slack = self.rounding / (1.0 - highest).max(NO_FREEDOM);
        if highest > 1.0 + NO_FREEDOM || share.sqrt() > (1.0 + 1e-6) * self.squares.sqrt() + slack.sqrt() {
            return self.ratio_outside(components, weight);
        }
        self.ratio(share, self.squares - share, self.redundancy - self.dimensions() as f64)
            .filter(|_| highest < 1.0 - NO_FREEDOM)
    }

    fn ratio(&self, share: f64, others: f64, freedom: f64) -> Option<(f64, f64)> {
        let ratio = share / self.dimensions() as f64 / (others / freedom).max(self.rounding);
        (freedom > 0.0 && ratio.is_finite()).then_some((ratio, freedom))
    }

    pub fn is_outlier(&self, (ratio, freedom): (f64, f64)) -> bool {
        // No critical value is below 5, and the distribution is slow to evaluate.
        ratio > 5.0
            && FisherSnedecor::new(self.dimensions() as f64, freedom)
                .is_ok_and(|f| ratio > 1e12 || f.sf(ratio) < self.significance)
    }
}

pub struct Residual {
    /// Observed minus computed. For a datum shift, metres east, north and up.
    pub vector: [f64; 3],
    pub distance: f64,
    /// The mean over the axes.
    pub leverage: f64,
    pub studentized: Option<f64>,
    pub outlier: Option<bool>,
    pub is_unchecked: bool,
    pub left_out_squared: Option<f64>,
}

enum Mapping<'a> {
    Plane(&'a Polynomial),
    Space(Affine),
}

/// A fitted step, ready for questions about points.
pub struct Fitted<'a> {
    pub record: &'a FitRecord,
    operation: &'a Operation,
    mapping: Mapping<'a>,
    scatter: Scatter<'a>,
}

fn not_a_fit(t: &Transformation) -> Error {
    Error::parameter(format!("{} is not a fit", t.title()))
        .hint("Pass the result of fit_polynomial(), fit_conformal() or another fit.")
}

/// Of a fit, its inverse, or a chain with one fit in it.
pub fn summary_of(t: &Transformation) -> Result<&FitRecord> {
    match t.steps.iter().filter_map(|step| step.fit.as_deref()).collect::<Vec<_>>()[..] {
        [record] => Ok(record),
        [] => Err(not_a_fit(t)),
        _ => Err(Error::parameter(format!("{} holds more than one fit", t.title()))
            .hint("describe() shows the statistics of each.")),
    }
}

impl<'a> Fitted<'a> {
    pub fn of(t: &'a Transformation) -> Result<Self> {
        let record = summary_of(t)?;
        let step = t.sole_step().filter(|step| !step.inverse).ok_or_else(|| {
            Error::parameter(format!("{} is an inverse or a chain, not the fit itself", t.title()))
                .hint("Pass the fit as it was made, with coordinates as its control points had them.")
        })?;
        Self::new(&step.operation, record).ok_or_else(|| not_a_fit(t))
    }

    pub(super) fn new(operation: &'a Operation, record: &'a FitRecord) -> Option<Self> {
        let (centre, radius) = (middle(record.control), radius_for(longest_side(record.control)));
        let spatial =
            Design { model: record.model, degree: 1, cassini: None, centre, radius, target_centre: [0.0; 3] };
        let (mapping, design) = match operation {
            Operation::Polynomial(p) => {
                let (centre, radius) = ([p.scaling.centre[0], p.scaling.centre[1], 0.0], p.scaling.radius);
                (
                    Mapping::Plane(p),
                    Design { degree: p.degree, cassini: p.scaling.cassini, centre, radius, ..spatial },
                )
            }
            Operation::Helmert(helmert) => (Mapping::Space(helmert.affine()), spatial),
            Operation::DatumShift(shift) => (Mapping::Space(shift.helmert.affine()), spatial),
            _ => return None,
        };
        let FitRecord { squares, rounding, significance, .. } = *record;
        let scatter = Scatter {
            design,
            root: &record.root,
            squares,
            redundancy: f64::from(record.redundancy),
            rounding,
            significance,
        };
        Some(Self { record, operation, mapping, scatter })
    }

    pub fn polynomial(&self) -> Result<&'a Polynomial> {
        match self.mapping {
            Mapping::Plane(polynomial) => Ok(polynomial),
            Mapping::Space(_) => Err(Error::parameter("this fit is not a polynomial")
                .hint("describe() shows its seven parameters.")),
        }
    }

    /// Refuses points of the wrong dimension. A datum shift's heights may be left out.
    pub fn check_form(&self, has_z: bool) -> Result<()> {
        match (self.record.model, has_z) {
            (Model::Polynomial | Model::Conformal, true) => {
                Err(Error::parameter("this fit is in a plane").hint("Leave z out."))
            }
            (Model::Helmert, false) => {
                Err(Error::parameter("this fit is in three dimensions").hint("Give z too."))
            }
            _ => Ok(()),
        }
    }

    fn equations(&self, from: [f64; 3]) -> Equations {
        let mut equations = [[0.0; MAX_TERMS]; 3];
        self.scatter.design.fill(from, &mut equations);
        equations
    }

    /// By more than a quarter of the control points' extent.
    fn is_far_outside(&self, from: [f64; 3]) -> bool {
        let ([low, high], reach) = (self.record.control, 0.25 * longest_side(self.record.control));
        (0..3).any(|i| from[i] < low[i] - reach || from[i] > high[i] + reach)
    }

    /// For a point in the fit's own plane or geocentric coordinates.
    #[inline]
    pub(super) fn judge(&self, point: &Point, equations: &mut Equations) -> Residual {
        let computed = match self.mapping {
            Mapping::Plane(polynomial) => {
                let [x, y] = polynomial.forward([point.from[0], point.from[1]]);
                [x, y, 0.0]
            }
            Mapping::Space(affine) => affine.apply(point.from),
        };
        let vector = difference(point.to, computed);
        self.scatter.design.fill(point.from, equations);
        let components = self.scatter.components(equations, vector, point.weight);
        let ratio = self.scatter.ratio_of(&components, point.weight).filter(|_| point.weight > 0.0);
        // So far out, a high degree is too uncertain to contradict anything.
        let was_set_aside =
            self.record.set_aside.is_some_and(|count| count > 0) && self.is_far_outside(point.from);
        let leverage = components.leverages.iter().sum::<f64>() / components.dimensions as f64;
        Residual {
            vector,
            distance: squared_length(vector).sqrt(),
            leverage: if leverage <= 1.0 + NO_FREEDOM { leverage.min(1.0) } else { leverage },
            studentized: ratio.map(|(ratio, _)| ratio.sqrt()),
            outlier: if was_set_aside {
                Some(true)
            } else {
                ratio.map(|ratio| self.scatter.is_outlier(ratio))
            },
            is_unchecked: components.highest_leverage() > UNCHECKED,
            left_out_squared: components.left_out_squared(),
        }
    }

    /// For a point as the user has it, checked by `check_row`. A datum shift takes longitude,
    /// latitude and height; without heights only the horizontal part is judged.
    pub fn residual(&self, given: &Point, has_heights: bool) -> Result<Residual> {
        let equations = &mut Equations::default();
        let residual = match (self.operation, &self.mapping) {
            (Operation::DatumShift(shift), Mapping::Space(affine)) => {
                let uses_heights = has_heights && !self.record.without_heights;
                let place = |[lon, lat, h]: [f64; 3], ellipsoid| {
                    cartesian([lon, lat, if uses_heights { h } else { 0.0 }], ellipsoid)
                };
                let (from, mut to) = (place(given.from, shift.source), place(given.to, shift.target));
                let axes = Matrix3::from(Normal::from_degrees(given.to[0], given.to[1]).local_axes());
                if !uses_heights && !self.record.without_heights {
                    let up = axes.column(2);
                    to = (Vector3::from(to)
                        - up * up.dot(&Vector3::from(difference(to, affine.apply(from)))))
                    .into();
                }
                if self.is_far_outside(from)
                    && !self
                        .is_far_outside(place([given.from[1], given.from[0], given.from[2]], shift.source))
                {
                    host::warn("a point looks swapped", "Here x is the longitude, and comes first.");
                }
                let residual = self.judge(&Point { from, to, ..*given }, equations);
                Residual { vector: axes.tr_mul(&Vector3::from(residual.vector)).into(), ..residual }
            }
            _ => self.judge(given, equations),
        };
        if (residual.distance + residual.leverage).is_finite() { Ok(residual) } else { Err(too_far()) }
    }

    /// The standard error of the converted position. For a datum shift it is horizontal, unless
    /// there is a height.
    pub fn prediction_error(&self, [x, y]: [f64; 2], z: Option<f64>) -> Result<Option<f64>> {
        let given = [x, y, z.unwrap_or(0.0)];
        let checked = if self.record.model == Model::DatumShift {
            check_degrees(x, y, given[2])
        } else {
            check_finite(x + y, given[2], 0.0)
        };
        checked.map_err(|reason| xyz_error([x, y], z, reason))?;
        let variance = match self.operation {
            Operation::DatumShift(shift) => {
                let cofactors = self.scatter.cofactors(&self.equations(cartesian(given, shift.source)));
                let up = Vector3::from(Normal::from_degrees(x, y).local_axes()[2]);
                cofactors.trace() - if z.is_some() { 0.0 } else { up.dot(&(cofactors * up)) }
            }
            _ => self.scatter.cofactors(&self.equations(given)).trace(),
        };
        let error = self.record.summary.sigma0.map(|sigma| sigma * variance.max(0.0).sqrt());
        if error.is_none_or(f64::is_finite) && !variance.is_nan() { Ok(error) } else { Err(too_far()) }
    }
}

fn too_far() -> Error {
    Error::point("the point is too far from the control points for the fit to be evaluated")
}
