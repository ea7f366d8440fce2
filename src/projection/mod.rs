//! Map projections: the stored definition, and the choice of the kernel that runs it.

mod cassini;
mod conformal;
pub mod library;
mod oblique_stereographic;
pub mod stereo70_coefficients;
mod transverse_mercator;

use serde::{Deserialize, Serialize};

pub use oblique_stereographic::ObliqueStereographic;
pub use transverse_mercator::TransverseMercator;

use crate::ellipsoid::Ellipsoid;
use crate::error::{Result, require_within};
use crate::normal::Normal;
use crate::serial::is_default;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    TransverseMercator,
    ObliqueStereographic,
    CassiniSoldner,
    AlbersEqualArea,
    AmericanPolyconic,
    AzimuthalEquidistant,
    ColombiaUrban,
    EqualEarth,
    EquidistantCylindrical,
    Guam,
    /// False origin at the natural origin.
    HotineObliqueMercatorA,
    /// False origin at the centre.
    HotineObliqueMercatorB,
    Krovak,
    KrovakModified,
    Laborde,
    LambertAzimuthalEqualArea,
    LambertAzimuthalEqualAreaSpherical,
    /// Every variant: with one standard parallel, both are the same.
    LambertConformalConic,
    Mercator,
    /// `parallel_1` is the standard parallel, or the pole.
    PolarStereographic,
    /// False origin on the standard parallel.
    PolarStereographicC,
    WebMercator,
}

/// Where x and y point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Axes {
    #[default]
    EastNorth,
    WestSouth,
    SouthWest,
}

/// Angles are degrees, longitudes are from Greenwich, and the false origin is in metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Projection {
    pub method: Method,
    pub ellipsoid: Ellipsoid,
    pub latitude_of_origin: f64,
    pub central_meridian: f64,
    pub scale_factor: f64,
    pub false_easting: f64,
    pub false_northing: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub parallel_1: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub parallel_2: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub azimuth: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub grid_angle: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub origin_height: f64,
    /// Metres in one unit of the grid.
    pub unit: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub axes: Axes,
}

impl Projection {
    pub const fn new(method: Method, ellipsoid: Ellipsoid) -> Self {
        Self {
            method,
            ellipsoid,
            latitude_of_origin: 0.0,
            central_meridian: 0.0,
            scale_factor: 1.0,
            false_easting: 0.0,
            false_northing: 0.0,
            parallel_1: 0.0,
            parallel_2: 0.0,
            azimuth: 0.0,
            grid_angle: 0.0,
            origin_height: 0.0,
            unit: 1.0,
            axes: Axes::EastNorth,
        }
    }

    pub const fn utm(ellipsoid: Ellipsoid, zone: i32, south: bool) -> Self {
        Self {
            central_meridian: (6 * zone - 183) as f64,
            scale_factor: 0.9996,
            false_easting: 500_000.0,
            false_northing: if south { 1e7 } else { 0.0 },
            ..Self::new(Method::TransverseMercator, ellipsoid)
        }
    }

    pub const fn stereo70(ellipsoid: Ellipsoid) -> Self {
        Self {
            latitude_of_origin: 46.0,
            central_meridian: 25.0,
            scale_factor: 0.99975,
            false_easting: 500_000.0,
            false_northing: 500_000.0,
            ..Self::new(Method::ObliqueStereographic, ellipsoid)
        }
    }

    pub fn validate(&self) -> Result<()> {
        self.ellipsoid.validate()?;
        for latitude in [self.latitude_of_origin, self.parallel_1, self.parallel_2] {
            require_within("a latitude of the projection", latitude, -90.0..=90.0)?;
        }
        for angle in [self.central_meridian, self.azimuth, self.grid_angle] {
            require_within("an angle of the projection", angle, -360.0..=360.0)?;
        }
        for metres in [self.false_easting, self.false_northing] {
            require_within("a false origin in metres", metres, -1e9..=1e9)?;
        }
        require_within("the height of the projection plane", self.origin_height, -1e4..=1e4)?;
        require_within("the scale factor", self.scale_factor, 0.1..=10.0)?;
        require_within("the unit in metres", self.unit, 1e-3..=1e4)
    }

