//! A rectangle of evenly spaced nodes, and its stored form.

use std::fmt;
use std::marker::PhantomData;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::error::{Error, Result};
use crate::host::{need_memory, pieces};
use crate::polynomial::Bounds;

/// Nodes in rows and columns, in degrees or in the metres of a grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "T: Sample")]
pub struct Lattice<T> {
    /// The south-west node.
    pub origin: [f64; 2],
    /// From one node to the next, east and north.
    pub step: [f64; 2],
    /// Nodes in a row.
    pub columns: usize,
    /// Nodes in a column.
    pub rows: usize,
    /// Rows from the south, nodes from the west, a node's values together. NaN is no data.
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    pub values: Vec<T>,
}

/// A number that a node can hold.
pub trait Sample: Copy + Into<f64> {
    /// Appends it, little-endian.
    fn write(self, out: &mut Vec<u8>);
    /// `None` if there are too few bytes.
    fn read(bytes: &[u8]) -> Option<Self>;
}

macro_rules! sample {
    ($type:ty) => {
        impl Sample for $type {
            fn write(self, out: &mut Vec<u8>) {
                // One NaN, so that equal grids are equal bytes.
                out.extend((if self.is_nan() { <$type>::NAN } else { self }).to_le_bytes());
            }

            fn read(bytes: &[u8]) -> Option<Self> {
                bytes.try_into().ok().map(Self::from_le_bytes)
            }
        }
    };
}
sample!(f32);
sample!(f64);

/// Values in a piece. It is a multiple of 3, so that the pieces of base 64 join with no padding.
const VALUES_IN_PIECE: usize = 3 << 14;

fn to_base64<S: Serializer, T: Sample>(values: &[T], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    struct InPieces<'a, T>(&'a [T]);

    impl<T: Sample> fmt::Display for InPieces<'_, T> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            pieces(self.0, VALUES_IN_PIECE).try_for_each(|piece| {
                let mut bytes = Vec::with_capacity(size_of_val(piece));
                piece.iter().for_each(|value| value.write(&mut bytes));
                f.write_str(&STANDARD.encode(bytes))
            })
        }
    }

    serializer.collect_str(&InPieces(values))
}

fn from_base64<'de, D: Deserializer<'de>, T: Sample>(
    deserializer: D,
) -> std::result::Result<Vec<T>, D::Error> {
    struct Decoder<T>(PhantomData<T>);

    impl<T: Sample> de::Visitor<'_> for Decoder<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a text in base 64")
        }

        // As bytes, since checking a grid's text for UTF-8 could not be cancelled.
        fn visit_bytes<E: de::Error>(self, text: &[u8]) -> std::result::Result<Vec<T>, E> {
            need_memory(text.len() / 4 * 3);
            let mut values = Vec::with_capacity(text.len() / 4 * 3 / size_of::<T>());
            for piece in pieces(text, VALUES_IN_PIECE * size_of::<T>() / 3 * 4) {
                for number in STANDARD.decode(piece).map_err(E::custom)?.chunks(size_of::<T>()) {
                    values.push(
                        T::read(number)
                            .ok_or_else(|| E::custom("a grid's values end in the middle of a number"))?,
                    );
                }
            }
            Ok(values)
        }
    }

    deserializer.deserialize_bytes(Decoder(PhantomData))
}

/// The number of nodes from `low` to `high`, if the steps fit.
pub fn node_count(low: f64, high: f64, step: f64) -> Option<usize> {
    let steps = (high - low) / step;
    (step > 0.0 && (0.5..1e9).contains(&steps) && (steps - steps.round()).abs() < 0.01)
        .then(|| steps.round() as usize + 1)
}

impl<T: Sample> Lattice<T> {
    /// It must have `bands` values a node, and none beyond `largest`.
    pub fn validate(&self, bands: usize, largest: f64) -> Result<()> {
        let count = self.columns.saturating_mul(self.rows).saturating_mul(bands);
        if self.columns < 2 || self.rows < 2 || count != self.values.len() {
            return Err(Error::parameter("the grid's size does not match its values"));
        }
        if !self.step.iter().all(|step| (1e-9..1e9).contains(step))
            || !self.origin.iter().all(|c| c.abs() < 1e9)
        {
            return Err(Error::parameter("the grid's origin or spacing is not usable"));
        }
        if pieces(&self.values, VALUES_IN_PIECE)
            .any(|piece| piece.iter().any(|&value| value.into().abs() > largest))
        {
            return Err(Error::parameter("the grid holds a value far too large to be a correction"));
        }
        Ok(())
    }

    /// How many nodes it has.
    pub fn nodes(&self) -> usize {
        self.columns * self.rows
    }

    /// The memory that its values take, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }

    /// Its south-west and north-east nodes.
    pub fn bounds(&self) -> Bounds<2> {
        let last = |axis: usize, nodes: usize| self.origin[axis] + self.step[axis] * (nodes - 1) as f64;
        [self.origin, [last(0, self.columns), last(1, self.rows)]]
    }

    /// The values of one node, of which each has `bands`.
    pub fn node(&self, column: usize, row: usize, bands: usize) -> &[T] {
        &self.values[(row * self.columns + column) * bands..][..bands]
    }
}

/// A point's place between four nodes.
pub struct Cell<'a> {
    /// The lattice that they are in.
    pub lattice: &'a Lattice<f32>,
    index: [usize; 2],
    fraction: [f64; 2],
}

impl Lattice<f32> {
    /// The cell at a longitude and latitude, or the nearest one within `reach` cells.
    #[inline]
    pub fn cell(&self, [lon, lat]: [f64; 2], reach: f64) -> Option<Cell<'_>> {
        let place = |degrees: f64, step: f64, cells: usize| {
            (degrees >= -reach * step && degrees <= (cells as f64 + reach) * step).then(|| {
                let position = (degrees / step).clamp(0.0, cells as f64);
                let index = (position as usize).min(cells - 1);
                (index, position - index as f64)
            })
        };
        let (row, up) = place(lat - self.origin[1], self.step[1], self.rows - 1)?;
        // A grid around the world has one more cell, from its last column to its first.
        let circles = (self.columns as f64 * self.step[0] - 360.0).abs() < 1e-6;
        let cells = self.columns - usize::from(!circles);
        let turns = [0.0, 360.0, -360.0].into_iter();
        let (column, across) =
            turns.filter_map(|turn| place(lon + turn - self.origin[0], self.step[0], cells)).next()?;
        Some(Cell { lattice: self, index: [column, row], fraction: [across, up] })
    }

    /// Whether this lies inside `outer` and is smaller or finer.
    pub fn refines(&self, outer: &Self) -> bool {
        let (inner_box, outer_box) = (self.bounds(), outer.bounds());
        let inside =
            |i: usize| inner_box[0][i] >= outer_box[0][i] - 1e-8 && inner_box[1][i] <= outer_box[1][i] + 1e-8;
        inside(0) && inside(1) && (inner_box != outer_box || self.step[0] < outer.step[0])
    }
}

impl<'a> Cell<'a> {
    /// The four nodes with their bilinear weights.
    #[inline]
    pub fn corners(&self, bands: usize) -> [(f64, &'a [f32]); 4] {
        let ([west, south], [across, up]) = (self.index, self.fraction);
        let east = if west + 1 == self.lattice.columns { 0 } else { west + 1 };
        let node = |column, row| self.lattice.node(column, row, bands);
        [
            ((1.0 - across) * (1.0 - up), node(west, south)),
            (across * (1.0 - up), node(east, south)),
            ((1.0 - across) * up, node(west, south + 1)),
            (across * up, node(east, south + 1)),
        ]
    }
}
