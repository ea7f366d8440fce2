//! PostGIS's stored geometry (GSERIALIZED, versions 1 and 2), changed in place.
//!
//! After the length come a 21-bit SRID, a byte of flags, perhaps 8 more bytes of flags, perhaps a
//! box of floats, and then the parts in preorder. Each part is a type, a count, and its doubles.

use pgrx::pg_sys::Datum;

use super::call::{Argument, Call};
use super::memory::{varlena, varlena_bytes};
use super::returned::{Answer, Returned};
use super::signature::{Shape, SqlType};
use crate::engine::Xyz;
use crate::error::{Error, Result};
use crate::host::need_memory;
use crate::polynomial::Bounds;

const HAS_Z: u8 = 0x01;
const HAS_M: u8 = 0x02;
const HAS_BOX: u8 = 0x04;
const MORE_FLAGS: u8 = 0x10;
const VERSION_2: u8 = 0x40;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const TRIANGLE: u32 = 14;

/// A private, aligned copy, in the server's memory.
pub struct Geometry<'a> {
    /// The whole datum, in words of 8 bytes. The first holds the length, the SRID and the flags.
    words: &'a mut [f64],
}

impl<'a> Argument<'a> for Geometry<'a> {
    const TYPE: SqlType = SqlType::Geometry;

    #[inline(always)]
    unsafe fn read(call: &'a Call, datum: Datum) -> Result<Self> {
        // SAFETY: a geometry has variable length.
        Self::new(call, [unsafe { varlena_bytes(datum) }])
    }
}

impl Returned for Geometry<'_> {
    const SHAPE: Shape = Shape::Scalar(SqlType::Geometry);

    #[inline(always)]
    fn answer(_: &Call, body: impl FnOnce() -> Result<Option<Self>>) -> Answer {
        Ok(body()?.map(|geometry| geometry.words.as_mut_ptr().into()))
    }
}

fn unreadable() -> Error {
    Error::parameter("the geometry is stored in a form that geodesy does not know")
}

fn halves(word: f64) -> [u32; 2] {
    let [a, b, c, d, e, f, g, h] = word.to_ne_bytes();
    [u32::from_ne_bytes([a, b, c, d]), u32::from_ne_bytes([e, f, g, h])]
}

fn word(halves: [u32; 2]) -> f64 {
    let bytes = halves.map(u32::to_ne_bytes);
    f64::from_ne_bytes(std::array::from_fn(|index| bytes[index / 4][index % 4]))
}

fn srid_bytes(srid: i32) -> Result<[u8; 3]> {
    if !(0..=998_999).contains(&srid) {
        return Err(Error::parameter(format!("srid must be between 0 and 998999, not {srid}")));
    }
    let [_, high, middle, low] = srid.to_be_bytes();
    Ok([high, middle, low])
}

impl<'a> Geometry<'a> {
    /// From the parts of its content, which follow the length.
    #[inline(always)]
    fn new<const N: usize>(_: &'a Call, parts: [&[u8]; N]) -> Result<Self> {
        let length = 4 + parts.iter().map(|part| part.len()).sum::<usize>();
        if length < 16 || length % 8 != 0 {
            return Err(unreadable());
        }
        // SAFETY: the server aligns the copy for doubles, and keeps it until the call is over.
        let words = unsafe { std::slice::from_raw_parts_mut(varlena(parts).cast_mut_ptr(), length / 8) };
        Ok(Self { words })
    }

    /// A line whose vertices are x, y, z and m.
    pub fn linestring_zm(call: &'a Call, vertices: &[[f64; 4]], srid: i32) -> Result<Self> {
        need_memory(2 * size_of_val(vertices));
        let numbers =
            [word([LINE, vertices.len() as u32])].into_iter().chain(vertices.iter().flatten().copied());
        let numbers: Vec<u8> = numbers.flat_map(f64::to_ne_bytes).collect();
        Self::new(call, [&srid_bytes(srid)?, &[VERSION_2 | HAS_Z | HAS_M], &numbers])
    }

