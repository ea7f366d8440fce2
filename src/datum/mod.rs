//! Geocentric coordinates, and shifts between datums through them.

mod geocentric;
mod helmert;
mod shift;

pub use geocentric::{Geocentric, Geodetic, HEIGHTS};
pub use helmert::{Affine, Convention, Helmert};
pub use shift::{DatumShift, Heights, ShiftKernel};
