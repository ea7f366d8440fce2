//! A CRS from a PROJ string. Where PROJ would ignore a word or assume an ellipsoid, this refuses.

use super::parameters::{Parameter, Parameters, prime_meridian_named, unsupported_projection};
use super::{Crs, Declared, epsg, vertical_part};
use crate::datum::{Convention, Helmert};
use crate::ellipsoid::{Ellipsoid, US_SURVEY_FOOT, WGS84};
use crate::error::{Error, Result, quoted};
use crate::projection::{Axes, Method, Projection};
use crate::text::parse_angle;
use crate::transformation::{End, Space, WGS84_DATUM};

const MOST_WORDS: usize = 100;

/// The words not read yet, as keys and values.
struct Words<'a>(Vec<(&'a str, &'a str)>);

fn bad_value(key: &str, value: &str) -> Error {
    Error::parameter(format!("the PROJ string has a bad value for +{key}: {}", quoted(value)))
}

impl<'a> Words<'a> {
    fn new(text: &'a str) -> Result<Self> {
        let words = text.split_whitespace().map(|word| word.trim_start_matches('+'));
        let words: Vec<_> = words.map(|word| word.split_once('=').unwrap_or((word, ""))).collect();
        if words.len() > MOST_WORDS {
            return Err(Error::limit(format!("a PROJ string may have at most {MOST_WORDS} parameters")));
        }
        if words.contains(&("proj", "pipeline")) {
            return Err(Error::parameter("a PROJ pipeline is not a coordinate reference system"));
        }
        match words.iter().find(|(key, value)| words.iter().any(|other| other.0 == *key && other.1 != *value))
        {
            Some((key, _)) => Err(Error::parameter(format!("the PROJ string gives {} twice", quoted(key)))),
            None => Ok(Self(words)),
        }
    }

    fn take(&mut self, key: &str) -> Option<&'a str> {
        self.0.extract_if(.., |word| word.0 == key).last().map(|(_, value)| value)
    }

    fn flag(&mut self, key: &str) -> Result<bool> {
        match self.take(key) {
            None | Some("false" | "F" | "f") => Ok(false),
            Some("" | "true" | "T" | "t") => Ok(true),
            Some(value) => Err(bad_value(key, value)),
        }
    }

    fn read<T>(&mut self, key: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        self.take(key).map(|value| parse(value).ok_or_else(|| bad_value(key, value))).transpose()
    }

    fn finish(mut self) -> Result<()> {
        for key in ["no_defs", "wktext", "type", "title", "algo"] {
            self.take(key);
        }
        match self.0.first() {
            Some(("geoidgrids" | "vunits" | "vto_meter" | "geoid_crs", _)) => Err(vertical_part()),
            Some((key, _)) => Err(Error::parameter(format!(
                "the PROJ string has the unknown or unused parameter {}",
                quoted(key)
            ))),
            None => Ok(()),
        }
    }
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

fn angle(text: &str) -> Option<f64> {
    number(text)
        .or_else(|| text.contains(['d', 'D', '°', 'N', 'S', 'E', 'W']).then(|| parse_angle(text).ok())?)
}

fn unit(name: &str) -> Option<f64> {
    Some(match name {
        "m" => 1.0,
        "km" => 1000.0,
        "ft" => 0.3048,
        "us-ft" => US_SURVEY_FOOT,
        "yd" => 0.9144,
        "us-yd" => 3600.0 / 3937.0,
        "link" => 0.201_168,
        "ch" => 20.1168,
        "us-ch" => 79_200.0 / 3937.0,
        "mi" => 1609.344,
        "fath" => 1.8288,
        "ind-ft" => 0.304_798_41,
        "ind-yd" => 0.914_395_23,
        _ => return None,
    })
}

fn towgs84(text: &str) -> Option<Helmert> {
    let mut values = text.split(',').map(number).collect::<Option<Vec<_>>>()?;
    if values.len() == 3 {
        values.resize(7, 0.0);
    }
    Some(Helmert::new(values.try_into().ok()?, Some(Convention::PositionVector)))
}

fn datum(name: &str) -> Option<u32> {
    let known = [
        ("wgs84", WGS84_DATUM),
        ("nad83", 6269),
        ("nad27", 6267),
        ("ggrs87", 6121),
        ("potsdam", 6314),
        ("carthage", 6223),
        ("hermannskogel", 6312),
        ("ire65", 6299),
        ("nzgd49", 6272),
        ("osgb36", 6277),
    ];
    known.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, code)| code)
}