    /// A polygon, as `ST_MakeEnvelope` makes it.
    pub fn rectangle(call: &'a Call, [[west, south], [east, north]]: Bounds<2>, srid: i32) -> Result<Self> {
        let ring = [west, south, west, north, east, north, east, south, west, south];
        let numbers = [word([POLYGON, 1]), word([5, 0])].into_iter().chain(ring);
        Self::new(
            call,
            [&srid_bytes(srid)?, &[VERSION_2], &numbers.flat_map(f64::to_ne_bytes).collect::<Vec<_>>()],
        )
    }

    fn flags(&self) -> u8 {
        self.words[0].to_ne_bytes()[7]
    }

    pub fn has_z(&self) -> bool {
        self.flags() & HAS_Z != 0
    }

    pub fn srid(&self) -> u32 {
        let [_, _, _, _, high, middle, low, _] = self.words[0].to_ne_bytes();
        u32::from_be_bytes([0, high & 0x1f, middle, low])
    }

    /// The numbers in a vertex.
    #[inline(always)]
    fn stride(&self) -> usize {
        2 + (self.flags() & (HAS_Z | HAS_M)).count_ones() as usize
    }

    /// Where the stored box starts and ends. The parts follow it.
    #[inline(always)]
    fn box_words(&self) -> [usize; 2] {
        let start = 1 + usize::from(self.flags() & (VERSION_2 | MORE_FLAGS) == VERSION_2 | MORE_FLAGS);
        [start, start + if self.flags() & HAS_BOX == 0 { 0 } else { self.stride() }]
    }

    /// Visits each run of vertices, with whether it is a string of arcs.
    #[inline(always)]
    fn each_run(&mut self, mut visit: impl FnMut(&mut [f64], bool) -> Result<()>) -> Result<()> {
        let (stride, [_, box_end]) = (self.stride(), self.box_words());
        let mut rest = self.words.get_mut(box_end..).ok_or_else(unreadable)?;
        while let Some(part) = rest.split_off_first_mut() {
            let [kind, count] = halves(*part);
            let vertices: usize = match kind {
                POINT | LINE | CIRCULAR_STRING | TRIANGLE => count as usize,
                POLYGON => {
                    let rings = rest.split_off_mut(..(count as usize).div_ceil(2)).ok_or_else(unreadable)?;
                    rings
                        .iter()
                        .flat_map(|pair| halves(*pair))
                        .take(count as usize)
                        .map(|ring| ring as usize)
                        .sum()
                }
                // A collection's members simply follow it.
                4..=15 => continue,
                _ => return Err(unreadable()),
            };
            visit(rest.split_off_mut(..vertices * stride).ok_or_else(unreadable)?, kind == CIRCULAR_STRING)?;
        }
        Ok(())
    }

    /// The vertices with the least and the greatest x, and those with the least and the greatest y.
    /// `None` if it is empty.
    #[inline(always)]
    pub fn outermost(&mut self) -> Result<Option<[Xyz; 4]>> {
        let (stride, has_z, mut found) = (self.stride(), self.has_z(), None::<[Xyz; 4]>);
        self.each_run(
            #[inline(always)]
            |numbers, _| {
                for vertex in numbers.chunks_exact(stride) {
                    let own = Xyz { x: vertex[0], y: vertex[1], z: has_z.then(|| vertex[2]) };
                    let known = found.get_or_insert([own; 4]);
                    let is_beyond =
                        [own.x < known[0].x, own.x > known[1].x, own.y < known[2].y, own.y > known[3].y];
                    known
                        .iter_mut()
                        .zip(is_beyond)
                        .filter(|(_, is_beyond)| *is_beyond)
                        .for_each(|(slot, _)| *slot = own);
                }
                Ok(())
            },
        )?;
        Ok(found)
    }

