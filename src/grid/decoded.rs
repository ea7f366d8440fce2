//! What the reader of each format gives.

use super::lattice::Lattice;
use crate::ellipsoid::Ellipsoid;

/// What a file says about one of its ends.
#[derive(Clone, Debug, Default)]
pub struct DeclaredEnd {
    /// The datum's name, as NTv2 gives it in eight letters. Often empty.
    pub name: String,
    /// As NTv2 gives it.
    pub ellipsoid: Option<Ellipsoid>,
    /// The code of a CRS, as GeoTIFF gives it.
    pub epsg: Option<u32>,
}

/// A file's content, not yet checked.
pub struct Decoded {
    /// The sub-grids, in the file's order.
    pub lattices: Vec<Lattice<f32>>,
    /// The source and the target.
    pub ends: [DeclaredEnd; 2],
}
