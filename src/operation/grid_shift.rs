//! A datum shift by a grid of offsets in longitude and latitude, interpolated bilinearly.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::method::OperationMethod;
use super::proj_step::{ProjSteps, inexpressible};
use super::signature::{Coordinates, OnEllipsoid, Side, Signature, Space};
use crate::error::Result;
use crate::grid::{Grid, Purpose};
use crate::kernel::{Cause, Form, Refusal, Stage};
use crate::math::wrap_longitude;

/// For a point that a grid does not cover.
pub(super) static NO_GRID_DATA: Refusal = Refusal::fixed(
    Cause::OutsideArea,
    "is outside the area where the grid has data",
    "A grid is never extrapolated.",
);

/// A grid with two values a node: the offsets east and north, in radians.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GridShift(pub Arc<Grid>);

impl OperationMethod for GridShift {
    fn validate(&self) -> Result<()> {
        self.0.validate(Purpose::Shift)
    }

    fn signature(&self) -> Signature {
        let side = Side::new(Space::Geographic, OnEllipsoid::Unknown);
        Signature::Conversion(side, side)
    }

    fn stages(&self, _: Coordinates, inverse: bool) -> Result<Vec<Stage>> {
        let grid = self.clone();
        let convert = move |point| if inverse { grid.unshift(point) } else { grid.shift(point) };
        Ok(vec![Stage::in_plane([Form::Degrees; 2], &NO_GRID_DATA, convert)])
    }

    fn describe(&self) -> Value {
        json!({"method": "grid_shift", "grid": self.0.describe(), "heights": "unchanged"})
    }

    fn to_proj(&self) -> Result<ProjSteps> {
        Err(inexpressible(
            "a grid that is stored in the value",
            "Give PROJ the grid's file, with +proj=hgridshift.",
        ))
    }

    fn data_bytes(&self) -> usize {
        self.0.bytes()
    }

    fn converts_heights(&self) -> bool {
        false
    }
}

impl GridShift {
    /// Degrees east and north. `reach` is how far off the grid the point may be, in cells.
    fn offset(&self, point: [f64; 2], reach: f64) -> Option<[f64; 2]> {
        let mut sum = [0.0; 2];
        for (weight, node) in
            self.0.cell(point, reach)?.corners(2).into_iter().filter(|(weight, _)| *weight > 1e-9)
        {
            sum = [sum[0] + weight * f64::from(node[0]), sum[1] + weight * f64::from(node[1])];
        }
        (sum[0] + sum[1]).is_finite().then(|| sum.map(f64::to_degrees))
    }

    fn shift(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [east, north] = self.offset(point, Grid::EDGE)?;
        ((point[1] + north).abs() <= 90.0).then(|| [wrap_longitude(point[0] + east), point[1] + north])
    }

    /// The point that `shift` takes to `target`, which may itself lie just off the grid's data.
    fn unshift(&self, target: [f64; 2]) -> Option<[f64; 2]> {
        let (mut point, mut moved) = (target, f64::INFINITY);
        for _ in 0..50 {
            let [east, north] = self.offset(point, Grid::EDGE).or_else(|| self.offset_nearby(point))?;
            let next = [target[0] - east, target[1] - north];
            moved = (next[0] - point[0]).abs() + (next[1] - point[1]).abs();
            point = next;
            if moved < 1e-12 {
                break;
            }
        }
        // On a sub-grid's seam the iteration can hop between two answers; 1e-8° is a millimetre.
        (moved < 1e-8 && self.offset(point, Grid::EDGE).is_some())
            .then(|| [wrap_longitude(point[0]), point[1]])
    }

    /// A rough offset, to get `unshift` onto the data.
    fn offset_nearby(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let corners = self.0.cell(point, 10.0)?.corners(2);
        let (_, node) = corners.into_iter().find(|(_, node)| (node[0] + node[1]).is_finite())?;
        Some([node[0], node[1]].map(|radians| f64::from(radians).to_degrees()))
    }
}
