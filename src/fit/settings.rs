//! What to fit: the model, its degree and the options.

use serde_json::Value;

use crate::datum::Convention;
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result, quoted, shortened};
use crate::polynomial::{CassiniUnit, MAX_DEGREE};
use crate::transformation::Model;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub model: Model,
    /// 1 for the three-dimensional models.
    pub degree: usize,
    pub robust: bool,
    pub cassini: Option<CassiniUnit>,
    /// How far beyond the control points the fit may be used, as a share of their extent.
    pub margin: Option<f64>,
    pub convention: Convention,
    /// Of a datum shift's source and target.
    pub ellipsoids: Option<[Ellipsoid; 2]>,
}

impl Settings {
    pub fn new(model: Model, degree: Option<i32>) -> Result<Self> {
        let degree = degree.unwrap_or(if model == Model::Polynomial { 2 } else { 1 });
        let Some(degree) = usize::try_from(degree).ok().filter(|degree| (1..=MAX_DEGREE).contains(degree))
        else {
            return Err(Error::parameter(format!(
                "the degree must be between 1 and {MAX_DEGREE}, not {degree}"
            )));
        };
        let convention = Convention::CoordinateFrame;
        Ok(Self {
            model,
            degree,
            robust: false,
            cassini: None,
            margin: Some(0.25),
            convention,
            ellipsoids: None,
        })
    }

    /// The two points and the weight.
    pub fn row_length(&self) -> usize {
        2 * self.model.dimensions() + 1
    }

    pub fn with_options(mut self, options: &Value) -> Result<Self> {
        let is_plane = self.model.dimensions() == 2;
        let known = if is_plane {
            r#""robust", "margin" and "cassini""#
        } else {
            r#""robust", "margin" and "convention""#
        };
        let Some(options) = options.as_object() else {
            return Err(Error::parameter("the options must be a JSON object")
                .hint(r#"For example: '{"robust": true}'."#));
        };
        for (key, value) in options {
            let wrong = |wanted: &str| {
                Error::parameter(format!(
                    "the option \"{key}\" must be {wanted}, not {}",
                    shortened(&value.to_string(), 60)
                ))
            };
            match key.as_str() {
                "robust" => self.robust = value.as_bool().ok_or_else(|| wrong("true or false"))?,
                "margin" if value.is_null() => self.margin = None,
                "margin" => {
                    let share = value.as_f64().filter(|share| (0.0..=1e6).contains(share));
                    self.margin = Some(share.ok_or_else(|| wrong("a number from 0 to 1000000, or null"))?);
                }
                "cassini" if is_plane => {
                    self.cassini =
                        serde_json::from_value(value.clone()).map_err(|_| wrong(r#""foot" or "metre""#))?
                }
                "convention" if !is_plane => {
                    self.convention = Convention::parse(value.as_str().ok_or_else(|| wrong("a text"))?)?
                }
                _ => {
                    return Err(Error::parameter(format!("unknown option {}", quoted(key)))
                        .hint(format!("This fit takes {known}.")));
                }
            }
        }
        Ok(self)
    }
}
