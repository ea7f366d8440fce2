//! A transformation that is ready to run. Every conversion in geodesy goes through here.

use std::cell::OnceCell;

use super::compile::{Adviser, compile};
use super::point::{Converted, Xyz};
use super::program::Program;
use super::tiles::{Tiles, WIDEST_DEGREES};
use super::watch::Watch;
use crate::error::Result;
use crate::host::{Warning, check_interrupts};
use crate::kernel::{BLOCK, Checks, Heights, Refusal, Run};
use crate::operation::Space;
use crate::transformation::{End, Transformation};

/// A value with its kernels.
pub struct Compiled {
    /// For points without and with a height. `None` if tiles would not be quicker.
    tiles: Option<[OnceCell<Box<Tiles>>; 2]>,
    program: Program,
    watch: Option<Watch>,
    value: Transformation,
}

impl Compiled {
    /// Works out the constants of every step.
    pub fn new(value: Transformation) -> Result<Self> {
        Self::advised(value, |_, _| None)
    }

    /// The same, with whatever stages the adviser adds.
    pub fn advised(value: Transformation, adviser: Adviser) -> Result<Self> {
        let program = compile(&value, adviser)?;
        let has_grid_end = value.from.space == Space::Projected || value.to.space == Space::Projected;
        let is_regional = value.area().is_some_and(|area| area.is_regional(WIDEST_DEGREES));
        let tiles_are_quicker = program.is_smooth_shift() && has_grid_end && is_regional;
        Ok(Self { tiles: tiles_are_quicker.then(Default::default), program, watch: None, value })
    }

    /// The same, showing `watch` each point that it converts.
    pub fn watched(self, watch: Option<Watch>) -> Self {
        Self { watch, ..self }
    }

    /// What it was compiled from.
    #[inline(always)]
    pub fn value(&self) -> &Transformation {
        &self.value
    }

    /// The point with these coordinates. `None` if it lacks one: a geocentric z is a coordinate
    /// like the other two, while a height may be missing.
    #[inline(always)]
    pub fn complete_point(&self, x: f64, y: f64, z: Option<f64>) -> Option<Xyz> {
        (z.is_some() || self.value.from.space != Space::Geocentric).then_some(Xyz { x, y, z })
    }

    /// Converts one complete point.
    #[inline(always)]
    pub fn convert(&self, point: Xyz) -> std::result::Result<Converted, &Refusal> {
        let converted = match self.through_tile(point) {
            Some(converted) => converted,
            None => self.exactly(point, Checks::Usual)?,
        };
        self.show(point);
        Ok(converted)
    }

    #[inline(always)]
    fn show(&self, point: Xyz) {
        if let Some(watch) = &self.watch {
            watch.see(point);
        }
    }

    /// As `convert`, but with no warning and no tile. For finding out what would happen.
    pub fn try_quietly(&self, point: Xyz) -> std::result::Result<Converted, &Refusal> {
        self.exactly(point, Checks::Quiet)
    }

    #[inline(always)]
    fn exactly(&self, given: Xyz, checks: Checks) -> std::result::Result<Converted, &Refusal> {
        let mut run = Run::new(self.program.heights(given.z.is_some()), checks);
        let [x, y, z] = self.program.run([given.x, given.y, given.z.unwrap_or(0.0)], &mut run)?;
        let has_z = given.z.is_some() || self.program.always_gives_z();
        Ok(Converted { point: Xyz { x, y, z: has_z.then_some(z) }, zone: run.zone })
    }

    #[inline(always)]
    fn through_tile(&self, given: Xyz) -> Option<Converted> {
        let heights = self.program.heights(given.z.is_some());
        let tiles =
            self.tiles.as_ref()?[usize::from(given.z.is_some())].get_or_init(|| self.new_tiles(heights));
        let ([x, y, z], piece) = tiles.convert([given.x, given.y, given.z.unwrap_or(0.0)], &self.program)?;
        if piece.is_against_advice {
            // A tile does not remember which of several areas it is outside.
            self.program.sole_advice().map(Warning::send)?;
        }
        // A levelled height comes back to the last bit, which a polynomial would not give.
        let z = if heights == Heights::Ellipsoidal { Some(z) } else { given.z };
        Some(Converted { point: Xyz { x, y, z }, zone: piece.zone })
    }

    #[cold]
    fn new_tiles(&self, heights: Heights) -> Box<Tiles> {
        let metres_in_unit = |end: &End| {
            (end.space == Space::Projected).then(|| end.projection.map_or(1.0, |projection| projection.unit))
        };
        Box::new(Tiles::new([metres_in_unit(&self.value.from), metres_in_unit(&self.value.to)], heights))
    }

    /// Converts vertices in place, with the bits that `convert` gives. Each is `stride` numbers: x, y,
    /// z if `has_z`, and others that are left alone. A refusal comes with its point.
    pub fn convert_all(
        &self,
        vertices: &mut [f64],
        stride: usize,
        has_z: bool,
    ) -> std::result::Result<(), (Xyz, &Refusal)> {
        let read = |vertex: &[f64]| [vertex[0], vertex[1], if has_z { vertex[2] } else { 0.0 }];
        let write = |vertex: &mut [f64], [x, y, z]: [f64; 3]| {
            (vertex[0], vertex[1]) = (x, y);
            if has_z {
                vertex[2] = z;
            }
        };
        for chunk in vertices.chunks_mut(BLOCK * stride) {
            check_interrupts();
            // A block takes as long as a quarter of its points would singly.
            let block_is_quicker = self.tiles.is_none() && chunk.len() >= BLOCK / 4 * stride;
            if block_is_quicker
                && let Some(block) = self.program.run_block(chunk.chunks_exact(stride).map(read), has_z)
            {
                for (lane, vertex) in chunk.chunks_exact_mut(stride).enumerate() {
                    let [x, y, z] = read(vertex);
                    self.show(Xyz { x, y, z: has_z.then_some(z) });
                    write(vertex, self.program.leave(block.get(lane)));
                }
                continue;
            }
            for vertex in chunk.chunks_exact_mut(stride) {
                let [x, y, z] = read(vertex);
                let given = Xyz { x, y, z: has_z.then_some(z) };
                let moved = self.convert(given).map_err(|refusal| (given, refusal))?.point;
                write(vertex, [moved.x, moved.y, moved.z.unwrap_or(0.0)]);
            }
        }
        Ok(())
    }
}
