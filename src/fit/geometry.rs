//! Whether the layout of the control points can carry the model, and if not, why.

use nalgebra::{DMatrix, Matrix3};

use super::design::Design;
use super::least_squares::Factors;
use super::points::{Point, Points, bounds, difference, longest_side};
use crate::error::{Error, Result};
use crate::host;
use crate::transformation::Model;

/// From a weak layout to one that cannot be solved, in condition number.
const HOPELESS: f64 = 1e5;

/// The condition number over the one at which a layout is weak. Well-spread points have about
/// 2 to 3 times more with each degree.
fn weakness(design: &Design, factors: &Factors, degree: usize) -> f64 {
    let Some(svd) = factors.leading(design.model.columns(degree)).try_svd(false, false, f64::EPSILON, 10_000)
    else {
        return f64::INFINITY;
    };
    let condition = svd.singular_values.max() / svd.singular_values.min().max(f64::MIN_POSITIVE);
    condition / (1..degree).fold(300.0, |limit, _| 5.0 * limit)
}

pub fn model_in_words(model: Model, degree: usize) -> String {
    match model {
        Model::Polynomial => format!("polynomial of degree {degree}"),
        Model::Conformal => format!("conformal fit of degree {degree}"),
        Model::Helmert => "Helmert fit".to_owned(),
        Model::DatumShift => "datum shift".to_owned(),
    }
}

pub fn check(design: &Design, points: Points<'_>, factors: &Factors) -> Result<()> {
    let weighted = weakness(design, factors, design.degree);
    if weighted > 1.0 || points.count() < design.points_needed() {
        // Unequal weights raise the condition number too, and say nothing of the layout.
        let unweighted = Factors::new(design, points.iter().map(|point| Point { weight: 1.0, ..point }));
        check_layout(design, points, &unweighted)?;
        if weighted > 1e5 * HOPELESS {
            return Err(Error::control_points(
                "the weights are so unequal that too few control points count",
            )
            .hint("Bring the weights closer together."));
        }
    }
    if longest_side(bounds(points.iter().map(|point| point.to))) == 0.0 {
        return Err(Error::control_points("the control points all have the same target coordinates")
            .hint("Check the columns."));
    }
    if design.model == Model::Conformal && is_mirrored(design, points) {
        let hint = "A conformal fit cannot mirror. Exchange x and y in one of the two systems.";
        host::warn("the control points look mirrored between the two systems", hint);
    }
    Ok(())
}

fn check_layout(design: &Design, points: Points<'_>, factors: &Factors) -> Result<()> {
    let (model, count, needed) =
        (model_in_words(design.model, design.degree), points.count(), design.points_needed());
    // The points are sorted, so repeats are neighbours.
    let mut last = None;
    let distinct = points.iter().filter(|point| last.replace(point.from) != Some(point.from)).count();
    let weaknesses: Vec<_> = (1..=design.degree).map(|degree| weakness(design, factors, degree)).collect();
    let is_hopeless = distinct < needed || weaknesses.iter().any(|&weakness| weakness > HOPELESS);
    let limit = if is_hopeless { HOPELESS } else { 1.0 };
    let carries = |degree: &usize| {
        weaknesses[degree - 1] <= limit && Design { degree: *degree, ..*design }.points_needed() <= distinct
    };
    let working = (1..=design.degree).take_while(carries).last().unwrap_or(0);
    if working == design.degree {
        return Ok(());
    }
    let hint = match working {
        0 if design.model == Model::Polynomial && distinct >= 2 => {
            "No degree would work: add points off the line, or use fit_conformal.".to_owned()
        }
        0 => "Add control points that are spread over the area.".to_owned(),
        _ => format!(
            "Degree {working} would work. For a higher one, add points that are spread over the area."
        ),
    };
    let shape = shape(design, factors, working + 1);
    if !is_hopeless {
        host::warn(
            &format!(
                "the control points lie nearly {shape}, so the {model} is poorly determined away from them"
            ),
            &hint,
        );
        return Ok(());
    }
    Err(Error::control_points(if count < needed {
        format!("too few control points: a {model} needs at least {needed}, and there are {count}")
    } else if distinct < needed {
        format!("too few distinct control points: a {model} needs at least {needed}, and without duplicates there are {distinct}")
    } else {
        format!("the control points lie {shape}, which cannot carry a {model}")
    })
    .hint(hint))
}

/// Where points lie that first fail at this degree.
fn shape(design: &Design, factors: &Factors, degree: usize) -> String {
    match (design.model, degree) {
        (Model::Conformal, _) => "in a few tight clusters".to_owned(),
        (_, 1) => "on one line (they are collinear)".to_owned(),
        (_, 2) => conic(factors.leading(6)).unwrap_or("on one conic, such as a circle").to_owned(),
        _ => format!("on one curve of degree {degree}, such as {degree} straight lines"),
    }
}

/// Names the conic through the points, which is the design's null vector, if it is a pair of lines.
fn conic(factor: DMatrix<f64>) -> Option<&'static str> {
    let svd = factor.try_svd(false, true, f64::EPSILON, 10_000)?;
    let null = svd.v_t?.row(svd.singular_values.imin()).into_owned();
    let [constant, x, y, xx, xy, yy] = std::array::from_fn(|term| null[term]);
    let matrix = Matrix3::new(2.0 * xx, xy, x, xy, 2.0 * yy, y, x, y, 2.0 * constant);
    let sizes = matrix.try_symmetric_eigen(f64::EPSILON, 10_000)?.eigenvalues.abs();
    let is_parallel = (xy * xy - 4.0 * xx * yy).abs() < 1e-2 * (xx * xx + xy * xy + yy * yy);
    (sizes.min() < 1e-3 * sizes.max()).then_some(if is_parallel {
        "on two parallel lines"
    } else {
        "on two crossing lines"
    })
}

/// Compares how well a turned copy and a mirrored copy of the source match the target.
fn is_mirrored(design: &Design, points: Points<'_>) -> bool {
    let Some(first) = points.iter().next() else { return false };
    let mut sums = [0.0; 4];
    for point in points.iter() {
        let ([x, y, _], [u, v, _]) =
            (difference(point.from, first.from).map(|c| c / design.radius), difference(point.to, first.to));
        sums = [sums[0] + x * u, sums[1] + y * v, sums[2] + x * v, sums[3] + y * u];
    }
    libm::hypot(sums[0] - sums[1], sums[2] + sums[3])
        > 1.05 * libm::hypot(sums[0] + sums[1], sums[2] - sums[3])
}
