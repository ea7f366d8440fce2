//! The EPSG dataset, as `proj-core` carries it. None of the library's types leaves this file.

use proj_core::registry as library;
use proj_core::{
    CoordinateOperation, CoordinateOperationId, CrsDef, Datum as TheirDatum, GeographicCrsDef,
    OperationMethod, OperationStepDirection, ProjectionMethod as Theirs,
};

use super::{Crs, GRID_MARGIN, is_large, proj_string, steps_to_greenwich, supplement, vertical_part};
use crate::datum::{Convention, DatumCode, Helmert};
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result, quoted};
use crate::host;
use crate::math::wrap_longitude;
use crate::name::name_key;
use crate::operation::{Area, DatumShift, MARGIN, Operation, Space};
use crate::projection::{Projection, method};
use crate::transformation::{End, Step, Transformation};

pub const DATASET: &str = "EPSG Dataset v12.013";

/// Deprecated codes that old data still carries.
fn successor(code: u32) -> u32 {
    match code {
        31275 | 3907 => 8677,
        31276 | 3908 => 8678,
        31277 | 3909 => 6316,
        31278 | 31279 | 3910 => 8679,
        3911 => 8686,
        31700 => 3844,
        4317 => 4179,
        _ => code,
    }
}

fn ellipsoid(datum: &TheirDatum) -> Ellipsoid {
    let (a, flattening) = (datum.ellipsoid().semi_major_axis(), datum.ellipsoid().flattening());
    // The library keeps the flattening; rounding brings back the published inverse.
    Ellipsoid::new(a, if flattening == 0.0 { 0.0 } else { (1e10 / flattening).round() / 1e10 })
}

pub fn datum_ellipsoid(datum: DatumCode) -> Option<Ellipsoid> {
    library::lookup_datum_epsg(datum.0).as_ref().map(ellipsoid)
}

pub fn datum_named(name: &str) -> Option<DatumCode> {
    match name_key(name).trim_start_matches('d') {
        "ealulpiscului1970" => Some(DatumCode::PULKOVO_1942_58),
        _ => library::lookup_datum_code_for_name(name).map(DatumCode),
    }
}

pub fn crs(code: u32) -> Result<Crs> {
    let current = successor(code);
    let (definition, turned) = match supplement::turned_grid(current) {
        Some((base, text, name)) => {
            (library::lookup_epsg(base), Some((proj_string::read(text)?.end.projection, name)))
        }
        None => (library::lookup_epsg(current), None),
    };
    let definition = definition.ok_or_else(|| unknown_crs(code))?;
    if definition.vertical_crs().is_some_and(|vertical| vertical.kind().is_gravity_related_height()) {
        return Err(vertical_part());
    }
    let ellipsoid = ellipsoid(definition.datum());
    let datum = library::lookup_datum_code_for_crs(definition.epsg()).ok_or_else(|| unknown_crs(code))?;
    let (meridian, datum) = supplement::meridian(datum);
    let end = match (turned, definition.as_projected()) {
        (Some((Some(projection), _)), _) => End::projected(Projection { ellipsoid, ..projection }),
        (_, Some(grid)) => {
            let projection = ours(grid.method(), ellipsoid);
            let central_meridian = wrap_longitude(projection.central_meridian + meridian);
            End::projected(Projection { central_meridian, unit: grid.linear_unit_to_meter(), ..projection })
        }
        _ if definition.is_geocentric() => End::new(Space::Geocentric, Some(ellipsoid)),
        _ => End { prime_meridian: meridian, ..End::geographic(ellipsoid) },
    };
    let name = turned.map_or(definition.name(), |(_, name)| name);
    Ok(Crs {
        area: supplement::area(current).map(|bounds| Area::new(name, bounds, GRID_MARGIN)),
        ..Crs::new(End { name: Some(name.to_owned()), epsg: Some(code), ..end }, Some(DatumCode(datum)), None)
    })
}

fn unknown_crs(code: u32) -> Error {
    match supplement::replacements(code) {
        Some(codes) => Error::parameter(format!("EPSG:{code} is deprecated"))
            .hint(format!("EPSG replaced it with {}. Check which one your data is in.", codes.join(" or "))),
        None if supplement::area(code).is_some() => {
            Error::parameter(format!("EPSG:{code} uses a projection or axes that geodesy does not have"))
        }
        None => {
            Error::parameter(format!("EPSG:{code} is not a coordinate reference system in the {DATASET}"))
                .hint("For a system without a code, give its PROJ string or WKT.")
        }
    }
}

