//! Which shift joins two datums, when the user has named none.

use super::{Crs, Declared, Published, epsg};
use crate::datum::DatumCode;
use crate::ellipsoid::WGS84;
use crate::error::{Error, Result, quoted, shown};
use crate::host;
use crate::operation::{DatumShift, Operation};
use crate::transformation::{End, Transformation};

type Near = Option<[f64; 2]>;

pub fn check_near(near: Near) -> Result<()> {
    match near {
        Some([lon, lat]) if !(lon.abs() <= 180.0 && lat.abs() <= 90.0) => Err(Error::parameter(format!(
            "near => ({}, {}) is not a longitude and latitude",
            shown(lon),
            shown(lat)
        ))
        .hint("Write it in degrees, as point(lon, lat).")),
        _ => Ok(()),
    }
}

/// The EPSG datums that a CRS may be on.
fn datums(crs: &Crs) -> Vec<DatumCode> {
    match crs.datum {
        // Old `.prj` files say MGI for the Balkans too, which EPSG now calls MGI 1901.
        Some(DatumCode::MGI) if crs.end.epsg.is_none() => vec![DatumCode::MGI, DatumCode::MGI_1901],
        Some(datum) => vec![datum],
        None => crs
            .end
            .datum
            .map(|datum| datum.counts_as())
            .filter(|&datum| datum == DatumCode::WGS84)
            .into_iter()
            .collect(),
    }
}

/// The published shifts that reach into the areas of `within`, the best first.
fn candidates(source: &Crs, target: &Crs, within: [&Crs; 2], near: Near) -> Vec<Published> {
    let pairs = datums(source).into_iter().flat_map(|a| datums(target).into_iter().map(move |b| (a, b)));
    let mut shifts: Vec<_> = pairs.flat_map(|(a, b)| epsg::shifts_between(a, b)).collect();
    shifts.retain(|shift| match near {
        Some(point) => shift.area.covers(point),
        None => within.iter().flat_map(|crs| &crs.area).all(|area| area.overlaps(&shift.area)),
    });
    shifts.sort_by(|a, b| {
        let accuracy = |shift: &Published| shift.accuracy.unwrap_or(f64::INFINITY);
        (accuracy(a).total_cmp(&accuracy(b)))
            .then(a.superseded.cmp(&b.superseded))
            .then(a.area.square_degrees().total_cmp(&b.area.square_degrees()))
            .then(b.code.cmp(&a.code))
    });
    shifts.dedup_by_key(|shift| shift.code);
    shifts
}

fn is_wgs84(crs: &Crs) -> bool {
    datums(crs) == [DatumCode::WGS84]
}

/// The direct shifts, and those that reach a modern datum by way of WGS84.
pub fn find_shifts(source: &Crs, target: &Crs, near: Near) -> Result<Vec<Published>> {
    check_near(near)?;
    if source.datum.is_some() && source.datum == target.datum {
        return Ok(Vec::new());
    }
    let mut shifts = candidates(source, target, [source, target], near);
    if !is_wgs84(source) && !is_wgs84(target) {
        let local =
            [source, target].into_iter().filter(|crs| !crs.end.datum.is_some_and(|datum| datum.is_modern));
        shifts.extend(local.flat_map(|crs| candidates(crs, &Crs::wgs84(), [source, target], near)));
    }
    Ok(shifts)
}

/// The shifts that lead from `source` to `target`, each turned the right way.
pub fn choose(source: &Crs, target: &Crs, near: Near) -> Result<Vec<Transformation>> {
    if on_one_datum(source, target) {
        return Ok(Vec::new());
    }
    let pair = [source, target];
    let declares = |crs: &Crs| crs.declared.is_some();
    let is_direct = !declares(source) && !declares(target);
    let direct = if is_direct { candidates(source, target, pair, near) } else { Vec::new() };
    if is_direct && (is_wgs84(source) || is_wgs84(target) || direct.iter().any(|shift| shift.shift.is_some()))
    {
        return Ok(pick(direct, source, target, near)?.into_iter().collect());
    }
    warn_of_grids(&direct, None);
    let to_wgs84 = |crs: &Crs| match &crs.declared {
        Some(declared) => declared_shift(crs, declared).map(Some),
        None if is_wgs84(crs) => Ok(None),
        None => pick(candidates(crs, &Crs::wgs84(), pair, near), crs, &Crs::wgs84(), near),
    };
    Ok(to_wgs84(source)?.into_iter().chain(to_wgs84(target)?.map(|shift| shift.inverse())).collect())
}

fn on_one_datum(a: &Crs, b: &Crs) -> bool {
    let is_bare = |crs: &Crs| crs.datum.is_none() && crs.declared.is_none() && !crs.ellipsoid().is_global();
    let shares_code = datums(a).iter().any(|datum| datums(b).contains(datum));
    let is_same = match (&a.declared, &b.declared) {
        (Some(first), Some(second)) => first == second,
        (None, None) => shares_code,
        _ => a.datum.is_some() && b.datum.is_some() && shares_code,
    };
    a.ellipsoid().is_same(b.ellipsoid()) && (is_same || is_bare(a) || is_bare(b))
}

