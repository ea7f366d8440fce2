//! A geometry or a geography as PostGIS prints and reads both: extended well-known binary, in hexadecimal.
//!
//! The trigger goes by this text, so that the column's own input function checks what it writes.

use crate::engine::Xyz;
use crate::error::{Error, Result};
use crate::host::{check_interrupts_at, need_memory};

const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const TRIANGLE: u32 = 17;

/// A piece of the structure, in the order in which it is written.
#[derive(Clone, Copy)]
enum Part {
    Kind(u32),
    Count(u32),
    Vertices(u32),
    /// An empty point is written as one that is not a number.
    NoVertex,
}

/// Any geometry, with its vertices in one list.
#[derive(Clone)]
pub struct Shape {
    /// 0 if it is not known.
    pub srid: u32,
    pub has_z: bool,
    pub has_m: bool,
    parts: Vec<Part>,
    /// x, y, z and m. Those that it lacks are 0.
    pub vertices: Vec<[f64; 4]>,
}

struct Reader<'a> {
    hex: &'a [u8],
    is_big_endian: bool,
}

impl Reader<'_> {
    /// With the least significant first.
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        for (byte, pair) in bytes.iter_mut().zip(self.hex.split_off(..2 * N)?.chunks_exact(2)) {
            *byte = (char::from(pair[0]).to_digit(16)? << 4 | char::from(pair[1]).to_digit(16)?) as u8;
        }
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn integer(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }
}

impl Shape {
    /// A point, with no SRID.
    pub fn point(Xyz { x, y, z }: Xyz) -> Self {
        let (parts, vertices) =
            (vec![Part::Kind(POINT), Part::Vertices(1)], vec![[x, y, z.unwrap_or(0.0), 0.0]]);
        Self { srid: 0, has_z: z.is_some(), has_m: false, parts, vertices }
    }

    pub fn read(hex: &[u8]) -> Result<Self> {
        // The vertices and the parts, in lists that double, with a copy of each.
        need_memory(5 * hex.len());
        let mut shape = Self { srid: 0, has_z: false, has_m: false, parts: Vec::new(), vertices: Vec::new() };
        let mut reader = Reader { hex, is_big_endian: false };
        while !reader.hex.is_empty() {
            check_interrupts_at(shape.parts.len() / 2);
            let unreadable = || Error::parameter("the geometry is in a form that geodesy does not know");
            shape.read_member(&mut reader).ok_or_else(unreadable)?;
        }
        Ok(shape)
    }

    /// A collection's members simply follow it.
    fn read_member(&mut self, reader: &mut Reader<'_>) -> Option<()> {
        reader.is_big_endian = reader.bytes()? == [0];
        let flags = reader.integer()?;
        if flags & HAS_SRID != 0 {
            self.srid = reader.integer()?;
        }
        (self.has_z, self.has_m) = (flags & HAS_Z != 0, flags & HAS_M != 0);
        let kind = flags & 0xff;
        self.parts.push(Part::Kind(kind));
        if kind == POINT {
            self.read_vertices(reader, 1)?;
            if self.vertices.pop_if(|[x, y, ..]| x.is_nan() && y.is_nan()).is_some() {
                *self.parts.last_mut()? = Part::NoVertex;
            }
            return Some(());
        }
        let count = self.read_count(reader)?;
        match kind {
            LINE | CIRCULAR_STRING => self.read_vertices(reader, count),
            POLYGON | TRIANGLE => (0..count).try_for_each(|_| {
                let in_ring = self.read_count(reader)?;
                self.read_vertices(reader, in_ring)
            }),
            _ => Some(()),
        }
    }

    fn read_count(&mut self, reader: &mut Reader<'_>) -> Option<u32> {
        reader.integer().inspect(|&count| self.parts.push(Part::Count(count)))
    }

    fn read_vertices(&mut self, reader: &mut Reader<'_>, count: u32) -> Option<()> {
        self.parts.push(Part::Vertices(count));
        for _ in 0..count {
            check_interrupts_at(self.vertices.len());
            let mut vertex = [0.0; 4];
            for (number, _) in
                vertex.iter_mut().zip([true, true, self.has_z, self.has_m]).filter(|(_, has)| *has)
            {
                *number = f64::from_le_bytes(reader.bytes()?);
            }
            self.vertices.push(vertex);
        }
        Some(())
    }

    fn xyz(&self, &[x, y, z, _]: &[f64; 4]) -> Xyz {
        Xyz { x, y, z: self.has_z.then_some(z) }
    }

    /// Whether it may go into a column of this kind. Above 12, columns number the kinds differently.
    pub fn suits(&self, declared_kind: u32) -> bool {
        !(1..=12).contains(&declared_kind)
            || matches!(self.parts.first(), Some(&Part::Kind(own)) if own == declared_kind)
    }

    /// Its vertex, if it has just one.
    pub fn sole_point(&self) -> Option<Xyz> {
        if let [only] = &self.vertices[..] { Some(self.xyz(only)) } else { None }
    }

    /// Moves the sole vertex, which keeps its M.
    pub fn with_point(mut self, Xyz { x, y, z }: Xyz) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = [x, y, z.unwrap_or(0.0), vertex[3]]);
        Self { has_z: z.is_some(), ..self }
    }

    /// The vertices with the least and the greatest x, and then y. `None` if it is empty.
    pub fn outermost(&self) -> Option<[Xyz; 4]> {
        let furthest = |axis: usize, sign: f64| {
            self.vertices
                .iter()
                .max_by(|a, b| (sign * a[axis]).total_cmp(&(sign * b[axis])))
                .map(|vertex| self.xyz(vertex))
        };
        Some([furthest(0, -1.0)?, furthest(0, 1.0)?, furthest(1, -1.0)?, furthest(1, 1.0)?])
    }

    /// With Z and M only where `dimensions` allows them.
    pub fn written(&self, srid: u32, [may_have_z, may_have_m]: [bool; 2]) -> String {
        let wanted = [true, true, self.has_z && may_have_z, self.has_m && may_have_m];
        let room = 64 * self.vertices.len() + 40 * self.parts.len();
        need_memory(room);
        let mut hex = String::with_capacity(room);
        let mut put = |bytes: &[u8]| {
            let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
            hex.extend(digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])));
        };
        let mut vertices = self
            .vertices
            .iter()
            .enumerate()
            .inspect(|(turn, _)| check_interrupts_at(*turn))
            .map(|(_, own)| *own);
        for (index, &part) in self.parts.iter().enumerate() {
            let mut put_vertex = |vertex: [f64; 4]| {
                vertex
                    .into_iter()
                    .zip(wanted)
                    .filter(|(_, is_wanted)| *is_wanted)
                    .for_each(|(number, _)| put(&number.to_le_bytes()));
            };
            match part {
                Part::Vertices(count) => vertices.by_ref().take(count as usize).for_each(put_vertex),
                Part::NoVertex => put_vertex([f64::NAN; 4]),
                Part::Count(count) => put(&count.to_le_bytes()),
                Part::Kind(kind) => {
                    let has_srid = index == 0 && srid != 0;
                    let flags = [(wanted[2], HAS_Z), (wanted[3], HAS_M), (has_srid, HAS_SRID)];
                    put(&[1]);
                    put(&flags
                        .into_iter()
                        .filter(|(is_set, _)| *is_set)
                        .fold(kind, |all, (_, flag)| all | flag)
                        .to_le_bytes());
                    put(&srid.to_le_bytes()[..if has_srid { 4 } else { 0 }]);
                }
            }
        }
        hex
    }
}
