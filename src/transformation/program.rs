//! The one engine: a flat list of kernels with their constants worked out.

use std::borrow::Cow;

use super::AreaTest;
use super::lanes::{Block, Lanes, Position};
use crate::datum::{Geocentric, HEIGHTS, Heights, ShiftKernel};
use crate::host;
use crate::normal::Normal;
use crate::projection::{ObliqueStereographic, TransverseMercator};

/// Why a point is refused, in words that follow its coordinates. Made ahead, so that a refused
/// row costs no more than a converted one.
#[derive(Clone, Debug)]
pub struct Reason {
    pub cause: Cow<'static, str>,
    pub hint: Cow<'static, str>,
}

pub type Refusal<'a> = &'a Reason;

impl Reason {
    pub const fn fixed(cause: &'static str, hint: &'static str) -> Self {
        Self { cause: Cow::Borrowed(cause), hint: Cow::Borrowed(hint) }
    }
}

const USE_NULL: &str =
    "Use NULL for a value that is missing, or null_on_error => true to pass over such rows.";
static NOT_FINITE: Reason = Reason::fixed("is not finite", USE_NULL);
static HEIGHT_NOT_FINITE: Reason = Reason::fixed("has a height that is not finite", USE_NULL);
const NOT_DEGREES: &str = "These are not degrees: check the columns, and the direction of the conversion.";
static LATITUDE_RANGE: Reason =
    Reason::fixed("is out of range: a latitude lies between -90 and 90", NOT_DEGREES);
static LONGITUDE_RANGE: Reason =
    Reason::fixed("is out of range: a longitude lies between -180 and 180", NOT_DEGREES);
pub static HEIGHT_RANGE: Reason = Reason::fixed(
    "is out of range: it must lie between 1,000 km below the ellipsoid and 100,000 km above it",
    "Heights and geocentric coordinates are in metres.",
);

#[inline(always)]
pub fn check_finite(x: f64, y: f64, height: f64) -> Result<(), Refusal<'static>> {
    if !(x.is_finite() && y.is_finite()) {
        Err(&NOT_FINITE)
    } else if HEIGHTS.contains(&height) {
        Ok(())
    } else {
        Err(if height.is_finite() { &HEIGHT_RANGE } else { &HEIGHT_NOT_FINITE })
    }
}

#[inline(always)]
pub fn check_degrees(lon: f64, lat: f64, height: f64) -> Result<(), Refusal<'static>> {
    if lat.abs() <= 90.0 && lon.abs() <= 180.0 && HEIGHTS.contains(&height) {
        return Ok(());
    }
    check_finite(lon, lat, height)?;
    Err(if lat.abs() > 90.0 { &LATITUDE_RANGE } else { &LONGITUDE_RANGE })
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub heights: Heights,
    pub checks: Checks,
}

/// What the areas do to a point outside them. All but the first are for trial runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Checks {
    /// They refuse it, or warn if they are only advice.
    Usual,
    Quiet,
    /// Advice refuses it too.
    Strict,
    Ignored,
}

type Plain = Box<dyn Fn(Position) -> Option<Position>>;

/// How a point is held when an area is tested.
pub(super) enum Held {
    Normal,
    Degrees,
    Cartesian(Box<Geocentric>),
}

#[inline(always)]
fn all_inside(lanes: &mut impl Lanes, area: &AreaTest, held: &Held) -> bool {
    match held {
        Held::Normal => lanes.each(
            #[inline(always)]
            |p| (p, area.holds(p.normal())),
        ),
        Held::Degrees => lanes.each(
            #[inline(always)]
            |p| (p, area.holds(Normal::from_degrees(p.x, p.y))),
        ),
        Held::Cartesian(earth) => lanes.each(|p| (p, area.holds(earth.normal_on_surface(p.xyz())))),
    }
}

/// The hot kernels are variants, so that they are inlined and vectorised. The rest are closures.
pub(super) enum Kernel {
    ToNormal,
    ToDegrees,
    Area(AreaTest, Held),
    /// Warns instead of refusing.
    Advice(AreaTest, Held),
    Shift(Box<ShiftKernel>),
    Mercator(Box<TransverseMercator>),
    InverseMercator(Box<TransverseMercator>),
    Stereographic(Box<ObliqueStereographic>),
    InverseStereographic(Box<ObliqueStereographic>),
    Plain(Plain),
    /// Runs only on heights of the first kind, and makes them the second.
    Height(Heights, Heights, Plain),
}