fn declared_shift(crs: &Crs, declared: &Declared) -> Result<Transformation> {
    match declared {
        Declared::Helmert(helmert) => {
            let shift = Transformation::from_shift(DatumShift {
                source: crs.ellipsoid(),
                target: WGS84,
                helmert: *helmert,
            });
            Ok(shift.credited("the declared shift to WGS 84", None, "the CRS definition"))
        }
        Declared::Grid(name) => Err(Error::parameter(format!(
            "the CRS declares the grid file {}, and geodesy reads no files",
            quoted(name)
        ))
        .hint("Pass the file's bytes as shift => grid_shift(...).")),
    }
}

fn pick(shifts: Vec<Published>, source: &Crs, target: &Crs, near: Near) -> Result<Option<Transformation>> {
    let both_modern = source.geographic_end().counts_as_wgs84() && target.geographic_end().counts_as_wgs84();
    let mut usable = shifts.iter().filter(|shift| shift.shift.is_some());
    let chosen = match near {
        None if shifts.len() > 1 => usable.find(|shift| both_modern && moves_nothing(shift)),
        _ => usable.next(),
    };
    if let Some(Published { shift: Some(shift), accuracy, .. }) = chosen {
        if near.is_some() {
            warn_of_grids(&shifts, *accuracy);
        }
        return Ok(Some(turned_from(shift, source)));
    }
    if both_modern && shifts.is_empty() && near.is_none() {
        let message = format!(
            "no shift is published between {} and {}",
            quoted(&source.title()),
            quoted(&target.title())
        );
        host::warn(
            &message,
            "Both are on WGS84's ellipsoid and are taken as one datum, which may be metres off.",
        );
        let unknown = Transformation::new(source.geographic_end(), target.geographic_end(), Vec::new());
        return Ok(Some(unknown.credited("no shift", None, "none published")));
    }
    if both_modern && shifts.is_empty() {
        return pick(candidates(source, target, [source, target], None), source, target, None);
    }
    Err(refusal(&shifts, source, target, near))
}

fn moves_nothing(published: &Published) -> bool {
    let steps = published.shift.iter().flat_map(|shift| &shift.steps);
    steps
        .filter(|step| !step.is_check())
        .all(|step| matches!(step.operation, Operation::DatumShift(shift) if shift.moves_nothing()))
}

fn turned_from(shift: &Transformation, source: &Crs) -> Transformation {
    let datum_of = |end: &End| Crs::from_epsg(end.epsg?).ok()?.datum;
    let starts_here = datum_of(&shift.from).is_some_and(|datum| datums(source).contains(&datum));
    if starts_here { shift.clone() } else { shift.inverse() }
}

fn warn_of_grids(shifts: &[Published], accuracy: Option<f64>) {
    let is_better = |shift: &&Published| {
        shift.needs_grid && shift.accuracy.is_some_and(|own| accuracy.is_none_or(|chosen| own < chosen))
    };
    if let Some(better) = shifts.iter().find(is_better) {
        let message = format!("a more accurate shift needs a grid file: {}", listing(better));
        host::warn(&message, "To use it, pass the file as shift => grid_shift(...).");
    }
}

fn listing(shift: &Published) -> String {
    let accuracy = shift.accuracy.map_or("accuracy unknown".to_owned(), |metres| format!("{metres} m"));
    let grid = if shift.needs_grid { ", grid" } else { "" };
    format!("EPSG:{} ({}, {accuracy}{grid})", shift.code, shift.area_name)
}

fn refusal(shifts: &[Published], source: &Crs, target: &Crs, near: Near) -> Error {
    const MOST_LISTED: usize = 15;
    let between = format!("between {} and {}", quoted(&source.title()), quoted(&target.title()));
    let list = |shifts: &[Published]| {
        let listed = shifts.iter().take(MOST_LISTED).map(listing).collect::<Vec<_>>().join(", ");
        if shifts.len() > MOST_LISTED { format!("{listed}, and more in find_shifts()") } else { listed }
    };
    if shifts.iter().any(|shift| shift.shift.is_some()) {
        return Error::parameter(format!(
            "{} datum shifts are published {between}: {}",
            shifts.len(),
            list(shifts)
        ))
        .hint(
            "Name one, as in shift => 'EPSG:n', or say where the points are, with near => point(lon, lat).",
        );
    }
    if !shifts.is_empty() {
        return Error::parameter(format!(
            "no datum shift {between} runs without a grid file: {}",
            list(shifts)
        ))
        .hint("Pass the file as shift => grid_shift(...).");
    }
    let elsewhere = candidates(source, target, [source, target], None);
    match near {
        Some([lon, lat]) if !elsewhere.is_empty() => Error::parameter(format!(
            "no published datum shift {between} covers longitude {lon}, latitude {lat}"
        ))
        .hint(format!("near is point(lon, lat). The published shifts are {}.", list(&elsewhere))),
        _ => Error::parameter(format!("no datum shift is known {between}")).hint(
            "Pass one as shift: a preset, or a value from datum_shift(), fit_datum_shift() or grid_shift().",
        ),
    }
}
