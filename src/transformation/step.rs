//! The typed, reversible steps that a transformation is made of.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Area, Extent, FitRecord};
use crate::datum::{DatumShift, Helmert};
use crate::ellipsoid::Ellipsoid;
use crate::error::{Result, require_within};
use crate::grid::transdatro::TransDatRo;
use crate::grid::{Grid, Purpose};
use crate::polynomial::Polynomial;
use crate::projection::Projection;
use crate::serial::is_default;

/// Each is written here in its forward direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Operation {
    /// Refuses points outside, and changes nothing.
    Area(Area),
    Extent(Extent),
    /// From longitudes that count from this meridian to Greenwich ones.
    PrimeMeridian(f64),
    /// From longitude and latitude to the grid.
    Projection(Projection),
    /// From longitude, latitude and height to X, Y and Z.
    Geocentric(Ellipsoid),
    /// On X, Y and Z.
    Helmert(Helmert),
    DatumShift(DatumShift),
    GridShift(Arc<Grid>),
    /// From ellipsoidal to levelled heights.
    Geoid(Arc<Grid>),
    /// From Stereo 70 to ETRS89.
    Transdatro(Arc<TransDatRo>),
    /// From Stereo 70 to what its paper calls WGS84.
    Stereo70Coefficients,
    Polynomial(Polynomial),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub operation: Operation,
    #[serde(default, skip_serializing_if = "is_default")]
    pub inverse: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit: Option<Box<FitRecord>>,
}

impl Step {
    pub fn new(operation: Operation) -> Self {
        Self { name: None, operation, inverse: false, fit: None }
    }

    pub fn named(name: &str, operation: Operation) -> Self {
        Self { name: Some(name.to_owned()), ..Self::new(operation) }
    }

    pub fn is_check(&self) -> bool {
        matches!(self.operation, Operation::Area(_) | Operation::Extent(_))
    }

    pub fn reversed(&self) -> Self {
        Self { inverse: !self.inverse && !self.is_check(), ..self.clone() }
    }

    pub fn validate(&self) -> Result<()> {
        if let Some(fit) = &self.fit {
            fit.validate(&self.operation)?;
        }
        match &self.operation {
            Operation::Area(area) => area.validate(),
            Operation::Extent(extent) => extent.validate(),
            Operation::PrimeMeridian(lon) => require_within("a prime meridian", *lon, -180.0..=180.0),
            Operation::Projection(projection) => projection.validate(),
            Operation::Geocentric(ellipsoid) => ellipsoid.validate(),
            Operation::Helmert(helmert) => helmert.validate(),
            Operation::DatumShift(shift) => shift.validate(),
            Operation::GridShift(grid) => grid.validate(Purpose::Shift),
            Operation::Geoid(grid) => grid.validate(Purpose::Geoid),
            Operation::Transdatro(method) => method.validate(),
            Operation::Stereo70Coefficients => Ok(()),
            Operation::Polynomial(polynomial) => polynomial.validate(),
        }
    }
}
