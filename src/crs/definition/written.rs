//! What a definition says, before it is held against the registry.

use crate::datum::{DatumCode, Helmert};
use crate::registry::Code;
use crate::transformation::End;

/// A definition's own way to WGS84.
#[derive(Clone, Debug, PartialEq)]
pub enum Declared {
    /// `+towgs84` or `TOWGS84`.
    Helmert(Helmert),
    /// The name of a grid file.
    Grid(String),
}

/// What a definition calls one of its parts.
#[derive(Clone, Debug, Default)]
pub struct Label {
    /// Empty if it has none.
    pub name: String,
    /// Its code.
    pub code: Option<Code>,
}

/// A system as a text gives it.
#[derive(Clone, Debug)]
pub struct Written {
    /// Its name and its parameters, with no code or datum yet.
    pub end: End,
    /// The code that it claims.
    pub code: Option<Code>,
    /// Its datum.
    pub datum: Label,
    /// The geographic system that it is, or is projected from.
    pub base: Label,
    /// Its own way to WGS84.
    pub declared: Option<Declared>,
    /// Whether it says where its axes point. WKT 1 often leaves that to the code.
    pub has_axes: bool,
}

impl Written {
    /// With parameters, and at most a datum's code.
    pub fn new(end: End, datum: Option<DatumCode>, declared: Option<Declared>) -> Self {
        let datum = Label { name: String::new(), code: datum.map(|datum| Code::epsg(datum.0)) };
        Self { end, code: None, datum, base: Label::default(), declared, has_axes: true }
    }
}
