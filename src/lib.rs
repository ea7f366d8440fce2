//! Coordinate conversion and fitting inside PostgreSQL.
//!
//! Only `pg` knows of the server. A module imports only from those listed after it:
//! `pg`; `well`, `named` and `fit`; `crs`; `text`; `transformation`; `grid`, `projection`, `datum`
//! and `polynomial`; the rest.

#![deny(unsafe_code)]

pub mod crs;
pub mod datum;
pub mod ellipsoid;
pub mod error;
pub mod fit;
pub mod grid;
pub mod host;
pub mod math;
pub mod named;
pub mod normal;
#[cfg(feature = "postgresql")]
#[allow(unsafe_code)]
mod pg;
pub mod polynomial;
pub mod projection;
mod serial;
pub mod text;
pub mod transformation;
pub mod well;
