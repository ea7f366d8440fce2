//! Coordinate reference systems, the shifts between their datums, and transformations by name.

mod choice;
mod codes;
mod epsg;
mod factors;
mod grids;
mod pair;
pub mod presets;
mod proj_string;
mod refusal;
mod supplement;
mod vocabulary;
mod wkt;
mod wkt_tree;

pub use choice::find_shifts;
pub use epsg::Published;
pub use factors::{Factors, Surface};
pub use grids::{geoid, grid_shift, transdatro};
pub use pair::crs_transformation;
pub use refusal::{Order, explain, point_error, transform, xyz_error};

use crate::datum::{Datum, DatumCode, Helmert};
use crate::ellipsoid::{CLARKE_FOOT, CLARKE1858, Ellipsoid, WGS84};
use crate::error::{Error, Result, quoted, shortened};
use crate::operation::{Area, Operation, PrimeMeridian, Space, ToGeocentric};
use crate::projection::{Projection, method};
use crate::transformation::{End, Step, Transformation, format};

/// In bytes, for a PROJ string or WKT.
pub const MAX_DEFINITION: usize = 64 << 10;
/// Degrees beyond its published area that a grid is still used. Countries carry a zone well across
/// its borders, and unlike a datum shift a projection stays exact there.
pub const GRID_MARGIN: f64 = 5.0;

/// A definition's own way to WGS84.
#[derive(Clone, Debug, PartialEq)]
enum Declared {
    Helmert(Helmert),
    Grid(String),
}

/// A system as a definition gives it.
#[derive(Clone, Debug)]
pub struct Crs {
    /// As much of it as a transformation keeps.
    pub end: End,
    /// The datum that the definition names. Where it names none, `end.datum` may still be WGS84.
    datum: Option<DatumCode>,
    declared: Option<Declared>,
    area: Option<Area>,
}

impl Crs {
    /// Reads an EPSG code, a Kenyan belt's name, a PROJ string or WKT.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > MAX_DEFINITION {
            return Err(Error::limit(format!("a CRS definition may have at most {MAX_DEFINITION} bytes")));
        }
        let text = trimmed(text);
        let crs = if let Some(code) = epsg_code(text).or_else(|| text.parse().ok()) {
            epsg::crs(code)?
        } else if let Some(belt) = kenyan_belt(text) {
            belt
        } else if wkt_tree::recognises(text) {
            wkt::read(text)?
        } else if text.contains('=') {
            proj_string::read(text)?
        } else {
            return Err(Error::parameter(format!("unknown coordinate reference system {}", quoted(text))).hint(
                "Give 'EPSG:n', a PROJ string, WKT, or a Kenyan belt from kenya_cassini_33_ft to kenya_cassini_39_m.",
            ));
        };
        crs.end.validate()?;
        Ok(crs)
    }

    /// By its code.
    pub fn from_epsg(code: u32) -> Result<Self> {
        epsg::crs(code)
    }

    fn new(mut end: End, datum: Option<DatumCode>, declared: Option<Declared>) -> Self {
        let is_global = end.ellipsoid.is_some_and(Ellipsoid::is_global);
        end.datum = match (&declared, datum) {
            _ if !is_global => datum.map(Datum::local),
            (Some(Declared::Helmert(helmert)), _) if is_large(helmert) => {
                Some(Datum::local(datum.unwrap_or(DatumCode::UNLISTED)))
            }
            (_, Some(code)) if epsg::is_far_from_wgs84(code) => Some(Datum::local(code)),
            (_, code) => Some(Datum::modern(code.unwrap_or(DatumCode::WGS84))),
        };
        Self { end, datum, declared, area: None }
    }

    fn wgs84() -> Self {
        let end = End { name: Some("WGS 84".into()), epsg: Some(codes::WGS84), ..End::geographic(WGS84) };
        Self::new(end, Some(DatumCode::WGS84), None)
    }

    /// That of its datum.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.end.ellipsoid.unwrap_or(WGS84)
    }

    fn title(&self) -> String {
        self.end.name.as_deref().map_or_else(|| self.end.to_string(), |name| shortened(name, 200))
    }

    /// Greenwich longitude and latitude on its datum.
    fn geographic_end(&self) -> End {
        End { datum: self.end.datum, ..End::geographic(self.ellipsoid()) }
    }

    /// From its own coordinates to `geographic_end`.
    pub fn to_geographic(&self) -> Transformation {
        let mut steps = steps_to_greenwich(&self.end);
        steps.extend(self.area.clone().map(|area| Step::new(Operation::Area(area))));
        Transformation::new(self.end.clone(), self.geographic_end(), steps)
    }
}

