//! The `transformation` value: its steps and ends, and the ways to make one value from others.

mod area;
mod compile;
mod compiled;
mod describe;
mod end;
mod fit_record;
pub mod format;
mod lanes;
mod program;
mod proj_pipeline;
mod step;
pub mod tiles;

use serde::{Deserialize, Serialize};

pub use area::{Area, AreaTest, Extent, MARGIN};
pub use compiled::{Compiled, Xyz};
pub use end::{End, HeightKind, Space, WGS84_DATUM};
pub use fit_record::{Estimate, FitRecord, Model, Summary};
pub use lanes::Position;
pub use program::{Checks, HEIGHT_RANGE, Mode, Program, Reason, Refusal, check_degrees, check_finite};
pub use step::{Operation, Step};

use crate::datum::DatumShift;
use crate::error::{Error, Result, quoted, require_within, shortened};
use crate::math::wrap_longitude;
use crate::polynomial::Bounds;
use crate::serial::bounded_list;

pub const MAX_STEPS: usize = 256;
/// In characters, for each name and source.
pub const MAX_TEXT: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Transformation {
    version: format::Version,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// In metres. Exact mathematics has 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    pub from: End,
    pub to: End,
    #[serde(deserialize_with = "bounded_list::<_, _, MAX_STEPS>")]
    pub steps: Vec<Step>,
}

#[derive(Default)]
pub struct Annotation {
    pub name: Option<String>,
    pub accuracy: Option<f64>,
    pub area: Option<Bounds<2>>,
    pub source: Option<String>,
}

impl Transformation {
    pub fn new(from: End, to: End, steps: Vec<Step>) -> Self {
        Self { version: format::Version, name: None, accuracy: None, source: None, from, to, steps }
    }

    pub fn from_shift(shift: DatumShift) -> Self {
        Self::new(
            End::geographic(shift.source),
            End::geographic(shift.target),
            vec![Step::new(Operation::DatumShift(shift))],
        )
    }

    pub fn credited(self, name: &str, accuracy: Option<f64>, source: &str) -> Self {
        Self { name: Some(name.to_owned()), accuracy, source: Some(source.to_owned()), ..self }
    }

    /// How messages refer to it.
    pub fn title(&self) -> String {
        self.name.as_deref().map_or_else(|| "the transformation".to_owned(), quoted)
    }

    pub fn validate(&self) -> Result<()> {
        if self.steps.len() > MAX_STEPS {
            return Err(Error::limit(format!("a transformation may have at most {MAX_STEPS} steps")));
        }
        let texts = [&self.name, &self.source, &self.from.name, &self.to.name]
            .into_iter()
            .chain(self.steps.iter().map(|step| &step.name));
        let area_texts = self.areas().flat_map(|area| [&area.name].into_iter().chain(&area.advice));
        if texts
            .flatten()
            .chain(area_texts)
            .any(|text| text.chars().nth(MAX_TEXT).is_some() || text.contains('\0'))
        {
            return Err(Error::limit(format!(
                "a name or source may have at most {MAX_TEXT} characters, none of them zero"
            )));
        }
        self.accuracy
            .map(|metres| require_within("the accuracy in metres", metres, 0.0..=1e15))
            .transpose()?;
        self.from.validate()?;
        self.to.validate()?;
        self.steps.iter().try_for_each(Step::validate)?;
        Program::compile(self, compile::Ends::Degrees).map(drop)
    }

    pub fn areas(&self) -> impl Iterator<Item = &Area> {
        self.steps.iter().filter_map(|step| match &step.operation {
            Operation::Area(area) => Some(area),
            _ => None,
        })
    }

    /// The smallest area outside which points are refused.
    pub fn area(&self) -> Option<&Area> {
        self.areas()
            .filter(|area| area.advice.is_none())
            .min_by(|a, b| a.square_degrees().total_cmp(&b.square_degrees()))
    }

    /// The one step that moves points, if there is just one.
    pub fn sole_step(&self) -> Option<&Step> {
        let mut moving = self.steps.iter().filter(|step| !step.is_check());
        moving.next().filter(|_| moving.next().is_none())
    }

    pub fn inverse(&self) -> Self {
        let toggled = |name: &String| match name.strip_prefix("inverse of ") {
            Some(original) => original.to_owned(),
            None => format!("inverse of {name}"),
        };
        Self {
            name: self.name.as_ref().map(toggled),
            accuracy: self.accuracy,
            source: self.source.clone(),
            ..Self::new(
                self.to.clone(),
                self.from.clone(),
                self.steps.iter().rev().map(Step::reversed).collect(),
            )
        }
    }