fn ellipsoid(words: &mut Words<'_>, datum: Option<u32>) -> Result<Ellipsoid> {
    let mut given = Vec::from_iter(words.read("ellps", Ellipsoid::named)?);
    given.extend(words.read("R", number)?.map(|radius| Ellipsoid::new(radius, 0.0)));
    if let Some(a) = words.read("a", number)? {
        let before = given.len();
        for shape in ["rf", "f", "b"] {
            given.extend(words.read(shape, number)?.and_then(|value| Ellipsoid::from_shape(a, shape, value)));
        }
        if given.len() == before {
            given.push(Ellipsoid::new(a, given.first().map_or(0.0, |named| named.rf)));
        }
    }
    given.extend(
        datum.and_then(|code| if code == WGS84_DATUM { Some(WGS84) } else { epsg::datum_ellipsoid(code) }),
    );
    match given.first() {
        Some(&first) if given.iter().all(|other| other.is_same(first)) => Ok(first),
        Some(_) => Err(Error::parameter("the PROJ string names two different ellipsoids")),
        None => Err(Error::parameter("the PROJ string names no ellipsoid")
            .hint("Add +datum=WGS84, +ellps=..., or +a=... with +rf=...")),
    }
}

pub fn read(text: &str) -> Result<Crs> {
    let mut words = Words::new(text)?;
    if let Some(code) = words.read("init", super::epsg_code)? {
        let crs = epsg::crs(code)?;
        let declared = words.read("towgs84", towgs84)?.map(Declared::Helmert);
        words.finish()?;
        return Ok(Crs { declared, ..crs });
    }
    let name = words.take("proj").ok_or_else(|| Error::parameter("the PROJ string has no +proj"))?;
    let datum = words.read("datum", datum)?;
    let ellipsoid = ellipsoid(&mut words, datum)?;
    let meridian =
        words.read("pm", |text| prime_meridian_named(text).or_else(|| angle(text)))?.unwrap_or(0.0);
    let mut end = match name {
        "longlat" | "latlong" | "lonlat" | "latlon" => {
            End { prime_meridian: meridian, ..End::geographic(ellipsoid) }
        }
        "geocent" if meridian == 0.0 => {
            words.read("units", |unit| (unit == "m").then_some(()))?;
            End::new(Space::Geocentric, Some(ellipsoid))
        }
        _ => End::projected(projection(name, &mut words, ellipsoid, meridian)?),
    };
    let mut declared = words.read("towgs84", towgs84)?.map(Declared::Helmert);
    match (words.take("nadgrids"), end.projection) {
        // The customary spelling of Web Mercator.
        (Some("@null"), Some(p))
            if p.method == Method::Mercator && ellipsoid == Ellipsoid::new(WGS84.a, 0.0) =>
        {
            end = End::projected(Projection { method: Method::WebMercator, ellipsoid: WGS84, ..p });
        }
        (Some(grid), _) => declared = Some(Declared::Grid(grid.to_owned())),
        (None, _) => {}
    }
    words.finish()?;
    Ok(Crs::new(end, datum, declared))
}

fn projection(name: &str, words: &mut Words<'_>, ellipsoid: Ellipsoid, meridian: f64) -> Result<Projection> {
    let mut given = Parameters::default();
    let angles = [
        ("lat_0", Parameter::Latitude),
        (if name == "omerc" { "lonc" } else { "lon_0" }, Parameter::Longitude),
        (if matches!(name, "lcc" | "aea") { "lat_1" } else { "lat_ts" }, Parameter::Parallel1),
        ("lat_2", Parameter::Parallel2),
        (if name == "labrd" { "azi" } else { "alpha" }, Parameter::Azimuth),
        ("gamma", Parameter::GridAngle),
    ];
    let numbers = [
        ("k", Parameter::Scale),
        ("k_0", Parameter::Scale),
        ("x_0", Parameter::FalseEasting),
        ("y_0", Parameter::FalseNorthing),
        ("h_0", Parameter::Height),
    ];
    for (keys, parse) in [(&angles[..], angle as fn(&str) -> _), (&numbers[..], number)] {
        for &(key, parameter) in keys {
            words.read(key, parse)?.map(|value| given.set(parameter, value)).transpose()?;
        }
    }
    let method = method(name, words, &mut given)?;
    if method == Method::EquidistantCylindrical && ellipsoid.rf != 0.0 {
        return Err(Error::parameter("+proj=eqc on an ellipsoid has two readings, up to 25 km apart")
            .hint("Give +R for the spherical formula, or EPSG:4087 for the ellipsoidal one."));
    }
    let mut p = given.projection(method, ellipsoid, meridian)?;
    p.unit = match (words.read("units", unit)?, words.read("to_meter", number)?) {
        (Some(named), Some(metres)) if (named - metres).abs() > 1e-9 => {
            return Err(Error::parameter("the PROJ string's +units and +to_meter contradict each other"));
        }
        (named, metres) => named.or(metres).unwrap_or(1.0),
    };
    // x is east whichever axis comes first, as it is for EPSG codes.
    let axes = [
        ("enu", Axes::EastNorth),
        ("neu", Axes::EastNorth),
        ("wsu", Axes::WestSouth),
        ("swu", Axes::SouthWest),
    ];
    p.axes = words
        .read("axis", |text| axes.into_iter().find(|(own, _)| *own == text))?
        .map_or(Axes::EastNorth, |(_, axes)| axes);
    Ok(p)
}

