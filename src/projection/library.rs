//! The projections that `proj-core` computes, and the translation to and from its definitions.
//!
//! Each result is checked by running it back: outside its domain a formula often gives a number.

use proj_core::ProjectionMethod as Theirs;
use proj_core::{CrsDef, Datum, DatumToWgs84, GeographicCrsDef, LinearUnit, ProjectedCrsDef, Transform};

use super::{Axes, Frame, Method, Projection};
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result};
use crate::math::solve_2d;
use crate::normal::Normal;

/// Writes both directions of the translation from one table of (their field, our field) pairs.
macro_rules! translations {
    ($($ours:ident = $theirs:ident { $($their_field:ident: $our_field:ident),* })*) => {
        fn tabled_theirs(p: &Projection) -> Option<Theirs> {
            match p.method {
                $(Method::$ours => Some(Theirs::$theirs {
                    $($their_field: p.$our_field,)*
                    lon0: p.central_meridian, false_easting: p.false_easting, false_northing: p.false_northing,
                }),)*
                _ => None,
            }
        }

        fn tabled_ours(theirs: Theirs, ellipsoid: Ellipsoid) -> Option<Projection> {
            match theirs {
                $(Theirs::$theirs { $($their_field,)* lon0, false_easting, false_northing } => Some(Projection {
                    $($our_field: $their_field,)* central_meridian: lon0, false_easting, false_northing,
                    ..Projection::new(Method::$ours, ellipsoid)
                }),)*
                _ => None,
            }
        }
    };
}

translations! {
    TransverseMercator = TransverseMercator { lat0: latitude_of_origin, k0: scale_factor }
    ObliqueStereographic = ObliqueStereographic { lat0: latitude_of_origin, k0: scale_factor }
    CassiniSoldner = CassiniSoldner { lat0: latitude_of_origin }
    AlbersEqualArea = AlbersEqualArea { lat0: latitude_of_origin, lat1: parallel_1, lat2: parallel_2 }
    AmericanPolyconic = AmericanPolyconic { lat0: latitude_of_origin }
    AzimuthalEquidistant = AzimuthalEquidistant { lat0: latitude_of_origin }
    ColombiaUrban = ColombiaUrban { lat0: latitude_of_origin, h0: origin_height }
    EqualEarth = EqualEarth {}
    EquidistantCylindrical = EquidistantCylindrical { lat_ts: parallel_1 }
    Guam = GuamProjection { lat0: latitude_of_origin }
    Krovak = KrovakNorthOrientated {
        lat0: latitude_of_origin, co_latitude_cone_axis: azimuth, lat_pseudo_standard_parallel: parallel_1, k0: scale_factor
    }
    KrovakModified = KrovakModifiedNorthOrientated {
        lat0: latitude_of_origin, co_latitude_cone_axis: azimuth, lat_pseudo_standard_parallel: parallel_1, k0: scale_factor
    }
    Laborde = LabordeObliqueMercator { lat0: latitude_of_origin, azimuth: azimuth, k0: scale_factor }
    LambertAzimuthalEqualArea = LambertAzimuthalEqualArea { lat0: latitude_of_origin }
    LambertAzimuthalEqualAreaSpherical = LambertAzimuthalEqualAreaSpherical { lat0: latitude_of_origin }
    LambertConformalConic = LambertConformalConic {
        lat0: latitude_of_origin, lat1: parallel_1, lat2: parallel_2, k0: scale_factor
    }
    Mercator = Mercator { lat_ts: parallel_1, k0: scale_factor }
    PolarStereographic = PolarStereographic { lat_ts: parallel_1, k0: scale_factor }
}

fn theirs(p: &Projection) -> Theirs {
    tabled_theirs(p).unwrap_or(match p.method {
        Method::HotineObliqueMercatorA | Method::HotineObliqueMercatorB => Theirs::HotineObliqueMercator {
            latc: p.latitude_of_origin,
            lonc: p.central_meridian,
            azimuth: p.azimuth,
            rectified_grid_angle: p.grid_angle,
            k0: p.scale_factor,
            false_easting: p.false_easting,
            false_northing: p.false_northing,
            variant_b: p.method == Method::HotineObliqueMercatorB,
        },
        Method::PolarStereographicC => Theirs::PolarStereographicVariantC {
            lon0: p.central_meridian,
            lat_ts: p.parallel_1,
            easting_false_origin: p.false_easting,
            northing_false_origin: p.false_northing,
        },
        // Web Mercator is the Mercator of a sphere; `Kernel::new` supplies the sphere.
        _ => Theirs::Mercator {
            lon0: p.central_meridian,
            lat_ts: p.parallel_1,
            k0: p.scale_factor,
            false_easting: p.false_easting,
            false_northing: p.false_northing,
        },
    })
}

