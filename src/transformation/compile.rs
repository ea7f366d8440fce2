//! From steps to kernels. Also where steps that do not fit together are found out.

use std::borrow::Cow;
use std::sync::Arc;

use super::lanes::Position;
use super::program::{HEIGHT_RANGE, Held, Kernel, Program, Reason, check_degrees};
use super::{Area, End, Operation, Space, Step, Transformation};
use crate::datum::{Geocentric, HEIGHTS, Heights};
use crate::ellipsoid::{Ellipsoid, GRS80, KRASSOWSKY, WGS84};
use crate::error::{Error, Result, quoted};
use crate::grid::transdatro::TransDatRo;
use crate::math::wrap_longitude;
use crate::projection::{self, Projection, stereo70_coefficients};

/// How a program takes and gives geographic points.
#[derive(Clone, Copy, PartialEq)]
pub enum Ends {
    Degrees,
    Normals,
}

/// How the point is held between two kernels.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Degrees,
    Normal,
    Grid,
    Cartesian,
    /// A fit's coordinates, which may be read as a grid or as degrees.
    Plane,
}

impl Form {
    fn of(end: &End, ends: Ends) -> Self {
        match end.kind {
            Space::Geographic if ends == Ends::Normals => Self::Normal,
            Space::Geographic => Self::Degrees,
            Space::Geocentric => Self::Cartesian,
            Space::Projected => Self::Grid,
            Space::Plane => Self::Plane,
        }
    }
}

static NEVER: Reason = Reason::fixed("cannot be converted", "");
static NOT_DEGREES: Reason = Reason::fixed("comes out of the fit as something other than degrees", "");
static DOMAIN: Reason = Reason::fixed(
    "is outside the domain of the projection",
    "Check the zone, the unit and the order of the coordinates.",
);
static NO_GRID_DATA: Reason =
    Reason::fixed("is outside the area where the grid has data", "A grid is never extrapolated.");
static NO_GEOID_DATA: Reason = Reason::fixed(
    "is outside the area where the geoid has data",
    "With a NULL height the position alone is converted.",
);
static BEYOND_POLYNOMIAL: Reason = Reason::fixed("is too far outside the area of the polynomial", "");

struct Compiler {
    kernels: Vec<(Kernel, Cow<'static, Reason>)>,
    form: Form,
    ellipsoid: Option<Ellipsoid>,
    prime_meridian: f64,
}

fn misfit() -> Error {
    Error::parameter("the transformation's steps do not fit its ends or each other")
}

impl Program {
    pub(super) fn compile(t: &Transformation, ends: Ends) -> Result<Self> {
        let mut compiler = Compiler {
            kernels: Vec::with_capacity(t.steps.len() + 2),
            form: Form::of(&t.from, ends),
            ellipsoid: t.from.ellipsoid,
            prime_meridian: t.from.prime_meridian,
        };
        t.steps.iter().try_for_each(|step| compiler.step(step))?;
        compiler.take(Form::of(&t.to, ends), t.to.ellipsoid)?;
        Ok(Self { kernels: compiler.kernels })
    }
}

impl Compiler {
    fn push(&mut self, kernel: Kernel, reason: &'static Reason) {
        self.kernels.push((kernel, Cow::Borrowed(reason)));
    }

    fn plain(&mut self, reason: &'static Reason, kernel: impl Fn(Position) -> Option<Position> + 'static) {
        self.push(Kernel::Plain(Box::new(kernel)), reason);
    }

    fn planar(&mut self, reason: &'static Reason, kernel: impl Fn([f64; 2]) -> Option<[f64; 2]> + 'static) {
        self.plain(reason, move |p| kernel(p.xy()).map(|xy| p.with_xy(xy)));
    }

    /// Brings the point into the form that the next kernel takes.
    fn take(&mut self, form: Form, ellipsoid: Option<Ellipsoid>) -> Result<()> {
        if self.ellipsoid.zip(ellipsoid).is_some_and(|(held, wanted)| !held.is_same(wanted)) {
            return Err(misfit());
        }
        if self.form == Form::Plane && matches!(form, Form::Degrees | Form::Normal) {
            self.plain(&NOT_DEGREES, |p| check_degrees(p.x, p.y, p.h).ok().map(|()| p));
            self.form = Form::Degrees;
        }
        match (self.form, form) {
            (Form::Degrees, Form::Normal) => self.make_normal(),
            (Form::Normal, Form::Degrees | Form::Plane) => self.push(Kernel::ToDegrees, &NEVER),
            (Form::Degrees | Form::Grid, Form::Plane) | (Form::Plane, Form::Grid) => {}
            (held, wanted) if held == wanted => {}
            _ => return Err(misfit()),
        }
        self.form = form;
        Ok(())
    }

