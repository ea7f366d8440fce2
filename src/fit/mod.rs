//! Transformations fitted to control points, and the account of their quality.
//!
//! To make a fit, pack each [`ControlPoint`] with [`row_of`], join the rows, and call [`fit`].
//! To ask about one, use [`summary_of`], [`Fitted`] and [`residual_plot`].
//!
//! `model/` has one file for each model. `least_squares/` is a tool that models may use, and knows
//! none of them by name.

mod bounding_box;
mod control_point;
mod fitted;
mod fitting;
mod least_squares;
mod model;
mod plot;
mod residual;
mod row;
mod settings;
mod vector;

pub use control_point::{ControlPoint, Coordinates, Dimensions};
pub use fitted::{Coefficient, Fitted, summary_of};
pub use fitting::{MAX_POINTS, fit, row_of};
pub use plot::{MAX_PLOTTED, plot_row_of, residual_plot};
pub use residual::Residual;
pub use row::Row;
pub use settings::{Ellipsoids, Settings};
