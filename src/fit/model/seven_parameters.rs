//! What the Helmert fit and the datum shift have in common: three translations, three small
//! rotations and a scale, between geocentric coordinates in metres.
//!
//! With p the reduced source point (u, v, w), the point moves by t + s p + r × p. The unknowns are,
//! in this order and all in metres:
//!
//! - t, the three translations at the centre of the points;
//! - s, the change of scale times the design's radius;
//! - r, the three rotations in radians, times the scale factor and the radius.
//!
//! The equations are linear in these, so no iteration is needed.

use nalgebra::DMatrix;

use crate::datum::{Convention, Helmert};
use crate::error::{Error, Result};
use crate::fit::bounding_box::BoundingBox;
use crate::fit::control_point::ControlPoint;
use crate::fit::least_squares::{
    ARC_SECONDS_IN_RADIAN, Adjustment, Assessor, Design, Equations, LinearModel, ON_ONE_LINE, Observation,
    ObservationTable, Parameter, SPREAD_THE_POINTS, radius_for,
};
use crate::fit::settings::{DEFAULT_MARGIN, Settings};
use crate::fit::vector::{difference, dot};
use crate::transformation::{FitRecord, Model};

const UNKNOWNS: usize = 7;
/// Where s and r stand among the unknowns.
const SCALE: usize = 3;
const FIRST_ROTATION: usize = 4;
/// The equations have no higher terms.
const DEGREE: usize = 1;

/// The options of a seven-parameter fit.
pub struct Options {
    /// Whether to set blunders aside.
    pub robust: bool,
    /// How far beyond the control points the fit may be used, as a share of their extent.
    pub margin: Option<f64>,
    /// The sense in which the rotations are quoted.
    pub convention: Convention,
}

impl Options {
    /// Refuses unknown options and wrong values.
    pub fn read(settings: &Settings) -> Result<Self> {
        let mut options =
            Self { robust: false, margin: Some(DEFAULT_MARGIN), convention: Convention::CoordinateFrame };
        for option in settings.given_options()? {
            match option.name {
                "robust" => options.robust = option.boolean()?,
                "margin" => options.margin = option.margin()?,
                "convention" => options.convention = Convention::parse(option.text()?)?,
                _ => return Err(option.unknown(r#""robust", "margin" and "convention""#)),
            }
        }
        Ok(options)
    }
}

/// The six coordinates of a point, in the order that a refusal lists them.
#[inline]
pub fn coordinates(point: &ControlPoint) -> [f64; 6] {
    let ([x, y, z], [to_x, to_y, to_z]) = (point.from.xyz(), point.to.xyz());
    [x, y, z, to_x, to_y, to_z]
}

/// The answer to a request for coefficients.
pub fn not_a_polynomial() -> Error {
    Error::parameter("this fit is not a polynomial").hint("describe() shows its seven parameters.")
}

/// The equations.
#[derive(Clone, Copy)]
pub struct SevenParameters {
    /// What messages call the model.
    pub in_words: &'static str,
}

/// A solved seven-parameter fit.
pub struct Solved<T> {
    /// The parameters, about the Earth's centre.
    pub helmert: Helmert,
    /// Their statistics.
    pub record: FitRecord,
    /// The adjustment that found them.
    pub adjustment: Adjustment<SevenParameters, T>,
}

impl SevenParameters {
    /// Finds the parameters. `model` is what the record calls the fit.
    pub fn solve<T: ObservationTable>(self, model: Model, table: T, options: &Options) -> Result<Solved<T>> {
        let adjustment = Adjustment::solve(self, DEGREE, table, options.robust)?;
        let parameters = parameters(&adjustment.design, &adjustment.solution[0], options.convention);
        let helmert =
            Helmert::new(parameters.each_ref().map(|parameter| parameter.value), Some(options.convention));
        helmert.validate().map_err(|cause| {
            Error::control_points(format!("no datum shift joins the control points: {}", cause.message)).hint(
                r#"Check the order and units of the columns. '{"robust": true}' finds single blunders."#,
            )
        })?;
        let affine = helmert.affine();
        let record = adjustment.record(model, parameters.into(), |from| affine.apply(from));
        Ok(Solved { helmert, record, adjustment })
    }

    /// For questions to a stored fit. Its design is rebuilt from the box of its control points.
    pub fn assessor(self, record: &FitRecord) -> Assessor<'_, Self> {
        let control = BoundingBox::from_corners(record.control);
        let (centre, radius) = (control.middle(), radius_for(control.longest_side()));
        Assessor::new(Design { centre, radius, ..Design::at_origin(self, DEGREE) }, record)
    }
}

impl LinearModel for SevenParameters {
    const DIMENSIONS: usize = 3;
    const RIGHT_SIDES: usize = 1;
    const IS_ISOTROPIC: bool = false;