impl Kernel {
    #[inline(always)]
    fn run<L: Lanes>(&self, lanes: &mut L, mode: &mut Mode, reason: &Reason) -> bool {
        // Closures are inlined by force: only then do they get the caller's vector instructions.
        macro_rules! each {
            (|$p:ident| $with:ident <- $call:expr) => {
                each!(|$p| {
                    let (result, inside) = $call;
                    ($p.$with(result), inside)
                })
            };
            (|$p:ident| $body:expr) => {
                lanes.each(
                    #[inline(always)]
                    |$p: Position| $body,
                )
            };
        }
        macro_rules! shift {
            ($kernel:ident, $heights:expr) => {
                each!(|p| {
                    let (point, is_final) = $kernel.apply(p.geodetic(), $heights, L::MAY_BRANCH);
                    (point.into(), is_final)
                })
            };
        }
        let plain = |lanes: &mut L, kernel: &Plain| {
            lanes.each(|p| kernel(p).map_or((p, false), |moved| (moved, true)))
        };
        match self {
            Self::ToNormal => each!(|p| (p.with_normal(Normal::from_degrees(p.x, p.y)), true)),
            Self::ToDegrees => each!(|p| (p.with_xy([p.normal().lon(), p.normal().lat()]), true)),
            Self::Area(area, held) => mode.checks == Checks::Ignored || all_inside(lanes, area, held),
            Self::Advice(area, held) => {
                let passes =
                    matches!(mode.checks, Checks::Quiet | Checks::Ignored) || all_inside(lanes, area, held);
                if !passes && mode.checks == Checks::Usual {
                    host::warn(&reason.cause, &reason.hint);
                }
                passes || mode.checks == Checks::Usual
            }
            Self::Shift(kernel) => match mode.heights {
                Heights::Ellipsoidal => shift!(kernel, Heights::Ellipsoidal),
                Heights::Levelled => shift!(kernel, Heights::Levelled),
                Heights::Missing => shift!(kernel, Heights::Missing),
            },
            Self::Mercator(kernel) => each!(|p| with_xy <- kernel.forward(p.normal())),
            Self::InverseMercator(kernel) => each!(|p| with_normal <- kernel.inverse(p.xy())),
            Self::Stereographic(kernel) => each!(|p| with_xy <- kernel.forward(p.normal())),
            Self::InverseStereographic(kernel) => each!(|p| with_normal <- kernel.inverse(p.xy())),
            Self::Plain(kernel) => plain(lanes, kernel),
            Self::Height(takes, gives, kernel) if mode.heights == *takes => {
                mode.heights = *gives;
                plain(lanes, kernel)
            }
            Self::Height(..) => true,
        }
    }
}

pub struct Program {
    pub(super) kernels: Vec<(Kernel, Cow<'static, Reason>)>,
}

impl Program {
    fn advice(&self) -> impl Iterator<Item = &Reason> {
        self.kernels
            .iter()
            .filter(|(kernel, _)| matches!(kernel, Kernel::Advice(..)))
            .map(|(_, reason)| &**reason)
    }

    /// Gives the warning that a point outside the advised area gets.
    pub fn advise(&self) {
        self.advice().for_each(|reason| host::warn(&reason.cause, &reason.hint));
    }

    /// Whether it has a datum shift, and nothing that a polynomial could not follow.
    pub fn is_smooth_shift(&self) -> bool {
        let kernels = || self.kernels.iter().map(|(kernel, _)| kernel);
        kernels().any(|kernel| matches!(kernel, Kernel::Shift(_)))
            && !kernels().any(|kernel| matches!(kernel, Kernel::Plain(_) | Kernel::Height(..)))
            && self.advice().count() <= 1
    }

    /// The caller has checked the point's range.
    #[inline]
    pub fn run(&self, mut position: Position, mut mode: Mode) -> Result<Position, Refusal<'_>> {
        for (kernel, reason) in &self.kernels {
            if !kernel.run(&mut position, &mut mode, reason) {
                return Err(reason);
            }
        }
        Ok(position)
    }
}

/// Whether every point came through. If not, the block holds nothing of use.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(super) fn run_block(program: &Program, block: &mut Block, mut mode: Mode) -> bool {
    for (kernel, reason) in &program.kernels {
        if !kernel.run(block, &mut mode, reason) {
            return false;
        }
    }
    true
}
