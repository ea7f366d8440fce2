//! Correction grids: decoded from the user's file once, then kept inside the value.

mod bytes;
mod geotiff;
mod gtx;
mod lattice;
mod ntv2;
pub mod transdatro;
mod transdatro_file;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub use lattice::Lattice;

use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result};
use crate::math::wrap_longitude;
use crate::serial::bounded_list;

pub const MAX_FILE_BYTES: usize = 512 << 20;
/// Stored as 4 bytes each, in base 64: 340 MB.
pub const MAX_VALUES: usize = 64_000_000;
pub const MAX_LATTICES: usize = 4096;

/// Offsets over longitude and latitude: east and north in radians, or a geoid's height in metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grid {
    /// Of the file that it was read from.
    pub sha256: String,
    #[serde(deserialize_with = "bounded_list::<_, _, MAX_LATTICES>")]
    pub lattices: Vec<Lattice<f32>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Shift,
    Geoid,
}

impl Purpose {
    fn bands(self) -> usize {
        match self {
            Self::Shift => 2,
            Self::Geoid => 1,
        }
    }

    fn wrong_kind(self) -> Error {
        match self {
            Self::Shift => Error::parameter("the file holds heights, not horizontal shifts")
                .hint("Read it with geoid()."),
            Self::Geoid => Error::parameter("the file holds horizontal shifts, not a geoid")
                .hint("Read it with grid_shift()."),
        }
    }
}

/// What a file says about one of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeclaredEnd {
    pub ellipsoid: Option<Ellipsoid>,
    pub epsg: Option<u32>,
}

pub struct GridFile {
    pub grid: Grid,
    pub format: &'static str,
    pub ends: [DeclaredEnd; 2],
}

/// Tells the format by the content.
pub fn read(file: &[u8], purpose: Purpose) -> Result<GridFile> {
    check_file_size(file)?;
    let (format, (lattices, ends)) = if geotiff::recognises(file) {
        ("GeoTIFF", geotiff::read(file, purpose)?)
    } else if ntv2::recognises(file) {
        ("NTv2", if purpose == Purpose::Shift { ntv2::read(file)? } else { return Err(purpose.wrong_kind()) })
    } else if transdatro_file::recognises(file) {
        return Err(Error::parameter("the file is a TransDatRO grid").hint("Read it with transdatro()."));
    } else if gtx::recognises(file) {
        ("GTX", if purpose == Purpose::Geoid { gtx::read(file)? } else { return Err(purpose.wrong_kind()) })
    } else {
        return Err(Error::parameter(format!(
            "the file of {} bytes is not an NTv2, GTX or GeoTIFF grid",
            file.len()
        ))
        .hint("Pass the bytes of the grid file itself, not its name or an archive."));
    };
    let grid = Grid { sha256: sha256(file), lattices };
    grid.validate(purpose)?;
    Ok(GridFile { grid, format, ends })
}

type Decoded = (Vec<Lattice<f32>>, [DeclaredEnd; 2]);