/// A shift that EPSG lists between two datums.
#[derive(Clone, Debug)]
pub struct Published {
    /// Its EPSG code.
    pub code: u32,
    /// Its name.
    pub name: String,
    /// In metres.
    pub accuracy: Option<f64>,
    /// Where it holds.
    pub area: Area,
    /// The same in words.
    pub area_name: String,
    /// Whether it needs a file.
    pub needs_grid: bool,
    /// Whether a later one replaces it.
    pub superseded: bool,
    /// `None` if it needs a grid, or a method that geodesy does not have.
    pub shift: Option<Transformation>,
}

/// In either direction, deprecated ones aside.
pub fn shifts_between(a: DatumCode, b: DatumCode) -> Vec<Published> {
    let mut operations = listed(a, b);
    if a != b {
        operations.extend(listed(b, a));
    }
    operations.iter().filter_map(published).collect()
}

fn listed(from: DatumCode, to: DatumCode) -> Vec<CoordinateOperation> {
    let on = |code| Some(CrsDef::Geographic(GeographicCrsDef::new(0, library::lookup_datum_epsg(code)?, "")));
    let operations = on(from.0).zip(on(to.0)).map(|(from, to)| library::operations_between(&from, &to));
    operations.into_iter().flatten().filter(|operation| !operation.deprecated).collect()
}

/// For a datum on WGS84's ellipsoid: whether it lies elsewhere all the same, as Greece's does.
pub fn is_far_from_wgs84(datum: DatumCode) -> bool {
    let operations = if datum == DatumCode::WGS84 { Vec::new() } else { listed(datum, DatumCode::WGS84) };
    let mut shifts = operations.iter().filter_map(helmert).peekable();
    shifts.peek().is_some() && shifts.all(|helmert| is_large(&helmert))
}

fn helmert(operation: &CoordinateOperation) -> Option<Helmert> {
    let OperationMethod::Helmert { params: p } = &operation.method else { return None };
    let parameters = [p.dx(), p.dy(), p.dz(), p.rx(), p.ry(), p.rz(), p.ds()].map(|value| value + 0.0);
    Some(Helmert::new(parameters, Some(Convention::PositionVector)))
}

fn lookup(code: u32) -> Option<CoordinateOperation> {
    library::lookup_operation(CoordinateOperationId(code))
}

fn needs_grid(operation: &CoordinateOperation) -> bool {
    match &operation.method {
        OperationMethod::Concatenated { steps } => {
            steps.iter().filter_map(|step| lookup(step.operation_id.0)).any(|part| needs_grid(&part))
        }
        method => matches!(method, OperationMethod::GridShift { .. }),
    }
}

/// The steps between Greenwich coordinates, or `None` if one cannot be run.
fn shift_steps(code: u32) -> Option<Vec<Step>> {
    if supplement::rotation(code).is_some() {
        return Some(Vec::new());
    }
    let operation = lookup(code)?;
    if let OperationMethod::Concatenated { steps: parts } = &operation.method {
        let mut steps = Vec::new();
        for part in parts {
            let forward = shift_steps(part.operation_id.0)?;
            match part.direction {
                OperationStepDirection::Forward => steps.extend(forward),
                OperationStepDirection::Reverse => steps.extend(forward.iter().rev().map(Step::reversed)),
            }
        }
        return Some(steps);
    }
    let shift = DatumShift {
        source: datum_ellipsoid(DatumCode(operation.source_datum_epsg?))?,
        target: datum_ellipsoid(DatumCode(operation.target_datum_epsg?))?,
        helmert: helmert(&operation)?,
    };
    Some(vec![Step::named(&format!("{} (EPSG:{code})", operation.name), Operation::DatumShift(shift))])
}

fn between(source: u32, target: u32, middle: Vec<Step>) -> Option<Transformation> {
    let geographic = |code| crs(code).ok().map(|crs| crs.end).filter(|end| end.space == Space::Geographic);
    let (from, to) = (geographic(source)?, geographic(target)?);
    let mut steps = steps_to_greenwich(&from);
    steps.extend(middle);
    steps.extend(steps_to_greenwich(&to).iter().map(Step::reversed));
    Some(Transformation::new(from, to, steps)).filter(|t| t.validate().is_ok())
}

fn published(operation: &CoordinateOperation) -> Option<Published> {
    let (code, accuracy) = (operation.id?.0, operation.accuracy.map(|accuracy| accuracy.meters));
    let place = operation.areas_of_use.first()?;
    let area = Area::new(&operation.name, [place.west, place.south, place.east, place.north], MARGIN);
    let shift = shift_steps(code).and_then(|mut steps| {
        steps.insert(0, Step::new(Operation::Area(area.clone())));
        between(operation.source_crs_epsg?, operation.target_crs_epsg?, steps)
    });
    Some(Published {
        code,
        name: operation.name.clone(),
        accuracy,
        area,
        area_name: place.name.clone(),
        needs_grid: needs_grid(operation),
        superseded: operation.superseded,
        shift: shift.map(|t| t.credited(&operation.name, accuracy, &credit(code))),
    })
}

