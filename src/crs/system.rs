//! A coordinate reference system, with all that is known of its datum and its area.

use super::definition::Declared;
use crate::datum::{Datum, DatumCode};
use crate::ellipsoid::{Ellipsoid, WGS84};
use crate::error::shortened;
use crate::operation::{Area, Operation, PrimeMeridian, Space, ToGeocentric};
use crate::registry::{AreaOfUse, Code, DatumRecord};
use crate::transformation::{End, Step, Transformation};

/// Degrees beyond its published area that a grid is still used. Countries carry a zone well across
/// its borders, and unlike a datum shift a projection stays exact there.
pub const GRID_MARGIN: f64 = 5.0;

/// What a system says of its datum.
#[derive(Clone, Debug, PartialEq)]
pub enum Identity {
    /// A registered one.
    Known(DatumCode),
    /// It has a name that the registry lacks. It is never taken for another.
    Unknown(String),
    /// Nothing but the ellipsoid.
    Unstated,
}

/// A registered grid that has the same parameters as a definition.
#[derive(Clone, Debug)]
pub struct Twin {
    pub code: Code,
    pub name: &'static str,
    pub datum: Datum,
    pub area: AreaOfUse,
}

/// A system that can be converted to or from.
#[derive(Clone, Debug)]
pub struct Crs {
    /// As much of it as a transformation keeps.
    pub end: End,
    /// Where it is meant to be used, if that is published.
    pub usage: Option<AreaOfUse>,
    pub(super) identity: Identity,
    pub(super) declared: Option<Declared>,
    /// What its points are checked against.
    pub(super) area: Option<Area>,
    /// Where its datum is not known, these say what it may be.
    pub(super) twins: Vec<Twin>,
    /// Whether it is a UTM zone that was written out. Any datum may have one, so its twins say little.
    pub(super) is_plain_zone: bool,
}

/// The datum that old files often mean when they name this one.
pub fn look_alike(datum: DatumCode) -> Option<DatumCode> {
    match datum {
        DatumCode::MGI => Some(DatumCode::MGI_1901),
        DatumCode::PULKOVO_1942 => Some(DatumCode::PULKOVO_1942_58),
        _ => None,
    }
}

impl Crs {
    /// With no area. It settles `end.datum`.
    pub(super) fn new(mut end: End, identity: Identity, declared: Option<Declared>) -> Self {
        // No two modern datums lie further apart than this.
        let is_declared_far = matches!(&declared,
            Some(Declared::Helmert(helmert)) if helmert.translation.iter().any(|metres| metres.abs() > 5.0));
        end.datum = match &identity {
            Identity::Known(code) if is_declared_far => Some(Datum::local(*code)),
            Identity::Known(code) => DatumRecord::of(*code).map(|record| record.datum),
            _ if !end.ellipsoid.is_some_and(Ellipsoid::is_global) => None,
            _ if is_declared_far => Some(Datum::local(DatumCode::UNLISTED)),
            Identity::Unknown(_) if declared.is_none() => Some(Datum::local(DatumCode::UNLISTED)),
            Identity::Unknown(_) | Identity::Unstated => Some(Datum::WGS84),
        };
        Self { end, usage: None, identity, declared, area: None, twins: Vec::new(), is_plain_zone: false }
    }

    /// That of its datum.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.end.ellipsoid.unwrap_or(WGS84)
    }

    /// How messages refer to it.
    pub fn title(&self) -> String {
        self.end.name.as_deref().map_or_else(|| self.end.to_string(), |name| shortened(name, 200))
    }

    /// The registered datum that it names.
    pub(super) fn named_datum(&self) -> Option<DatumCode> {
        if let Identity::Known(code) = self.identity { Some(code) } else { None }
    }

    /// The registered datums that it may be on.
    pub(super) fn datums(&self) -> Vec<DatumCode> {
        match self.identity {
            // Old `.prj` files say MGI for the Balkans too, and so do the codes that EPSG withdrew for it.
            Identity::Known(DatumCode::MGI) if self.end.epsg.is_none() || self.is_in_the_balkans() => {
                vec![DatumCode::MGI, DatumCode::MGI_1901]
            }
            Identity::Known(code) => vec![code],
            Identity::Unstated if self.is_modern() => vec![DatumCode::WGS84],
            Identity::Unstated | Identity::Unknown(_) => Vec::new(),
        }
    }

    fn is_in_the_balkans(&self) -> bool {
        // Austria ends at 46.37° N.
        self.usage.is_some_and(|usage| usage.bounds[1] < 46.0)
    }

    /// Whether it is within a few metres of WGS84.
    pub(super) fn is_modern(&self) -> bool {
        self.end.datum.is_some_and(|datum| datum.is_modern)
    }

    /// Greenwich longitude and latitude on its datum.
    pub(super) fn geographic_end(&self) -> End {
        End { datum: self.end.datum, ..End::geographic(self.ellipsoid()) }
    }

    /// From its own coordinates to Greenwich longitude and latitude on its datum.
    pub fn to_geographic(&self) -> Transformation {
        let mut steps = steps_to_greenwich(&self.end);
        steps.extend(self.area.clone().map(|area| Step::new(Operation::Area(area))));
        Transformation::new(self.end.clone(), self.geographic_end(), steps)
    }
}

/// From an end's own coordinates to the usual longitude and latitude.
pub fn steps_to_greenwich(end: &End) -> Vec<Step> {
    match (end.space, end.projection, end.ellipsoid) {
        (Space::Projected, Some(projection), _) => {
            vec![Step { name: end.name.clone(), ..Step::new(Operation::Projection(projection)) }.reversed()]
        }
        (Space::Geocentric, _, Some(ellipsoid)) => {
            vec![Step::new(Operation::Geocentric(ToGeocentric(ellipsoid))).reversed()]
        }
        _ => {
            let eastward = end.counts_west.then_some(Operation::WestLongitude);
            let meridian = Some(PrimeMeridian(end.prime_meridian)).filter(|meridian| meridian.0 != 0.0);
            eastward.into_iter().chain(meridian.map(Operation::PrimeMeridian)).map(Step::new).collect()
        }
    }
}
