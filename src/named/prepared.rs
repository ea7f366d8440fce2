//! A compiled transformation, with the roles that it can play in the named conversions.

use std::cell::OnceCell;

use super::System;
use crate::crs::presets;
use crate::datum::Heights;
use crate::error::{Error, Result};
use crate::transformation::tiles::Tiles;
use crate::transformation::{Compiled, End, HeightKind, Operation, Program, Space, Step, Transformation};

pub struct Prepared {
    pub compiled: Compiled,
    /// For each local end that it joins to WGS84: whether it starts there.
    from_bessel: Option<bool>,
    from_krassowsky: Option<bool>,
    from_stereo70: Option<bool>,
    keeps_heights: bool,
    geocentric: OnceCell<Result<Compiled>>,
    tiled: Option<TileSets>,
}

/// The tiles of each kind of conversion that has run through one shift: a list that only grows.
#[derive(Default)]
pub(super) struct TileSets(OnceCell<Box<(u64, Tiles, TileSets)>>);

impl TileSets {
    #[inline(always)]
    pub fn of_kind(&self, kind: u64, make: impl Fn() -> Tiles) -> &Tiles {
        let mut list = self;
        loop {
            let (own, tiles, rest) = &**list.0.get_or_init(|| Box::new((kind, make(), Self::default())));
            if *own == kind {
                return tiles;
            }
            list = rest;
        }
    }
}

pub(super) struct Leg<'a> {
    pub program: &'a Program,
    pub tiled: Option<&'a TileSets>,
    pub heights: Heights,
    pub keeps_heights: bool,
}

fn starts_at(t: &Transformation, local: &End) -> Option<bool> {
    let joins = |own: &End, other: &End| own.kind == local.kind && own.meets(local) && other.is_wgs84();
    [(true, &t.from, &t.to), (false, &t.to, &t.from)]
        .into_iter()
        .find(|(_, a, b)| joins(a, b))
        .map(|(starts, ..)| starts)
}

impl Prepared {
    pub fn new(t: Transformation) -> Result<Self> {
        let converts_heights = t.steps.iter().any(|step| match &step.operation {
            Operation::Transdatro(method) => method.quasigeoid.is_some(),
            Operation::DatumShift(shift) => {
                !shift.moves_nothing() && !step.fit.as_ref().is_some_and(|fit| fit.without_heights)
            }
            operation => matches!(operation, Operation::Helmert(_) | Operation::Geoid(_)),
        });
        let compiled = Compiled::new(t)?;
        let t = &compiled.value;
        let pays = converts_heights
            && t.from.projection.or(t.to.projection).is_none()
            && t.from.height.or(t.to.height).is_none()
            && compiled.is_smooth_shift();
        Ok(Self {
            from_bessel: starts_at(t, &presets::mgi_end()),
            from_krassowsky: starts_at(t, &presets::pulkovo_end()),
            from_stereo70: starts_at(t, &presets::stereo70_end()),
            keeps_heights: !converts_heights,
            geocentric: OnceCell::new(),
            tiled: pays.then(TileSets::default),
            compiled,
        })
    }

    pub fn value(&self) -> &Transformation {
        &self.compiled.value
    }

    #[inline(always)]
    fn leg(&self, inverse: bool) -> Result<Leg<'_>> {
        let start = if inverse { &self.value().to } else { &self.value().from };
        let heights =
            if start.height == Some(HeightKind::Levelled) { Heights::Levelled } else { Heights::Ellipsoidal };
        Ok(Leg {
            program: self.compiled.leg(inverse)?,
            tiled: self.tiled.as_ref(),
            heights,
            keeps_heights: self.keeps_heights,
        })
    }

    #[cold]
    fn misfit(&self, local: End) -> Error {
        self.value().misfit(&local, &End::geographic(crate::ellipsoid::WGS84))
    }

    #[inline(always)]
    pub(super) fn bessel_leg(&self, to_wgs84: bool) -> Result<Leg<'_>> {
        self.leg(self.from_bessel.ok_or_else(|| self.misfit(presets::mgi_end()))? != to_wgs84)
    }

    /// Also says who does the projection.
    #[inline(always)]
    pub(super) fn stereo70_leg(&self, to_wgs84: bool) -> Result<(Leg<'_>, System)> {
        match (self.from_krassowsky, self.from_stereo70) {
            (Some(from_local), _) => Ok((self.leg(from_local != to_wgs84)?, System::Stereo70)),
            (_, Some(from_local)) => Ok((self.leg(from_local != to_wgs84)?, System::TakenByMethod)),
            _ => Err(self.misfit(presets::pulkovo_end())),
        }
    }

    /// Its Helmert parameters alone, on geocentric coordinates, within the same area.
    pub fn geocentric(&self) -> Result<&Compiled> {
        let compile = || {
            let t = self.value();
            let helmert = match t.sole_step().map(|step| &step.operation) {
                Some(Operation::DatumShift(shift)) => shift.helmert,
                Some(Operation::Helmert(helmert)) => *helmert,
                _ => {
                    return Err(Error::parameter(format!(
                        "{} is not one set of Helmert parameters",
                        t.title()
                    ))
                    .hint("transform() runs any transformation."));
                }
            };
            let on_axes = |step: &Step| match step.is_check() {
                true => step.clone(),
                false => Step { inverse: step.inverse, ..Step::new(Operation::Helmert(helmert)) },
            };
            let end = |end: &End| End::new(Space::Geocentric, end.ellipsoid);
            Compiled::new(Transformation::new(
                end(&t.from),
                end(&t.to),
                t.steps.iter().map(on_axes).collect(),
            ))
        };
        self.geocentric.get_or_init(compile).as_ref().map_err(Clone::clone)
    }
}
