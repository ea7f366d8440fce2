//! The ends of the named conversions: how a coordinate becomes a normal, and back, with the rules
//! for zones.

use std::sync::{LazyLock, OnceLock};

use super::{Converted, Coordinate};
use crate::ellipsoid::{BESSEL, KRASSOWSKY, WGS84};
use crate::error::{Error, Result};
use crate::normal::{Meridian, Normal};
use crate::projection::{Method, ObliqueStereographic, Projection, TransverseMercator};
use crate::transformation::{Area, AreaTest, MARGIN, Position, Reason, Refusal, check_degrees, check_finite};

/// A zone or hemisphere that is `None` follows from the point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Degrees,
    GaussKruger(Option<i32>),
    Utm(Option<i32>, Option<bool>),
    Stereo70,
    /// A grid that the method projects by itself.
    TakenByMethod,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Region {
    Balkans,
    Romania,
}

static OUTSIDE_BALKANS: Reason = Reason::fixed(
    "is outside the area of the Balkan Gauss-Krüger zones",
    "They cover longitude 13.38 to 23.04 and latitude 40.85 to 46.88, plus a margin of 0.5 degrees.",
);
static OUTSIDE_ROMANIA: Reason = Reason::fixed(
    "is outside the area of Stereo 70",
    "It covers longitude 20.26 to 31.41 and latitude 43.44 to 48.27, plus a margin of 0.5 degrees.",
);
static NO_ZONE_DIGIT: Reason = Reason::fixed(
    "has no zone digit",
    "A Gauss-Krüger easting starts with its zone, as 7454996 does. For eastings without it, give gk_zone.",
);
static BAD_ZONE_DIGIT: Reason =
    Reason::fixed("has an easting that starts with no zone from 5 to 8", "Check the columns.");
static OTHER_ZONE_DIGIT: Reason = Reason::fixed(
    "has a zone digit that contradicts gk_zone",
    "gk_zone is the zone of the Gauss-Krüger coordinates. Leave it NULL to use their own digit.",
);
static LEAVES_ZONE: Reason = Reason::fixed(
    "is too far from the zone in gk_zone: its easting would start with another zone's digit",
    "Leave gk_zone NULL to use the nearest zone.",
);
static OUTSIDE_UTM: Reason = Reason::fixed(
    "is outside the area of the UTM zone",
    "A zone is used from latitude -80.5 to 84.5, and up to 1,000 km from its central meridian.",
);

pub fn check_gk_zone(zone: Option<i32>) -> Result<Option<i32>> {
    match zone {
        Some(zone @ (..5 | 9..)) => {
            Err(Error::parameter(format!("gk_zone must be 5, 6, 7 or 8, not {zone}"))
                .hint("For other Gauss-Krüger systems use crs_transformation()."))
        }
        _ => Ok(zone),
    }
}

pub fn check_utm_zone(zone: Option<i32>) -> Result<Option<i32>> {
    match zone {
        Some(zone @ (..1 | 61..)) => {
            Err(Error::parameter(format!("utm_zone must be between 1 and 60, not {zone}")))
        }
        _ => Ok(zone),
    }
}

struct Constants {
    balkans: AreaTest,
    romania: AreaTest,
    utm: AreaTest,
    /// Zones 5 to 8, and where 6 and 7 start.
    gauss_kruger: [TransverseMercator; 4],
    zone_borders: [Meridian; 2],
    stereo70: ObliqueStereographic,
}

static CONSTANTS: LazyLock<Constants> = LazyLock::new(|| Constants {
    balkans: Area::new("", [13.38, 40.85, 23.04, 46.88], MARGIN).test(0.0),
    romania: Area::new("", [20.26, 43.44, 31.41, 48.27], MARGIN).test(0.0),
    utm: Area::new("", [-180.0, -80.0, 180.0, 84.0], MARGIN).test(0.0),
    gauss_kruger: [5.0, 6.0, 7.0, 8.0].map(|zone| {
        TransverseMercator::new(&Projection {
            central_meridian: 3.0 * zone,
            scale_factor: 0.9999,
            false_easting: zone * 1e6 + 500_000.0,
            ..Projection::new(Method::TransverseMercator, BESSEL)
        })
    }),
    zone_borders: [16.5, 19.5].map(Meridian::at),
    stereo70: ObliqueStereographic::new(&Projection::stereo70(KRASSOWSKY)),
});

#[inline(always)]
fn utm(zone: i32, south: bool) -> &'static TransverseMercator {
    static ZONES: [[OnceLock<TransverseMercator>; 2]; 60] = [const { [const { OnceLock::new() }; 2] }; 60];
    ZONES[zone as usize - 1][usize::from(south)]
        .get_or_init(|| TransverseMercator::new(&Projection::utm(WGS84, zone, south)))
}

#[inline(always)]
fn require<T>(
    (value, holds): (T, bool),
    reason: &'static Reason,
) -> std::result::Result<T, Refusal<'static>> {
    if holds { Ok(value) } else { Err(reason) }
}

