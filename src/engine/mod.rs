//! How a transformation runs: compiled to kernels, a point or a block at a time, or through tiles.

mod compile;
mod compiled;
mod patch;
mod point;
mod program;
mod tiles;
mod watch;

pub use compiled::Compiled;
pub use point::{Converted, Xyz};
pub use watch::{Judge, Watch};