/// Whether a shift moves points further than the modern datums lie from each other.
fn is_large(helmert: &Helmert) -> bool {
    helmert.translation.iter().any(|metres| metres.abs() > 5.0)
}

fn steps_to_greenwich(end: &End) -> Vec<Step> {
    let step = match (end.space, end.projection, end.ellipsoid) {
        (Space::Projected, Some(projection), _) => {
            Step { name: end.name.clone(), ..Step::new(Operation::Projection(projection)) }.reversed()
        }
        (Space::Geocentric, _, Some(ellipsoid)) => {
            Step::new(Operation::Geocentric(ToGeocentric(ellipsoid))).reversed()
        }
        _ if end.prime_meridian != 0.0 => {
            Step::new(Operation::PrimeMeridian(PrimeMeridian(end.prime_meridian)))
        }
        _ => return Vec::new(),
    };
    vec![step]
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}'))
}

/// The number in `EPSG:n`, or in its URN.
fn epsg_code(text: &str) -> Option<u32> {
    let (prefix, number) = text.rsplit_once(':')?;
    let is_epsg =
        ["epsg", "epsg:", "urn:ogc:def:crs:epsg:"].iter().any(|p| p.eq_ignore_ascii_case(prefix.trim()));
    number.trim().parse().ok().filter(|_| is_epsg)
}

/// Kenya's Cassini belts, which EPSG lacks. Their foot is Clarke's.
fn kenyan_belt(text: &str) -> Option<Crs> {
    let name = text.to_ascii_lowercase();
    let (meridian, unit) = name.strip_prefix("kenya_cassini_")?.split_once('_')?;
    let meridian = f64::from([33, 35, 37, 39].into_iter().find(|belt: &u8| belt.to_string() == meridian)?);
    let (_, unit) = [("ft", CLARKE_FOOT), ("m", 1.0)].into_iter().find(|(name, _)| *name == unit)?;
    let projection =
        Projection { central_meridian: meridian, unit, ..Projection::new(&method::CASSINI, CLARKE1858) };
    let area = Area::new(&name, [meridian - 1.0, -4.72, meridian + 1.0, 4.63], GRID_MARGIN);
    Some(Crs {
        area: Some(area),
        ..Crs::new(End { name: Some(name), ..End::projected(projection) }, None, None)
    })
}

fn vertical_part() -> Error {
    Error::parameter("a CRS with a vertical part cannot be used, because its heights would not be converted")
        .hint("Give the horizontal CRS alone, and chain geoid() for the heights.")
}

/// The text input of the type: a preset, an EPSG operation or JSON.
pub fn parse_transformation(text: &str) -> Result<Transformation> {
    let text = trimmed(text);
    if text.starts_with(['{', '[']) {
        return from_json(text.as_bytes());
    }
    match epsg_code(text) {
        Some(code) => epsg::operation(code),
        None => presets::named(text),
    }
}

fn datum_of_system(code: u32) -> Option<DatumCode> {
    if code == codes::WGS84 { Some(DatumCode::WGS84) } else { epsg::crs(code).ok()?.datum }
}

/// Reads a stored value's JSON.
pub fn from_json(json: &[u8]) -> Result<Transformation> {
    format::from_json(json, datum_of_system)
}

/// Reads a value's binary form.
pub fn from_binary(bytes: &[u8]) -> Result<Transformation> {
    format::from_binary(bytes, datum_of_system)
}
