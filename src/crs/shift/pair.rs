//! The transformation between two coordinate reference systems.

use super::choice::{choose, on_one_datum};
use super::published::Published;
use super::route::{Route, abroad_warning};
use super::search::Search;
use super::second_opinion::{are_alike, judge_given, judge_modern_route};
use super::trial::Trial;
use crate::crs::system::{Crs, Identity, steps_to_greenwich};
use crate::ellipsoid::WGS84;
use crate::error::{Error, Result, quoted, shortened};
use crate::host::{self, Warning};
use crate::operation::{Operation, Space};
use crate::registry::{Authority, Code, OperationRecord, Place};
use crate::transformation::{End, MAX_TEXT, Step, Transformation, reversed};

/// The transformation between two systems, with the shifts that the rules chose for it.
pub struct Chosen {
    /// From the one to the other.
    pub value: Transformation,
    /// The code or else the name of each shift. `None` if there is none.
    pub label: Option<String>,
    foreign: Vec<Published>,
}

impl Chosen {
    pub(super) fn by(search: Search, source: &Crs, target: &Crs) -> Result<Self> {
        let Route { shifts, warnings, foreign, .. } = choose(search, source, target)?;
        warnings.iter().for_each(Warning::send);
        let mut value = joined(source, target, &shifts);
        // GRS80 alone may be any modern datum, and those lie up to about 2 m from WGS84.
        let is_some_modern = |crs: &Crs| {
            crs.identity == Identity::Unstated
                && crs.declared.is_none()
                && crs.is_modern()
                && crs.ellipsoid() != WGS84
        };
        if is_some_modern(source) != is_some_modern(target) {
            value.accuracy = value.accuracy.map(|metres| metres + 2.0);
        }
        if source.declared.is_some() || target.declared.is_some() {
            warn_of_detour(&value);
        }
        let labels: Vec<_> = shifts.iter().map(label_of).collect();
        Ok(Self { value, label: (!labels.is_empty()).then(|| labels.join(" + ")), foreign })
    }

    /// With the user's shift. `None` unless it joins the very datums of the two systems.
    pub(super) fn overridden(source: &Crs, target: &Crs, shift: &Transformation) -> Option<Self> {
        let turned = turned(shift, source, target).ok().filter(|_| !on_one_datum(source, target))?;
        // Any modern datum will do beside an old one, but not where they are all that the shift is about.
        let both_modern = source.is_modern() && target.is_modern();
        let is_on = |crs: &Crs, end: &End| {
            let named = end.datum.filter(|datum| both_modern || !datum.is_modern);
            named.is_none_or(|datum| {
                crs.datums().is_empty() || crs.datums().contains(&datum.code) || turned.data_bytes() > 0
            })
        };
        let value = (is_on(source, &turned.from) && is_on(target, &turned.to))
            .then(|| crs_transformation(source, target, Some(shift), None))?;
        Some(Self { value: value.ok()?, label: Some(label_of(shift)), foreign: Vec::new() })
    }

    /// Whether `warn_at` may have something to say.
    pub fn is_foreign(&self) -> bool {
        !self.foreign.is_empty()
    }

    /// Warns if a shift is used well outside the countries that it was made for. Says whether it did.
    pub fn warn_at(&self, place: Place) -> bool {
        let warnings = self.foreign.iter().filter_map(|shift| abroad_warning(shift, place));
        warnings.inspect(Warning::send).count() > 0
    }
}

fn label_of(shift: &Transformation) -> String {
    let code = shift.source.as_deref().and_then(|source| source.split_once(", ")?.0.parse::<Code>().ok());
    let is_as_published = |code: &Code| {
        OperationRecord::of(*code).is_some_and(|record| Some(record.name) == shift.undirected_name())
    };
    match code.filter(is_as_published) {
        Some(code) => code.to_string(),
        None => shift.undirected_name().unwrap_or("an unnamed shift").to_owned(),
    }
}

