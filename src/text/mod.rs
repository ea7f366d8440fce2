//! Numbers, angles and point files as people type and save them.

mod angle;
mod axis;
mod characters;
mod columns;
mod decode;
mod dms;
mod header;
mod headings;
mod layout;
mod length;
mod number;
mod options;
mod points;
mod position;
mod records;
mod tokens;

pub use angle::{parse_angle, parse_angle_on};
pub use axis::Axis;
pub use decode::lenient_text;
pub use dms::format_dms;
pub use number::parse_number;
pub use options::Options;
pub use points::{Row, read_points};
pub use position::parse_latlon;