fn credit(code: u32) -> String {
    format!("EPSG:{code}, {DATASET}")
}

pub fn operation(code: u32) -> Result<Transformation> {
    if let Some((source, target, name)) = supplement::rotation(code)
        && let Some(rotation) = between(source, target, Vec::new())
    {
        return Ok(rotation.credited(name, Some(0.0), &credit(code)));
    }
    let operation = lookup(code);
    let Some(found) = operation.as_ref().and_then(published) else {
        return Err(match crs(code) {
            Ok(crs) => Error::parameter(format!(
                "EPSG:{code} is the coordinate reference system {}, not a datum shift",
                quoted(&crs.title())
            ))
            .hint("crs_transformation(source, target) goes between two systems."),
            Err(_) => Error::parameter(format!("EPSG:{code} is not a datum shift that geodesy knows"))
                .hint("find_shifts(source, target) lists them. Time-dependent shifts are not included."),
        });
    };
    let title = format!("EPSG:{code}, {},", quoted(&found.name));
    if operation.is_some_and(|operation| operation.deprecated) {
        host::warn(
            &format!("{title} is deprecated"),
            "EPSG withdraws an entry when it finds an error in it.",
        );
    }
    found.shift.ok_or_else(|| match found.needs_grid {
        true => Error::parameter(format!("{title} needs a grid file"))
            .hint("Get the file from its publisher, and read it with grid_shift()."),
        false => Error::parameter(format!("{title} uses a method that geodesy does not have")),
    })
}

