//! The error for a refused point: its coordinates, the cause, and the likeliest cure.

use super::shift::presets;
use super::watch::{DEGREES_HINT, Locator, LookLikeDegrees};
use crate::engine::{Compiled, Xyz};
use crate::error::{Error, Result, shown};
use crate::kernel::{Cause, Refusal};
use crate::operation::Space;

/// How the user wrote the point, so that the message can do the same.
#[derive(Clone, Copy)]
pub enum Order {
    /// As `x, y`.
    EastFirst,
    /// As `lat, lon` or `northing, easting`.
    NorthFirst {
        /// The SQL function that takes them so.
        function: &'static str,
    },
}

impl Order {
    /// The names of the coordinates, in this order.
    fn names(self, space: Space) -> [&'static str; 2] {
        match (self, space) {
            (Self::EastFirst, Space::Geographic) => ["longitude", "latitude"],
            (Self::NorthFirst { .. }, Space::Geographic) => ["latitude", "longitude"],
            (Self::NorthFirst { .. }, Space::Projected) => ["northing", "easting"],
            (Self::EastFirst, Space::Projected) | (_, Space::Geocentric | Space::Plane) => ["x", "y"],
        }
    }

    /// Such as "latitude 44.8, longitude 20.4". A height is left out unless it may be the cause.
    fn point_in_words(self, space: Space, Xyz { x, y, z }: Xyz) -> String {
        let [first_name, second_name] = self.names(space);
        let [first, second] = if matches!(self, Self::EastFirst) { [x, y] } else { [y, x] }.map(shown);
        let third = match z {
            Some(z) if space == Space::Geocentric => format!(", z {}", shown(z)),
            Some(height) if height.is_nan() || height.abs() > 1e5 => format!(", height {}", shown(height)),
            Some(_) | None => String::new(),
        };
        format!("{first_name} {first}, {second_name} {second}{third}")
    }

    /// The hint for a point that would convert with its coordinates exchanged.
    pub fn swap_hint(self, space: Space) -> String {
        let rule = match self {
            Self::NorthFirst { function } => format!("{function} takes the {} first", self.names(space)[0]),
            Self::EastFirst if space == Space::Geographic => "x is the longitude, and comes first".to_owned(),
            Self::EastFirst => "x is the easting, and comes first".to_owned(),
        };
        format!("The point looks swapped: {rule}.")
    }
}

/// The error with the refusal's own hint.
pub fn point_error(point: Xyz, space: Space, order: Order, refusal: &Refusal) -> Error {
    let error = Error::point(format!("{} {}", order.point_in_words(space, point), refusal.words));
    if refusal.hint.is_empty() { error } else { error.hint(&*refusal.hint) }
}

/// For a point whose axes are known only as x, y and z.
pub fn xyz_error([x, y]: [f64; 2], z: Option<f64>, refusal: &Refusal) -> Error {
    point_error(Xyz { x, y, z }, Space::Geocentric, Order::EastFirst, refusal)
}

/// Converts a point whose x is east, or explains why not.
#[inline(always)]
pub fn transform(compiled: &Compiled, point: Xyz) -> Result<Xyz> {
    match compiled.convert(point) {
        Ok(converted) => Ok(converted.point),
        Err(refusal) => Err(explain(compiled, point, refusal, Order::EastFirst)),
    }
}

/// The error for a point that `compiled` refused, with the best hint that the point suggests.
#[cold]
pub fn explain(compiled: &Compiled, point: Xyz, refusal: &Refusal, order: Order) -> Error {
    let error = point_error(point, compiled.value().from.space, order, refusal);
    match likely_cure(compiled, point, refusal, order) {
        Some(hint) => error.hint(hint),
        None => error,
    }
}

fn likely_cure(compiled: &Compiled, point: Xyz, refusal: &Refusal, order: Order) -> Option<String> {
    let (t, Xyz { x, y, z }) = (compiled.value(), point);
    let converts = |x, y| compiled.try_quietly(Xyz { x, y, z }).is_ok();
    if t.from.space == Space::Geocentric {
        return None;
    }
    if t.from.space == Space::Geographic && [x, y] == [0.0; 2] {
        return Some("Zero for both is what a GPS receiver with no fix reports. Store NULL instead.".into());
    }
    if LookLikeDegrees::new(t).is_some_and(|degrees| degrees.holds(point)) {
        return Some(DEGREES_HINT.into());
    }
    if converts(y, x) {
        return Some(order.swap_hint(t.from.space));
    }
    let zone_millions = t.from.projection.map_or(0.0, |p| (p.false_easting / 1e6).floor() * 1e6);
    if zone_millions > 0.0 && (0.0..1e6).contains(&x) && converts(x + zone_millions, y) {
        return Some("The easting has no zone digit, and this system needs it in front.".into());
    }
    if refusal.cause != Cause::OutsideArea {
        return None;
    }
    let local_ellipsoid =
        [t.from.ellipsoid, t.to.ellipsoid].into_iter().flatten().find(|e| !e.is_global())?;
    let (name, _) = presets::national(Locator::new(t)?.place_of(point)?, local_ellipsoid)?;
    Some(format!("{} The preset for that place is '{name}'.", refusal.hint))
}
