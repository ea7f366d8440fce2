//! What a kernel runs on: one point, or a block of points that the compiler turns into vectors.
//! Both do the same arithmetic on each point, so both give the same bits.

use super::position::Position;

/// One point or several, each in a *lane* of the processor's vector registers.
pub trait Lanes: Copy {
    /// Whether a kernel may branch to finish a rare point. If not, it reports that point as failed,
    /// and the engine runs it again by itself.
    const MAY_BRANCH: bool;

    /// Applies `formula` to every point, and says whether it succeeded for all.
    ///
    /// Mark the closure `#[inline(always)]`: only then does it get vector instructions.
    fn each(&mut self, formula: impl FnMut(Position) -> (Position, bool)) -> bool;
}

impl Lanes for Position {
    const MAY_BRANCH: bool = true;

    #[inline(always)]
    fn each(&mut self, mut formula: impl FnMut(Position) -> (Position, bool)) -> bool {
        let succeeded;
        (*self, succeeded) = formula(*self);
        succeeded
    }
}

/// How many points a `Block` holds.
pub const BLOCK: usize = 16;

/// Points stored coordinate by coordinate, as vector instructions want them.
#[derive(Clone, Copy, Default)]
pub struct Block {
    x: [f64; BLOCK],
    y: [f64; BLOCK],
    z: [f64; BLOCK],
    height: [f64; BLOCK],
}

impl Block {
    /// The point in one lane.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Position {
        Position { x: self.x[lane], y: self.y[lane], z: self.z[lane], height: self.height[lane] }
    }

    /// Replaces the point in one lane.
    #[inline(always)]
    pub fn set(&mut self, lane: usize, p: Position) {
        (self.x[lane], self.y[lane], self.z[lane], self.height[lane]) = (p.x, p.y, p.z, p.height);
    }
}

impl Lanes for Block {
    const MAY_BRANCH: bool = false;

    #[inline(always)]
    fn each(&mut self, mut formula: impl FnMut(Position) -> (Position, bool)) -> bool {
        // As wide as a double, so that the flags share the vectors' lanes.
        let mut failures = 0u64;
        for lane in 0..BLOCK {
            let (position, succeeded) = formula(self.get(lane));
            self.set(lane, position);
            failures |= u64::from(!succeeded);
        }
        failures == 0
    }
}