/// Our definition of one of the library's, in metres.
fn ours(theirs: Theirs, ellipsoid: Ellipsoid) -> Projection {
    let base = |method, central_meridian, false_easting, false_northing| Projection {
        central_meridian,
        false_easting,
        false_northing,
        ..Projection::new(method, ellipsoid)
    };
    match theirs {
        Theirs::TransverseMercator { lon0, false_easting, false_northing, lat0, k0 } => Projection {
            latitude_of_origin: lat0,
            scale_factor: k0,
            ..base(&method::TRANSVERSE_MERCATOR, lon0, false_easting, false_northing)
        },
        Theirs::ObliqueStereographic { lon0, false_easting, false_northing, lat0, k0 } => Projection {
            latitude_of_origin: lat0,
            scale_factor: k0,
            ..base(&method::OBLIQUE_STEREOGRAPHIC, lon0, false_easting, false_northing)
        },
        Theirs::CassiniSoldner { lon0, false_easting, false_northing, lat0 } => Projection {
            latitude_of_origin: lat0,
            ..base(&method::CASSINI, lon0, false_easting, false_northing)
        },
        Theirs::AlbersEqualArea { lon0, false_easting, false_northing, lat0, lat1, lat2 } => Projection {
            latitude_of_origin: lat0,
            parallel_1: lat1,
            parallel_2: lat2,
            ..base(&method::ALBERS, lon0, false_easting, false_northing)
        },
        Theirs::AmericanPolyconic { lon0, false_easting, false_northing, lat0 } => Projection {
            latitude_of_origin: lat0,
            ..base(&method::AMERICAN_POLYCONIC, lon0, false_easting, false_northing)
        },
        Theirs::AzimuthalEquidistant { lon0, false_easting, false_northing, lat0 } => Projection {
            latitude_of_origin: lat0,
            ..base(&method::AZIMUTHAL_EQUIDISTANT, lon0, false_easting, false_northing)
        },
        Theirs::ColombiaUrban { lon0, false_easting, false_northing, lat0, h0 } => Projection {
            latitude_of_origin: lat0,
            origin_height: h0,
            ..base(&method::COLOMBIA_URBAN, lon0, false_easting, false_northing)
        },
        Theirs::EqualEarth { lon0, false_easting, false_northing } => {
            base(&method::EQUAL_EARTH, lon0, false_easting, false_northing)
        }
        Theirs::EquidistantCylindrical { lon0, false_easting, false_northing, lat_ts } => Projection {
            parallel_1: lat_ts,
            ..base(&method::EQUIDISTANT_CYLINDRICAL, lon0, false_easting, false_northing)
        },
        Theirs::GuamProjection { lon0, false_easting, false_northing, lat0 } => Projection {
            latitude_of_origin: lat0,
            ..base(&method::GUAM, lon0, false_easting, false_northing)
        },
        Theirs::KrovakNorthOrientated {
            lon0,
            false_easting,
            false_northing,
            lat0,
            co_latitude_cone_axis,
            lat_pseudo_standard_parallel,
            k0,
        } => Projection {
            latitude_of_origin: lat0,
            azimuth: co_latitude_cone_axis,
            parallel_1: lat_pseudo_standard_parallel,
            scale_factor: k0,
            ..base(&method::KROVAK, lon0, false_easting, false_northing)
        },
        Theirs::KrovakModifiedNorthOrientated {
            lon0,
            false_easting,
            false_northing,
            lat0,
            co_latitude_cone_axis,
            lat_pseudo_standard_parallel,
            k0,
        } => Projection {
            latitude_of_origin: lat0,
            azimuth: co_latitude_cone_axis,
            parallel_1: lat_pseudo_standard_parallel,
            scale_factor: k0,
            ..base(&method::KROVAK_MODIFIED, lon0, false_easting, false_northing)
        },
        Theirs::LabordeObliqueMercator { lon0, false_easting, false_northing, lat0, azimuth, k0 } => {
            Projection {
                latitude_of_origin: lat0,
                azimuth,
                scale_factor: k0,
                ..base(&method::LABORDE, lon0, false_easting, false_northing)
            }
        }
        Theirs::LambertAzimuthalEqualArea { lon0, false_easting, false_northing, lat0 } => Projection {
            latitude_of_origin: lat0,
            ..base(&method::LAMBERT_AZIMUTHAL, lon0, false_easting, false_northing)
        },
        Theirs::LambertAzimuthalEqualAreaSpherical { lon0, false_easting, false_northing, lat0 } => {
            Projection {
                latitude_of_origin: lat0,
                ..base(&method::LAMBERT_AZIMUTHAL_SPHERICAL, lon0, false_easting, false_northing)
            }
        }
        Theirs::LambertConformalConic { lon0, false_easting, false_northing, lat0, lat1, lat2, k0 } => {
            Projection {
                latitude_of_origin: lat0,
                parallel_1: lat1,
                parallel_2: lat2,
                scale_factor: k0,
                ..base(&method::LAMBERT_CONIC, lon0, false_easting, false_northing)
            }
        }
        Theirs::LambertConformalConicMichigan {
            lon0,
            false_easting,
            false_northing,
            lat0,
            lat1,
            lat2,
            ellipsoid_scaling_factor,
        } => Projection {
            latitude_of_origin: lat0,
            parallel_1: lat1,
            parallel_2: lat2,
            scale_factor: ellipsoid_scaling_factor,
            ..base(&method::LAMBERT_CONIC, lon0, false_easting, false_northing)
        },
        Theirs::Mercator { lon0, false_easting, false_northing, lat_ts, k0 } => Projection {
            parallel_1: lat_ts,
            scale_factor: k0,
            ..base(&method::MERCATOR, lon0, false_easting, false_northing)
        },
        Theirs::PolarStereographic { lon0, false_easting, false_northing, lat_ts, k0 } => Projection {
            parallel_1: lat_ts,
            scale_factor: k0,
            ..base(&method::POLAR_STEREOGRAPHIC, lon0, false_easting, false_northing)
        },
        Theirs::WebMercator => Projection::new(&method::WEB_MERCATOR, ellipsoid),
        Theirs::LambertConformalConic1SPVariantB {
            lon0,
            lat0,
            k0,
            lat_false_origin,
            false_easting,
            false_northing,
        } => Projection {
            latitude_of_origin: lat_false_origin,
            parallel_1: lat0,
            parallel_2: lat0,
            scale_factor: k0,
            ..base(&method::LAMBERT_CONIC, lon0, false_easting, false_northing)
        },
        Theirs::HotineObliqueMercator {
            latc,
            lonc,
            azimuth,
            rectified_grid_angle,
            k0,
            false_easting,
            false_northing,
            variant_b,
        } => Projection {
            latitude_of_origin: latc,
            azimuth,
            grid_angle: rectified_grid_angle,
            scale_factor: k0,
            ..base(
                if variant_b { &method::HOTINE_B } else { &method::HOTINE_A },
                lonc,
                false_easting,
                false_northing,
            )
        },
        Theirs::PolarStereographicVariantC { lon0, lat_ts, easting_false_origin, northing_false_origin } => {
            Projection {
                parallel_1: lat_ts,
                ..base(&method::POLAR_STEREOGRAPHIC_C, lon0, easting_false_origin, northing_false_origin)
            }
        }
    }
}
