//! The fit models, one a file: `polynomial`, `conformal`, `helmert` and `datum_shift`.
//!
//! `interface` says what a model must do, and `dispatch` leads from a stored name to its file.
//! `plane` holds what the first two have in common, and `seven_parameters` the last two.

mod conformal;
mod datum_shift;
mod dispatch;
mod helmert;
mod interface;
mod plane;
mod polynomial;
mod seven_parameters;

pub use dispatch::implementation;
pub use interface::{Arrow, FitModel, FittedModel, MapKind, Outcome};