/// With the shift that is given, or else the one that the rules choose. `near` is a longitude and latitude.
pub fn crs_transformation(
    source: &Crs,
    target: &Crs,
    shift: Option<&Transformation>,
    near: Option<Place>,
) -> Result<Transformation> {
    let search = Search::new(source, target, near)?;
    let Some(shift) = shift else {
        let chosen = Chosen::by(search, source, target)?;
        if let Some(place) = near {
            chosen.warn_at(place);
        }
        return Ok(chosen.value);
    };
    let shift = turned(shift, source, target)
        .or_else(|misfit| turned(&between_datums(shift).ok_or(misfit)?, source, target))?;
    if shift.from.datum.is_none() || shift.to.datum.is_none() {
        judge_given(search, &shift, source, target).inspect(Warning::send);
    }
    Ok(joined(source, target, &[shift]))
}

/// One transformation and then another: SQL's `||`.
pub fn chain(first: &Transformation, second: &Transformation) -> Result<Transformation> {
    let t = first.then(second)?;
    warn_of_shifted_levels(first, second);
    let at_joint = [first.to.datum, second.from.datum];
    match Trial::of_steps(&[]).and_then(|no_shift| judge_modern_route(&t, at_joint, &no_shift)) {
        Some(warning) => warning.send(),
        None => warn_of_detour(&t),
    }
    Ok(t)
}

/// A fit of heights or a site's offset gives levels, which a datum shift would take for ellipsoidal heights.
fn warn_of_shifted_levels(first: &Transformation, second: &Transformation) {
    let has_levels = |t: &Transformation, inverse: bool| {
        t.steps
            .iter()
            .any(|step| matches!(step.operation, Operation::HeightSurface(_)) && step.inverse == inverse)
    };
    let moves_heights = |t: &Transformation| {
        t.steps.iter().any(
            |step| matches!(step.operation, Operation::DatumShift(own) if !own.source.is_same(own.target)),
        )
    };
    if (has_levels(first, false) && moves_heights(second))
        || (moves_heights(first) && has_levels(second, true))
    {
        host::warn(
            "the chain takes levelled heights through a datum shift, which moves them by tens of metres",
            "A datum shift is for ellipsoidal heights. Convert the positions with a NULL z, and the heights by themselves.",
        );
    }
}

/// A triangulation between two grids is a shift between their datums, for any other systems on those too.
fn between_datums(shift: &Transformation) -> Option<Transformation> {
    shift
        .sole_step()
        .filter(|step| matches!(step.operation, Operation::Triangulation(_)) && !step.converts_heights())?;
    let [from, to] =
        [&shift.from, &shift.to].map(|end| Some(Crs::from_srid(end.epsg?).ok()?.to_geographic()));
    let (from, to) = (from?, to?);
    let unprojection = |t: &Transformation| t.moving_steps().cloned().collect::<Vec<_>>();
    let steps = [reversed(&unprojection(&from)), shift.named_steps().collect(), unprojection(&to)].concat();
    let mut whole = Transformation::new(from.to, to.to, steps);
    (whole.name, whole.accuracy, whole.source) = (shift.name.clone(), shift.accuracy, shift.source.clone());
    Some(whole)
}

fn warn_of_detour(t: &Transformation) {
    let datums = [t.from.datum, t.to.datum];
    if datums.iter().all(|datum| datum.is_some_and(|datum| datum.is_modern)) {
        Trial::of_steps(&t.steps).and_then(|way| judge_modern_route(t, datums, &way)).inspect(Warning::send);
    }
}