    /// Whether both give the same coordinates, within the rounding of a written definition.
    pub fn is_same(&self, other: &Self) -> bool {
        let angles = |p: &Self| {
            [p.latitude_of_origin, p.central_meridian, p.parallel_1, p.parallel_2, p.azimuth, p.grid_angle]
        };
        let lengths = |p: &Self| {
            [p.false_easting, p.false_northing, p.origin_height, p.scale_factor * 1e7, p.unit * 1e7]
        };
        let close = |a: &[f64], b: &[f64], most: f64| a.iter().zip(b).all(|(a, b)| (a - b).abs() < most);
        (self.method, self.axes) == (other.method, other.axes)
            && self.ellipsoid.is_same(other.ellipsoid)
            && close(&angles(self), &angles(other), 1e-8)
            && close(&lengths(self), &lengths(other), 2e-3)
    }

    pub fn kernel(&self) -> Result<Kernel> {
        // Our own kernels fold a half turn into their frame, but do not exchange the axes.
        let own = self.axes != Axes::SouthWest;
        Ok(match self.method {
            Method::TransverseMercator if own => Kernel::Mercator(TransverseMercator::new(self)),
            Method::ObliqueStereographic if own => Kernel::Stereographic(ObliqueStereographic::new(self)),
            Method::CassiniSoldner if own => Kernel::Cassini(cassini::Cassini::new(self)),
            _ => Kernel::Library(Box::new(library::Kernel::new(self)?)),
        })
    }
}

pub enum Kernel {
    Mercator(TransverseMercator),
    Stereographic(ObliqueStereographic),
    Cassini(cassini::Cassini),
    Library(Box<library::Kernel>),
}

impl Kernel {
    /// From longitude and latitude in degrees. `None` outside the domain.
    pub fn forward(&self, degrees: [f64; 2]) -> Option<[f64; 2]> {
        let normal = || Normal::from_degrees(degrees[0], degrees[1]);
        let (point, inside) = match self {
            Self::Mercator(kernel) => kernel.forward(normal()),
            Self::Stereographic(kernel) => kernel.forward(normal()),
            Self::Cassini(kernel) => return kernel.forward(degrees),
            Self::Library(kernel) => return kernel.forward(degrees),
        };
        inside.then_some(point)
    }

    pub fn inverse(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let (normal, inside) = match self {
            Self::Mercator(kernel) => kernel.inverse(point),
            Self::Stereographic(kernel) => kernel.inverse(point),
            Self::Cassini(kernel) => return kernel.inverse(point),
            Self::Library(kernel) => return kernel.inverse(point),
        };
        inside.then(|| [normal.lon(), normal.lat()])
    }
}

/// The scale, false origin, unit and direction between a kernel's own plane and the grid.
#[derive(Clone, Copy, Debug)]
struct Frame {
    scale: f64,
    over_scale: f64,
    offset: [f64; 2],
}

impl Frame {
    /// `radius` is the metres in one of the kernel's units, and `origin` its y at the origin.
    fn new(projection: &Projection, radius: f64, origin: f64) -> Self {
        let unit = if projection.axes == Axes::EastNorth { projection.unit } else { -projection.unit };
        Self {
            scale: radius / unit,
            over_scale: unit / radius,
            offset: [projection.false_easting / unit, (projection.false_northing - radius * origin) / unit],
        }
    }

    #[inline(always)]
    fn to_grid(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x * self.scale + self.offset[0], y * self.scale + self.offset[1]]
    }

    #[inline(always)]
    fn to_unit(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [(x - self.offset[0]) * self.over_scale, (y - self.offset[1]) * self.over_scale]
    }
}
