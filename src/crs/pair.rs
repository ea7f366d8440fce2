//! The transformation between two coordinate reference systems.

use super::{Crs, choice, epsg, steps_to_greenwich};
use crate::error::{Error, Result, shortened};
use crate::operation::Space;
use crate::transformation::{End, MAX_TEXT, Step, Transformation};

/// With the shift that is given, or else the one that the rules choose. `near` is a longitude and latitude.
pub fn crs_transformation(
    source: &Crs,
    target: &Crs,
    shift: Option<&Transformation>,
    near: Option<[f64; 2]>,
) -> Result<Transformation> {
    choice::check_near(near)?;
    let shifts = match shift {
        Some(shift) => vec![turned(shift, source, target)?],
        None => choice::choose(source, target, near)?,
    };
    // A whole method, such as TransDatRO, takes the grid itself.
    let (first, last) = (shifts.first().map(|shift| &shift.from), shifts.last().map(|shift| &shift.to));
    let unprojection = |crs: &Crs, end: Option<&End>| match end {
        Some(end) if end.space == Space::Projected => Vec::new(),
        _ => crs.to_geographic().steps,
    };
    let to_greenwich =
        |end: &End| if end.space == Space::Geographic { steps_to_greenwich(end) } else { Vec::new() };
    let mut steps = unprojection(source, first);
    for shift in &shifts {
        steps.extend(to_greenwich(&shift.from).iter().map(Step::reversed));
        steps.extend(shift.named_steps());
        steps.extend(to_greenwich(&shift.to));
    }
    steps.extend(unprojection(target, last).iter().rev().map(Step::reversed));

    let names: Vec<_> =
        shifts.iter().map(|shift| shift.undirected_name().unwrap_or("an unnamed shift")).collect();
    let by = if names.is_empty() { String::new() } else { format!(", by {}", names.join(" and ")) };
    let mut sources: Vec<_> = shifts.iter().filter_map(|shift| shift.source.as_deref()).collect();
    if source.end.epsg.or(target.end.epsg).is_some()
        && !sources.iter().any(|text| text.contains(epsg::DATASET))
    {
        sources.push(epsg::DATASET);
    }
    let end = |crs: &Crs, inner: Option<&End>| End {
        vertical: inner.and_then(|end| end.vertical),
        ..crs.end.clone()
    };
    let mut t = Transformation::new(end(source, first), end(target, last), steps);
    t.name = Some(shortened(&format!("{} to {}{by}", source.title(), target.title()), MAX_TEXT / 2));
    t.accuracy = shifts.iter().try_fold(0.0, |sum, shift| Some(sum + shift.accuracy?));
    t.source = (!sources.is_empty()).then(|| shortened(&sources.join("; "), MAX_TEXT / 2));
    Ok(t)
}

/// The user's shift, in the direction that fits. Where both do, it is taken as given.
fn turned(shift: &Transformation, source: &Crs, target: &Crs) -> Result<Transformation> {
    let fits = |crs: &Crs, end: &End| match end.space {
        Space::Geographic => crs.geographic_end().meets(&End { prime_meridian: 0.0, ..end.clone() }),
        Space::Projected => crs.end.meets(end),
        Space::Geocentric | Space::Plane => false,
    };
    let (forward, backward) = (
        fits(source, &shift.from) && fits(target, &shift.to),
        fits(source, &shift.to) && fits(target, &shift.from),
    );
    // Two modern datums both count as WGS84, so only their own codes tell the direction.
    let is_on = |crs: &Crs, end: &End| {
        crs.datum.is_some() && end.epsg.and_then(|code| Crs::from_epsg(code).ok()?.datum) == crs.datum
    };
    let says_backward =
        || (is_on(source, &shift.to) || is_on(target, &shift.from)) && !is_on(source, &shift.from);
    match (forward, backward) {
        (true, true) if says_backward() => Ok(shift.inverse()),
        (true, _) => Ok(shift.clone()),
        (false, true) => Ok(shift.inverse()),
        (false, false) => Err(shift.misfit(&source.end, &target.end)),
    }
}

impl Transformation {
    /// The error for a shift that does not join these ends.
    pub fn misfit(&self, a: &End, b: &End) -> Error {
        let hint = match (self.from.space, self.from.ellipsoid.and(self.to.ellipsoid)) {
            (Space::Geographic, None) => "Give grid_shift() its source_ellipsoid and target_ellipsoid.",
            (Space::Geocentric | Space::Plane, _) => {
                "Run it with transform(). fit_datum_shift() fits a shift that knows its ellipsoids."
            }
            _ => {
                "Use a shift between the right ellipsoids and datums: see transformation_presets() and find_shifts()."
            }
        };
        Error::parameter(format!(
            "{} joins {} to {}, but here {a} must be joined to {b}",
            self.title(),
            self.from,
            self.to
        ))
        .hint(hint)
    }
}
