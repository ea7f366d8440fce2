//! Map projections: the stored definition, and a file for each method in `method/`.

mod conformal;
mod definition;
mod kernels;
mod library;
pub mod method;
mod parameters;
mod standard;

pub use definition::{Axes, Method, ProjProjection, Projection};
pub use kernels::{OUTSIDE_DOMAIN, OnNormals};
pub use parameters::{Parameter, Parameters};