    /// Ahead of any areas that were just tested, since they would each make the normal too.
    fn make_normal(&mut self) {
        let mut place = self.kernels.len();
        while let [.., (Kernel::Area(_, held) | Kernel::Advice(_, held), _)] = &mut self.kernels[..place] {
            *held = Held::Normal;
            place -= 1;
        }
        self.kernels.insert(place, (Kernel::ToNormal, Cow::Borrowed(&NEVER)));
    }

    /// Prepares for a step whose forward direction goes from the first end to the second.
    fn cross(&mut self, step: &Step, mut ends: [(Form, Ellipsoid); 2]) -> Result<()> {
        if step.inverse {
            ends.reverse();
        }
        self.take(ends[0].0, Some(ends[0].1))?;
        (self.form, self.ellipsoid) = (ends[1].0, Some(ends[1].1));
        Ok(())
    }

    fn step(&mut self, step: &Step) -> Result<()> {
        let inverse = step.inverse;
        match &step.operation {
            Operation::Area(area) => self.area(area)?,
            Operation::Extent(extent) => {
                self.take(if extent.z.is_some() { Form::Cartesian } else { Form::Plane }, None)?;
                let reason = Reason {
                    cause: format!("is outside the area of {}", quoted(&extent.name)).into(),
                    hint: extent.explanation().into(),
                };
                let extent = extent.clone();
                self.kernels.push((
                    Kernel::Plain(Box::new(move |p| extent.holds(p.xyz()).then_some(p))),
                    Cow::Owned(reason),
                ));
            }
            Operation::PrimeMeridian(lon) => {
                self.take(Form::Degrees, None)?;
                let offset = if inverse { -lon } else { *lon };
                self.prime_meridian = if inverse { *lon } else { 0.0 };
                self.planar(&NEVER, move |[lon, lat]| Some([wrap_longitude(lon + offset), lat]));
            }
            Operation::Projection(projection) => self.projection(step, projection)?,
            Operation::Geocentric(ellipsoid) => {
                self.cross(step, [(Form::Normal, *ellipsoid), (Form::Cartesian, *ellipsoid)])?;
                let kernel = Geocentric::new(*ellipsoid);
                self.plain(&HEIGHT_RANGE, move |p| match inverse {
                    true => Some(kernel.geodetic(p.xyz()))
                        .filter(|point| HEIGHTS.contains(&point.height))
                        .map(Position::from),
                    false => Some(p.with_xyz(kernel.cartesian(p.geodetic()))),
                });
            }
            Operation::Helmert(helmert) => {
                self.take(Form::Cartesian, None)?;
                self.ellipsoid = None;
                let affine = helmert.affine().directed(inverse);
                self.plain(&HEIGHT_RANGE, move |p| {
                    Some(affine.apply(p.xyz()))
                        .filter(|xyz| xyz.iter().all(|c| c.is_finite()))
                        .map(|xyz| p.with_xyz(xyz))
                });
            }
            Operation::DatumShift(shift) => {
                self.cross(step, [(Form::Normal, shift.source), (Form::Normal, shift.target)])?;
                if !shift.moves_nothing() {
                    self.push(Kernel::Shift(Box::new(shift.kernel(inverse))), &HEIGHT_RANGE);
                }
            }
            Operation::GridShift(grid) => {
                self.take(Form::Degrees, None)?;
                self.ellipsoid = None;
                let grid = Arc::clone(grid);
                self.planar(
                    &NO_GRID_DATA,
                    move |point| if inverse { grid.unshift(point) } else { grid.shift(point) },
                );
            }
            Operation::Geoid(grid) => {
                self.take(Form::Degrees, None)?;
                let grid = Arc::clone(grid);
                self.geoid(inverse, move |p| grid.height(p.xy()));
            }
            Operation::Transdatro(method) => self.transdatro(step, method)?,
            Operation::Stereo70Coefficients => {
                self.cross(step, [(Form::Grid, KRASSOWSKY), (Form::Degrees, WGS84)])?;
                self.planar(
                    &DOMAIN,
                    if inverse { stereo70_coefficients::to_grid } else { stereo70_coefficients::to_degrees },
                );
            }
            Operation::Polynomial(polynomial) => {
                self.take(Form::Plane, None)?;
                (self.ellipsoid, self.prime_meridian) = (None, 0.0);
                let polynomial = polynomial.clone();
                self.planar(&BEYOND_POLYNOMIAL, move |point| {
                    let moved = if inverse { polynomial.inverse(point)? } else { polynomial.forward(point) };
                    moved.iter().all(|c| c.is_finite()).then_some(moved)
                });
            }
        }
        Ok(())
    }

