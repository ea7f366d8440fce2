//! Coordinate reference systems, the shifts between their datums, and transformations by name.

mod codes;
mod definition;
mod factors;
mod identify;
mod parse;
mod refusal;
mod registered;
mod shift;
mod stored;
mod system;
mod watch;

pub use factors::{Factors, Surface};
pub use parse::MAX_DEFINITION;
pub use refusal::{Order, explain, point_error, transform, xyz_error};
pub use shift::{
    Choice, Chooser, Chosen, Published, chain, crs_transformation, find_shifts, geoid, grid_shift, presets,
    transdatro,
};
pub use stored::{from_binary, from_json, parse_transformation};
pub use system::{Crs, GRID_MARGIN};
pub use watch::compile;
