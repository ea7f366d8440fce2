//! The ready-made trigger: it fills target columns from source columns.
//!
//! `event`, `table`, `row` and `lookup` are its part of the boundary.

mod arguments;
mod choice;
#[allow(unsafe_code)]
mod event;
mod ewkb;
#[allow(unsafe_code)]
mod lookup;
mod plan;
mod results;
#[allow(unsafe_code)]
mod row;
mod sources;
#[allow(unsafe_code)]
mod table;
