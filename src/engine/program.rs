//! The exact path: every kernel in turn.

use crate::host::Warning;
use crate::kernel::{
    BLOCK, Block, Checks, Heights, Kernel, Nature, Position, Refusal, Run, Stage, check_degrees, check_finite,
};
use crate::operation::Space;
use crate::transformation::Transformation;

/// A transformation's kernels, from the user's numbers to the result's.
pub struct Program {
    kernels: Vec<Box<dyn Kernel>>,
    natures: Vec<Nature>,
    takes: Space,
    gives: Space,
    /// What a height is, if the point has one.
    given_heights: Heights,
}

impl Program {
    /// Each stage must take what the one before it gives.
    pub fn new(t: &Transformation, stages: Vec<Stage>) -> Self {
        let (kernels, natures) = stages.into_iter().map(|stage| (stage.kernel, stage.nature)).unzip();
        let given_heights =
            if t.from.has_levelled_heights() { Heights::Levelled } else { Heights::Ellipsoidal };
        Self { kernels, natures, takes: t.from.space, gives: t.to.space, given_heights }
    }

    /// Whether it has a datum shift, and nothing that a polynomial could not follow. A tile can
    /// remember only one zone.
    pub fn is_smooth_shift(&self) -> bool {
        let count = |nature: Nature| self.natures.iter().filter(|&own| *own == nature).count();
        count(Nature::DatumShift) > 0 && count(Nature::Irregular) == 0 && count(Nature::Zoned) <= 1
    }

    /// The warning of its area that is only advice, if it has just one.
    pub fn sole_advice(&self) -> Option<&Warning> {
        let mut advice = self
            .natures
            .iter()
            .filter_map(|nature| if let Nature::Advice(warning) = nature { Some(warning) } else { None });
        advice.next().filter(|_| advice.next().is_none())
    }

    /// What the third coordinate of a given point is.
    #[inline(always)]
    pub fn heights(&self, has_z: bool) -> Heights {
        if has_z { self.given_heights } else { Heights::Missing }
    }

    /// Whether the result has a third coordinate even if the point had none.
    #[inline(always)]
    pub fn always_gives_z(&self) -> bool {
        self.gives == Space::Geocentric
    }

    #[inline(always)]
    fn enter(&self, [x, y, z]: [f64; 3]) -> Result<Position, &'static Refusal> {
        match self.takes {
            Space::Geographic => check_degrees(x, y, z)?,
            Space::Geocentric => check_finite(x + y, z, 0.0)?,
            Space::Projected | Space::Plane => check_finite(x, y, z)?,
        }
        Ok(Position { x, y, z, height: z })
    }

    /// The numbers of a point that has come through.
    #[inline(always)]
    pub fn leave(&self, p: Position) -> [f64; 3] {
        [p.x, p.y, if self.gives == Space::Geocentric { p.z } else { p.height }]
    }

    /// Converts one point. A missing third coordinate is 0.
    #[inline(always)]
    pub fn run(&self, point: [f64; 3], run: &mut Run) -> Result<[f64; 3], &Refusal> {
        let mut position = self.enter(point)?;
        for kernel in &self.kernels {
            kernel.point(&mut position, run)?;
        }
        Ok(self.leave(position))
    }

    /// Converts from one to `BLOCK` points at once; `leave` reads each result. `None` if any point
    /// needs attention by itself.
    #[inline]
    pub fn run_block(&self, points: impl ExactSizeIterator<Item = [f64; 3]>, has_z: bool) -> Option<Block> {
        let (count, mut block) = (points.len(), Block::default());
        for (lane, point) in points.enumerate() {
            block.set(lane, self.enter(point).ok()?);
        }
        // Spare lanes repeat a real point, so that they cannot fail by themselves.
        (count..BLOCK).for_each(|lane| block.set(lane, block.get(0)));
        let mut run = Run::new(self.heights(has_z), Checks::Usual);
        self.kernels.iter().all(|kernel| kernel.block(&mut block, &mut run)).then_some(block)
    }
}
