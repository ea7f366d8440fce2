//! The EPSG dataset, as `proj-core` carries it. None of the library's types leaves this file.

use proj_core::registry as library;
use proj_core::{
    CoordinateOperation, CoordinateOperationId, CrsDef, GeographicCrsDef, OperationMethod,
    OperationStepDirection,
};

use super::{Crs, GRID_MARGIN, is_large, proj_string, steps_to_greenwich, supplement, vertical_part};
use crate::datum::{Convention, DatumShift, Helmert};
use crate::ellipsoid::{Ellipsoid, name_key};
use crate::error::{Error, Result, quoted};
use crate::host;
use crate::math::wrap_longitude;
use crate::projection::{self, Projection};
use crate::transformation::{Area, End, MARGIN, Operation, Space, Step, Transformation, WGS84_DATUM};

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

fn ellipsoid(datum: &proj_core::Datum) -> Ellipsoid {
    let (a, flattening) = (datum.ellipsoid().semi_major_axis(), datum.ellipsoid().flattening());
    // The library keeps the flattening; rounding brings back the published inverse.
    Ellipsoid::new(a, if flattening == 0.0 { 0.0 } else { (1e10 / flattening).round() / 1e10 })
}

pub fn datum_ellipsoid(datum: u32) -> Option<Ellipsoid> {
    library::lookup_datum_epsg(datum).as_ref().map(ellipsoid)
}

pub fn datum_named(name: &str) -> Option<u32> {
    match name_key(name).trim_start_matches('d') {
        "ealulpiscului1970" => Some(6179),
        _ => library::lookup_datum_code_for_name(name),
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
            let projection =
                projection::library::ours(grid.method(), ellipsoid).ok_or_else(|| unknown_crs(code))?;
            let central_meridian = wrap_longitude(projection.central_meridian + meridian);
            End::projected(Projection { central_meridian, unit: grid.linear_unit_to_meter(), ..projection })
        }
        _ if definition.is_geocentric() => End::new(Space::Geocentric, Some(ellipsoid)),
        _ => End { prime_meridian: meridian, ..End::geographic(ellipsoid) },
    };
    let name = turned.map_or(definition.name(), |(_, name)| name);
    Ok(Crs {
        area: supplement::area(current).map(|bounds| Area::new(name, bounds, GRID_MARGIN)),
        ..Crs::new(End { name: Some(name.to_owned()), epsg: Some(code), ..end }, Some(datum), None)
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
    pub code: u32,
    pub name: String,
    pub accuracy: Option<f64>,
    pub area: Area,
    pub area_name: String,
    pub needs_grid: bool,
    pub superseded: bool,
    /// `None` if it needs a grid, or a method that geodesy does not have.
    pub shift: Option<Transformation>,
}

/// In either direction, deprecated ones aside.
pub fn shifts_between(a: u32, b: u32) -> Vec<Published> {
    let mut operations = listed(a, b);
    if a != b {
        operations.extend(listed(b, a));
    }
    operations.iter().filter_map(published).collect()
}

fn listed(from: u32, to: u32) -> Vec<CoordinateOperation> {
    let on = |code| Some(CrsDef::Geographic(GeographicCrsDef::new(0, library::lookup_datum_epsg(code)?, "")));
    let operations = on(from).zip(on(to)).map(|(from, to)| library::operations_between(&from, &to));
    operations.into_iter().flatten().filter(|operation| !operation.deprecated).collect()
}

/// For a datum on WGS84's ellipsoid: whether it lies elsewhere all the same, as Greece's does.
pub fn is_far_from_wgs84(datum: u32) -> bool {
    let operations = if datum == WGS84_DATUM { Vec::new() } else { listed(datum, WGS84_DATUM) };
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
        source: datum_ellipsoid(operation.source_datum_epsg?)?,
        target: datum_ellipsoid(operation.target_datum_epsg?)?,
        helmert: helmert(&operation)?,
    };
    Some(vec![Step::named(&format!("{} (EPSG:{code})", operation.name), Operation::DatumShift(shift))])
}

fn between(source: u32, target: u32, middle: Vec<Step>) -> Option<Transformation> {
    let geographic = |code| crs(code).ok().map(|crs| crs.end).filter(|end| end.kind == Space::Geographic);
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
