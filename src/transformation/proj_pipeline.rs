//! A transformation as a PROJ pipeline. Only numbers are written, never a user's text.

use super::{Operation, Step, Transformation};
use crate::datum::Helmert;
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result};
use crate::polynomial::{Polynomial, powers};
use crate::projection::{Axes, Method, Projection};

/// PROJ's steps work in radians, and ours in degrees.
const TO_RADIANS: &str = "+proj=unitconvert +xy_in=deg +xy_out=rad";
const TO_DEGREES: &str = "+proj=unitconvert +xy_in=rad +xy_out=deg";

impl Transformation {
    pub fn to_proj(&self) -> Result<String> {
        let (mut parts, mut in_radians) = (Vec::new(), false);
        for step in self.steps.iter().filter(|step| !step.is_check()) {
            let (mut stages, mut angular) = forward_stages(step)?;
            if step.inverse {
                angular.reverse();
                stages = stages.into_iter().rev().map(Stage::inverted).collect();
            }
            if angular[0] != in_radians {
                parts.push((if in_radians { TO_DEGREES } else { TO_RADIANS }).to_owned());
            }
            parts.extend(stages.into_iter().map(|stage| stage.forward));
            in_radians = angular[1];
        }
        if in_radians {
            parts.push(TO_DEGREES.to_owned());
        }
        if parts.is_empty() {
            parts.push("+proj=noop".to_owned());
        }
        Ok(parts.iter().fold("+proj=pipeline".to_owned(), |text, part| format!("{text} +step {part}")))
    }
}

struct Stage {
    forward: String,
    backward: String,
}

impl Stage {
    fn new(forward: String) -> Self {
        Self { backward: format!("+inv {forward}"), forward }
    }

    fn inverted(self) -> Self {
        Self { forward: self.backward, backward: self.forward }
    }
}

fn inexpressible(what: &str, hint: &str) -> Error {
    Error::parameter(format!("a PROJ string cannot express {what}")).hint(hint)
}

/// The stages, and whether they take and give angles.
fn forward_stages(step: &Step) -> Result<(Vec<Stage>, [bool; 2])> {
    let cart = |ellipsoid| Stage::new(format!("+proj=cart {}", axes(ellipsoid)));
    Ok(match &step.operation {
        Operation::Area(_) | Operation::Extent(_) => (Vec::new(), [false; 2]),
        Operation::PrimeMeridian(lon) => {
            (vec![Stage::new(format!("+proj=longlat +ellps=WGS84 +pm={lon}")).inverted()], [true; 2])
        }
        Operation::Projection(p) if p.method == Method::EquidistantCylindrical && p.ellipsoid.rf != 0.0 => {
            let hint = "PROJ 9.5 and earlier take the ellipsoid for a sphere there.";
            return Err(inexpressible("the equidistant cylindrical projection of an ellipsoid", hint));
        }
        Operation::Projection(p) => (projection(p), [true, false]),
        Operation::Geocentric(ellipsoid) => (vec![cart(*ellipsoid)], [true, false]),
        Operation::Helmert(parameters) => (vec![helmert(parameters)], [false; 2]),
        Operation::DatumShift(shift) if shift.moves_nothing() => (Vec::new(), [true; 2]),
        Operation::DatumShift(shift) => {
            (vec![cart(shift.source), helmert(&shift.helmert), cart(shift.target).inverted()], [true; 2])
        }
        Operation::Polynomial(p) => (polynomial(p), [false; 2]),
        Operation::GridShift(_) | Operation::Geoid(_) => {
            return Err(inexpressible(
                "a grid that is stored in the value",
                "Give PROJ the grid's file, with +proj=hgridshift or +proj=vgridshift.",
            ));
        }
        Operation::Transdatro(_) => {
            return Err(inexpressible(
                "TransDatRO",
                "PROJ lacks its interpolation. The preset romania is within 3 m.",
            ));
        }
        Operation::Stereo70Coefficients => {
            return Err(inexpressible(
                "the Stereo 70 coefficient tables",
                "Use the preset romania, which also applies the datum shift.",
            ));
        }
    })
}

fn axes(Ellipsoid { a, rf }: Ellipsoid) -> String {
    if rf == 0.0 { format!("+R={a}") } else { format!("+a={a} +rf={rf}") }
}

fn helmert(parameters: &Helmert) -> Stage {
    let ([x, y, z], [rx, ry, rz]) = (parameters.translation, parameters.rotation);
    let convention = parameters.convention.map_or("position_vector", |convention| convention.name());
    let numbers = format!(
        "+x={x} +y={y} +z={z} +rx={rx} +ry={ry} +rz={rz} +s={} +convention={convention}",
        parameters.scale_ppm
    );
    let forward = match parameters.pivot {
        Some([px, py, pz]) => format!("+proj=molobadekas {numbers} +px={px} +py={py} +pz={pz}"),
        None => format!("+proj=helmert {numbers}"),
    };
    // PROJ inverts a Helmert by transposing, which misses by a centimetre; an affine step is exact.
    let inverse = parameters.affine().inverse();
    let [x, y, z] = inverse.offset;
    let cells = (0..9)
        .map(|cell| format!(" +s{}{}={}", cell / 3 + 1, cell % 3 + 1, inverse.rows[cell / 3][cell % 3]));
    Stage {
        forward,
        backward: format!("+proj=affine +xoff={x} +yoff={y} +zoff={z}{}", cells.collect::<String>()),
    }
}

