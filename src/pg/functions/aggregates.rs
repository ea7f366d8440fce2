//! The fits and the residual plot. An overload is told by its number of arguments.

use super::diagnostics::control_point;
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, shortened};
use crate::fit::{self, Fitted, MAX_PLOTTED, MAX_POINTS, PlotRow, Point, Settings, check_row};
use crate::pg::aggregate::{SHARED, State};
use crate::pg::call::{Answer, Call, given, json_from};
use crate::pg::{encoding, export, result, stored};
use crate::polynomial::CassiniUnit;
use crate::transformation::{Model, format};

export!(plane_step, helmert_step, datum_shift_step, fit_combine, fit_serialize, fit_deserialize);
export!(
    polynomial_final,
    conformal_final,
    cassini_final,
    helmert_final,
    datum_shift_final,
    plot_step,
    plot_final
);

const SETTINGS: &str = "the degree, ellipsoids and options of a fit";

/// `shared` is the options, then the degree or the two ellipsoids. A NULL weight counts as 1.
#[inline(always)]
fn add_row(call: &Call, model: Model, row: &mut [f64], shared: [&[u8]; SHARED], missing: &[usize]) -> Answer {
    check_row(model, row)?;
    if row.last() == Some(&0.0) {
        return Ok(call.datum(0));
    }
    missing.iter().for_each(|&index| row[index] = f64::NAN);
    let state = State::continued(call, shared, SETTINGS)?;
    state.push(row, MAX_POINTS)?;
    Ok(Some(state.datum()))
}

#[inline(always)]
fn bytes(call: &Call, index: usize) -> &[u8] {
    call.bytes(index).unwrap_or_default()
}

fn plane_step(call: &Call) -> Answer {
    let Some([x, y, to_x, to_y]) = call.floats(1) else { return Ok(call.datum(0)) };
    let degree = call.integer(5).map(i32::to_ne_bytes);
    let shared = [bytes(call, 7), degree.as_ref().map_or(&[], |degree| &degree[..]), &[]];
    add_row(call, Model::Polynomial, &mut [x, y, to_x, to_y, call.float(6).unwrap_or(1.0)], shared, &[])
}

fn helmert_step(call: &Call) -> Answer {
    let Some([x, y, z, to_x, to_y, to_z]) = call.floats(1) else { return Ok(call.datum(0)) };
    add_row(
        call,
        Model::Helmert,
        &mut [x, y, z, to_x, to_y, to_z, call.float(7).unwrap_or(1.0)],
        [bytes(call, 8), &[], &[]],
        &[],
    )
}

fn datum_shift_step(call: &Call) -> Answer {
    let Some(([lat, lon], [to_lat, to_lon])) = call.floats(1).zip(call.floats(4)) else {
        return Ok(call.datum(0));
    };
    let (height, to_height) = (call.float(3), call.float(6));
    let mut row = [
        lon,
        lat,
        height.unwrap_or(0.0),
        to_lon,
        to_lat,
        to_height.unwrap_or(0.0),
        call.float(9).unwrap_or(1.0),
    ];
    let missing: &[usize] = if height.and(to_height).is_some() { &[] } else { &[2, 5] };
    add_row(call, Model::DatumShift, &mut row, [bytes(call, 10), bytes(call, 7), bytes(call, 8)], missing)
}

fn fit_combine(call: &Call) -> Answer {
    let Some(other) = State::of(call, 1) else { return Ok(call.datum(0)) };
    let state = State::continued(call, other.shared.each_mut().map(|list| &*list.items()), SETTINGS)?;
    state.absorb(other, MAX_POINTS)?;
    Ok(Some(state.datum()))
}

fn fit_serialize(call: &Call) -> Answer {
    Ok(State::of(call, 0).map(State::serialised))
}

fn fit_deserialize(call: &Call) -> Answer {
    Ok(call.bytes(0).and_then(State::deserialised).map(State::datum))
}

fn finish(call: &Call, model: Model, cassini: Option<CassiniUnit>) -> Answer {
    let state = given!(State::of(call, 0));
    let [options, second, third] = state.shared.each_mut().map(|list| &*list.items());
    let degree = second.try_into().ok().map(i32::from_ne_bytes).filter(|_| model.dimensions() == 2);
    let mut settings = Settings { cassini, ..Settings::new(model, degree)? };
    if model == Model::DatumShift {
        let ellipsoid = |name| Ellipsoid::parse(&encoding::from_server(name));
        settings.ellipsoids = Some([ellipsoid(second)?, ellipsoid(third)?]);
    }
    if !options.is_empty() {
        settings = settings.with_options(&unsafe { json_from(options)? })?;
    }
    stored::datum(&fit::fit(&settings, state.numbers.items())?).map(Some)
}

fn polynomial_final(call: &Call) -> Answer {
    finish(call, Model::Polynomial, None)
}

fn conformal_final(call: &Call) -> Answer {
    finish(call, Model::Conformal, None)
}

fn cassini_final(call: &Call) -> Answer {
    finish(call, Model::Polynomial, Some(CassiniUnit::Foot))
}

fn helmert_final(call: &Call) -> Answer {
    finish(call, Model::Helmert, None)
}

fn datum_shift_final(call: &Call) -> Answer {
    finish(call, Model::DatumShift, None)
}

fn plot_step(call: &Call) -> Answer {
    let Some((t, datum)) = call.transformation(1)?.zip(call.datum(1)) else { return Ok(call.datum(0)) };
    let Some((Point { from, to, weight }, has_z)) = control_point(call, &Fitted::of(t.value())?, 3)? else {
        return Ok(call.datum(0));
    };
    let state = State::continued(call, [unsafe { stored::json(datum)? }, &[], &[]], "the fit of a plot")?;
    state.push(&[&from[..], &to, &[weight, f64::from(has_z)]].concat(), MAX_PLOTTED)?;
    state.push_label(&shortened(&call.text(2).unwrap_or_default(), 100));
    Ok(Some(state.datum()))
}

fn plot_final(call: &Call) -> Answer {
    let state = given!(State::of(call, 0));
    let t = format::from_json(state.shared[0].items())?;
    let labels =
        std::str::from_utf8(state.labels.items()).map_err(|cause| Error::parameter(cause.to_string()))?;
    let row = |(&[x, y, z, to_x, to_y, to_z, weight, has_z], label): (&[f64; 8], &str)| PlotRow {
        label: label.to_owned(),
        point: Point { from: [x, y, z], to: [to_x, to_y, to_z], weight },
        has_z: has_z != 0.0,
    };
    let rows: Vec<_> = state.numbers.items().as_chunks().0.iter().zip(labels.split('\0')).map(row).collect();
    Ok(Some(result::text(&fit::residual_plot(&t, &rows)?)))
}
