//! Running a transformation, and asking about it.

use pgrx::pg_sys;

use crate::error::{Error, Kind, Result};
use crate::pg::call::{Answer, Call, given};
use crate::pg::export;
use crate::pg::result::{self, float, text};
use crate::transformation::{Checks, Compiled, Space, Xyz};

export!(transform, transform_point, transform_problem, describe, to_proj, grid_factors);

/// `None` where the point is NULL: a geocentric z is a coordinate like the other two.
#[inline(always)]
fn point(call: &Call, compiled: &Compiled) -> Option<Xyz> {
    let ([x, y], z) = (call.floats(1)?, call.float(3));
    (z.is_some() || compiled.value.from.kind != Space::Geocentric).then_some(Xyz { x, y, z })
}

impl Call {
    #[inline(always)]
    pub(super) fn apply(&self, compiled: &Compiled, point: Xyz) -> Result<Option<Xyz>> {
        match compiled.apply(point, Checks::Usual) {
            Ok(moved) => Ok(Some(moved)),
            Err(_) if self.null_on_error() => Ok(None),
            Err(reason) => Err(compiled.explain(point, reason)),
        }
    }
}

pub(super) fn check_flat(compiled: &Compiled) -> Result<()> {
    if compiled.has_geocentric_end() {
        return Err(Error::parameter(format!(
            "{} has geocentric coordinates at one end, and they need a z",
            compiled.value.title()
        )));
    }
    Ok(())
}

fn transform(call: &Call) -> Answer {
    let t = given!(call.transformation(0)?);
    let Xyz { x, y, z } = given!(call.apply(&t.compiled, given!(point(call, &t.compiled)))?);
    call.coordinates([x, y], z, None)
}

fn transform_point(call: &Call) -> Answer {
    let (t, [x, y]) = (given!(call.transformation(0)?), given!(call.geometric(1)));
    check_flat(&t.compiled)?;
    Ok(call.apply(&t.compiled, Xyz { x, y, z: None })?.map(|moved| result::geometric([moved.x, moved.y])))
}

fn transform_problem(call: &Call) -> Answer {
    let t = given!(call.transformation(0)?);
    let point = given!(point(call, &t.compiled));
    Ok(t.compiled
        .apply(point, Checks::Quiet)
        .err()
        .map(|reason| text(&t.compiled.explain(point, reason).sentence())))
}

fn describe(call: &Call) -> Answer {
    Ok(call
        .transformation(0)?
        .map(|t| result::parsed(&result::readable_json(&t.value().describe()), pg_sys::JSONBOID, -1)))
}

fn to_proj(call: &Call) -> Answer {
    Ok(Some(text(&given!(call.transformation(0)?).value().to_proj()?)))
}

fn grid_factors(call: &Call) -> Answer {
    let (surface, point) = (given!(call.surface(0)?), given!(call.floats(1)));
    let factors = given!(
        call.forgiving(Kind::Point, surface.degrees(point).and_then(|degrees| surface.factors(degrees)))?
    );
    call.row([factors.convergence, factors.scale].map(|value| Some(float(value))))
}
