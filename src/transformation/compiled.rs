//! A transformation that is ready to run.

use std::cell::OnceCell;

use super::compile::Ends;
use super::lanes::{BLOCK, Block, Position};
use super::program::{Mode, Program, Refusal, check_degrees, check_finite, run_block};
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
}

impl Compiled {
    pub fn new(value: Transformation) -> Result<Self> {
        Ok(Self { program: Program::compile(&value, Ends::Degrees)?, value, legs: Default::default() })
    }

    #[inline]
    pub fn leg(&self, inverse: bool) -> Result<&Program> {
        let compile = || match inverse {
            true => Program::compile(&self.value.inverse(), Ends::Normals),
            false => Program::compile(&self.value, Ends::Normals),
        };
        self.legs[usize::from(inverse)].get_or_init(compile).as_ref().map_err(Clone::clone)
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        self.value.steps.iter().map(|step| 4096 + super::describe::grid_bytes(&step.operation)).sum::<usize>()
            + 4096
    }

    pub fn has_geocentric_end(&self) -> bool {
        self.value.from.kind == Space::Geocentric || self.value.to.kind == Space::Geocentric
    }

    #[inline]
    fn mode(&self, has_z: bool, quiet: bool) -> Mode {
        let heights = match self.value.from.height {
            _ if !has_z => Heights::Missing,
            Some(HeightKind::Levelled) => Heights::Levelled,
            _ => Heights::Ellipsoidal,
        };
        Mode { heights, quiet }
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

    /// A geocentric point must come with its z.
    #[inline]
    pub fn apply(&self, point: Xyz, quiet: bool) -> std::result::Result<Xyz, Refusal<'_>> {
        let start = self.enter([point.x, point.y, point.z.unwrap_or(0.0)])?;
        let [x, y, z] = self.leave(self.program.run(start, self.mode(point.z.is_some(), quiet))?);
        Ok(Xyz { x, y, z: (point.z.is_some() || self.value.to.kind == Space::Geocentric).then_some(z) })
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
                let moved = self.apply(point, false).map_err(|reason| (point, reason))?;
                write(vertex, [moved.x, moved.y, moved.z.unwrap_or(0.0)]);
            }
        }
        Ok(())
    }

    /// `None` if the points are too few to pay for a block, or if one needs attention by itself.
    #[inline]
    fn try_block(&self, points: impl ExactSizeIterator<Item = [f64; 3]>, has_z: bool) -> Option<Block> {
        let count = points.len();
        if count < BLOCK / 4 {
            return None;
        }
        let mut block = Block::default();
        for (lane, point) in points.enumerate() {
            block.set(lane, self.enter(point).ok()?);
        }
        (count..BLOCK).for_each(|lane| block.set(lane, block.get(0)));
        run_block(&self.program, &mut block, self.mode(has_z, false)).then_some(block)
    }
}
