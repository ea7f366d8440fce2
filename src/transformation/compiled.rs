//! A transformation that is ready to run.

use std::cell::OnceCell;

use super::compile::Ends;
use super::lanes::{BLOCK, Block, Position};
use super::program::{Checks, Mode, Program, Refusal, check_degrees, check_finite, run_block};
use super::tiles::{Exact, Piece, Tiles};
use super::{HeightKind, Space, Transformation};
use crate::datum::Heights;
use crate::error::Result;
use crate::host::check_interrupts_at;

/// x is east. z is the height, or the third geocentric coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Xyz {
    pub x: f64,
    pub y: f64,
    pub z: Option<f64>,
}

pub struct Compiled {
    pub value: Transformation,
    program: Program,
    /// Forward and back with normals at the ends, for the named conversions.
    legs: [OnceCell<Result<Program>>; 2],
    /// Without and with heights, where tiles pay.
    tiles: Option<[OnceCell<Box<Tiles>>; 2]>,
}

/// The exact path, with or without heights.
struct Untiled<'a>(&'a Compiled, bool);

impl Untiled<'_> {
    fn run(&self, point: [f64; 3], checks: Checks) -> Option<[f64; 3]> {
        self.0.run(point, self.1, checks).ok()
    }
}

impl Exact for Untiled<'_> {
    fn piece(&self, point: [f64; 3]) -> Option<Piece> {
        Piece::found_by(|checks| self.run(point, checks).map(|_| 0))
    }

    fn unchecked(&self, point: [f64; 3], _: u8) -> Option<[f64; 3]> {
        self.run(point, Checks::Ignored)
    }
}

impl Compiled {
    pub fn new(value: Transformation) -> Result<Self> {
        let program = Program::compile(&value, Ends::Degrees)?;
        let pays = program.is_smooth_shift()
            && value.from.projection.or(value.to.projection).is_some()
            && value.from.height != Some(HeightKind::Levelled)
            && value.area().is_some_and(|area| area.is_regional(Tiles::WIDEST_DEGREES));
        Ok(Self { program, value, legs: Default::default(), tiles: pays.then(Default::default) })
    }

    #[inline]
    pub fn leg(&self, inverse: bool) -> Result<&Program> {
        let compile = || match inverse {
            true => Program::compile(&self.value.inverse(), Ends::Normals),
            false => Program::compile(&self.value, Ends::Normals),
        };
        self.legs[usize::from(inverse)].get_or_init(compile).as_ref().map_err(Clone::clone)
    }

    /// Roughly the memory that it holds, with a few tiles.
    pub fn bytes(&self) -> usize {
        self.value.steps.iter().map(|step| 4096 + super::describe::grid_bytes(&step.operation)).sum::<usize>()
            + (32 << 10)
    }

    pub fn is_smooth_shift(&self) -> bool {
        self.program.is_smooth_shift()
    }

    pub fn has_geocentric_end(&self) -> bool {
        self.value.from.kind == Space::Geocentric || self.value.to.kind == Space::Geocentric
    }

    #[inline]
    fn mode(&self, has_z: bool, checks: Checks) -> Mode {
        let heights = match self.value.from.height {
            _ if !has_z => Heights::Missing,
            Some(HeightKind::Levelled) => Heights::Levelled,
            _ => Heights::Ellipsoidal,
        };
        Mode { heights, checks }
    }

    #[inline(always)]
    fn enter(&self, [x, y, z]: [f64; 3]) -> std::result::Result<Position, Refusal<'static>> {
        match self.value.from.kind {
            Space::Geographic => check_degrees(x, y, z)?,
            Space::Geocentric => check_finite(x + y, z, 0.0)?,
            Space::Projected | Space::Plane => check_finite(x, y, z)?,
        }
        Ok(Position { x, y, z, h: z })
    }

    #[inline(always)]
    fn leave(&self, p: Position) -> [f64; 3] {
        [p.x, p.y, if self.value.to.kind == Space::Geocentric { p.z } else { p.h }]
    }

    fn run(
        &self,
        point: [f64; 3],
        has_z: bool,
        checks: Checks,
    ) -> std::result::Result<[f64; 3], Refusal<'_>> {
        Ok(self.leave(self.program.run(self.enter(point)?, self.mode(has_z, checks))?))
    }

    #[inline(always)]
    fn by_tile(&self, point: [f64; 3], has_z: bool, checks: Checks) -> Option<[f64; 3]> {
        let units =
            || [&self.value.from, &self.value.to].map(|end| end.projection.map(|projection| projection.unit));
        let tiles = self.tiles.as_ref().filter(|_| checks == Checks::Usual)?;
        let (moved, piece) = tiles[usize::from(has_z)]
            .get_or_init(|| Box::new(Tiles::new(units(), has_z)))
            .convert(point, &Untiled(self, has_z))?;
        if piece.is_advised {
            self.program.advise();
        }
        Some(moved)
    }

    /// A geocentric point must come with its z. A trial run always takes the exact path.
    #[inline(always)]
    pub fn apply(&self, point: Xyz, checks: Checks) -> std::result::Result<Xyz, Refusal<'_>> {
        let (given, has_z) = ([point.x, point.y, point.z.unwrap_or(0.0)], point.z.is_some());
        let [x, y, z] = match self.by_tile(given, has_z, checks) {
            Some(moved) => moved,
            None => self.run(given, has_z, checks)?,
        };
        Ok(Xyz { x, y, z: (has_z || self.value.to.kind == Space::Geocentric).then_some(z) })
    }

    /// Converts vertices in place, with the bits that `apply` gives. Each is `stride` numbers: x, y,
    /// z if `has_z`, and others that are left alone. A failure comes with its point.
    pub fn apply_all(
        &self,
        vertices: &mut [f64],
        stride: usize,
        has_z: bool,
    ) -> std::result::Result<(), (Xyz, Refusal<'_>)> {
        let read = |vertex: &[f64]| [vertex[0], vertex[1], if has_z { vertex[2] } else { 0.0 }];
        let write = |vertex: &mut [f64], [x, y, z]: [f64; 3]| {
            (vertex[0], vertex[1]) = (x, y);
            if has_z {
                vertex[2] = z;
            }
        };
        for (turn, chunk) in vertices.chunks_mut(BLOCK * stride).enumerate() {
            check_interrupts_at(turn + 1);
            if let Some(block) = self.try_block(chunk.chunks_exact(stride).map(read), has_z) {
                let vertices = chunk.chunks_exact_mut(stride).enumerate();
                vertices.for_each(|(lane, vertex)| write(vertex, self.leave(block.get(lane))));
                continue;
            }
            for vertex in chunk.chunks_exact_mut(stride) {
                let [x, y, z] = read(vertex);
                let point = Xyz { x, y, z: has_z.then_some(z) };
                let moved = self.apply(point, Checks::Usual).map_err(|reason| (point, reason))?;
                write(vertex, [moved.x, moved.y, moved.z.unwrap_or(0.0)]);
            }
        }
        Ok(())
    }

    /// `None` if a block would not pay, or if a point needs attention by itself.
    #[inline]
    fn try_block(&self, points: impl ExactSizeIterator<Item = [f64; 3]>, has_z: bool) -> Option<Block> {
        let count = points.len();
        if count < BLOCK / 4 || self.tiles.is_some() {
            return None;
        }
        let mut block = Block::default();
        for (lane, point) in points.enumerate() {
            block.set(lane, self.enter(point).ok()?);
        }
        (count..BLOCK).for_each(|lane| block.set(lane, block.get(0)));
        run_block(&self.program, &mut block, self.mode(has_z, Checks::Usual)).then_some(block)
    }
}
