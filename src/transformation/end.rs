//! What goes into a transformation or comes out of it, and whether two such ends meet.

use serde::{Deserialize, Serialize};

use crate::ellipsoid::Ellipsoid;
use crate::error::{Result, require_within, shortened};
use crate::polynomial::Bounds;
use crate::projection::Projection;
use crate::serial::is_default;

/// EPSG's code for the WGS84 datum. It stands for every datum within a few metres of it.
pub const WGS84_DATUM: u32 = 6326;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Space {
    Geographic,
    Geocentric,
    Projected,
    /// An end of a fit, which does not know what its coordinates mean.
    Plane,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HeightKind {
    Ellipsoidal,
    Levelled,
}

/// Whatever is `None` is not known.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct End {
    pub kind: Space,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub epsg: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ellipsoid: Option<Ellipsoid>,
    /// An EPSG datum code.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub datum: Option<u32>,
    /// Of a geographic end, in degrees east of Greenwich.
    #[serde(default, skip_serializing_if = "is_default")]
    pub prime_meridian: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub projection: Option<Projection>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub height: Option<HeightKind>,
    /// Of a plane end: where its control points lay.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub control: Option<Bounds<2>>,
}

impl End {
    pub const fn new(kind: Space, ellipsoid: Option<Ellipsoid>) -> Self {
        Self {
            kind,
            name: None,
            epsg: None,
            ellipsoid,
            datum: None,
            prime_meridian: 0.0,
            projection: None,
            height: None,
            control: None,
        }
    }

    pub const fn geographic(ellipsoid: Ellipsoid) -> Self {
        Self::new(Space::Geographic, Some(ellipsoid))
    }

    pub fn projected(projection: Projection) -> Self {
        Self { projection: Some(projection), ..Self::new(Space::Projected, Some(projection.ellipsoid)) }
    }

    pub fn validate(&self) -> Result<()> {
        self.ellipsoid.map(Ellipsoid::validate).transpose()?;
        self.projection.as_ref().map(Projection::validate).transpose()?;
        require_within("a prime meridian", self.prime_meridian, -180.0..=180.0)
    }

    pub fn is_wgs84(&self) -> bool {
        self.is_on(crate::ellipsoid::WGS84) && self.datum.is_none_or(|datum| datum == WGS84_DATUM)
    }

    /// Whether this is Greenwich longitude and latitude on `ellipsoid`.
    pub fn is_on(&self, ellipsoid: Ellipsoid) -> bool {
        self.kind == Space::Geographic
            && self.prime_meridian == 0.0
            && self.ellipsoid.is_some_and(|own| own.is_same(ellipsoid))
    }

    fn may_be_degrees(&self) -> bool {
        self.control.is_none_or(|corners| corners.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0))
    }

    /// Whether coordinates of one end can be read as coordinates of the other. Heights aside.
    pub fn meets(&self, other: &Self) -> bool {
        fn agree<T>(a: Option<T>, b: Option<T>, same: impl Fn(T, T) -> bool) -> bool {
            a.zip(b).is_none_or(|(a, b)| same(a, b))
        }
        // Balkan data is labelled MGI (6312) as often as MGI 1901 (1031), which EPSG split from it.
        let family = |datum: u32| if datum == 6312 { 1031 } else { datum };
        match (self.kind, other.kind) {
            (Space::Plane, Space::Plane | Space::Projected) | (Space::Projected, Space::Plane) => true,
            (Space::Plane, Space::Geographic) => self.may_be_degrees(),
            (Space::Geographic, Space::Plane) => other.may_be_degrees(),
            (Space::Geographic, _) if self.ellipsoid.is_none() || other.ellipsoid.is_none() => self == other,
            (a, b) => {
                a == b
                    && (self.prime_meridian - other.prime_meridian).abs() < 1e-8
                    && agree(self.ellipsoid, other.ellipsoid, Ellipsoid::is_same)
                    && agree(self.datum, other.datum, |a, b| family(a) == family(b))
                    && agree(self.projection.as_ref(), other.projection.as_ref(), Projection::is_same)
            }
        }
    }
}

impl std::fmt::Display for End {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self.kind {
            Space::Geographic => "longitude and latitude",
            Space::Geocentric => "geocentric coordinates",
            Space::Projected => "a grid",
            Space::Plane => "the plane of a fit",
        })?;
        match self.ellipsoid {
            Some(ellipsoid) => write!(f, " on {ellipsoid}")?,
            None if self.kind == Space::Plane => {}
            None => f.write_str(" on an unstated ellipsoid")?,
        }
        match (&self.name, self.epsg) {
            (Some(name), Some(code)) => write!(f, " ({}, EPSG:{code})", shortened(name, 80)),
            (Some(name), None) => write!(f, " ({})", shortened(name, 80)),
            (None, Some(code)) => write!(f, " (EPSG:{code})"),
            (None, None) => Ok(()),
        }
    }
}
