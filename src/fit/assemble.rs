//! From a solved fit to its transformation: the step, its statistics, its ends and its area.

use super::Settings;
use super::design::{Design, Equations};
use super::diagnostics::{Fitted, SIGNIFICANCE};
use super::estimates::{self, Quoted};
use super::geometry::model_in_words;
use super::least_squares::Factors;
use super::points::{Points, bounds, longest_side};
use crate::datum::DatumShift;
use crate::error::{Error, Result};
use crate::math::{sin_cos_degrees, wrap_longitude};
use crate::polynomial::Bounds;
use crate::transformation::{
    Area, End, Extent, FitRecord, Model, Operation, Space, Step, Summary, Transformation,
};

/// The variance of unit weight below which a residual is only the rounding of doubles.
pub fn rounding(points: Points<'_>) -> f64 {
    let variance = |weight: f64, to: [f64; 3]| weight * 1e-26 * super::points::squared_length(to);
    (points.iter().map(|point| variance(point.weight, point.to)).sum::<f64>() / points.count() as f64)
        .max(1e-200)
}

pub fn transformation(
    settings: &Settings,
    design: &Design,
    factors: &Factors,
    [all, used]: [Points<'_>; 2],
) -> Result<Transformation> {
    let (operation, quoted) = operation(settings, design, &factors.solution())?;
    let redundancy = used.count() * settings.model.dimensions() - design.parameters();
    let (squares, root) = (factors.squares(), factors.root());
    let sigma0 = (redundancy > 0).then(|| (squares / redundancy as f64).sqrt());
    let mut record = FitRecord {
        model: settings.model,
        summary: Summary {
            points: all.count() as u32,
            parameters: design.parameters() as u32,
            sigma0,
            ..Summary::default()
        },
        set_aside: settings.robust.then(|| (all.count() - used.count()) as u32),
        without_heights: used.without_heights,
        significance: SIGNIFICANCE,
        redundancy: redundancy as u32,
        squares,
        rounding: rounding(used),
        control: bounds(used.iter().map(|point| point.from)),
        estimates: quoted.into_iter().filter_map(|parameter| parameter.estimate(&root, sigma0)).collect(),
        root,
    };
    if let Some(fitted) = Fitted::new(&operation, &record) {
        record.summary = summary(&fitted, used);
    }

    let name = format!("fitted {}", model_in_words(settings.model, settings.degree).replace(" fit", ""));
    let plane = |[low, high]: Bounds<3>| End {
        control: Some([[low[0], low[1]], [high[0], high[1]]]),
        ..End::new(Space::Plane, None)
    };
    let [from, to] = match (settings.model, settings.ellipsoids) {
        (_, Some(ellipsoids)) => ellipsoids.map(End::geographic),
        (Model::Helmert, _) => [(); 2].map(|()| End::new(Space::Geocentric, None)),
        _ => [plane(record.control), plane(bounds(used.iter().map(|point| point.to)))],
    };
    let check = settings.margin.map(|margin| match settings.model {
        Model::DatumShift => Operation::Area(area(&name, used, margin)),
        model => Operation::Extent(extent(&name, model, record.control, margin)),
    });
    let accuracy = record.summary.loo_rmse.filter(|&metres| metres <= 1e15);
    let steps = check
        .map(Step::new)
        .into_iter()
        .chain([Step { fit: Some(Box::new(record)), ..Step::new(operation) }]);
    Ok(Transformation::new(from, to, steps.collect()).credited(
        &name,
        accuracy,
        &format!("least squares on {} control points", used.count()),
    ))
}

fn operation(
    settings: &Settings,
    design: &Design,
    solution: &[Vec<f64>],
) -> Result<(Operation, Vec<Quoted>)> {
    if settings.model.dimensions() == 2 {
        let quoted = if settings.model == Model::Conformal {
            estimates::quoted_conformal(design, &solution[0])
        } else {
            Vec::new()
        };
        return Ok((Operation::Polynomial(estimates::polynomial(design, solution)), quoted));
    }
    let (helmert, quoted) = estimates::helmert(design, &solution[0], settings.convention);
    helmert.validate().map_err(|cause| {
        Error::control_points(format!("no datum shift joins the control points: {}", cause.message))
            .hint(r#"Check the order and units of the columns. '{"robust": true}' finds single blunders."#)
    })?;
    Ok(match settings.ellipsoids {
        Some([source, target]) => (Operation::DatumShift(DatumShift { source, target, helmert }), quoted),
        None => (Operation::Helmert(helmert), quoted),
    })
}

/// Over the points that were used. Those set aside count as outliers.
fn summary(fitted: &Fitted<'_>, used: Points<'_>) -> Summary {
    let (mut squares, mut largest, mut left_out) = (0.0, 0.0_f64, Some(0.0));
    let (mut outliers, mut tested, mut unchecked) = (fitted.record.set_aside.unwrap_or(0), false, 0);
    let mut equations = Equations::default();
    for point in used.iter() {
        let residual = fitted.judge(&point, &mut equations);
        squares += residual.distance * residual.distance;
        largest = largest.max(residual.distance);
        left_out = left_out.zip(residual.left_out_squared).map(|(sum, square)| sum + square);
        outliers += u32::from(residual.outlier == Some(true));
        tested |= residual.outlier.is_some();
        unchecked += u32::from(residual.is_unchecked);
    }
    let measured = |value: f64| (fitted.record.redundancy > 0 && value.is_finite()).then_some(value);
    let root_mean = |sum: f64| measured((sum / used.count() as f64).sqrt());
    Summary {
        rmse: root_mean(squares),
        max_residual: measured(largest),
        loo_rmse: left_out.and_then(root_mean),
        outliers: (tested || outliers > 0).then_some(outliers),
        unchecked,
        ..fitted.record.summary.clone()
    }
}

/// A polynomial holds only as far as its points reach on each axis. The rigid models hold as far
/// sideways as along, even from two points.
fn extent(name: &str, model: Model, control @ [low, high]: Bounds<3>, margin: f64) -> Extent {
    let longest = longest_side(control);
    let reach = |i: usize| margin * if model == Model::Polynomial { high[i] - low[i] } else { longest };
    // The slack keeps a control point on the edge inside after a round trip.
    let limits = |i: usize| [low[i] - reach(i) - 1e-9 * longest, high[i] + reach(i) + 1e-9 * longest];
    let ([west, east], [south, north]) = (limits(0), limits(1));
    Extent {
        name: name.to_owned(),
        bounds: [[west, south], [east, north]],
        z: (model == Model::Helmert).then(|| limits(2)),
    }
}

fn area(name: &str, used: Points<'_>, margin: f64) -> Area {
    // Counting from one of the points keeps a cluster across 180° together.
    let first = used.rows().next().map_or(0.0, |row| row[0]);
    let [[west, south, _], [east, north, _]] =
        bounds(used.rows().map(|row| [wrap_longitude(row[0] - first), row[1], 0.0]));
    let extent = (north - south).max((east - west) * sin_cos_degrees(0.5 * (south + north)).1);
    Area::new(
        name,
        [wrap_longitude(first + west), south, wrap_longitude(first + east), north],
        (margin * extent).min(360.0),
    )
}