/// Our definition of one of the library's, in metres.
pub fn ours(method: Theirs, ellipsoid: Ellipsoid) -> Option<Projection> {
    let conic = |lon0, lat0, lat1, lat2, k0, false_easting, false_northing| {
        tabled_ours(
            Theirs::LambertConformalConic { lon0, lat0, lat1, lat2, k0, false_easting, false_northing },
            ellipsoid,
        )
    };
    match method {
        Theirs::WebMercator => Some(Projection::new(Method::WebMercator, ellipsoid)),
        Theirs::LambertConformalConicMichigan {
            lon0,
            lat0,
            lat1,
            lat2,
            ellipsoid_scaling_factor,
            false_easting,
            false_northing,
        } => conic(lon0, lat0, lat1, lat2, ellipsoid_scaling_factor, false_easting, false_northing),
        Theirs::LambertConformalConic1SPVariantB {
            lon0,
            lat0,
            k0,
            lat_false_origin,
            false_easting,
            false_northing,
        } => conic(lon0, lat_false_origin, lat0, lat0, k0, false_easting, false_northing),
        Theirs::HotineObliqueMercator {
            latc,
            lonc,
            azimuth,
            rectified_grid_angle,
            k0,
            false_easting,
            false_northing,
            variant_b,
        } => {
            let variant =
                if variant_b { Method::HotineObliqueMercatorB } else { Method::HotineObliqueMercatorA };
            Some(Projection {
                latitude_of_origin: latc,
                central_meridian: lonc,
                azimuth,
                grid_angle: rectified_grid_angle,
                scale_factor: k0,
                false_easting,
                false_northing,
                ..Projection::new(variant, ellipsoid)
            })
        }
        Theirs::PolarStereographicVariantC { lon0, lat_ts, easting_false_origin, northing_false_origin } => {
            Some(Projection {
                central_meridian: lon0,
                parallel_1: lat_ts,
                false_easting: easting_false_origin,
                false_northing: northing_false_origin,
                ..Projection::new(Method::PolarStereographicC, ellipsoid)
            })
        }
        _ => tabled_ours(method, ellipsoid),
    }
}

pub struct Kernel {
    project: Transform,
    unproject: Transform,
    frame: Frame,
    exchanges_axes: bool,
}

impl Kernel {
    pub fn new(projection: &Projection) -> Result<Self> {
        let Ellipsoid { a, rf } = projection.ellipsoid;
        let build = || {
            let ellipsoid = if rf == 0.0 || projection.method == Method::WebMercator {
                proj_core::Ellipsoid::sphere(a)?
            } else {
                proj_core::Ellipsoid::from_a_rf(a, rf)?
            };
            let datum = Datum::new(ellipsoid, DatumToWgs84::Identity)?;
            let geographic = CrsDef::Geographic(GeographicCrsDef::new(0, datum.clone(), ""));
            let grid = CrsDef::Projected(ProjectedCrsDef::new(
                0,
                datum,
                theirs(projection),
                LinearUnit::metre(),
                "",
            ));
            Ok::<_, proj_core::Error>((
                Transform::from_crs_defs(&geographic, &grid)?,
                Transform::from_crs_defs(&grid, &geographic)?,
            ))
        };
        let (project, unproject) = build().map_err(|cause| {
            Error::parameter(format!("the projection's parameters are not usable: {cause}"))
        })?;
        let frame =
            Frame::new(&Projection { false_easting: 0.0, false_northing: 0.0, ..*projection }, 1.0, 0.0);
        Ok(Self { project, unproject, frame, exchanges_axes: projection.axes == Axes::SouthWest })
    }

    fn ordered(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        if self.exchanges_axes { [y, x] } else { [x, y] }
    }

    pub fn forward(&self, degrees: [f64; 2]) -> Option<[f64; 2]> {
        let metres = run(&self.project, degrees)?;
        let back = run(&self.unproject, metres)?;
        let (a, b) = (Normal::from_degrees(degrees[0], degrees[1]), Normal::from_degrees(back[0], back[1]));
        // Under 10 m: some published reverse formulas are rough, but a wrong branch is far off.
        let closes = (a.x - b.x).abs() + (a.y - b.y).abs() + (a.z - b.z).abs() < 1.5e-6;
        closes.then(|| self.ordered(self.frame.to_grid(metres)))
    }

    pub fn inverse(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let metres = self.frame.to_unit(self.ordered(point));
        let degrees = run(&self.unproject, metres)?;
        let back = run(&self.project, degrees)?;
        let miss = (back[0] - metres[0]).abs() + (back[1] - metres[1]).abs();
        if miss < 1e-6 {
            return Some(degrees);
        }
        let polished =
            (miss < 10.0).then(|| solve_2d(|p| run(&self.project, p), metres, degrees, 1e-4)).flatten();
        // Newton's method cannot work at a pole or on the map's edge.
        polished.or((miss < 1e-3).then_some(degrees))
    }
}

fn run(transform: &Transform, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
    let (x, y) = transform.convert((x, y)).ok()?;
    (x.is_finite() && y.is_finite()).then_some([x, y])
}
