//! From ellipsoidal to levelled heights, by a grid of the geoid's heights above the ellipsoid.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::method::OperationMethod;
use super::proj_step::{ProjSteps, inexpressible};
use super::signature::{Coordinates, OnEllipsoid, Side, Signature, Space};
use crate::error::Result;
use crate::grid::{Grid, Purpose};
use crate::kernel::{Cause, Form, Formula, Heights, Lanes, Nature, Position, Refusal, Run, Stage, require};

static NO_GEOID_DATA: Refusal = Refusal::fixed(
    Cause::OutsideArea,
    "is outside the area where the geoid has data",
    "With a NULL height the position alone is converted.",
);

/// A grid with one value a node: the geoid's height above the ellipsoid, in metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Geoid(pub Arc<Grid>);

impl OperationMethod for Geoid {
    fn validate(&self) -> Result<()> {
        self.0.validate(Purpose::Geoid)
    }

    fn signature(&self) -> Signature {
        let side = Side::new(Space::Geographic, OnEllipsoid::Same);
        Signature::Conversion(side, side)
    }

    fn stages(&self, _: Coordinates, inverse: bool) -> Result<Vec<Stage>> {
        let geoid = self.clone();
        let wanted = if inverse { Heights::Ellipsoidal } else { Heights::Levelled };
        Ok(vec![height_stage(Form::Degrees, wanted, move |p| geoid.undulation(p.xy()))])
    }

    fn describe(&self) -> Value {
        json!({"method": "geoid", "grid": self.0.describe()})
    }

    fn to_proj(&self) -> Result<ProjSteps> {
        Err(inexpressible(
            "a grid that is stored in the value",
            "Give PROJ the grid's file, with +proj=vgridshift.",
        ))
    }

    fn data_bytes(&self) -> usize {
        self.0.bytes()
    }

    fn converts_heights(&self) -> bool {
        true
    }
}

impl Geoid {
    /// Corners without data are left out, as PROJ does, so that a geoid reaches its coast.
    fn undulation(&self, point: [f64; 2]) -> Option<f64> {
        let (mut sum, mut weights) = (0.0, 0.0);
        for (weight, node) in
            self.0.cell(point, Grid::EDGE)?.corners(1).into_iter().filter(|(_, node)| !node[0].is_nan())
        {
            sum += weight * f64::from(node[0]);
            weights += weight;
        }
        (weights > 1e-9).then(|| sum / weights)
    }
}

/// Makes heights the `wanted` kind. `undulation` gives a geoid's height above the ellipsoid in
/// metres, at a point in this form.
pub(super) fn height_stage(
    form: Form,
    wanted: Heights,
    undulation: impl Fn(Position) -> Option<f64> + 'static,
) -> Stage {
    Stage::new([form; 2], Nature::Irregular, HeightKernel { wanted, undulation })
}

struct HeightKernel<F> {
    wanted: Heights,
    undulation: F,
}

impl<F: Fn(Position) -> Option<f64> + 'static> Formula for HeightKernel<F> {
    #[inline(always)]
    fn apply<L: Lanes>(&self, lanes: &mut L, run: &mut Run) -> std::result::Result<(), &Refusal> {
        if run.heights == Heights::Missing || run.heights == self.wanted {
            return Ok(());
        }
        run.heights = self.wanted;
        let sign = if self.wanted == Heights::Ellipsoidal { 1.0 } else { -1.0 };
        let all_covered = lanes.each(|p| match (self.undulation)(p) {
            Some(metres) => (Position { height: p.height + sign * metres, ..p }, true),
            None => (p, false),
        });
        require(all_covered, &NO_GEOID_DATA)
    }
}