#[inline(always)]
fn is_in_utm(normal: Normal, easting: f64) -> bool {
    CONSTANTS.utm.holds(normal) & ((easting - 500_000.0).abs() <= 1e6)
}

impl Region {
    #[inline(always)]
    pub fn check(self, normal: Normal) -> std::result::Result<(), Refusal<'static>> {
        match self {
            Self::Balkans => require(((), CONSTANTS.balkans.holds(normal)), &OUTSIDE_BALKANS),
            Self::Romania => require(((), CONSTANTS.romania.holds(normal)), &OUTSIDE_ROMANIA),
        }
    }
}

impl System {
    /// A different number for each way from here through one shift.
    #[inline(always)]
    pub fn kind_with(self, to: Self, has_height: bool) -> u64 {
        (self.code() as u64) << 32 | (to.code() as u64) << 1 | u64::from(has_height)
    }

    /// A different number for each, once the zones have passed their checks.
    #[inline(always)]
    fn code(self) -> i32 {
        match self {
            Self::Degrees => 0,
            Self::Stereo70 => 1,
            Self::TakenByMethod => 2,
            Self::GaussKruger(zone) => zone.unwrap_or(3),
            Self::Utm(zone, south) => {
                zone.unwrap_or(0) + south.map_or(100, |south| 200 + 100 * i32::from(south))
            }
        }
    }

    /// Zones have passed their checks, and UTM has one.
    #[inline(always)]
    pub(super) fn enter(
        self,
        Coordinate { north, east, height }: Coordinate,
    ) -> std::result::Result<Position, Refusal<'static>> {
        let start = Position { x: east, y: north, z: 0.0, h: height.unwrap_or(0.0) };
        if self == Self::Degrees {
            check_degrees(east, north, start.h)?
        } else {
            check_finite(east, north, start.h)?
        }
        Ok(start.with_normal(match self {
            Self::Degrees => Normal::from_degrees(east, north),
            Self::GaussKruger(given) => {
                let digit = if east < 0.0 { -1 } else { (east * 1e-6) as i32 };
                let (zone, east) = match (digit, given) {
                    (0, Some(zone)) => (zone, east + f64::from(zone) * 1e6),
                    (0, None) => return Err(&NO_ZONE_DIGIT),
                    (5..=8, Some(zone)) if zone != digit => return Err(&OTHER_ZONE_DIGIT),
                    (5..=8, _) => (digit, east),
                    _ => return Err(&BAD_ZONE_DIGIT),
                };
                require(CONSTANTS.gauss_kruger[zone as usize - 5].inverse([east, north]), &OUTSIDE_BALKANS)?
            }
            Self::Utm(zone, south) => {
                let (normal, inside) =
                    utm(zone.ok_or(&OUTSIDE_UTM)?, south == Some(true)).inverse([east, north]);
                require((normal, inside & is_in_utm(normal, east)), &OUTSIDE_UTM)?
            }
            Self::Stereo70 => require(CONSTANTS.stereo70.inverse([east, north]), &OUTSIDE_ROMANIA)?,
            Self::TakenByMethod => return Ok(start),
        }))
    }

    /// Without the height.
    #[inline(always)]
    pub(super) fn leave(self, end: Position) -> std::result::Result<Converted, Refusal<'static>> {
        let normal = end.normal();
        let converted = |[east, north]: [f64; 2], zone, south| Converted {
            coordinate: Coordinate { north, east, height: None },
            zone,
            south,
        };
        Ok(match self {
            Self::Degrees => converted([normal.lon(), normal.lat()], 0, false),
            Self::GaussKruger(given) => {
                let passed =
                    |border: usize| i32::from(CONSTANTS.zone_borders[border].is_west_of(nudged_east(normal)));
                let zone = given.unwrap_or_else(|| 5 + passed(0) + passed(1));
                let (point, inside) = CONSTANTS.gauss_kruger[zone as usize - 5].forward(normal);
                converted(
                    require((point, inside & ((point[0] * 1e-6) as i32 == zone)), &LEAVES_ZONE)?,
                    zone,
                    false,
                )
            }
            Self::Utm(zone, south) => {
                let zone = zone
                    .unwrap_or_else(|| (((normal.lon() + (180.0 + 1e-12)) * (1.0 / 6.0)) as i32 + 1).min(60));
                let south = south.unwrap_or(normal.z < 0.0);
                let (point, inside) = utm(zone, south).forward(normal);
                converted(require((point, inside & is_in_utm(normal, point[0])), &OUTSIDE_UTM)?, zone, south)
            }
            Self::Stereo70 => {
                converted(require(CONSTANTS.stereo70.forward(normal), &OUTSIDE_ROMANIA)?, 0, false)
            }
            Self::TakenByMethod => converted(end.xy(), 0, false),
        })
    }
}

/// By a few nanometres, so that rounding cannot put a point on a border into the zone west of it.
#[inline(always)]
fn nudged_east(normal: Normal) -> Normal {
    Normal { y: normal.y + 1e-15, ..normal }
}
