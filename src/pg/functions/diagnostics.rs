//! Questions to a fitted transformation.

use pgrx::pg_sys::Datum;

use crate::error::Result;
use crate::fit::{Fitted, Point, check_row, summary_of};
use crate::pg::call::{Answer, Call, given};
use crate::pg::export;
use crate::pg::result::{float, text};
use crate::polynomial::powers;
use crate::transformation::Model;

export!(coefficients, fit_summary, fit_residual, prediction_error);

fn coefficients(call: &Call) -> Answer {
    let mut table = call.table();
    let t = given!(call.transformation(0)?);
    let polynomial = Fitted::of(t.value())?.polynomial()?;
    for (index, axis) in ["x", "y"].into_iter().enumerate() {
        for ((x_power, y_power), term) in powers(polynomial.degree).zip(polynomial.raw_terms()) {
            let value = term[index].is_finite().then(|| float(term[index]));
            table.push(|| Ok([Some(text(axis)), Some(x_power.into()), Some(y_power.into()), value]))?;
        }
    }
    Ok(None)
}

fn fit_summary(call: &Call) -> Answer {
    let t = given!(call.transformation(0)?);
    let record = summary_of(t.value())?;
    let summary = &record.summary;
    call.row([
        Some(text(record.model.name())),
        Some(summary.points.into()),
        Some(summary.parameters.into()),
        summary.rmse.map(float),
        summary.max_residual.map(float),
        summary.sigma0.map(float),
        summary.loo_rmse.map(float),
        summary.outliers.map(Datum::from),
        Some(summary.unchecked.into()),
    ])
}

/// The last arguments, from `first`: two points in two or three dimensions, and perhaps a weight.
/// Also says whether the point has both its z.
pub(super) fn control_point(call: &Call, fitted: &Fitted<'_>, first: usize) -> Result<Option<(Point, bool)>> {
    let (dimensions, model) = ((call.count() - first) / 2, fitted.record.model);
    fitted.check_form(dimensions == 3)?;
    let ([x, y], [to_x, to_y]) = (given!(call.floats(first)), given!(call.floats(first + dimensions)));
    let heights = (dimensions == 3).then(|| call.float(first + 2).zip(call.float(first + 5))).flatten();
    if heights.is_none() && model == Model::Helmert {
        return Ok(None);
    }
    let ((z, to_z), weight) =
        (heights.unwrap_or_default(), call.float(first + 2 * dimensions).unwrap_or(1.0));
    match model.dimensions() {
        2 => check_row(model, &[x, y, to_x, to_y, weight])?,
        _ => check_row(model, &[x, y, z, to_x, to_y, to_z, weight])?,
    }
    Ok(Some((Point { from: [x, y, z], to: [to_x, to_y, to_z], weight }, heights.is_some())))
}

fn fit_residual(call: &Call) -> Answer {
    let t = given!(call.transformation(0)?);
    let fitted = Fitted::of(t.value())?;
    let (point, has_z) = given!(control_point(call, &fitted, 1)?);
    let residual = fitted.residual(&point, has_z)?;
    let [dx, dy, dz] = residual.vector.map(|part| Some(float(part)));
    let [distance, leverage] = [residual.distance, residual.leverage].map(|value| Some(float(value)));
    let (studentized, outlier) = (residual.studentized.map(float), residual.outlier.map(Datum::from));
    match call.count() {
        6 => call.row([dx, dy, distance, leverage, studentized, outlier]),
        _ => call.row([dx, dy, dz.filter(|_| has_z), distance, leverage, studentized, outlier]),
    }
}

fn prediction_error(call: &Call) -> Answer {
    let (t, [x, y], z) = (given!(call.transformation(0)?), given!(call.floats(1)), call.float(3));
    let fitted = Fitted::of(t.value())?;
    fitted.check_form(z.is_some())?;
    Ok(fitted.prediction_error([x, y], z)?.map(float))
}