    /// A box around it, arcs included. `None` if it is empty.
    pub fn bounds(&mut self) -> Result<Option<Bounds<2>>> {
        let Some([left, right, bottom, top]) = self.outermost()? else { return Ok(None) };
        let (stride, mut bounds) = (self.stride(), [[left.x, bottom.y], [right.x, top.y]]);
        self.each_run(|numbers, is_arc| {
            let arcs = numbers.windows(3 * stride).step_by(2 * stride).filter(|_| is_arc);
            for (centre, radius) in
                arcs.map(|arc| disc_around([0, 1, 2].map(|k| [arc[k * stride], arc[k * stride + 1]])))
            {
                bounds = [
                    [0, 1].map(|k| bounds[0][k].min(centre[k] - radius)),
                    [0, 1].map(|k| bounds[1][k].max(centre[k] + radius)),
                ];
            }
            Ok(())
        })?;
        Ok(Some(bounds))
    }

    /// Calls `convert` on each run of vertices with their stride, and renews the box and the SRID.
    #[inline(always)]
    pub fn converted(
        mut self,
        call: &'a Call,
        srid: i32,
        mut convert: impl FnMut(&mut [f64], usize) -> Result<()>,
    ) -> Result<Self> {
        let (flags, stride, [box_start, box_end]) = (self.flags(), self.stride(), self.box_words());
        let (mut ranges, mut has_arcs) = ([[f64::INFINITY, f64::NEG_INFINITY]; 4], false);
        self.each_run(
            #[inline(always)]
            |numbers, is_arc| {
                has_arcs |= is_arc;
                convert(numbers, stride)?;
                if box_end > box_start {
                    widen(&mut ranges, numbers, stride);
                }
                Ok(())
            },
        )?;
        let head = &mut self.words[..box_end];

        // M is unchanged, so its part of the box stands.
        for (slot, [low, high]) in
            head[box_start..].iter_mut().zip(ranges).take(2 + usize::from(flags & HAS_Z != 0))
        {
            let (below, above) = (low as f32, high as f32);
            let outward = [
                if f64::from(below) > low { below.next_down() } else { below },
                if f64::from(above) < high { above.next_up() } else { above },
            ];
            *slot = word(outward.map(f32::to_bits));
        }
        let mut first = head[0].to_ne_bytes();
        first[4..7].copy_from_slice(&srid_bytes(srid)?);
        head[0] = f64::from_ne_bytes(first);
        if !has_arcs || box_end == box_start {
            return Ok(self);
        }
        // An arc bulges beyond its vertices. Without a stored box, PostGIS works out the right one.
        first[7] &= !HAS_BOX;
        need_memory(2 * size_of_val(self.words));
        let kept = self.words[1..box_start].iter().chain(&self.words[box_end..]);
        Self::new(call, [&first[4..], &kept.flat_map(|word| word.to_ne_bytes()).collect::<Vec<_>>()])
    }
}

/// The centre and the radius of a disc that holds the arc through three points.
fn disc_around([start, middle, end]: [[f64; 2]; 3]) -> ([f64; 2], f64) {
    let [a, b] = [start, end].map(|point| [point[0] - middle[0], point[1] - middle[1]]);
    let twice_cross = 2.0 * (a[0] * b[1] - a[1] * b[0]);
    let [a_squared, b_squared] = [a, b].map(|side| side[0] * side[0] + side[1] * side[1]);
    let offset = if start == end {
        // A whole circle, whose middle point is opposite its start.
        a.map(|side| side / 2.0)
    } else if a[0] * b[0] + a[1] * b[1] <= 0.0 || twice_cross == 0.0 {
        // Up to half a circle lies in the disc on its chord.
        [0, 1].map(|k| (a[k] + b[k]) / 2.0)
    } else {
        [b[1] * a_squared - a[1] * b_squared, a[0] * b_squared - b[0] * a_squared]
            .map(|part| part / twice_cross)
    };
    ([middle[0] + offset[0], middle[1] + offset[1]], libm::hypot(a[0] - offset[0], a[1] - offset[1]))
}

#[inline(always)]
fn widen(ranges: &mut [[f64; 2]; 4], numbers: &[f64], stride: usize) {
    for (axis, [low, high]) in ranges.iter_mut().enumerate().take(stride.min(3)) {
        for vertex in numbers.chunks_exact(stride) {
            *low = if vertex[axis] < *low { vertex[axis] } else { *low };
            *high = if vertex[axis] > *high { vertex[axis] } else { *high };
        }
    }
}
