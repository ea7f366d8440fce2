//! Judging points against a fit, from its stored record alone.

use nalgebra::Matrix3;

use super::design::{Design, Equations, LinearModel};
use super::observations::{Observation, ObservationTable, Observations};
use super::scatter::Scatter;
use crate::fit::bounding_box::BoundingBox;
use crate::fit::control_point::Dimensions;
use crate::fit::residual::Residual;
use crate::fit::vector::{difference, squared_length};
use crate::transformation::{FitRecord, Summary};

/// Above this leverage a blunder shows by less than a hundredth of its size.
const UNCHECKED_LEVERAGE: f64 = 0.99;

/// All that is known of one point. [`Residual`] explains the fields that it shares.
pub struct Assessment {
    /// Observed minus computed, along x, y and z, in target units.
    pub miss: [f64; 3],
    distance: f64,
    leverage: f64,
    studentized: Option<f64>,
    outlier: Option<bool>,
    is_unchecked: bool,
    /// The squared distance by which a fit without this point would miss it.
    left_out_squared: Option<f64>,
}

impl Assessment {
    /// The part that is reported, for a point of this form.
    pub fn residual(self, form: Dimensions) -> Residual {
        let Self { miss: [dx, dy, dz], distance, leverage, studentized, outlier, is_unchecked, .. } = self;
        let dz = (form == Dimensions::Xyz).then_some(dz);
        Residual { dx, dy, dz, distance, leverage, studentized, outlier, is_unchecked }
    }
}

/// A fit's record, together with the equations that it was made with.
pub struct Assessor<'a, M> {
    record: &'a FitRecord,
    scatter: Scatter<'a, M>,
}

impl<'a, M: LinearModel> Assessor<'a, M> {
    /// `design` must have the degree, centre and radius that the fit had.
    pub fn new(design: Design<M>, record: &'a FitRecord) -> Self {
        let scatter = Scatter {
            design,
            cofactor_root: &record.cofactor_root,
            sum_of_squares: record.sum_of_squares,
            redundancy: f64::from(record.redundancy),
            rounding_variance: record.rounding_variance,
            significance: record.significance,
        };
        Self { record, scatter }
    }

    /// The cofactor matrix of the position converted from this source point.
    pub fn cofactors_at(&self, from: [f64; 3]) -> Matrix3<f64> {
        self.scatter.cofactors(&self.scatter.design.equations_at(from))
    }

    /// Whether a source point is beyond the control points by over a quarter of their extent.
    pub fn is_far_outside(&self, from: [f64; 3]) -> bool {
        let control = BoundingBox::from_corners(self.record.control);
        control.widened([0.25 * control.longest_side(); 3]).excludes(from)
    }

    /// Judges a point whose source the stored step converts to `computed`.
    pub fn assess(&self, point: &Observation, computed: [f64; 3]) -> Assessment {
        self.assess_with(point, computed, &self.scatter.design.equations_at(point.from))
    }

    #[inline]
    fn assess_with(&self, point: &Observation, computed: [f64; 3], equations: &Equations) -> Assessment {
        let miss = difference(point.to, computed);
        let components = self.scatter.components(equations, miss, point.weight);
        let ratio = self.scatter.ratio_of_any_point(&components, point.weight).filter(|_| point.weight > 0.0);
        // So far out, a high degree is too uncertain to contradict anything, and the test would pass.
        let was_set_aside =
            self.record.set_aside.is_some_and(|count| count > 0) && self.is_far_outside(point.from);
        Assessment {
            miss,
            distance: squared_length(miss).sqrt(),
            leverage: components.mean_leverage(),
            studentized: ratio.map(|ratio| ratio.value.sqrt()),
            outlier: if was_set_aside {
                Some(true)
            } else {
                ratio.map(|ratio| self.scatter.is_outlier(ratio))
            },
            is_unchecked: components.highest_leverage() > UNCHECKED_LEVERAGE,
            left_out_squared: components.left_out_squared(),
        }
    }

    /// The record's summary, completed with the figures that come from the points that were `used`.
    /// Those set aside count as outliers. `convert` is the stored step.
    pub(super) fn summary(
        &self,
        used: Observations<'_, impl ObservationTable>,
        convert: impl Fn([f64; 3]) -> [f64; 3],
    ) -> Summary {
        let mut squared_distances = 0.0;
        let mut largest_distance = 0.0_f64;
        let mut left_out_squares = Some(0.0);
        let mut outliers = self.record.set_aside.unwrap_or(0);
        let mut any_was_tested = false;
        let mut unchecked = 0;

        let mut equations = Equations::default();
        for point in used.iter() {
            self.scatter.design.fill(point.from, &mut equations);
            let assessment = self.assess_with(&point, convert(point.from), &equations);
            squared_distances += assessment.distance * assessment.distance;
            largest_distance = largest_distance.max(assessment.distance);
            left_out_squares = left_out_squares.zip(assessment.left_out_squared).map(|(sum, own)| sum + own);
            outliers += u32::from(assessment.outlier == Some(true));
            any_was_tested |= assessment.outlier.is_some();
            unchecked += u32::from(assessment.is_unchecked);
        }

        // With no redundancy the residuals are 0 whatever the points are, and measure nothing.
        let measured = |value: f64| (self.record.redundancy > 0 && value.is_finite()).then_some(value);
        let root_mean = |sum: f64| measured((sum / used.count() as f64).sqrt());
        Summary {
            rmse: root_mean(squared_distances),
            max_residual: measured(largest_distance),
            loo_rmse: left_out_squares.and_then(root_mean),
            outliers: (any_was_tested || outliers > 0).then_some(outliers),
            unchecked,
            ..self.record.summary.clone()
        }
    }
}
