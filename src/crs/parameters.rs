//! From the parameters that a PROJ string or WKT gives to a projection. A parameter that the method
//! would ignore is refused: the definition would not mean what its writer thinks.

use crate::ellipsoid::{Ellipsoid, name_key};
use crate::error::{Error, Result};
use crate::math::wrap_longitude;
use crate::projection::{Method, Projection};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Latitude,
    Longitude,
    Scale,
    FalseEasting,
    FalseNorthing,
    Parallel1,
    Parallel2,
    Azimuth,
    GridAngle,
    Height,
}

use Parameter::*;

/// Degrees and metres.
#[derive(Default)]
pub struct Parameters([Option<f64>; 10]);

impl Parameters {
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.0[parameter as usize]
    }

    pub fn take(&mut self, parameter: Parameter) -> Option<f64> {
        self.0[parameter as usize].take()
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) -> Result<()> {
        match self.0[parameter as usize].replace(value) {
            Some(earlier) if earlier != value => {
                Err(Error::parameter(format!("the CRS gives its {} twice", parameter.name())))
            }
            _ => Ok(()),
        }
    }

    fn needed(&mut self, parameter: Parameter) -> Result<f64> {
        self.take(parameter)
            .ok_or_else(|| Error::parameter(format!("the CRS lacks its {}", parameter.name())))
    }

    /// In metres, with x east. Longitudes were counted from `prime_meridian`.
    pub fn projection(
        mut self,
        method: Method,
        ellipsoid: Ellipsoid,
        prime_meridian: f64,
    ) -> Result<Projection> {
        let mut p = Projection::new(method, ellipsoid);
        p.central_meridian = wrap_longitude(self.take(Longitude).unwrap_or(0.0) + prime_meridian);
        p.false_easting = self.take(FalseEasting).unwrap_or(0.0);
        p.false_northing = self.take(FalseNorthing).unwrap_or(0.0);
        match method {
            Method::Mercator | Method::WebMercator | Method::EquidistantCylindrical => {
                p.parallel_1 = self.take(Parallel1).unwrap_or(0.0)
            }
            Method::PolarStereographic | Method::PolarStereographicC => {
                p.parallel_1 = self.polar_parallel()?
            }
            Method::EqualEarth => {}
            _ => p.latitude_of_origin = self.take(Latitude).unwrap_or(0.0),
        }
        match method {
            Method::AlbersEqualArea => {
                (p.parallel_1, p.parallel_2) = (self.needed(Parallel1)?, self.needed(Parallel2)?)
            }
            Method::LambertConformalConic => {
                p.parallel_1 = self.take(Parallel1).unwrap_or(p.latitude_of_origin);
                p.parallel_2 = self.take(Parallel2).unwrap_or(p.parallel_1);
            }
            Method::HotineObliqueMercatorA | Method::HotineObliqueMercatorB => {
                p.azimuth = self.needed(Azimuth)?;
                p.grid_angle = self.take(GridAngle).unwrap_or(p.azimuth);
            }
            Method::Krovak | Method::KrovakModified => {
                (p.azimuth, p.parallel_1) = (self.needed(Azimuth)?, self.take(Parallel1).unwrap_or(78.5));
            }
            Method::Laborde => p.azimuth = self.needed(Azimuth)?,
            Method::ColombiaUrban => p.origin_height = self.needed(Height)?,
            _ => {}
        }
        let has_scale = match method {
            Method::TransverseMercator | Method::ObliqueStereographic | Method::LambertConformalConic => true,
            Method::HotineObliqueMercatorA | Method::HotineObliqueMercatorB => true,
            Method::Krovak | Method::KrovakModified | Method::Laborde => true,
            Method::Mercator => p.parallel_1 == 0.0,
            Method::PolarStereographic => p.parallel_1.abs() == 90.0,
            _ => false,
        };
        if has_scale {
            p.scale_factor = self.take(Scale).unwrap_or(1.0);
        }
        let is_neutral = |parameter, value| value == if parameter == Scale { 1.0 } else { 0.0 };
        let all = [Latitude, Scale, Parallel1, Parallel2, Azimuth, GridAngle, Height];
        match all
            .into_iter()
            .find(|&parameter| self.get(parameter).is_some_and(|value| !is_neutral(parameter, value)))
        {
            Some(unused) => Err(Error::parameter(format!(
                "the CRS gives a {}, which its projection does not take",
                unused.name()
            ))),
            None => Ok(p),
        }
    }

    /// Older WKT gives the standard parallel as the latitude of origin.
    fn polar_parallel(&mut self) -> Result<f64> {
        match (self.take(Latitude), self.take(Parallel1)) {
            (Some(pole), Some(parallel)) if pole.abs() == 90.0 && pole * parallel > 0.0 => Ok(parallel),
            (Some(parallel), None) | (None, Some(parallel)) if parallel != 0.0 => Ok(parallel),
            _ => Err(Error::parameter("the polar stereographic CRS does not say which pole it is on")),
        }
    }
}

impl Parameter {
    fn name(self) -> &'static str {
        match self {
            Latitude => "latitude of origin",
            Longitude => "central meridian",
            Scale => "scale factor",
            FalseEasting => "false easting",
            FalseNorthing => "false northing",
            Parallel1 => "standard parallel",
            Parallel2 => "second standard parallel",
            Azimuth => "azimuth",
            GridAngle => "grid angle",
            Height => "height of the plane",
        }
    }
}

/// Degrees east of Greenwich.
pub fn prime_meridian_named(name: &str) -> Option<f64> {
    let dms = |degrees: f64, minutes: f64, seconds: f64| degrees + minutes / 60.0 + seconds / 3600.0;
    Some(match name_key(name).as_str() {
        "greenwich" => 0.0,
        "athens" => dms(23.0, 42.0, 58.815),
        "bern" => dms(7.0, 26.0, 22.5),
        "bogota" => -dms(74.0, 4.0, 51.3),
        "brussels" => dms(4.0, 22.0, 4.71),
        "copenhagen" => dms(12.0, 34.0, 40.35),
        "ferro" => -dms(17.0, 40.0, 0.0),
        "jakarta" => dms(106.0, 48.0, 27.79),
        "lisbon" => -dms(9.0, 7.0, 54.862),
        "madrid" => -dms(3.0, 41.0, 14.55),
        "oslo" => dms(10.0, 43.0, 22.5),
        "paris" => 2.337_229_17,
        "rome" => dms(12.0, 27.0, 8.4),
        "stockholm" => dms(18.0, 3.0, 29.8),
        _ => return None,
    })
}

pub fn unsupported_projection(name: &str) -> Error {
    Error::parameter(format!("geodesy does not have the projection {}", crate::error::quoted(name)))
        .hint("If the system has an EPSG code, try that.")
}
