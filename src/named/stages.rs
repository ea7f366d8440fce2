//! The single stages of a datum shift, and angles given in three parts.

use super::Coordinate;
use crate::crs::refusal::{Clues, point_error, point_in_words, xyz_error};
use crate::datum::{Geocentric, Geodetic, HEIGHTS, Helmert};
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result, shown};
use crate::normal::Normal;
use crate::transformation::{HEIGHT_RANGE, Reason, check_degrees, check_finite};

fn refused([x, y, z]: [f64; 3], reason: &Reason) -> Error {
    xyz_error([x, y], Some(z), reason)
}

fn check_cartesian(point: [f64; 3]) -> Result<()> {
    let checked = check_finite(point[0], point[1], 0.0).and(check_finite(point[2], 0.0, 0.0));
    checked.map_err(|reason| refused(point, reason))?;
    if point.iter().all(|metres| metres.abs() <= 2e8) { Ok(()) } else { Err(refused(point, &HEIGHT_RANGE)) }
}

pub fn helmert(point: [f64; 3], helmert: &Helmert) -> Result<[f64; 3]> {
    check_cartesian(point)?;
    Ok(helmert.affine().apply(point))
}

pub fn geodetic_to_cartesian(
    Coordinate { north, east, height }: Coordinate,
    ellipsoid: Ellipsoid,
) -> Result<[f64; 3]> {
    check_degrees(east, north, height.unwrap_or(0.0)).map_err(|reason| {
        let is_swapped = check_degrees(north, east, height.unwrap_or(0.0)).is_ok();
        let clues =
            Clues { order: is_swapped.then(|| "the latitude comes first".to_owned()), ..Clues::default() };
        point_error(
            &point_in_words(["latitude", "longitude", "height"], [north, east], height),
            reason,
            clues,
        )
    })?;
    Ok(Geocentric::new(ellipsoid)
        .cartesian(Geodetic { normal: Normal::from_degrees(east, north), height: height.unwrap_or(0.0) }))
}

pub fn cartesian_to_geodetic(point: [f64; 3], ellipsoid: Ellipsoid) -> Result<Coordinate> {
    check_cartesian(point)?;
    let Geodetic { normal, height } = Geocentric::new(ellipsoid).geodetic(point);
    if !HEIGHTS.contains(&height) {
        return Err(refused(point, &HEIGHT_RANGE));
    }
    Ok(Coordinate { north: normal.lat(), east: normal.lon(), height: Some(height) })
}

/// The sign goes on the degrees.
pub fn degrees_from_parts(axis: &str, degrees: i32, minutes: i32, seconds: f64) -> Result<f64> {
    let cause = match (minutes, seconds) {
        (0..60, 0.0..60.0) => {
            let size = f64::from(degrees).abs() + f64::from(minutes) / 60.0 + seconds / 3600.0;
            return Ok(if degrees < 0 { -size } else { size });
        }
        (0..60, _) => format!("seconds of {}", shown(seconds)),
        _ => format!("minutes of {minutes}"),
    };
    Err(Error::point(format!("the {axis} {degrees} {minutes} {} has {cause}", shown(seconds)))
        .hint("Minutes and seconds are at least 0 and less than 60. Check the order of the arguments."))
}
