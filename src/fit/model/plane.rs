//! What the polynomial and the conformal fit have in common: both join two plane grids, take the
//! same options, and are stored as a [`Polynomial`].

use super::interface::{Arrow, FittedModel, MapKind, Outcome};
use crate::error::{Error, Result};
use crate::fit::bounding_box::BoundingBox;
use crate::fit::control_point::{ControlPoint, Coordinates, Dimensions, check_coordinates, check_weight};
use crate::fit::least_squares::{
    Adjustment, Assessor, Design, LinearModel, Observation, ObservationTable, Parameter,
};
use crate::fit::residual::Residual;
use crate::fit::row::{Row, XyRow, sorted};
use crate::fit::settings::{DEFAULT_MARGIN, Settings};
use crate::operation::{Extent, Operation, Space};
use crate::polynomial::{CassiniUnit, Polynomial, Scaling};
use crate::transformation::{End, FitRecord, Model};

/// The options of a fit in a plane.
pub struct Options {
    /// Whether to set blunders aside.
    pub robust: bool,
    /// How far beyond the control points the fit may be used, as a share of their extent.
    pub margin: Option<f64>,
    /// The unit of the source, if it is a Cassini grid whose easting is to be made conformal first.
    pub cassini: Option<CassiniUnit>,
}

impl Options {
    /// Refuses unknown options and wrong values.
    pub fn read(settings: &Settings) -> Result<Self> {
        let mut options = Self { robust: false, margin: Some(DEFAULT_MARGIN), cassini: settings.cassini };
        for option in settings.given_options()? {
            match option.name {
                "robust" => options.robust = option.boolean()?,
                "margin" => options.margin = option.margin()?,
                "cassini" => {
                    let unit = serde_json::from_value(option.value.clone());
                    options.cassini = unit.map_err(|_| option.must_be(r#""foot" or "metre""#))?;
                }
                _ => return Err(option.unknown(r#""robust", "margin" and "cassini""#)),
            }
        }
        Ok(options)
    }
}

/// A plane has no z.
#[inline]
pub fn check_dimensions(form: Dimensions) -> Result<()> {
    match form {
        Dimensions::Xy => Ok(()),
        Dimensions::Xyz => Err(Error::parameter("this fit is in a plane").hint("Leave z out.")),
    }
}

/// Checks a point in a plane and packs it.
#[inline]
pub fn row(point: &ControlPoint) -> Result<Row> {
    let ControlPoint { from, to, weight } = *point;
    check_dimensions(from.form())?;
    check_dimensions(to.form())?;
    check_coordinates(&[from.x, from.y, to.x, to.y])?;
    check_weight(weight)?;
    Ok(Row::xy(point))
}

/// The control points of a fit in a plane.
#[derive(Clone, Copy)]
pub struct PlaneTable<'a> {
    rows: &'a [XyRow],
}

impl<'a> PlaneTable<'a> {
    /// Sorts the joined rows in place.
    pub fn sorted(rows: &'a mut [f64]) -> Self {
        Self { rows: sorted(rows) }
    }
}

impl ObservationTable for PlaneTable<'_> {
    fn count(self) -> usize {
        self.rows.len()
    }

    #[inline]
    fn get(self, index: usize) -> Observation {
        let [x, y, to_x, to_y, weight] = self.rows[index];
        Observation { from: [x, y, 0.0], to: [to_x, to_y, 0.0], weight }
    }
}

/// A source point with its Cassini easting made conformal, if it has one.
#[inline]
pub fn corrected(cassini: Option<CassiniUnit>, [x, y, z]: [f64; 3]) -> [f64; 3] {
    [cassini.map_or(x, |unit| unit.conformal(x)), y, z]
}

/// What a model makes of its adjustment.
pub struct Solved {
    /// The name of the transformation.
    pub name: String,
    /// What the record calls the model.
    pub model: Model,
    /// The coefficients for the target's x and y, counted from the design's `target_centre`.
    pub terms: Vec<[f64; 2]>,
    /// The parameters to quote.
    pub parameters: Vec<Parameter>,
    /// The lengths along x, y and z that the option "margin" is a share of, in source units.
    pub extent: [f64; 3],
}

impl Solved {
    /// The parts of the transformation.
    pub fn outcome(
        self,
        adjustment: &Adjustment<impl LinearModel, PlaneTable<'_>>,
        options: &Options,
    ) -> Outcome {
        let Self { name, model, mut terms, parameters, extent } = self;
        let Design { degree, centre, radius, target_centre, .. } = adjustment.design;
        terms[0] = [0, 1].map(|axis| terms[0][axis] + target_centre[axis]);
        let scaling = Scaling { cassini: options.cassini, centre: [centre[0], centre[1]], radius };
        let polynomial = Polynomial { degree, scaling, terms };

        let area_of_use = options.margin.map(|margin| {
            let limits = adjustment.sources.area_of_use(extent.map(|length| margin * length));
            Operation::Extent(Extent { name: name.clone(), bounds: limits.plane_corners(), z: None })
        });
        Outcome {
            name,
            source: adjustment.in_words(),
            from: end(adjustment.sources),
            to: end(adjustment.targets),
            area_of_use,
            record: adjustment.record(model, parameters, |from| converted(&polynomial, from)),
            operation: Operation::Polynomial(polynomial),
        }
    }
}

fn end(control: BoundingBox) -> End {
    End { control: Some(control.plane_corners()), ..End::new(Space::Plane, None) }
}

#[inline]
fn converted(polynomial: &Polynomial, [x, y, _]: [f64; 3]) -> [f64; 3] {
    let [to_x, to_y] = polynomial.forward([x, y]);
    [to_x, to_y, 0.0]
}

/// A stored fit in a plane.
pub struct FittedPlane<'a, M> {
    polynomial: &'a Polynomial,
    assessor: Assessor<'a, M>,
}

impl<'a, M: LinearModel> FittedPlane<'a, M> {
    /// `model` must be the equations that the polynomial was fitted with.
    pub fn new(model: M, polynomial: &'a Polynomial, record: &'a FitRecord) -> Self {
        let Scaling { centre: [x, y], radius, .. } = polynomial.scaling;
        let design = Design { centre: [x, y, 0.0], radius, ..Design::at_origin(model, polynomial.degree) };
        Self { polynomial, assessor: Assessor::new(design, record) }
    }
}

impl<M: LinearModel> FittedModel for FittedPlane<'_, M> {
    fn residual(&self, point: &ControlPoint) -> Residual {
        let observation = Observation::as_given(point);
        let computed = converted(self.polynomial, observation.from);
        self.assessor.assess(&observation, computed).residual(Dimensions::Xy)
    }

    fn prediction_cofactor(&self, at: Coordinates) -> Result<f64> {
        at.check_cartesian()?;
        Ok(self.assessor.cofactors_at(at.xyz()).trace())
    }

    fn polynomial(&self) -> Result<&Polynomial> {
        Ok(self.polynomial)
    }

    fn map_kind(&self) -> MapKind {
        MapKind::Grid
    }

    fn arrow(&self, point: &ControlPoint, residual: &Residual) -> Arrow {
        Arrow { place: [point.to.x, point.to.y], vector: [residual.dx, residual.dy] }
    }
}
