//! Which shifts join two datums, when the user has named none.

use super::published::Published;
use super::route::{Route, Trust, direct, grid_warning};
use super::search::Search;
use super::second_opinion::judge_declared;
use crate::crs::definition::Declared;
use crate::crs::system::{Crs, Identity, Twin};
use crate::datum::DatumCode;
use crate::ellipsoid::WGS84;
use crate::error::{Error, Result, quoted};
use crate::host::{self, Warning};
use crate::operation::DatumShift;
use crate::transformation::Transformation;

/// The shifts that lead from `source` to `target`, each turned the right way.
pub fn choose(search: Search, source: &Crs, target: &Crs) -> Result<Vec<Transformation>> {
    let is_shared = on_one_datum(source, target);
    for (crs, other) in [(source, target), (target, source)] {
        if crs.declared.is_none() && (is_shared || crs.is_modern()) {
            warn_of_twins(crs, other, is_shared);
        }
    }
    if is_shared {
        return Ok(Vec::new());
    }
    let route = if source.declared.is_some() || target.declared.is_some() {
        to_wgs84(search, source)?.meeting(to_wgs84(search, target)?)
    } else {
        published_route(search, source, target)?
    };
    route.warnings.iter().for_each(Warning::send);
    Ok(route.shifts)
}

fn on_one_datum(a: &Crs, b: &Crs) -> bool {
    let is_bare = |crs: &Crs| {
        crs.identity == Identity::Unstated && crs.declared.is_none() && !crs.ellipsoid().is_global()
    };
    let shares_code = a.datums().iter().any(|datum| b.datums().contains(datum));
    let shares_name = matches!(a.identity, Identity::Unknown(_)) && a.identity == b.identity;
    let both_named = a.named_datum().is_some() && b.named_datum().is_some();
    let is_same = match (&a.declared, &b.declared) {
        (Some(first), Some(second)) => first == second,
        (None, None) => shares_code || shares_name,
        _ => (both_named && shares_code) || shares_name,
    };
    a.ellipsoid().is_same(b.ellipsoid()) && (is_same || is_bare(a) || is_bare(b))
}

/// A definition with no datum is taken to be on the other system's, or on WGS84. That is doubtful
/// if every registered grid with its parameters is on another.
fn warn_of_twins(crs: &Crs, other: &Crs, is_shared: bool) {
    let taken_for = if is_shared { other.end.datum } else { crs.end.datum };
    let (Identity::Unstated, Some(taken_for)) = (&crs.identity, taken_for) else { return };
    let is_there =
        |twin: &&Twin| other.usage.is_none_or(|usage| usage.to_box().overlaps(&twin.area.to_box()));
    let Some(twin) = crs.twins.iter().find(is_there) else { return };
    if (is_shared && other.identity == Identity::Unstated)
        || crs.twins.iter().any(|twin| twin.datum.meets(taken_for))
    {
        return;
    }
    let assumed = if is_shared { quoted(&other.title()) } else { "WGS 84".to_owned() };
    host::warn(
        &format!("a definition names no datum, and is taken to be on that of {assumed}"),
        &format!(
            "Its parameters are those of {} ({}), which is on another datum. Give that code if it is meant.",
            twin.code, twin.name
        ),
    );
}

/// A direct shift if there is one for the place. Otherwise two, by way of WGS84 or of ETRS89.
fn published_route(search: Search, source: &Crs, target: &Crs) -> Result<Route> {
    let shifts = search.between(&source.datums(), &target.datums());
    let is_wgs84 = |crs: &Crs| crs.datums() == [DatumCode::WGS84];
    let by_way_of = |hub: DatumCode| {
        let hub = Crs::on_datum(hub).ok_or_else(|| Error::internal("the registry lacks a datum"))?;
        let mut route = direct(search, source, &hub)?.meeting(direct(search, target, &hub)?);
        route.warnings.splice(..0, grid_warning(search, &shifts, None));
        Ok(route)
    };
    let has_direct = shifts.iter().any(Published::runs);
    let mut best = if has_direct || is_wgs84(source) || is_wgs84(target) {
        direct(search, source, target)
    } else {
        by_way_of(DatumCode::WGS84)
    };
    // Where several are published and nothing tells them apart, a detour would only hide the choice.
    if has_direct && search.near.is_none() {
        return best;
    }
    for hub in [DatumCode::WGS84, DatumCode::ETRS89] {
        let trust = best.as_ref().map_or(Trust::Assumed, |route| route.trust);
        if trust != Route::BEST
            && let Ok(route) = by_way_of(hub)
            && route.trust < trust
        {
            best = Ok(route);
        }
    }
    best
}

fn to_wgs84(search: Search, crs: &Crs) -> Result<Route> {
    match &crs.declared {
        Some(Declared::Helmert(helmert)) => {
            let shift = DatumShift { source: crs.ellipsoid(), target: WGS84, helmert: *helmert };
            let (accuracy, warning) = judge_declared(search, crs, shift);
            let value = Transformation::from_shift(shift).credited(
                "the declared shift to WGS 84",
                accuracy,
                "the CRS definition",
            );
            Ok(Route { warnings: warning.into_iter().collect(), ..Route::by([value]) })
        }
        Some(Declared::Grid(name)) => Err(Error::parameter(format!(
            "the CRS declares the grid file {}, and geodesy reads no files",
            quoted(name)
        ))
        .hint("Pass the file's bytes as shift => grid_shift(...).")),
        None => {
            let wgs84 =
                Crs::on_datum(DatumCode::WGS84).ok_or_else(|| Error::internal("the registry lacks WGS84"))?;
            published_route(search, crs, &wgs84)
        }
    }
}