    /// This transformation, then `next`.
    pub fn then(&self, next: &Self) -> Result<Self> {
        if !self.to.meets(&next.from) {
            let hint = if self.to.meets(&next.to) || self.from.meets(&next.from) {
                "One of them runs the wrong way: turn it with inverse()."
            } else if [&self.to, &next.from]
                .iter()
                .any(|end| end.kind == Space::Geographic && end.ellipsoid.is_none())
            {
                "Give grid_shift() its source_ellipsoid and target_ellipsoid."
            } else {
                "Put the missing shift or projection between them, for example from crs_transformation()."
            };
            return Err(Error::parameter(format!(
                "the ends do not meet: the first gives {}, but the second takes {}",
                self.to, next.from
            ))
            .hint(hint));
        }
        if self.to.height.zip(next.from.height).is_some_and(|(given, taken)| given != taken) {
            return Err(Error::parameter(
                "the ends do not meet: one has levelled heights and the other ellipsoidal ones",
            )
            .hint("A geoid goes from ellipsoidal to levelled heights, and inverse() turns it."));
        }
        let joined = |a: Option<&str>, b: Option<&str>, joint: &str| match (a, b) {
            (Some(a), Some(b)) if !a.split(joint).any(|part| part == b) => {
                Some(shortened(&format!("{a}{joint}{b}"), MAX_TEXT / 2))
            }
            _ => a.or(b).map(str::to_owned),
        };
        let part = |t: &Self| match t.name.as_deref() {
            Some(name) if name.starts_with("inverse of ") => format!("({name})"),
            name => name.unwrap_or("unnamed").to_owned(),
        };
        let name = (self.name.is_some() || next.name.is_some())
            .then(|| shortened(&format!("{}, then {}", part(self), part(next)), MAX_TEXT / 2));
        // A part that says nothing of heights passes on whichever kind it is given.
        let from = End { height: self.from.height.or(next.from.height), ..self.from.clone() };
        let to = End { height: next.to.height.or(self.to.height), ..next.to.clone() };
        Ok(Self {
            name,
            accuracy: self.accuracy.zip(next.accuracy).map(|(a, b)| a + b),
            source: joined(self.source.as_deref(), next.source.as_deref(), "; "),
            ..Self::new(from, to, self.named_steps().chain(next.named_steps()).collect())
        })
    }

    /// The steps, a sole one carrying the value's name, so that a chain still says whose it is.
    pub fn named_steps(&self) -> impl Iterator<Item = Step> {
        let name =
            self.sole_step().and(self.name.as_deref()).map(|name| name.trim_start_matches("inverse of "));
        self.steps.iter().cloned().map(move |mut step| {
            if step.name.is_none() && !step.is_check() {
                step.name = name.map(str::to_owned);
            }
            step
        })
    }

    /// Replaces whatever the annotation gives.
    pub fn annotated(&self, annotation: Annotation) -> Self {
        let mut t = self.clone();
        if let Some(name) = annotation.name {
            for step in &mut t.steps {
                match &mut step.operation {
                    Operation::Area(area) if area.name == self.name.as_deref().unwrap_or(UNNAMED) => {
                        area.name.clone_from(&name)
                    }
                    _ => {}
                }
            }
            t.name = Some(name);
        }
        t.accuracy = annotation.accuracy.or(t.accuracy);
        t.source = annotation.source.or(t.source);
        if let Some(bounds) = annotation.area {
            t.replace_area(bounds);
        }
        t
    }

    /// In degrees wherever the steps pass through them, and otherwise in source coordinates.
    fn replace_area(&mut self, bounds @ [[west, south], [east, north]]: Bounds<2>) {
        let name = self.name.clone().unwrap_or_else(|| UNNAMED.to_owned());
        self.steps.retain(|step| !matches!(step.operation, Operation::Area(_)));
        let leaves_plane =
            |step: &Step| !matches!(step.operation, Operation::Polynomial(_) | Operation::Extent(_));
        let takes_grid = |step: &Step| match step.operation {
            Operation::Projection(_) => step.inverse,
            Operation::Transdatro(_) | Operation::Stereo70Coefficients => !step.inverse,
            _ => false,
        };
        let place = match self.steps.iter().position(leaves_plane) {
            _ if matches!(self.from.kind, Space::Geographic | Space::Geocentric) => Some(0),
            first => first.map(|index| index + usize::from(takes_grid(&self.steps[index]))),
        };
        if let Some(index) = place {
            // A box cannot cross 180°, so such an area is written with an east up to 360°.
            let east = if east <= 360.0 { wrap_longitude(east) } else { east };
            self.steps.insert(
                index,
                Step::new(Operation::Area(Area::new(&name, [west, south, east, north], MARGIN))),
            );
        } else {
            self.steps.retain(|step| !step.is_check());
            self.steps.insert(0, Step::new(Operation::Extent(Extent { name, bounds, z: None })));
        }
    }
}

const UNNAMED: &str = "the transformation";