    #[inline]
    fn columns(self, _degree: usize) -> usize {
        UNKNOWNS
    }

    #[inline]
    fn corrected(self, from: [f64; 3]) -> [f64; 3] {
        from
    }

    #[inline]
    fn fill(self, _degree: usize, [u, v, w]: [f64; 3], [for_x, for_y, for_z]: &mut Equations) {
        for_x[..UNKNOWNS].copy_from_slice(&[1.0, 0.0, 0.0, u, 0.0, w, -v]);
        for_y[..UNKNOWNS].copy_from_slice(&[0.0, 1.0, 0.0, v, -w, 0.0, u]);
        for_z[..UNKNOWNS].copy_from_slice(&[0.0, 0.0, 1.0, w, v, -u, 0.0]);
    }

    /// How far the point moves.
    #[inline]
    fn observed(self, point: &Observation, _target_centre: [f64; 3]) -> [f64; 3] {
        difference(point.to, point.from)
    }

    fn in_words(self, _degree: usize) -> String {
        self.in_words.to_owned()
    }

    /// Points on a line say nothing of the rotation about it.
    fn weak_layout(self, _degree: usize, _factor: DMatrix<f64>) -> String {
        ON_ONE_LINE.to_owned()
    }

    fn hint_when_no_degree_works(self, _distinct_points: usize) -> &'static str {
        SPREAD_THE_POINTS
    }
}

/// tx, ty, tz, rx, ry, rz and the scale, about the Earth's centre, as they are published.
fn parameters(design: &Design<SevenParameters>, unknowns: &[f64], convention: Convention) -> [Parameter; 7] {
    let radius = design.radius;
    let scale_change = unknowns[SCALE] / radius;
    let sign = match convention {
        Convention::CoordinateFrame => -1.0,
        Convention::PositionVector => 1.0,
    };
    let to_arc_seconds = sign * ARC_SECONDS_IN_RADIAN / (1.0 + scale_change);
    let gradient_by = |unknown: usize, derivative: f64| {
        let mut gradient = vec![0.0; UNKNOWNS];
        gradient[unknown] = derivative;
        gradient
    };

    // The translation is how far the equations move the Earth's centre.
    let at_earths_centre = design.equations_at([0.0; 3]);
    let translation = |name, axis: usize| {
        let equation = &at_earths_centre[axis][..UNKNOWNS];
        Parameter { name, unit: "metre".into(), value: dot(equation, unknowns), gradient: equation.to_vec() }
    };
    let rotation = |name, axis: usize| Parameter {
        name,
        unit: format!("arc second, {}", convention.name()),
        value: unknowns[FIRST_ROTATION + axis] / radius * to_arc_seconds,
        gradient: gradient_by(FIRST_ROTATION + axis, to_arc_seconds / radius),
    };
    let scale = Parameter {
        name: "scale_ppm",
        unit: "ppm".into(),
        value: scale_change * 1e6,
        gradient: gradient_by(SCALE, 1e6 / radius),
    };
    [
        translation("tx", 0),
        translation("ty", 1),
        translation("tz", 2),
        rotation("rx", 0),
        rotation("ry", 1),
        rotation("rz", 2),
        scale,
    ]
}