/// Also fills in what PROJ takes for granted with this projection.
fn method(name: &str, words: &mut Words<'_>, given: &mut Parameters) -> Result<Method> {
    let mut assume = |defaults: &[(Parameter, f64)]| {
        defaults.iter().try_for_each(|&(parameter, value)| {
            if given.get(parameter).is_none() { given.set(parameter, value) } else { Ok(()) }
        })
    };
    Ok(match name {
        "utm" => {
            let zone = words.read("zone", |text| text.parse().ok().filter(|zone| (1..=60).contains(zone)))?;
            let zone = zone.ok_or_else(|| Error::parameter("+proj=utm needs +zone"))?;
            words.flag("north")?;
            let p = Projection::utm(WGS84, zone, words.flag("south")?);
            given.set(Parameter::Latitude, 0.0)?;
            given.set(Parameter::Longitude, p.central_meridian)?;
            given.set(Parameter::Scale, p.scale_factor)?;
            given.set(Parameter::FalseEasting, p.false_easting)?;
            given.set(Parameter::FalseNorthing, p.false_northing)?;
            Method::TransverseMercator
        }
        "krovak" | "mod_krovak" => {
            assume(&[
                (Parameter::Latitude, 49.5),
                (Parameter::Longitude, 24.0 + 5.0 / 6.0),
                (Parameter::Scale, 0.9999),
            ])?;
            assume(&[(Parameter::Azimuth, 30.288_139_752_777_78)])?;
            if name == "krovak" { Method::Krovak } else { Method::KrovakModified }
        }
        "somerc" => {
            given.set(Parameter::Azimuth, 90.0)?;
            Method::HotineObliqueMercatorB
        }
        "lcc" => {
            if let (Some(parallel), None, None) = (
                given.get(Parameter::Parallel1),
                given.get(Parameter::Parallel2),
                given.get(Parameter::Latitude),
            ) {
                given.set(Parameter::Latitude, parallel)?;
            }
            given.get(Parameter::Parallel1).ok_or_else(|| Error::parameter("+proj=lcc needs +lat_1"))?;
            Method::LambertConformalConic
        }
        "omerc" if words.flag("no_uoff")? | words.flag("no_off")? => Method::HotineObliqueMercatorA,
        "omerc" => Method::HotineObliqueMercatorB,
        "stere" if given.get(Parameter::Latitude).is_some_and(|lat| lat.abs() == 90.0) => {
            Method::PolarStereographic
        }
        "stere" => {
            return Err(unsupported_projection("stere")
                .hint("Away from the poles only +proj=sterea is available. Stereo 70 is sterea."));
        }
        "aeqd" if words.flag("guam")? => Method::Guam,
        "laea" if words.flag("R_A")? => Method::LambertAzimuthalEqualAreaSpherical,
        "tmerc" | "etmerc" => Method::TransverseMercator,
        "sterea" => Method::ObliqueStereographic,
        "cass" => Method::CassiniSoldner,
        "aea" => Method::AlbersEqualArea,
        "aeqd" => Method::AzimuthalEquidistant,
        "col_urban" => Method::ColombiaUrban,
        "eqc" => Method::EquidistantCylindrical,
        "eqearth" => Method::EqualEarth,
        "labrd" => Method::Laborde,
        "laea" => Method::LambertAzimuthalEqualArea,
        "merc" => Method::Mercator,
        "poly" => Method::AmericanPolyconic,
        "webmerc" => Method::WebMercator,
        _ => return Err(unsupported_projection(name)),
    })
}
