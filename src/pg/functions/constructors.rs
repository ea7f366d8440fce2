//! The functions that make a transformation, or list some.

use pgrx::pg_sys::Datum;

use crate::crs::{self, Crs, presets};
use crate::datum::{Convention, DatumShift, Helmert};
use crate::ellipsoid::Ellipsoid;
use crate::error::Result;
use crate::pg::call::{Answer, Call, given};
use crate::pg::memo::Argument::{self, Bytes, Number, Point};
use crate::pg::result::{float, geometric, text};
use crate::pg::{export, stored};
use crate::transformation::{Annotation, Area, Transformation};

export!(
    datum_shift,
    crs_transformation,
    grid_shift,
    geoid,
    transdatro,
    inverse,
    chain,
    annotate,
    find_shifts,
    presets
);

const VALUE: Argument = Argument::Transformation;

impl Call {
    pub(super) fn ellipsoid(&self, index: usize) -> Result<Option<Ellipsoid>> {
        self.text(index).map(|text| Ellipsoid::parse(&text)).transpose()
    }

    /// Seven numbers and a convention.
    pub(super) fn helmert(&self, first: usize) -> Result<Option<Helmert>> {
        let parameters = given!(self.floats(first));
        Helmert::typed(parameters, self.text(first + 7).map(|text| Convention::parse(&text)).transpose()?)
            .map(Some)
    }

    fn crs(&self, index: usize) -> Result<Option<Crs>> {
        self.text(index).map(|text| Crs::parse(&text)).transpose()
    }
}

fn datum_shift(call: &Call) -> Answer {
    call.built_once(&[Bytes, Bytes, Number, Number, Number, Number, Number, Number, Number, Bytes], || {
        let (source, target, helmert) =
            (given!(call.ellipsoid(0)?), given!(call.ellipsoid(1)?), given!(call.helmert(2)?));
        Ok(Some(Transformation::from_shift(DatumShift { source, target, helmert })))
    })
}

fn crs_transformation(call: &Call) -> Answer {
    call.built_once(&[Bytes, Bytes, VALUE, Point], || {
        let (source, target, shift) = (given!(call.crs(0)?), given!(call.crs(1)?), call.transformation(2)?);
        crs::crs_transformation(
            &source,
            &target,
            shift.as_ref().map(|shift| shift.value()),
            call.geometric(3),
        )
        .map(Some)
    })
}

fn grid_shift(call: &Call) -> Answer {
    call.built_once(&[Bytes; 3], || {
        crs::grid_shift(given!(call.bytes(0)), [call.ellipsoid(1)?, call.ellipsoid(2)?]).map(Some)
    })
}

fn geoid(call: &Call) -> Answer {
    call.built_once(&[Bytes], || call.bytes(0).map(crs::geoid).transpose())
}

fn transdatro(call: &Call) -> Answer {
    call.built_once(&[Bytes; 2], || crs::transdatro(given!(call.bytes(0)), call.bytes(1)).map(Some))
}

fn inverse(call: &Call) -> Answer {
    call.built_once(&[VALUE], || Ok(call.transformation(0)?.map(|t| t.value().inverse())))
}

fn chain(call: &Call) -> Answer {
    call.built_once(&[VALUE; 2], || {
        given!(call.transformation(0)?).value().then(given!(call.transformation(1)?).value()).map(Some)
    })
}

fn annotate(call: &Call) -> Answer {
    call.built_once(&[VALUE, Bytes, Number, Argument::Box, Bytes], || {
        let annotation = Annotation {
            name: call.text(1).map(String::from),
            accuracy: call.float(2),
            area: call.geometric(3).map(|[east, north, west, south]| [[west, south], [east, north]]),
            source: call.text(4).map(String::from),
        };
        Ok(call.transformation(0)?.map(|t| t.value().annotated(annotation)))
    })
}

/// Across 180° the box runs on to the east.
fn area_box(area: &Area) -> Datum {
    geometric([
        if area.east < area.west { area.east + 360.0 } else { area.east },
        area.north,
        area.west,
        area.south,
    ])
}

fn find_shifts(call: &Call) -> Answer {
    let mut table = call.table();
    for found in crs::find_shifts(&given!(call.crs(0)?), &given!(call.crs(1)?), call.geometric(2))? {
        table.push(|| {
            Ok([
                Some(text(&format!("EPSG:{}", found.code))),
                Some(text(&found.name)),
                found.accuracy.map(float),
                Some(area_box(&found.area)),
                Some(found.needs_grid.into()),
                Some(text(&found.area_name)),
                found.shift.as_ref().map(stored::datum).transpose()?,
            ])
        })?;
    }
    Ok(None)
}

fn presets(call: &Call) -> Answer {
    let mut table = call.table();
    for t in presets::all() {
        table.push(|| {
            Ok([
                t.name.as_deref().map(text),
                t.accuracy.map(float),
                t.area().map(area_box),
                t.source.as_deref().map(text),
            ])
        })?;
    }
    Ok(None)
}
