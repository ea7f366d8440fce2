//! Well paths.

use crate::error::{Kind, Result};
use crate::pg::call::{Answer, Call, given};
use crate::pg::export;
use crate::pg::result::float;
use crate::well::{MAX_STATIONS, Placed, Site, Station, Survey};

export!(well_path, well_path_placed, well_position, well_position_placed);

/// From the first three arguments.
pub(super) fn survey(call: &Call) -> Result<Option<Survey>> {
    let array = |index| call.float_array(index, MAX_STATIONS);
    Survey::new(&given!(array(0)?), &given!(array(1)?), &given!(array(2)?)).map(Some)
}

/// By the arguments from `first`: CRS, x, y, north reference, depth unit and elevation.
pub(super) fn placed(call: &Call, survey: &Survey, first: usize) -> Result<Option<Vec<Placed>>> {
    let (surface, wellhead) = (given!(call.surface(first)?), given!(call.floats(first + 1)));
    let (north_reference, depth_unit) = (given!(call.text(first + 3)), given!(call.text(first + 4)));
    let site =
        Site::new(&surface, wellhead, &north_reference, &depth_unit, call.float(first + 5).unwrap_or(0.0))?;
    call.forgiving(Kind::Point, site.place(survey))
}

fn local(station: &Station) -> [f64; 4] {
    let [tvd, north, east] = station.offsets();
    [station.md, tvd, north, east]
}

/// x, y, z, latitude and longitude. Without an elevation there is no z.
fn on_earth(call: &Call, Placed { xy, z, degrees, .. }: &Placed) -> [Option<f64>; 5] {
    [Some(xy[0]), Some(xy[1]), call.float(call.count() - 2).map(|_| *z), Some(degrees[1]), Some(degrees[0])]
}

fn fields<const N: usize>(
    station: &Station,
    angles: &[f64],
    rest: &[Option<f64>],
) -> [Option<pgrx::pg_sys::Datum>; N] {
    let mut values =
        local(station).into_iter().chain(angles.iter().copied()).map(Some).chain(rest.iter().copied());
    std::array::from_fn(|_| values.next().flatten().map(float))
}

fn well_path(call: &Call) -> Answer {
    let mut table = call.table();
    for station in &given!(survey(call)?).stations {
        table.push::<5>(|| Ok(fields(station, &[station.dogleg], &[])))?;
    }
    Ok(None)
}

fn well_path_placed(call: &Call) -> Answer {
    let mut table = call.table();
    for place in given!(placed(call, &given!(survey(call)?), 3)?) {
        table.push::<10>(|| Ok(fields(&place.station, &[place.station.dogleg], &on_earth(call, &place))))?;
    }
    Ok(None)
}

fn cut_survey(call: &Call) -> Result<Option<Survey>> {
    call.forgiving(Kind::Point, given!(survey(call)?).cut_at(given!(call.float(3))))
}

fn well_position(call: &Call) -> Answer {
    let station = given!(given!(cut_survey(call)?).stations.pop());
    call.row::<6>(fields(&station, &station.inclination_and_azimuth(), &[]))
}

fn well_position_placed(call: &Call) -> Answer {
    let place = given!(given!(placed(call, &given!(cut_survey(call)?), 4)?).pop());
    call.row::<11>(fields(&place.station, &place.station.inclination_and_azimuth(), &on_earth(call, &place)))
}
