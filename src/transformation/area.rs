//! Where a transformation may be used.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, quoted, require_within, shown};
use crate::math::sin_cos_degrees;
use crate::normal::{Meridian, Normal};
use crate::polynomial::{Bounds, contains};

/// Degrees beyond its published area that a datum shift is still used.
pub const MARGIN: f64 = 0.5;

/// A box of Greenwich longitudes and latitudes. It crosses 180° when `west` exceeds `east`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    /// Whose area it is, for messages.
    pub name: String,
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
    pub margin: f64,
    /// With advice, a point outside is still converted, and this ends the warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
}

impl Area {
    pub fn new(name: &str, [west, south, east, north]: [f64; 4], margin: f64) -> Self {
        Self { name: name.to_owned(), west, south, east, north, margin, advice: None }
    }

    pub fn validate(&self) -> Result<()> {
        let within = || {
            require_within("the area's south", self.south, -90.0..=90.0)?;
            require_within("the area's north", self.north, self.south..=90.0)?;
            require_within("the area's west", self.west, -180.0..=180.0)?;
            require_within("the area's east", self.east, -180.0..=180.0)?;
            require_within("the area's margin", self.margin, 0.0..=360.0)
        };
        within().map_err(|error: Error| {
            error.hint("An area is box(point(west, south), point(east, north)), in degrees.")
        })
    }

    fn width(&self) -> f64 {
        if self.east < self.west { self.east - self.west + 360.0 } else { self.east - self.west }
    }

    /// Whether, with its margin, it is within this many degrees each way, and clear of the poles.
    pub fn is_regional(&self, widest: f64) -> bool {
        self.width().max(self.north - self.south) + 2.0 * self.margin <= widest
            && self.north.max(-self.south) + self.margin <= 75.0
    }

    pub fn square_degrees(&self) -> f64 {
        self.width() * (self.north - self.south)
    }

    /// Without the margin.
    pub fn covers(&self, [lon, lat]: [f64; 2]) -> bool {
        (self.south..=self.north).contains(&lat) && (lon - self.west).rem_euclid(360.0) <= self.width()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let reaches = |a: &Self, b: &Self| (b.west - a.west).rem_euclid(360.0) <= a.width();
        self.south <= other.north
            && other.south <= self.north
            && (reaches(self, other) || reaches(other, self))
    }

    pub fn explanation(&self) -> String {
        let rounded = |degrees: f64| shown((degrees * 1e4).round() / 1e4);
        let [west, east, south, north] = [self.west, self.east, self.south, self.north].map(rounded);
        let margin = if self.margin > 0.0 {
            format!(", plus a margin of {} degrees", rounded(self.margin))
        } else {
            String::new()
        };
        format!(
            "The area of {} is longitude {west} to {east}, latitude {south} to {north}{margin}.",
            quoted(&self.name)
        )
    }

    /// For normals whose longitudes count from `prime_meridian`.
    pub fn test(&self, prime_meridian: f64) -> AreaTest {
        // A tenth of a millimetre keeps a point on the very edge inside.
        let margin = self.margin + 1e-9;
        let sine = |lat: f64| if lat.abs() >= 90.0 { lat } else { sin_cos_degrees(lat).0 };
        let width = self.width() + 2.0 * margin;
        AreaTest {
            sines: [sine(self.south - margin), sine(self.north + margin)],
            west: Meridian::at(self.west - margin - prime_meridian),
            opposite_of_east: Meridian::at(self.east + margin - prime_meridian - 180.0),
            sides_needed: u8::from(width < 360.0) + u8::from(width < 180.0),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct AreaTest {
    sines: [f64; 2],
    west: Meridian,
    opposite_of_east: Meridian,
    /// Each border bounds a hemisphere. A narrow area is in both, a wide one in either.
    sides_needed: u8,
}

impl AreaTest {
    #[inline(always)]
    pub fn holds(&self, n: Normal) -> bool {
        let (east_of_west, west_of_east) = (self.west.is_west_of(n), self.opposite_of_east.is_west_of(n));
        let between = (east_of_west & west_of_east)
            | ((east_of_west | west_of_east) & (self.sides_needed == 1))
            | (self.sides_needed == 0);
        between & (n.z >= self.sines[0]) & (n.z <= self.sines[1])
    }
}

/// A box in plane or geocentric coordinates, margin included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Extent {
    pub name: String,
    pub bounds: Bounds<2>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<[f64; 2]>,
}

impl Extent {
    pub fn validate(&self) -> Result<()> {
        let mut limits = self.bounds.iter().chain(&self.z).flatten();
        limits.try_for_each(|&limit| require_within("a limit of the area", limit, -1e200..=1e200))
    }

    pub fn holds(&self, [x, y, z]: [f64; 3]) -> bool {
        contains(&self.bounds, [x, y]) && self.z.is_none_or(|[low, high]| low <= z && z <= high)
    }

    pub fn explanation(&self) -> String {
        let [[west, south], [east, north]] =
            self.bounds.map(|corner| corner.map(|c| shown((c * 1e3).round() / 1e3)));
        format!(
            "It may be used for x from {west} to {east} and y from {south} to {north}. The fit's option \"margin\" widens that."
        )
    }
}
