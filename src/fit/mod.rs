//! Transformations fitted to control points by least squares, and the account of their quality.

mod assemble;
mod design;
mod diagnostics;
mod estimates;
mod geometry;
mod least_squares;
mod plot;
mod points;
mod robust;
mod settings;

pub use diagnostics::{Fitted, Residual, SIGNIFICANCE, summary_of};
pub use plot::{MAX_PLOTTED, PlotRow, residual_plot};
pub use points::{MAX_POINTS, Point, check_row};
pub use settings::Settings;

use crate::error::Result;
use crate::transformation::Transformation;
use points::Points;

/// `rows` holds `settings.row_length()` numbers a point, each row checked by `check_row`. They are
/// sorted in place, so that their order cannot change a bit of the result.
pub fn fit(settings: &Settings, rows: &mut [f64]) -> Result<Transformation> {
    let all = Points::sorted(settings, rows);
    let kept = settings.robust.then(|| robust::keep(settings, all));
    let used = kept.as_deref().map_or(all, |kept| all.only(kept));
    let design = design::Design::around(settings, used);
    let factors = least_squares::Factors::new(&design, used.iter());
    geometry::check(&design, used, &factors)?;
    assemble::transformation(settings, &design, &factors, [all, used])
}
