//! The conversions that have names of their own, such as `wgs2gk`: a grid or degrees at each end,
//! and the user's shift between them.

mod prepared;
pub mod stages;
mod systems;

pub use prepared::Prepared;
pub use systems::{System, check_gk_zone, check_utm_zone};

use crate::crs::refusal::{Clues, point_error, point_in_words};
use crate::datum::Heights;
use crate::ellipsoid::{BESSEL, KRASSOWSKY};
use crate::error::{Error, Result};
use crate::host;
use crate::transformation::tiles::{Exact, Piece, Tiles};
use crate::transformation::{Checks, Mode, Program, Reason, Refusal};
use prepared::{Leg, TileSets};
use systems::Region;

/// North first: a latitude and longitude, or a northing and easting.
#[derive(Clone, Copy, Debug)]
pub struct Coordinate {
    pub north: f64,
    pub east: f64,
    pub height: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Converted {
    pub coordinate: Coordinate,
    /// The zone and hemisphere of a UTM result.
    pub zone: i32,
    pub south: bool,
}

#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    name: &'static str,
    from: System,
    to: System,
    shift: Option<&'a Program>,
    tiled: Option<&'a TileSets>,
    /// What a given height is.
    heights: Heights,
    returns_height_as_given: bool,
    /// Whether the caller expects a converted height from a method that has none.
    cannot_convert_height: bool,
    region: Option<Region>,
}

impl<'a> Conversion<'a> {
    /// Within one datum.
    #[inline(always)]
    pub fn projection(name: &'static str, from: System, to: System) -> Self {
        let is_balkan = matches!(from, System::GaussKruger(_)) || matches!(to, System::GaussKruger(_));
        Self {
            name,
            from,
            to,
            shift: None,
            tiled: None,
            heights: Heights::Ellipsoidal,
            returns_height_as_given: true,
            cannot_convert_height: false,
            region: is_balkan.then_some(Region::Balkans),
        }
    }

    /// Between Gauss-Krüger and degrees or UTM on WGS84.
    #[inline(always)]
    pub fn balkan(name: &'static str, from: System, to: System, shift: &'a Prepared) -> Result<Self> {
        let leg = shift.bessel_leg(matches!(from, System::GaussKruger(_)))?;
        let plain = Self::projection(name, from, to);
        Ok(match (from, to) {
            (System::Degrees, _) | (_, System::Degrees) => plain.through(leg),
            _ => Self { shift: Some(leg.program), tiled: leg.tiled, heights: Heights::Levelled, ..plain },
        })
    }

    #[inline(always)]
    pub fn stereo70(name: &'static str, to_wgs84: bool, method: &'a Prepared) -> Result<Self> {
        let (leg, grid) = method.stereo70_leg(to_wgs84)?;
        let (from, to) = if to_wgs84 { (grid, System::Degrees) } else { (System::Degrees, grid) };
        Ok(Self { region: Some(Region::Romania), ..Self::projection(name, from, to) }.through(leg))
    }

    #[inline(always)]
    fn through(self, leg: Leg<'a>) -> Self {
        Self {
            shift: Some(leg.program),
            tiled: leg.tiled,
            heights: leg.heights,
            returns_height_as_given: false,
            cannot_convert_height: leg.keeps_heights,
            ..self
        }
    }

    #[inline(always)]
    pub fn convert(&self, given: Coordinate) -> std::result::Result<Converted, Refusal<'a>> {
        match self.by_tile(given) {
            Some(converted) => Ok(converted),
            None => self.run(given, Checks::Usual),
        }
    }

    #[inline(always)]
    fn by_tile(&self, given: Coordinate) -> Option<Converted> {
        let (has_height, tiled) = (given.height.is_some(), self.tiled?);
        let unit = |system| (system != System::Degrees).then_some(1.0);
        let tiles = tiled.of_kind(self.from.kind_with(self.to, has_height), || {
            Tiles::new([unit(self.from), unit(self.to)], has_height)
        });
        let point = [given.east, given.north, given.height.unwrap_or(0.0)];
        let ([east, north, converted], piece) = tiles.convert(point, &Untiled(self, has_height))?;
        if piece.is_advised {
            self.shift?.advise();
        }
        let height = given.height.map(|height| if self.returns_height_as_given { height } else { converted });
        // Tiles come only with a shift, and so only north of the equator.
        Some(Converted {
            coordinate: Coordinate { north, east, height },
            zone: piece.zone.into(),
            south: false,
        })
    }

    /// The exact path.
    pub fn run(&self, given: Coordinate, checks: Checks) -> std::result::Result<Converted, Refusal<'a>> {
        let start = self.from.enter(given)?;
        let heights = if given.height.is_some() { self.heights } else { Heights::Missing };
        let end = match self.shift {
            Some(program) => program.run(start, Mode { heights, checks })?,
            None => start,
        };
        if let Some(region) = self.region.filter(|_| checks != Checks::Ignored) {
            region.check(if self.to == System::TakenByMethod { start } else { end }.normal())?;
        }
        let mut converted = self.to.leave(end)?;
        converted.coordinate.height =
            given.height.map(|h| if self.returns_height_as_given { h } else { end.h });
        if self.cannot_convert_height && given.height.is_some() && checks == Checks::Usual {
            let hint = "It has no height model. For TransDatRO give the quasigeoid too; after a grid shift chain geoid().";
            host::warn("this method returns heights unchanged", hint);
        }
        Ok(converted)
    }

    #[cold]
    pub fn explain(&self, given: Coordinate, reason: &Reason) -> Error {
        let Coordinate { north, east, height } = given;
        let is_degrees = self.from == System::Degrees;
        let names =
            if is_degrees { ["latitude", "longitude", "height"] } else { ["northing", "easting", "height"] };
        let is_swapped = self.run(Coordinate { north: east, east: north, height }, Checks::Quiet).is_ok();
        let place = self
            .from
            .enter(given)
            .ok()
            .filter(|_| self.shift.is_some() && self.from != System::TakenByMethod);
        let ellipsoid = if self.region == Some(Region::Romania) { KRASSOWSKY } else { BESSEL };
        let clues = Clues {
            is_zero_degrees: is_degrees && [north, east] == [0.0; 2],
            order: is_swapped.then(|| format!("{} takes the {} first", self.name, names[0])),
            lacks_zone_digit: false,
            place: place.map(|p| ([p.normal().lon(), p.normal().lat()], ellipsoid)),
        };
        point_error(&point_in_words(names, [north, east], height), reason, clues)
    }
}

/// The exact path, with or without heights.
struct Untiled<'a>(&'a Conversion<'a>, bool);

impl Untiled<'_> {
    fn coordinate(&self, [east, north, height]: [f64; 3]) -> Coordinate {
        Coordinate { north, east, height: self.1.then_some(height) }
    }
}

impl Exact for Untiled<'_> {
    fn piece(&self, point: [f64; 3]) -> Option<Piece> {
        Piece::found_by(|checks| {
            self.0.run(self.coordinate(point), checks).ok().map(|converted| converted.zone as u8)
        })
    }

    fn unchecked(&self, point: [f64; 3], zone: u8) -> Option<[f64; 3]> {
        let to = match self.0.to {
            System::GaussKruger(_) => System::GaussKruger(Some(zone.into())),
            System::Utm(_, south) => System::Utm(Some(zone.into()), south),
            other => other,
        };
        let Coordinate { north, east, height } =
            Conversion { to, ..*self.0 }.run(self.coordinate(point), Checks::Ignored).ok()?.coordinate;
        Some([east, north, height.unwrap_or(0.0)])
    }
}
