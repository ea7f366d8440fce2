//! The named conversions and their single stages.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Kind, Result};
use crate::named::System::{Degrees, GaussKruger, Utm};
use crate::named::{Conversion, Converted, Coordinate, System, check_gk_zone, check_utm_zone, stages};
use crate::pg::call::{Answer, Call, given};
use crate::pg::{export, report};
use crate::transformation::Xyz;

export!(wgs2gk, wgs2gk_dms, gk2wgs, gk2utm, utm2gk, wgs2utm, utm2wgs, stereo70_to_wgs, wgs_to_stereo70);
export!(bessel2gk, gk2bessel, helmert, helmert_by_shift, geodetic_to_cartesian, cartesian_to_geodetic);

#[inline(always)]
fn coordinate(call: &Call) -> Option<Coordinate> {
    Some(Coordinate { north: call.float(0)?, east: call.float(1)?, height: call.float(2) })
}

#[inline(always)]
fn gauss_kruger(call: &Call, index: usize) -> Result<System> {
    check_gk_zone(call.integer(index)).map(GaussKruger)
}

/// The last conversion: all that its result depends on, and that result. They are single words,
/// since copying a struct here would make each row wait for its own arithmetic.
static LAST_KEY: [AtomicU64; 6] = [const { AtomicU64::new(0) }; 6];
static LAST_RESULT: [AtomicU64; 4] = [const { AtomicU64::new(0) }; 4];

/// PostgreSQL expands `(wgs2gk(...)).*` into a call for each field, so the last result is kept.
/// `shift` is the serial number of the shift's cache entry.
#[inline(always)]
fn convert<'a>(
    call: &Call,
    [from, to]: [System; 2],
    given: Coordinate,
    shift: u64,
    conversion: impl FnOnce() -> Result<Conversion<'a>>,
) -> Answer {
    let has_height = given.height.is_some();
    let kind = from.kind_with(to, has_height);
    // The statement is part of the key because a repeat does not warn.
    let key = [
        given.north.to_bits(),
        given.east.to_bits(),
        given.height.unwrap_or(0.0).to_bits(),
        kind,
        shift,
        report::statement() as u64,
    ];
    let [north, east, height, zone] = if (0..6).all(|word| LAST_KEY[word].load(Relaxed) == key[word]) {
        [
            LAST_RESULT[0].load(Relaxed),
            LAST_RESULT[1].load(Relaxed),
            LAST_RESULT[2].load(Relaxed),
            LAST_RESULT[3].load(Relaxed),
        ]
    } else {
        let conversion = conversion()?;
        let Converted { coordinate: Coordinate { north, east, height }, zone, south } =
            match conversion.convert(given) {
                Ok(converted) => converted,
                Err(_) if call.null_on_error() => return Ok(None),
                Err(reason) => return Err(conversion.explain(given, reason)),
            };
        let result = [
            north.to_bits(),
            east.to_bits(),
            height.unwrap_or(0.0).to_bits(),
            (zone as u64) << 1 | u64::from(south),
        ];
        (0..6).for_each(|word| LAST_KEY[word].store(key[word], Relaxed));
        (0..4).for_each(|word| LAST_RESULT[word].store(result[word], Relaxed));
        result
    };
    let utm = matches!(to, Utm(..)).then_some(((zone >> 1) as i32, zone & 1 == 1));
    call.coordinates(
        [f64::from_bits(north), f64::from_bits(east)],
        has_height.then_some(f64::from_bits(height)),
        utm,
    )
}

#[inline(always)]
fn balkan(
    call: &Call,
    name: &'static str,
    [from, to]: [System; 2],
    given: Option<Coordinate>,
    shift: usize,
) -> Answer {
    let shift = given!(call.transformation(shift)?);
    convert(
        call,
        [from, to],
        given!(given),
        shift.serial,
        #[inline(always)]
        || Conversion::balkan(name, from, to, &shift),
    )
}

#[inline(always)]
fn projection(call: &Call, name: &'static str, from: System, to: System) -> Answer {
    convert(call, [from, to], given!(coordinate(call)), 0, || Ok(Conversion::projection(name, from, to)))
}

