//! A CRS from well-known text: WKT 1 as GDAL and ESRI write it, and WKT 2.
//!
//! The parameters decide. An EPSG code in the text counts only if it agrees with them.

use super::vocabulary::{prime_meridian_named, unsupported_projection};
use super::wkt_tree::{self, Node};
use super::{Crs, Declared, epsg, proj_string, supplement, vertical_part};
use crate::datum::{Convention, DatumCode, Helmert};
use crate::ellipsoid::{Ellipsoid, WGS84};
use crate::error::{Error, Result, quoted, shortened};
use crate::host;
use crate::name::name_key;
use crate::operation::Space;
use crate::projection::{Axes, Method, Parameter, Parameters, Projection, method};
use crate::transformation::End;

const GEODETIC: &[&str] =
    &["GEOGCS", "GEOCCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

pub fn read(text: &str) -> Result<Crs> {
    match &wkt_tree::parse(text)?[..] {
        [root] if root.keyword == "BOUNDCRS" => bound(root),
        [root] => system(root, None),
        [_, second] if second.keyword == "VERTCS" => Err(vertical_part()),
        _ => Err(Error::parameter("the WKT holds more than one definition")),
    }
}

fn system(root: &Node, declared: Option<Declared>) -> Result<Crs> {
    let base = match root.keyword.as_str() {
        "PROJCS" | "PROJCRS" | "PROJECTEDCRS" => root.needed(GEODETIC)?,
        keyword if GEODETIC.contains(&keyword) && root.child(GEODETIC).is_none() => root,
        "COMPD_CS" | "COMPOUNDCRS" => return Err(vertical_part()),
        other => {
            return Err(Error::parameter(format!(
                "WKT that starts with {} is not a CRS that geodesy reads",
                quoted(other)
            )));
        }
    };
    let datum = base.needed(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"])?;
    let shape = datum.needed(&["SPHEROID", "ELLIPSOID"])?;
    let [a, rf] = shape.numbers(1)?;
    let ellipsoid = Ellipsoid::new(a * unit(shape)?.unwrap_or(1.0), rf);
    let meridian = prime_meridian(base)?;
    let is_cartesian =
        root.keyword == "GEOCCS" || root.child(&["CS"]).is_some_and(|cs| name_key(cs.text(0)) == "cartesian");
    let mut end = match base.keyword == root.keyword {
        false => End::projected(projection(root, base, ellipsoid, meridian)?),
        true if !is_cartesian => End { prime_meridian: meridian, ..End::geographic(ellipsoid) },
        true if meridian == 0.0 && axis_unit(root)? == 1.0 => End::new(Space::Geocentric, Some(ellipsoid)),
        true => return Err(Error::parameter("a geocentric CRS must be in metres, with X toward Greenwich")),
    };
    end.name = Some(shortened(root.text(0), 200)).filter(|name| !name.is_empty());
    let code = [datum.epsg().map(DatumCode), epsg::datum_named(datum.text(0))].into_iter().flatten();
    let code = code
        .filter(|&code| epsg::datum_ellipsoid(code).is_some_and(|own| own.is_same(ellipsoid)))
        .map(|code| DatumCode(supplement::meridian(code.0).1))
        .next();
    let declared = if declared.is_some() { declared } else { declared_in(datum)? };
    Ok(with_own_code(root, Crs::new(end, code, declared)))
}

/// Adds what EPSG knows of the code that the text ends with, if that agrees with its parameters.
fn with_own_code(root: &Node, mut crs: Crs) -> Crs {
    let Some((code, listed)) = root.epsg().and_then(|code| Some((code, epsg::crs(code).ok()?))) else {
        return crs;
    };
    // WKT 1 often leaves the axes to the code.
    if let (Some(own), Some(theirs), None) =
        (&mut crs.end.projection, listed.end.projection, root.child(&["AXIS"]))
        && (Projection { axes: theirs.axes, ..*own }).is_same(&theirs)
    {
        own.axes = theirs.axes;
    }
    if !listed.end.meets(&crs.end) {
        let message = format!("the WKT calls itself EPSG:{code}, but describes another system");
        host::warn(&message, "Its parameters are used. Give the code alone if that is what is meant.");
        return crs;
    }
    Crs {
        end: End { epsg: Some(code), datum: listed.end.datum, ..crs.end },
        declared: crs.declared,
        ..listed
    }
}

fn declared_in(datum: &Node) -> Result<Option<Declared>> {
    if let Some(grids) = datum.child(&["EXTENSION"]) {
        return Ok(Some(Declared::Grid(grids.text(1).to_owned())));
    }
    let Some(node) = datum.child(&["TOWGS84"]) else { return Ok(None) };
    let parameters = node
        .numbers(0)
        .or_else(|error| node.numbers(0).map(|[x, y, z]| [x, y, z, 0.0, 0.0, 0.0, 0.0]).map_err(|_| error))?;
    Ok(Some(Declared::Helmert(Helmert::new(parameters, Some(Convention::PositionVector)))))
}

/// WKT 2's way of declaring a shift.
fn bound(root: &Node) -> Result<Crs> {
    let inner = |keyword| {
        let mut systems = root.needed(&[keyword])?.children.iter();
        systems.next().ok_or_else(|| Error::parameter(format!("the WKT's {keyword} is empty")))
    };
    let operation = root.needed(&["ABRIDGEDTRANSFORMATION"])?;
    let method = name_key(operation.needed(&["METHOD"])?.text(0));
    let unreadable = || {
        Error::parameter("the WKT declares a shift that is not a Helmert transformation or a grid to WGS84")
    };
    if !system(inner("TARGETCRS")?, None)?.geographic_end().counts_as_wgs84() {
        return Err(unreadable());
    }
    if let Some(file) = operation.child(&["PARAMETERFILE"]) {
        return system(inner("SOURCECRS")?, Some(Declared::Grid(file.text(1).to_owned())));
    }
    let convention = match ["geocentrictranslations", "positionvector", "coordinateframe"]
        .map(|start| method.starts_with(start))
    {
        [false, false, false] => return Err(unreadable()),
        [_, _, true] if !method.contains("fullmatrix") => Convention::CoordinateFrame,
        [_, _, true] => return Err(unreadable()),
        _ => Convention::PositionVector,
    };
    let names = [
        "xaxistranslation",
        "yaxistranslation",
        "zaxistranslation",
        "xaxisrotation",
        "yaxisrotation",
        "zaxisrotation",
        "scaledifference",
    ];
    let mut values = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    for parameter in operation.all(&["PARAMETER"]) {
        // An abridged transformation has fixed units: metres, arc seconds and a scale factor.
        let index = names
            .iter()
            .position(|name| *name == name_key(parameter.text(0)))
            .filter(|_| parameter.child(UNITS).is_none());
        [values[index.ok_or_else(unreadable)?]] = parameter.numbers(1)?;
    }
    values[6] = (values[6] - 1.0) * 1e6;
    system(inner("SOURCECRS")?, Some(Declared::Helmert(Helmert::new(values, Some(convention)))))
}

/// Metres or radians in the node's own unit.
fn unit(node: &Node) -> Result<Option<f64>> {
    node.child(UNITS).map(|unit| unit.numbers(1).map(|[size]| size)).transpose()
}

fn axis_unit(root: &Node) -> Result<f64> {
    let of_axis = root.child(&["AXIS"]).map(unit).transpose()?.flatten();
    unit(root)?.or(of_axis).ok_or_else(|| Error::parameter("the WKT gives no unit for its coordinates"))
}

/// Degrees in an angular unit, without the rounding of its written size.
fn degrees_in(radians: f64) -> f64 {
    let degrees = radians.to_degrees();
    [1.0, 0.9].into_iter().find(|exact| (degrees - exact).abs() < 1e-6).unwrap_or(degrees)
}

fn prime_meridian(base: &Node) -> Result<f64> {
    let Some(node) = base.child(&["PRIMEM", "PRIMEMERIDIAN"]) else { return Ok(0.0) };
    let [value] = node.numbers(1)?;
    // WKT 1 writers disagree on whether this is in degrees or in the system's unit; a name settles it.
    let in_system_unit = value * unit(base)?.map_or(1.0, degrees_in);
    Ok(match unit(node)? {
        Some(radians) => value * degrees_in(radians),
        None => prime_meridian_named(node.text(0))
            .filter(|named| (named - in_system_unit).abs() < 1e-7)
            .unwrap_or(value),
    })
}

fn parameter_named(key: &str) -> Option<Parameter> {
    Some(match key.replace("center", "centre").as_str() {
        "latitudeoforigin"
        | "latitudeofnaturalorigin"
        | "latitudeofcentre"
        | "latitudeofprojectioncentre"
        | "latitudeoffalseorigin" => Parameter::Latitude,
        "centralmeridian"
        | "longitudeofnaturalorigin"
        | "longitudeofcentre"
        | "longitudeofprojectioncentre" => Parameter::Longitude,
        "longitudeoffalseorigin" | "longitudeoforigin" => Parameter::Longitude,
        "scalefactor"
        | "scalefactoratnaturalorigin"
        | "scalefactoroninitialline"
        | "scalefactoratprojectioncentre" => Parameter::Scale,
        "scalefactoronpseudostandardparallel" | "ellipsoidscalingfactor" => Parameter::Scale,
        "falseeasting" | "eastingatfalseorigin" | "eastingatprojectioncentre" => Parameter::FalseEasting,
        "falsenorthing" | "northingatfalseorigin" | "northingatprojectioncentre" => Parameter::FalseNorthing,
        "standardparallel1" | "latitudeof1ststandardparallel" | "latitudeofstandardparallel" => {
            Parameter::Parallel1
        }
        "pseudostandardparallel1" | "latitudeofpseudostandardparallel" => Parameter::Parallel1,
        "standardparallel2" | "latitudeof2ndstandardparallel" => Parameter::Parallel2,
        "azimuth" | "azimuthofinitialline" | "azimuthatprojectioncentre" | "colatitudeofconeaxis" => {
            Parameter::Azimuth
        }
        "rectifiedgridangle" | "anglefromrectifiedtoskewgrid" | "xyplanerotation" => Parameter::GridAngle,
        "projectionplaneoriginheight" | "height" => Parameter::Height,
        _ => return None,
    })
}

fn method_named(key: &str, given: &Parameters) -> Option<&'static Method> {
    // Away from the poles ESRI's Stereographic is not the oblique one, and differs from it by metres.
    if key == "stereographic" && given.get(Parameter::Latitude)?.abs() == 90.0 {
        return Some(&method::POLAR_STEREOGRAPHIC);
    }
    method::ALL.iter().copied().find(|method| method.wkt.contains(&key))
}

fn projection(root: &Node, base: &Node, ellipsoid: Ellipsoid, meridian: f64) -> Result<Projection> {
    let (grid_unit, degrees) = (axis_unit(root)?, unit(base)?.map_or(1.0, degrees_in));
    let conversion = root.child(&["CONVERSION"]).unwrap_or(root);
    let name = conversion.needed(&["PROJECTION", "METHOD"])?.text(0);
    // GDAL writes this where the rest of the text does not describe the system.
    if let Some(extension) = root.child(&["EXTENSION"]) {
        let projection = proj_string::read(extension.text(1))?.end.projection;
        return projection
            .filter(|p| p.ellipsoid.is_same(ellipsoid))
            .ok_or_else(|| unsupported_projection(name));
    }
    let (mut given, mut esri_scales) = (Parameters::default(), [1.0; 2]);
    for node in conversion.all(&["PARAMETER"]) {
        let ([value], key) = (node.numbers(1)?, name_key(node.text(0)));
        match (key.as_str(), parameter_named(&key)) {
            ("auxiliaryspheretype", _) if value == 0.0 => {}
            ("xscale" | "yscale", _) => esri_scales[usize::from(key == "yscale")] = value,
            (_, Some(parameter)) => {
                let size = match parameter {
                    Parameter::Scale => unit(node)?.unwrap_or(1.0),
                    Parameter::FalseEasting | Parameter::FalseNorthing | Parameter::Height => {
                        unit(node)?.unwrap_or(grid_unit)
                    }
                    _ => unit(node)?.map_or(degrees, degrees_in),
                };
                given.set(parameter, value * size)?;
            }
            _ => {
                return Err(Error::parameter(format!(
                    "the WKT has the unknown parameter {}",
                    quoted(node.text(0))
                )));
            }
        }
    }
    let key = name_key(name);
    let method = method_named(&key, &given)
        .filter(|&method| *method != method::WEB_MERCATOR || ellipsoid.is_same(WGS84));
    let method = method.ok_or_else(|| unsupported_projection(name))?;
    let esri_turn = if *method == method::KROVAK { given.take(Parameter::GridAngle) } else { None };
    let axes = match (esri_scales, esri_turn, directions(root, method)?) {
        ([-1.0, 1.0], Some(90.0), _) => Axes::EastNorth,
        ([1.0, 1.0], Some(0.0), _) => Axes::SouthWest,
        ([1.0, 1.0], None, None) if key.ends_with("southorientated") => Axes::WestSouth,
        ([1.0, 1.0], None, Some(Axes::EastNorth)) if key.ends_with("southorientated") => {
            return Err(unsupported_projection(name));
        }
        ([1.0, 1.0], None, axes) => axes.unwrap_or_default(),
        _ => return Err(unsupported_projection(name)),
    };
    let mut p = Projection {
        unit: grid_unit,
        axes,
        ..Projection::from_parameters(method, given, ellipsoid, meridian)?
    };
    if axes != Axes::EastNorth && *method != method::KROVAK {
        // WKT counts the false origin along its own axes, and we, Krovak aside, east and north.
        (p.false_easting, p.false_northing) = (0.0 - p.false_easting, 0.0 - p.false_northing);
    }
    Ok(p)
}

fn directions(root: &Node, method: &Method) -> Result<Option<Axes>> {
    let directions: Vec<_> = root.all(&["AXIS"]).map(|axis| axis.text(1).to_ascii_lowercase()).collect();
    match directions.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        ["east", "north"] | ["north", "east"] => Ok(Some(Axes::EastNorth)),
        // At a pole both axes point south, or both north, along different meridians.
        ["south", "south"] | ["north", "north"] if *method != method::TRANSVERSE_MERCATOR => {
            Ok(Some(Axes::EastNorth))
        }
        ["west", "south"] => Ok(Some(Axes::WestSouth)),
        ["south", "west"] => Ok(Some(Axes::SouthWest)),
        _ => Err(Error::parameter(format!(
            "geodesy cannot use axes that point {}",
            quoted(&directions.join(", "))
        ))),
    }
}
