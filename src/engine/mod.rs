//! How a transformation runs: compiled to kernels, a point or a block at a time, or through tiles.

mod compile;
mod compiled;
mod patch;
mod program;
mod tiles;

pub use compiled::{Compiled, Converted, Xyz};