fn check_file_size(file: &[u8]) -> Result<()> {
    if file.len() > MAX_FILE_BYTES {
        return Err(Error::limit(format!("a grid file may have at most {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

fn check_counts(lattices: usize, values: usize) -> Result<()> {
    if lattices > MAX_LATTICES || values > MAX_VALUES {
        return Err(Error::limit(format!(
            "a grid may have at most {MAX_VALUES} values in {MAX_LATTICES} sub-grids"
        ))
        .hint("Cut the file down to your region, for example with gdal_translate -projwin."));
    }
    Ok(())
}

fn sha256(file: &[u8]) -> String {
    format!("{:x}", Sha256::digest(file))
}

impl Grid {
    pub fn validate(&self, purpose: Purpose) -> Result<()> {
        if self.lattices.is_empty() {
            return Err(Error::parameter("the grid has no nodes"));
        }
        check_counts(self.lattices.len(), self.lattices.iter().map(|lattice| lattice.values.len()).sum())?;
        let largest = if purpose == Purpose::Shift { 0.2 } else { 1e5 };
        for lattice in &self.lattices {
            lattice.validate(purpose.bands(), largest)?;
            let [[west, south], [east, north]] = lattice.bounds();
            let slack = lattice.step[1].min(1.0);
            if west < -361.0
                || east > 721.0
                || east - west > 361.0
                || south < -90.0 - slack
                || north > 90.0 + slack
            {
                return Err(Error::parameter(
                    "the grid's extent is not in degrees of longitude and latitude",
                ));
            }
        }
        Ok(())
    }

    /// Treats nodes with no shift at all as having no data. Agencies pad their grids with them
    /// abroad, and between two ellipsoids a real shift is never exactly zero.
    pub fn blank_padding(&mut self) {
        let nodes = self.lattices.iter_mut().flat_map(|lattice| lattice.values.chunks_exact_mut(2));
        nodes.filter(|node| node[..] == [0.0, 0.0]).for_each(|node| node.fill(f32::NAN));
    }

    /// The first sub-grid that holds the point, or a finer one inside that. Nesting goes by
    /// extent, because official files repeat their sub-grids' names. `reach` is in cells.
    fn cell(&self, point: [f64; 2], reach: f64) -> Option<lattice::Cell<'_>> {
        let mut best: Option<lattice::Cell<'_>> = None;
        for cell in self.lattices.iter().filter_map(|lattice| lattice.cell(point, reach)) {
            if best.as_ref().is_none_or(|outer| cell.lattice.refines(outer.lattice)) {
                best = Some(cell);
            }
        }
        best
    }

    fn offset(&self, point: [f64; 2], reach: f64) -> Option<[f64; 2]> {
        let mut sum = [0.0; 2];
        for (weight, node) in
            self.cell(point, reach)?.corners(2).into_iter().filter(|(weight, _)| *weight > 1e-9)
        {
            sum = [sum[0] + weight * f64::from(node[0]), sum[1] + weight * f64::from(node[1])];
        }
        (sum[0] + sum[1]).is_finite().then(|| sum.map(f64::to_degrees))
    }

    pub fn shift(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [east, north] = self.offset(point, EDGE)?;
        ((point[1] + north).abs() <= 90.0).then(|| [wrap_longitude(point[0] + east), point[1] + north])
    }

    /// The point that `shift` takes to `target`, which may itself lie just off the grid's data.
    pub fn unshift(&self, target: [f64; 2]) -> Option<[f64; 2]> {
        let (mut point, mut moved) = (target, f64::INFINITY);
        for _ in 0..50 {
            let [east, north] = self.offset(point, EDGE).or_else(|| self.offset_nearby(point))?;
            let next = [target[0] - east, target[1] - north];
            moved = (next[0] - point[0]).abs() + (next[1] - point[1]).abs();
            point = next;
            if moved < 1e-12 {
                break;
            }
        }
        // On a sub-grid's seam the iteration can hop between two answers; 1e-8° is a millimetre.
        (moved < 1e-8 && self.offset(point, EDGE).is_some()).then(|| [wrap_longitude(point[0]), point[1]])
    }

    /// A rough offset, to get `unshift` onto the data.
    fn offset_nearby(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let corners = self.cell(point, 10.0)?.corners(2);
        let (_, node) = corners.into_iter().find(|(_, node)| (node[0] + node[1]).is_finite())?;
        Some([node[0], node[1]].map(|radians| f64::from(radians).to_degrees()))
    }

    /// Corners without data are left out, as PROJ does, so that a geoid reaches its coast.
    pub fn height(&self, point: [f64; 2]) -> Option<f64> {
        let (mut sum, mut weights) = (0.0, 0.0);
        for (weight, node) in
            self.cell(point, EDGE)?.corners(1).into_iter().filter(|(_, node)| !node[0].is_nan())
        {
            sum += weight * f64::from(node[0]);
            weights += weight;
        }
        (weights > 1e-9).then(|| sum / weights)
    }
}

/// How far off a grid, in cells, a point still counts as on its edge.
const EDGE: f64 = 1e-7;