/// From the source's coordinates, through the shifts, to the target's.
fn joined(source: &Crs, target: &Crs, shifts: &[Transformation]) -> Transformation {
    // A whole method, such as TransDatRO, takes the grid itself.
    let (first, last) = (shifts.first().map(|shift| &shift.from), shifts.last().map(|shift| &shift.to));
    let unprojection = |crs: &Crs, end: Option<&End>| match end {
        Some(end) if end.space == Space::Projected => Vec::new(),
        _ => crs.to_geographic().steps,
    };
    let to_greenwich =
        |end: &End| if end.space == Space::Geographic { steps_to_greenwich(end) } else { Vec::new() };
    let mut steps = unprojection(source, first);
    for shift in shifts {
        steps.extend(to_greenwich(&shift.from).iter().rev().map(Step::reversed));
        steps.extend(shift.named_steps());
        steps.extend(to_greenwich(&shift.to));
    }
    steps.extend(unprojection(target, last).iter().rev().map(Step::reversed));

    let names: Vec<_> =
        shifts.iter().map(|shift| shift.undirected_name().unwrap_or("an unnamed shift")).collect();
    let by = if names.is_empty() { String::new() } else { format!(", by {}", names.join(" and ")) };
    let mut sources: Vec<_> = shifts.iter().filter_map(|shift| shift.source.as_deref()).collect();
    let codes = [source.end.epsg.or(target.end.epsg), source.end.esri.or(target.end.esri)];
    for (code, dataset) in codes.into_iter().zip([Authority::Epsg, Authority::Esri].map(Authority::dataset)) {
        if code.is_some() && !sources.iter().any(|text| text.contains(dataset)) {
            sources.push(dataset);
        }
    }
    let end = |crs: &Crs, inner: Option<&End>| End {
        vertical: inner.and_then(|end| end.vertical),
        ..crs.end.clone()
    };
    let mut t = Transformation::new(end(source, first), end(target, last), steps);
    t.name = Some(shortened(&format!("{} to {}{by}", source.title(), target.title()), MAX_TEXT / 2));
    t.accuracy = shifts.iter().try_fold(0.0, |sum, shift| Some(sum + shift.accuracy?));
    t.source = (!sources.is_empty()).then(|| shortened(&sources.join("; "), MAX_TEXT / 2));
    t
}

/// Whether a shift's end can take or give a system's points.
fn fits(crs: &Crs, end: &End) -> bool {
    // Only the user can say what a datum is that the registry lacks.
    let datum = crs.end.datum.filter(|_| !matches!(crs.identity, Identity::Unknown(_)));
    match end.space {
        Space::Geographic => End { datum, ..crs.geographic_end() }.meets(&End {
            prime_meridian: 0.0,
            counts_west: false,
            ..end.clone()
        }),
        Space::Projected => End { datum, ..crs.end.clone() }.meets(end),
        Space::Geocentric | Space::Plane => false,
    }
}

/// The user's shift, in the direction that fits. Where both do, it is taken as given.
fn turned(shift: &Transformation, source: &Crs, target: &Crs) -> Result<Transformation> {
    let forward = fits(source, &shift.from) && fits(target, &shift.to);
    let backward = fits(source, &shift.to) && fits(target, &shift.from);
    // Two modern datums both count as WGS84, so only their true codes tell the direction.
    let is_on = |crs: &Crs, end: &End| end.datum.is_some_and(|datum| crs.named_datum() == Some(datum.code));
    let says_backward =
        (is_on(source, &shift.to) || is_on(target, &shift.from)) && !is_on(source, &shift.from);
    match (forward, backward) {
        (true, true) if says_backward => Ok(shift.inverse()),
        (true, _) => Ok(shift.clone()),
        (false, true) => Ok(shift.inverse()),
        (false, false) => {
            for_a_like_datum(shift, source, target).ok_or_else(|| shift.misfit(&source.end, &target.end))
        }
    }
}

/// A grid file may name a regional form of the datum that its users know by another code.
fn for_a_like_datum(shift: &Transformation, source: &Crs, target: &Crs) -> Option<Transformation> {
    shift.sole_step().filter(|step| matches!(step.operation, Operation::GridShift(_)))?;
    let is_like = |crs: &Crs, end: &End| {
        fits(crs, &End { datum: None, ..end.clone() })
            && end.datum.zip(crs.named_datum()).is_some_and(|(own, named)| are_alike(own.code, named))
    };
    let is_usable = |t: &Transformation| {
        (is_like(source, &t.from) && fits(target, &t.to)) || (fits(source, &t.from) && is_like(target, &t.to))
    };
    let usable = [shift.clone(), shift.inverse()].into_iter().find(is_usable)?;
    host::warn(
        &format!(
            "the grid joins {} to {}, and is used between {} and {}",
            usable.from,
            usable.to,
            quoted(&source.title()),
            quoted(&target.title())
        ),
        "The two datums lie within a few metres of each other. Check that the grid is meant for your data.",
    );
    Some(usable)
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
