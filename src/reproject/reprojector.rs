//! From one system to another, with the shift chosen for each point.

use std::cell::Cell;
use std::rc::Rc;

use super::cells::{Cells, box_around};
use crate::crs::{Choice, Chooser, Crs, Order, compile, explain, explain_with};
use crate::engine::{Compiled, Xyz};
use crate::error::{Error, Kind, Result};
use crate::host::{self, Warning};
use crate::operation::Space;
use crate::registry::Place;
use crate::transformation::Transformation;

/// A choice, ready to run.
pub type Way = Choice<Runner>;

/// What is kept with each choice.
pub struct Runner {
    /// The value, compiled.
    pub compiled: Compiled,
    /// The last statement that heard the choice's warnings, and the last that heard that it is foreign.
    told: [Cell<Option<i64>>; 2],
}

fn runner(value: &Transformation) -> Result<Runner> {
    Ok(Runner { compiled: compile(value.clone())?, told: Default::default() })
}

/// Converts between two systems.
pub struct Reprojector {
    chooser: Chooser<Runner>,
    /// To longitude and latitude on the source's own datum, which is near enough to choose by.
    locator: Compiled,
    /// `None` for a geocentric source, whose x and y do not fix a place.
    cells: Option<Cells<Rc<Way>>>,
    is_identity: bool,
    /// Those of reading the two systems, and the last statement that heard them.
    warnings: Vec<Warning>,
    told: Cell<Option<i64>>,
}

impl Reprojector {
    /// `shift` is used if it joins the two datums. `warnings` are given to each statement that converts.
    pub fn new(
        source: Crs,
        target: Crs,
        shift: Option<&Transformation>,
        warnings: Vec<Warning>,
    ) -> Result<Self> {
        let metres_in_unit = match source.end.space {
            Space::Geographic => Some(111_200.0),
            Space::Projected => source.end.projection.map(|projection| projection.unit),
            Space::Geocentric | Space::Plane => None,
        };
        let has_same_coordinates = source.end.meets(&target.end);
        let locator = Compiled::new(source.to_geographic())?;
        let chooser = Chooser::for_rows(source, target, shift, runner);
        let is_identity =
            has_same_coordinates && matches!(chooser.fixed(), Some(Ok(way)) if way.chosen.label.is_none());
        Ok(Self {
            chooser,
            locator,
            cells: metres_in_unit.map(Cells::new),
            is_identity,
            warnings,
            told: Cell::new(None),
        })
    }

    /// Whether the two systems are one, so that points pass through as they are.
    #[inline(always)]
    pub fn is_identity(&self) -> bool {
        self.is_identity
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let ways: usize = self.chooser.choices().iter().map(|way| way.kept.compiled.bytes()).sum();
        ways + if self.chooser.fixed().is_some() { 0 } else { Cells::<Rc<Way>>::MOST_BYTES }
    }

    /// As `Compiled::complete_point`.
    #[inline(always)]
    pub fn complete_point(&self, x: f64, y: f64, z: Option<f64>) -> Option<Xyz> {
        self.locator.complete_point(x, y, z)
    }

    /// Converts a point, and says how.
    #[inline(always)]
    pub fn convert(&self, point: Xyz) -> Result<(Xyz, Rc<Way>)> {
        let way = self.way_at(point)?;
        let compiled = &way.kept.compiled;
        let converted =
            compiled.convert(point).map_err(|refusal| explain(compiled, point, refusal, Order::EastFirst))?;
        self.tell(&way, point);
        Ok((if self.is_identity { point } else { converted.point }, way))
    }

    /// The same with no warning and no explanation, and the accuracy in metres.
    pub fn try_quietly(&self, point: Xyz) -> Option<(Xyz, Option<f64>)> {
        let way = self.chooser.at(self.place_of(point)?).ok()?;
        Some((way.kept.compiled.try_quietly(point).ok()?.point, way.chosen.value.accuracy))
    }

    /// Where a source point is, on its own datum.
    pub fn place_of(&self, point: Xyz) -> Option<Place> {
        self.locator.try_quietly(point).ok().map(|found| [found.point.x, found.point.y])
    }

    /// The choice for a source point.
    #[inline(always)]
    pub fn way_at(&self, point: Xyz) -> Result<Rc<Way>> {
        if let Some(fixed) = self.chooser.fixed() {
            return fixed.clone();
        }
        match self.cells.as_ref().and_then(|cells| cells.get([point.x, point.y])) {
            Some(way) => Ok(way),
            None => self.way_by_place(point),
        }
    }

    #[inline(never)]
    fn way_by_place(&self, point: Xyz) -> Result<Rc<Way>> {
        let found = self
            .locator
            .try_quietly(point)
            .map_err(|refusal| explain(&self.locator, point, refusal, Order::EastFirst))?;
        let way =
            self.chooser.at([found.point.x, found.point.y]).map_err(|error| self.of_point(error, point))?;
        if let Some(cells) = &self.cells {
            cells.learn([point.x, point.y], &way, |corners| {
                let [a, b, c, d] = corners.map(|[x, y]| self.place_of(Xyz { x, y, z: None }));
                (|| box_around([a?, b?, c?, d?]))().is_some_and(|part| self.chooser.is_even_over(&part))
            });
        }
        Ok(way)
    }

    /// Where no shift covers a point, a slip in its numbers is the likeliest cause.
    fn of_point(&self, error: Error, point: Xyz) -> Error {
        if error.kind != Kind::Point {
            return error;
        }
        let is_covered = |point: Xyz| self.place_of(point).filter(|&place| self.chooser.at(place).is_ok());
        explain_with(self.locator.value(), point, error, is_covered)
    }

    /// The best choice at the first of these source points that reaches them all.
    pub fn way_reaching(&self, points: &[Xyz]) -> Option<Rc<Way>> {
        let places: Option<Vec<_>> = points.iter().map(|&point| self.place_of(point)).collect();
        self.chooser.reaching(&places?).ok()
    }

    /// Gives the warnings that go with a choice, after it has converted this point.
    #[inline(always)]
    pub fn tell(&self, way: &Way, point: Xyz) {
        if !self.warnings.is_empty() || !way.warnings.is_empty() || way.chosen.is_foreign() {
            self.tell_once(way, point);
        }
    }

    #[inline(never)]
    fn tell_once(&self, way: &Way, point: Xyz) {
        let statement = Some(host::statement());
        let [told, told_of_country] = &way.kept.told;
        for (told, warnings) in [(&self.told, &self.warnings), (told, &way.warnings)] {
            if told.replace(statement) != statement {
                warnings.iter().for_each(Warning::send);
            }
        }
        let is_due = way.chosen.is_foreign() && told_of_country.get() != statement;
        if is_due && self.place_of(point).is_some_and(|place| way.chosen.warn_at(place)) {
            told_of_country.set(statement);
        }
    }
}