fn projection(p: &Projection) -> Vec<Stage> {
    let (lat, lon, k, first, second) =
        (p.latitude_of_origin, p.central_meridian, p.scale_factor, p.parallel_1, p.parallel_2);
    let origin = format!("+lat_0={lat} +lon_0={lon}");
    let hotine =
        format!("omerc +lat_0={lat} +lonc={lon} +alpha={} +gamma={} +k={k}", p.azimuth, p.grid_angle);
    let pole = 90.0_f64.copysign(first);
    let (mut false_northing, mut ellipsoid) = (p.false_northing, p.ellipsoid);
    let method = match p.method {
        Method::TransverseMercator => format!("tmerc {origin} +k={k}"),
        Method::ObliqueStereographic => format!("sterea {origin} +k={k}"),
        Method::CassiniSoldner => format!("cass {origin}"),
        Method::AlbersEqualArea => format!("aea {origin} +lat_1={first} +lat_2={second}"),
        Method::AmericanPolyconic => format!("poly {origin}"),
        Method::AzimuthalEquidistant => format!("aeqd {origin}"),
        Method::ColombiaUrban => format!("col_urban {origin} +h_0={}", p.origin_height),
        Method::EqualEarth => format!("eqearth +lon_0={lon}"),
        Method::EquidistantCylindrical => format!("eqc +lon_0={lon} +lat_ts={first}"),
        Method::Guam => format!("aeqd +guam {origin}"),
        Method::HotineObliqueMercatorA => format!("{hotine} +no_uoff"),
        Method::HotineObliqueMercatorB => hotine,
        Method::Krovak => format!("krovak {origin} +alpha={} +k={k}", p.azimuth),
        Method::KrovakModified => format!("mod_krovak {origin} +alpha={} +k={k}", p.azimuth),
        Method::Laborde => format!("labrd {origin} +azi={} +k={k}", p.azimuth),
        Method::LambertAzimuthalEqualArea => format!("laea {origin}"),
        Method::LambertAzimuthalEqualAreaSpherical => format!("laea +R_A {origin}"),
        Method::LambertConformalConic => format!("lcc {origin} +lat_1={first} +lat_2={second} +k_0={k}"),
        Method::Mercator if first == 0.0 => format!("merc +lon_0={lon} +k={k}"),
        Method::Mercator => format!("merc +lon_0={lon} +lat_ts={first}"),
        Method::PolarStereographic => format!("stere +lat_0={pole} +lon_0={lon} +lat_ts={first} +k={k}"),
        Method::PolarStereographicC => {
            // PROJ has only variant B, whose false origin is the pole.
            let (sin, cos) = crate::math::sin_cos_degrees(first);
            false_northing += (ellipsoid.radii(sin).1 * cos).copysign(first);
            format!("stere +lat_0={pole} +lon_0={lon} +lat_ts={first}")
        }
        Method::WebMercator => {
            ellipsoid.rf = 0.0;
            format!("merc +lon_0={lon} +lat_ts={first} +k={k}")
        }
    };
    let mut stages = vec![Stage::new(format!(
        "+proj={method} +x_0={} +y_0={false_northing} {}",
        p.false_easting,
        axes(ellipsoid)
    ))];
    if p.unit != 1.0 {
        stages.push(Stage::new(format!("+proj=unitconvert +xy_in=m +xy_out={}", p.unit)));
    }
    match p.axes {
        Axes::EastNorth => {}
        Axes::WestSouth => stages.push(Stage::new("+proj=axisswap +order=-1,-2".into())),
        Axes::SouthWest => stages.push(Stage::new("+proj=axisswap +order=-2,-1".into())),
    }
    stages
}

/// `coefficient(i, j)` multiplies xⁱ yʲ, for x and for y.
fn horner(degree: usize, coefficient: impl Fn(usize, usize) -> [f64; 2], tolerance: f64) -> Stage {
    // Each list runs through the powers of its own coordinate first.
    let order = || (0..=degree).flat_map(move |other| (0..=degree - other).map(move |own| (own, other)));
    let list =
        |values: Vec<f64>| values.iter().map(|value| format!("{value:e}")).collect::<Vec<_>>().join(",");
    let u = list(order().map(|(own, other)| coefficient(own, other)[0]).collect());
    let v = list(order().map(|(own, other)| coefficient(other, own)[1]).collect());
    Stage::new(format!(
        "+proj=horner +ellps=WGS84 +deg={degree} +range=1e30 +inv_tolerance={tolerance:e} +fwd_origin=0,0 +fwd_u={u} +fwd_v={v}"
    ))
}

fn polynomial(p: &Polynomial) -> Vec<Stage> {
    let mut stages = Vec::new();
    if let Some(unit) = p.scaling.cassini {
        let ab = unit.radius_squared();
        let coefficient = |i, j| match (i, j) {
            (1, 0) => [1.0, 0.0],
            (0, 1) => [0.0, 1.0],
            (3, 0) => [1.0 / (6.0 * ab), 0.0],
            (5, 0) => [1.0 / (24.0 * ab * ab), 0.0],
            _ => [0.0; 2],
        };
        stages.push(horner(5, coefficient, 1e-7));
    }
    let ([x, y], radius) = (p.scaling.centre, p.scaling.radius);
    stages
        .push(Stage::new(format!("+proj=affine +xoff={x} +yoff={y} +s11={radius} +s22={radius}")).inverted());
    let term = |i, j| {
        powers(p.degree).zip(&p.terms).find(|(power, _)| *power == (i, j)).map_or([0.0; 2], |(_, term)| *term)
    };
    stages.push(horner(p.degree, term, 1e-12));
    stages
}
