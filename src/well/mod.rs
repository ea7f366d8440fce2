//! Well paths from deviation surveys.

mod arc;
mod placed;
mod survey;

pub use placed::{Placed, Site};
pub use survey::{MAX_STATIONS, Station, Survey};
