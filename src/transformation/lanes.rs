//! What a program runs on: one point, or a block of points that the compiler turns into vectors.
//! Both do the same arithmetic on each point, so both give the same bits.

use crate::datum::Geodetic;
use crate::normal::Normal;

/// A point between two steps. Degrees and grids use `x` and `y`; a normal or a geocentric point
/// uses `z` too. The height rides along in `h`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub x: f64,
    pub y: f64,
    pub z: f64,
    pub h: f64,
}

impl Position {
    #[inline(always)]
    pub fn xy(self) -> [f64; 2] {
        [self.x, self.y]
    }

    #[inline(always)]
    pub fn xyz(self) -> [f64; 3] {
        [self.x, self.y, self.z]
    }

    #[inline(always)]
    pub fn normal(self) -> Normal {
        Normal { x: self.x, y: self.y, z: self.z }
    }

    #[inline(always)]
    pub fn geodetic(self) -> Geodetic {
        Geodetic { normal: self.normal(), height: self.h }
    }

    #[inline(always)]
    pub fn with_xy(self, [x, y]: [f64; 2]) -> Self {
        Self { x, y, ..self }
    }

    #[inline(always)]
    pub fn with_xyz(self, [x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z, ..self }
    }

    #[inline(always)]
    pub fn with_normal(self, Normal { x, y, z }: Normal) -> Self {
        Self { x, y, z, ..self }
    }
}

impl From<Geodetic> for Position {
    #[inline(always)]
    fn from(Geodetic { normal: Normal { x, y, z }, height }: Geodetic) -> Self {
        Self { x, y, z, h: height }
    }
}

pub trait Lanes {
    /// Whether a kernel may branch to finish a rare point. If not, it reports that point as failed.
    const MAY_BRANCH: bool;

    /// Applies a kernel to every point, and says whether it succeeded for all.
    fn each(&mut self, kernel: impl Fn(Position) -> (Position, bool)) -> bool;
}

impl Lanes for Position {
    const MAY_BRANCH: bool = true;

    #[inline(always)]
    fn each(&mut self, kernel: impl Fn(Position) -> (Position, bool)) -> bool {
        let succeeded;
        (*self, succeeded) = kernel(*self);
        succeeded
    }
}

pub const BLOCK: usize = 16;

#[derive(Default)]
pub struct Block {
    x: [f64; BLOCK],
    y: [f64; BLOCK],
    z: [f64; BLOCK],
    h: [f64; BLOCK],
}

impl Block {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Position {
        Position { x: self.x[lane], y: self.y[lane], z: self.z[lane], h: self.h[lane] }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, p: Position) {
        (self.x[lane], self.y[lane], self.z[lane], self.h[lane]) = (p.x, p.y, p.z, p.h);
    }
}

impl Lanes for Block {
    const MAY_BRANCH: bool = false;

    #[inline(always)]
    fn each(&mut self, kernel: impl Fn(Position) -> (Position, bool)) -> bool {
        // As wide as a double, so that the flags share the vectors' lanes.
        let mut failures = 0u64;
        for lane in 0..BLOCK {
            let (position, succeeded) = kernel(self.get(lane));
            self.set(lane, position);
            failures |= u64::from(!succeeded);
        }
        failures == 0
    }
}
