//! The error for a refused point: its coordinates, the cause, and the likeliest cure.

use super::presets;
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result, shown};
use crate::transformation::{Checks, Compiled, Reason, Space, Xyz};

/// What is known about a refused point, in the order in which it makes a good hint.
#[derive(Default)]
pub struct Clues {
    pub is_zero_degrees: bool,
    /// The right order, if the point converts with its coordinates exchanged.
    pub order: Option<String>,
    pub lacks_zone_digit: bool,
    /// Longitude and latitude, and the ellipsoid that a shift is wanted for.
    pub place: Option<([f64; 2], Ellipsoid)>,
}

pub fn point_error(point: &str, reason: &Reason, clues: Clues) -> Error {
    let is_outside_area = reason.cause.starts_with("is outside the area");
    let covering =
        clues.place.filter(|_| is_outside_area).map(|(place, ellipsoid)| presets::covering(place, ellipsoid));
    let hint = if clues.is_zero_degrees {
        "Zero for both is what a GPS receiver with no fix reports. Store NULL instead.".to_owned()
    } else if let Some(order) = clues.order {
        format!("The point looks swapped: {order}.")
    } else if clues.lacks_zone_digit {
        "The easting has no zone digit, and this system needs it in front.".to_owned()
    } else if let Some(names) = covering.filter(|names| !names.is_empty()) {
        format!("{} These presets cover the point: {}.", reason.hint, names.join(", "))
    } else {
        reason.hint.to_string()
    };
    let error = Error::point(format!("{point} {}", reason.cause));
    if hint.is_empty() { error } else { error.hint(hint) }
}

/// For a point whose axes are known only as x, y and z.
pub fn xyz_error(point: [f64; 2], z: Option<f64>, reason: &Reason) -> Error {
    point_error(&point_in_words(["x", "y", "z"], point, z), reason, Clues::default())
}

/// Such as "latitude 44.8, longitude 20.4". The third is left out unless it may be the cause.
pub fn point_in_words(names: [&str; 3], [first, second]: [f64; 2], third: Option<f64>) -> String {
    let third = third.filter(|value| names[2] == "z" || value.is_nan() || value.abs() > 1e5);
    let rest = third.map_or(String::new(), |value| format!(", {} {}", names[2], shown(value)));
    format!("{} {}, {} {}{rest}", names[0], shown(first), names[1], shown(second))
}

impl Compiled {
    /// As `apply`, with the refusal explained.
    #[inline]
    pub fn transform(&self, point: Xyz) -> Result<Xyz> {
        self.apply(point, Checks::Usual).map_err(|reason| self.explain(point, reason))
    }

    #[cold]
    pub fn explain(&self, point: Xyz, reason: &Reason) -> Error {
        let (from, Xyz { x, y, z }) = (&self.value.from, point);
        let converts =
            |x, y| from.kind != Space::Geocentric && self.apply(Xyz { x, y, z }, Checks::Quiet).is_ok();
        let is_degrees = from.kind == Space::Geographic;
        let names = match from.kind {
            Space::Geographic => ["longitude", "latitude", "height"],
            Space::Geocentric => ["x", "y", "z"],
            Space::Projected | Space::Plane => ["x", "y", "height"],
        };
        let zone_millions = from.projection.map_or(0.0, |p| (p.false_easting / 1e6).floor() * 1e6);
        let place = match from.projection {
            Some(projection) => projection.kernel().ok().and_then(|kernel| kernel.inverse([x, y])),
            None => is_degrees.then_some([x, y]),
        };
        let local = [from, &self.value.to].into_iter().flat_map(|end| end.ellipsoid).find(|e| !e.is_global());
        let order = format!("x is the {}, and comes first", if is_degrees { "longitude" } else { "easting" });
        let clues = Clues {
            is_zero_degrees: is_degrees && [x, y] == [0.0; 2],
            order: converts(y, x).then_some(order),
            lacks_zone_digit: zone_millions > 0.0
                && (0.0..1e6).contains(&x)
                && converts(x + zone_millions, y),
            place: place.zip(local),
        };
        point_error(&point_in_words(names, [x, y], z), reason, clues)
    }
}
