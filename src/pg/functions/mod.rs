//! The SQL functions: each reads its arguments, calls the mathematics and builds its result.

mod aggregates;
mod constructors;
mod conversions;
mod diagnostics;
mod postgis;
mod text;
mod transform;
mod value;
mod wells;
