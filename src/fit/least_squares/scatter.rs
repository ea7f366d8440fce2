//! Leverage and the outlier test.
//!
//! A point's residual is compared with the scatter of all the other points (it is externally
//! studentized), on all its axes at once. For a clean point the square of that ratio follows an F
//! distribution.

use nalgebra::{Matrix3, Vector3};
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::design::{Design, Equations, LinearModel};
use super::observations::{ObservationTable, Observations};
use super::qr::{cofactor, mixed_cofactor};
use crate::fit::vector::squared_length;

/// The chance that a clean point is called an outlier.
pub const SIGNIFICANCE: f64 = 0.001;
/// A leverage nearer to 1 than this counts as 1: it leaves nothing of the residual but rounding.
const LEVERAGE_TOLERANCE: f64 = 1e-6;

/// The variance of unit weight below which a residual is only the rounding of doubles, taken as
/// 1e-13 of the target coordinates.
pub fn rounding_variance(points: Observations<'_, impl ObservationTable>) -> f64 {
    let sum: f64 = points.iter().map(|point| point.weight * 1e-26 * squared_length(point.to)).sum();
    // It is a divisor, so it must not be 0.
    (sum / points.count() as f64).max(1e-200)
}

/// A point's residual along the axes on which its leverages are independent of each other.
pub struct Components {
    leverages: [f64; 3],
    /// In target units.
    residuals: [f64; 3],
    dimensions: usize,
}

impl Components {
    /// The sum over the axes of `term(residual, leverage)`.
    #[inline]
    fn sum(&self, term: impl Fn(f64, f64) -> f64) -> f64 {
        let axes = self.residuals.into_iter().zip(self.leverages).take(self.dimensions);
        axes.map(|(residual, leverage)| term(residual, leverage)).sum()
    }

    /// On the axis where the fit follows the point most.
    pub fn highest_leverage(&self) -> f64 {
        self.leverages.into_iter().fold(0.0, f64::max)
    }

    /// The mean over the axes. Only a point that the fit did not use can have more than 1.
    pub fn mean_leverage(&self) -> f64 {
        let mean = self.leverages.iter().sum::<f64>() / self.dimensions as f64;
        if mean <= 1.0 + LEVERAGE_TOLERANCE { mean.min(1.0) } else { mean }
    }

    /// Whether the fit could be made without this point.
    fn is_dispensable(&self) -> bool {
        self.highest_leverage() < 1.0 - LEVERAGE_TOLERANCE
    }

    /// The squared distance by which a fit without this point would miss it.
    pub fn left_out_squared(&self) -> Option<f64> {
        let squared_miss = |residual: f64, leverage: f64| {
            let miss = residual / (1.0 - leverage);
            miss * miss
        };
        self.is_dispensable().then(|| self.sum(squared_miss))
    }
}

/// The statistic of the outlier test.
#[derive(Clone, Copy)]
pub struct VarianceRatio {
    /// The variance that one point shows, over that of the others: the studentized residual, squared.
    pub value: f64,
    /// The redundancy of the others.
    degrees_of_freedom: f64,
}

/// What a fit knows of its own scatter.
pub struct Scatter<'a, M> {
    /// The equations that were solved.
    pub design: Design<M>,
    /// R⁻ᵀ, as its lower triangle by rows.
    pub cofactor_root: &'a [f64],
    /// The weighted sum of squared residuals.
    pub sum_of_squares: f64,
    /// The number of observed coordinates, less the number of unknowns.
    pub redundancy: f64,
    /// See [`rounding_variance`].
    pub rounding_variance: f64,
    /// The chance that a clean point is called an outlier.
    pub significance: f64,
}

impl<M: LinearModel> Scatter<'_, M> {
    /// The cofactor matrix of the position that these equations compute.
    #[inline]
    pub fn cofactors(&self, equations: &Equations) -> Matrix3<f64> {
        if M::IS_ISOTROPIC {
            let cofactor = cofactor(self.cofactor_root, &equations[0]);
            let diagonal = Vector3::from_fn(|axis, _| if axis < M::DIMENSIONS { cofactor } else { 0.0 });
            return Matrix3::from_diagonal(&diagonal);
        }
        Matrix3::from_fn(|row, column| {
            mixed_cofactor(self.cofactor_root, &equations[row], &equations[column])
        })
    }

    /// Splits up `miss`, the residual of the point with these equations and this weight.
    #[inline]
    pub fn components(&self, equations: &Equations, miss: [f64; 3], weight: f64) -> Components {
        // The point's own block of the hat matrix. If it is isotropic, any axes will do.
        let hat = self.cofactors(equations) * weight;
        let principal_axes = if M::IS_ISOTROPIC { None } else { hat.try_symmetric_eigen(f64::EPSILON, 1000) };
        let dimensions = M::DIMENSIONS;
        match principal_axes {
            Some(axes) => Components {
                leverages: axes.eigenvalues.into(),
                residuals: axes.eigenvectors.tr_mul(&Vector3::from(miss)).into(),
                dimensions,
            },
            None => Components { leverages: hat.diagonal().into(), residuals: miss, dimensions },
        }
    }

    /// The test statistic of a point that the fit did not use. `None` if there is no redundancy.
    pub fn ratio_of_new_point(&self, components: &Components, weight: f64) -> Option<VarianceRatio> {
        // What the point would add to the sum of squares.
        let own_squares =
            weight * components.sum(|residual, leverage| residual * residual / (1.0 + leverage));
        self.ratio(own_squares, self.sum_of_squares, self.redundancy)
    }

    /// The same for any point. The fit does not remember its points, but it cannot have used one
    /// with a leverage above 1, or with more than the whole sum of squares.
    #[inline]
    pub fn ratio_of_any_point(&self, components: &Components, weight: f64) -> Option<VarianceRatio> {
        let redundancy_number = |leverage: f64| (1.0 - leverage).max(LEVERAGE_TOLERANCE);
        // What leaving the point out would take off the sum of squares.
        let own_squares =
            weight * components.sum(|residual, leverage| residual * residual / redundancy_number(leverage));

        let highest_leverage = components.highest_leverage();
        let rounding = self.rounding_variance / redundancy_number(highest_leverage);
        let exceeds_the_whole =
            own_squares.sqrt() > (1.0 + 1e-6) * self.sum_of_squares.sqrt() + rounding.sqrt();
        if highest_leverage > 1.0 + LEVERAGE_TOLERANCE || exceeds_the_whole {
            return self.ratio_of_new_point(components, weight);
        }
        if !components.is_dispensable() {
            return None;
        }
        self.ratio(own_squares, self.sum_of_squares - own_squares, self.redundancy - M::DIMENSIONS as f64)
    }

    fn ratio(&self, own_squares: f64, others_squares: f64, degrees_of_freedom: f64) -> Option<VarianceRatio> {
        let own_variance = own_squares / M::DIMENSIONS as f64;
        let others_variance = (others_squares / degrees_of_freedom).max(self.rounding_variance);
        let value = own_variance / others_variance;
        (degrees_of_freedom > 0.0 && value.is_finite()).then_some(VarianceRatio { value, degrees_of_freedom })
    }

    /// The F test.
    pub fn is_outlier(&self, VarianceRatio { value, degrees_of_freedom }: VarianceRatio) -> bool {
        // No critical value is below 5, and the distribution is slow to evaluate.
        if value <= 5.0 {
            return false;
        }
        let Ok(distribution) = FisherSnedecor::new(M::DIMENSIONS as f64, degrees_of_freedom) else {
            return false;
        };
        value > 1e12 || distribution.sf(value) < self.significance
    }
}
