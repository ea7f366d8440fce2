//! What the user asks to have fitted. Each model reads and checks the parts that concern it.

use serde_json::Value;

use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result, quoted, shortened};
use crate::polynomial::{CassiniUnit, MAX_DEGREE};
use crate::transformation::Model;

/// How far beyond its control points a fit may be used, as a share of their extent, unless the
/// option "margin" says otherwise.
pub const DEFAULT_MARGIN: f64 = 0.25;

/// The ellipsoids of a datum shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipsoids {
    /// Of the `from` coordinates.
    pub source: Ellipsoid,
    /// Of the `to` coordinates.
    pub target: Ellipsoid,
}

/// The arguments of a fit that all its points share, as yet unchecked.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// What kind of transformation to fit.
    pub model: Model,
    /// For the models that have a degree. `None` is the model's own default.
    pub degree: Option<i32>,
    /// For the models in a plane: the value of the option "cassini" if `options` does not give one.
    pub cassini: Option<CassiniUnit>,
    /// For the models on latitudes and longitudes, which need them.
    pub ellipsoids: Option<Ellipsoids>,
    /// A JSON object, such as `{"robust": true}`.
    pub options: Option<Value>,
}

impl Settings {
    /// The model with all its defaults.
    pub fn new(model: Model) -> Self {
        Self { model, degree: None, cassini: None, ellipsoids: None, options: None }
    }

    /// The degree of a polynomial, checked.
    pub(super) fn degree_or(&self, default: usize) -> Result<usize> {
        let Some(given) = self.degree else { return Ok(default) };
        match usize::try_from(given) {
            Ok(degree @ 1..=MAX_DEGREE) => Ok(degree),
            _ => Err(Error::parameter(format!("the degree must be between 1 and {MAX_DEGREE}, not {given}"))),
        }
    }

    /// The options one by one, for the model to accept or refuse.
    pub(super) fn given_options(&self) -> Result<Vec<GivenOption<'_>>> {
        let Some(options) = &self.options else { return Ok(Vec::new()) };
        let Some(object) = options.as_object() else {
            return Err(Error::parameter("the options must be a JSON object")
                .hint(r#"For example: '{"robust": true}'."#));
        };
        Ok(object.iter().map(|(name, value)| GivenOption { name, value }).collect())
    }
}

/// One entry of the options.
pub struct GivenOption<'a> {
    /// Its key, such as `robust`.
    pub name: &'a str,
    /// Whatever the user wrote for it.
    pub value: &'a Value,
}

impl GivenOption<'_> {
    /// True or false.
    pub fn boolean(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    /// A JSON string.
    pub fn text(&self) -> Result<&str> {
        self.value.as_str().ok_or_else(|| self.must_be("a text"))
    }

    /// A share of the control points' extent, or `None` for no limit.
    pub fn margin(&self) -> Result<Option<f64>> {
        match self.value.as_f64() {
            Some(share) if (0.0..=1e6).contains(&share) => Ok(Some(share)),
            _ if self.value.is_null() => Ok(None),
            _ => Err(self.must_be("a number from 0 to 1000000, or null")),
        }
    }

    /// The refusal of its value.
    pub fn must_be(&self, wanted: &str) -> Error {
        let given = shortened(&self.value.to_string(), 60);
        Error::parameter(format!("the option \"{}\" must be {wanted}, not {given}", self.name))
    }

    /// The refusal of its name. `known` lists the options that the model does take.
    pub fn unknown(&self, known: &str) -> Error {
        Error::parameter(format!("unknown option {}", quoted(self.name)))
            .hint(format!("This fit takes {known}."))
    }
}
