//! What a fitted step remembers of its control points: statistics, never the points.

use serde::{Deserialize, Serialize};

use super::Operation;
use crate::error::{Error, Result};
use crate::polynomial::{Bounds, MAX_TERMS, term_count};
use crate::serial::{bounded_list, is_default};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    Polynomial,
    Conformal,
    Helmert,
    DatumShift,
}

impl Model {
    pub fn name(self) -> &'static str {
        match self {
            Self::Polynomial => "polynomial",
            Self::Conformal => "conformal",
            Self::Helmert => "helmert",
            Self::DatumShift => "datum_shift",
        }
    }

    pub fn dimensions(self) -> usize {
        if matches!(self, Self::Polynomial | Self::Conformal) { 2 } else { 3 }
    }

    /// The columns of the design matrix. A polynomial's x and y share theirs.
    pub fn columns(self, degree: usize) -> usize {
        match self {
            Self::Polynomial => term_count(degree),
            Self::Conformal => 2 * (degree + 1),
            Self::Helmert | Self::DatumShift => 7,
        }
    }
}

/// With no redundancy there is nothing to measure, and the statistics are `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Summary {
    pub points: u32,
    pub parameters: u32,
    pub rmse: Option<f64>,
    pub max_residual: Option<f64>,
    pub sigma0: Option<f64>,
    pub loo_rmse: Option<f64>,
    pub outliers: Option<u32>,
    pub unchecked: u32,
}

/// A parameter as surveyors quote it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Estimate {
    pub name: String,
    pub value: f64,
    pub standard_deviation: Option<f64>,
    pub unit: String,
}

const MAX_ROOT: usize = MAX_TERMS * (MAX_TERMS + 1) / 2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FitRecord {
    pub model: Model,
    pub summary: Summary,
    /// How many points a robust fit set aside; `None` for a plain fit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub set_aside: Option<u32>,
    /// Whether every height counted as 0, because no control point had both of its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub without_heights: bool,
    /// The chance that a clean point is called an outlier.
    pub significance: f64,
    pub redundancy: u32,
    /// The weighted sum of squared residuals.
    pub squares: f64,
    /// The variance of unit weight that rounding alone would cause.
    pub rounding: f64,
    /// The box of the source points that were used; its middle is the design's origin.
    pub control: Bounds<3>,
    /// R⁻ᵀ of the design's QR factors, its lower triangle by rows. It gives any point's leverage.
    #[serde(deserialize_with = "bounded_list::<_, _, MAX_ROOT>")]
    pub root: Vec<f64>,
    #[serde(default, deserialize_with = "bounded_list::<_, _, 16>", skip_serializing_if = "Vec::is_empty")]
    pub estimates: Vec<Estimate>,
}

impl FitRecord {
    pub fn validate(&self, operation: &Operation) -> Result<()> {
        let columns = match (self.model, operation) {
            (Model::Polynomial | Model::Conformal, Operation::Polynomial(polynomial)) => {
                polynomial.validate()?;
                self.model.columns(polynomial.degree)
            }
            (Model::Helmert, Operation::Helmert(_)) | (Model::DatumShift, Operation::DatumShift(_)) => 7,
            _ => 0,
        };
        let is_sound = columns > 0
            && self.root.len() == columns * (columns + 1) / 2
            && self.root.iter().chain(self.control.iter().flatten()).all(|value| value.is_finite())
            && (0.0..f64::INFINITY).contains(&self.squares)
            && self.rounding > 0.0
            && (0.0..1.0).contains(&self.significance);
        if is_sound { Ok(()) } else { Err(Error::parameter("the statistics of a fit do not match its step")) }
    }
}