    fn area(&mut self, area: &Area) -> Result<()> {
        if matches!(self.form, Form::Plane | Form::Grid) {
            self.take(Form::Degrees, None)?;
        }
        let (test, name) = (area.test(self.prime_meridian), quoted(&area.name));
        let held = match self.form {
            Form::Normal => Held::Normal,
            Form::Cartesian => Held::Cartesian(Box::new(Geocentric::new(self.ellipsoid.unwrap_or(WGS84)))),
            _ => Held::Degrees,
        };
        let (kernel, cause) = match &area.advice {
            Some(advice) => (
                Kernel::Advice(test, held),
                format!("a point lies outside the area that {name} was made for; {advice}"),
            ),
            None => (Kernel::Area(test, held), format!("is outside the area of {name}")),
        };
        self.kernels
            .push((kernel, Cow::Owned(Reason { cause: cause.into(), hint: area.explanation().into() })));
        Ok(())
    }

    fn projection(&mut self, step: &Step, projection: &Projection) -> Result<()> {
        let inverse = step.inverse;
        let (form, kernel) = match projection.kernel()? {
            projection::Kernel::Mercator(k) if inverse => {
                (Form::Normal, Kernel::InverseMercator(Box::new(k)))
            }
            projection::Kernel::Mercator(k) => (Form::Normal, Kernel::Mercator(Box::new(k))),
            projection::Kernel::Stereographic(k) if inverse => {
                (Form::Normal, Kernel::InverseStereographic(Box::new(k)))
            }
            projection::Kernel::Stereographic(k) => (Form::Normal, Kernel::Stereographic(Box::new(k))),
            other => {
                let run = move |p: Position| {
                    if inverse { other.inverse(p.xy()) } else { other.forward(p.xy()) }
                        .map(|xy| p.with_xy(xy))
                };
                (Form::Degrees, Kernel::Plain(Box::new(run)))
            }
        };
        self.cross(step, [(form, projection.ellipsoid), (Form::Grid, projection.ellipsoid)])?;
        self.push(kernel, &DOMAIN);
        Ok(())
    }

    fn geoid(&mut self, to_ellipsoidal: bool, undulation: impl Fn(Position) -> Option<f64> + 'static) {
        let (takes, gives, sign) = match to_ellipsoidal {
            true => (Heights::Levelled, Heights::Ellipsoidal, 1.0),
            false => (Heights::Ellipsoidal, Heights::Levelled, -1.0),
        };
        let kernel = move |p: Position| undulation(p).map(|metres| Position { h: p.h + sign * metres, ..p });
        self.push(Kernel::Height(takes, gives, Box::new(kernel)), &NO_GEOID_DATA);
    }

    fn transdatro(&mut self, step: &Step, method: &Arc<TransDatRo>) -> Result<()> {
        self.cross(step, [(Form::Grid, KRASSOWSKY), (Form::Normal, GRS80)])?;
        let (plane, heights, projection) = (Arc::clone(method), Arc::clone(method), TransDatRo::projection());
        let first = self.kernels.len();
        if step.inverse {
            self.plain(&NO_GRID_DATA, move |p| {
                plane.to_stereo70(&projection, p.normal()).map(|xy| p.with_xy(xy))
            });
        } else {
            self.plain(&NO_GRID_DATA, move |p| {
                plane.to_etrs89(&projection, p.xy()).map(|normal| p.with_normal(normal))
            });
        }
        if method.quasigeoid.is_some() {
            self.geoid(!step.inverse, move |p| {
                heights.quasigeoid_height([p.normal().lon(), p.normal().lat()])
            });
            // The quasigeoid is read on the ETRS89 side.
            if step.inverse {
                self.kernels[first..].reverse();
            }
        }
        Ok(())
    }
}