#[inline(always)]
fn stereo70(call: &Call, name: &'static str, to_wgs84: bool) -> Answer {
    let method = given!(call.transformation(3)?);
    let systems = if to_wgs84 { [System::Stereo70, Degrees] } else { [Degrees, System::Stereo70] };
    convert(
        call,
        systems,
        given!(coordinate(call)),
        method.serial,
        #[inline(always)]
        || Conversion::stereo70(name, to_wgs84, &method),
    )
}

fn wgs2gk(call: &Call) -> Answer {
    balkan(call, "wgs2gk", [Degrees, gauss_kruger(call, 4)?], coordinate(call), 3)
}

fn wgs2gk_dms(call: &Call) -> Answer {
    let angle = |axis, first| {
        let degrees = stages::degrees_from_parts(
            axis,
            given!(call.integer(first)),
            given!(call.integer(first + 1)),
            given!(call.float(first + 2)),
        );
        call.forgiving(Kind::Point, degrees)
    };
    let position = angle("latitude", 0)?.zip(angle("longitude", 3)?);
    let given = position.map(|(north, east)| Coordinate { north, east, height: call.float(6) });
    balkan(call, "wgs2gk", [Degrees, gauss_kruger(call, 8)?], given, 7)
}

fn gk2wgs(call: &Call) -> Answer {
    balkan(call, "gk2wgs", [gauss_kruger(call, 4)?, Degrees], coordinate(call), 3)
}

fn gk2utm(call: &Call) -> Answer {
    balkan(
        call,
        "gk2utm",
        [gauss_kruger(call, 4)?, Utm(check_utm_zone(call.integer(5))?, None)],
        coordinate(call),
        3,
    )
}

fn utm2gk(call: &Call) -> Answer {
    let zone = given!(check_utm_zone(call.integer(5))?);
    balkan(call, "utm2gk", [Utm(Some(zone), Some(false)), gauss_kruger(call, 4)?], coordinate(call), 3)
}

fn wgs2utm(call: &Call) -> Answer {
    // A normal cannot tell -180°, where zone 1 starts, from 180°.
    let zone = check_utm_zone(call.integer(3))?.or((call.float(1) == Some(-180.0)).then_some(1));
    projection(call, "wgs2utm", Degrees, Utm(zone, call.boolean(4)))
}

fn utm2wgs(call: &Call) -> Answer {
    let (zone, south) = (given!(check_utm_zone(call.integer(3))?), given!(call.boolean(4)));
    projection(call, "utm2wgs", Utm(Some(zone), Some(south)), Degrees)
}

fn stereo70_to_wgs(call: &Call) -> Answer {
    stereo70(call, "stereo70_to_wgs", true)
}

fn wgs_to_stereo70(call: &Call) -> Answer {
    stereo70(call, "wgs_to_stereo70", false)
}

fn bessel2gk(call: &Call) -> Answer {
    projection(call, "bessel2gk", Degrees, gauss_kruger(call, 3)?)
}

fn gk2bessel(call: &Call) -> Answer {
    projection(call, "gk2bessel", gauss_kruger(call, 3)?, Degrees)
}

fn cartesian(call: &Call, point: Result<[f64; 3]>) -> Answer {
    let [x, y, z] = given!(call.forgiving(Kind::Point, point)?);
    call.coordinates([x, y], Some(z), None)
}

fn helmert(call: &Call) -> Answer {
    let parameters = given!(call.helmert(3)?);
    cartesian(call, stages::helmert(given!(call.floats(0)), &parameters))
}

fn helmert_by_shift(call: &Call) -> Answer {
    let (shift, [x, y, z]) = (given!(call.transformation(3)?), given!(call.floats(0)));
    let Xyz { x, y, z } = given!(call.apply(shift.geocentric()?, Xyz { x, y, z: Some(z) })?);
    call.coordinates([x, y], z, None)
}

fn geodetic_to_cartesian(call: &Call) -> Answer {
    let ellipsoid = given!(call.ellipsoid(3)?);
    cartesian(call, stages::geodetic_to_cartesian(given!(coordinate(call)), ellipsoid))
}

fn cartesian_to_geodetic(call: &Call) -> Answer {
    let ellipsoid = given!(call.ellipsoid(3)?);
    let Coordinate { north, east, height } = given!(
        call.forgiving(Kind::Point, stages::cartesian_to_geodetic(given!(call.floats(0)), ellipsoid))?
    );
    call.coordinates([north, east], height, None)
}
