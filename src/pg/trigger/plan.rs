//! What the trigger does to each row.

use std::cell::RefCell;
use std::rc::Rc;

use super::arguments::{Arguments, EXAMPLE};
use super::choice::Choice;
use super::event::Event;
use super::lookup::Found;
use super::row::{Prepared, Row};
use super::table::{BaseType, Column, Holds};
use crate::crs;
use crate::engine::Xyz;
use crate::error::{Error, Result};
use crate::pg::boundary::cache::Entry;
use crate::pg::boundary::{Call, Digest, encoding, sql_function};
use crate::transformation::format;

#[sql_function]
fn transform_trigger(call: &Call) -> Result<Row<'_>> {
    let event = Event::of(call)?;
    let plan = call.site().state(|| Plan::new(&event).map_err(|error| error.within("transform_trigger")))?;
    let mut row = event.new_row();
    let is_untouched =
        event.old_row().is_some_and(|old| plan.columns().all(|column| old.has_same(&row, column)));
    if !is_untouched {
        plan.fill(call, &mut row)?;
    }
    Ok(row)
}

/// What becomes of one row.
enum Outcome {
    /// A source coordinate is NULL.
    NoPoint,
    Converted(Xyz, Rc<Entry>),
    /// The row's own fault, which a problem column can take.
    Problem(Error),
}

/// The trigger's arguments, read once a statement.
struct Plan {
    /// x, y and z.
    sources: [Option<Column>; 3],
    targets: [Option<Column>; 3],
    record: Option<Column>,
    problem: Option<Column>,
    choice: Choice,
    /// The serial number of the last transformation that was recorded, and what was written for it.
    last_record: RefCell<Option<(u64, Prepared)>>,
}

impl Plan {
    fn new(event: &Event<'_>) -> Result<Self> {
        let mut arguments = Arguments::of(event)?;
        let mut column = |key, holds| arguments.take_column(key, holds);
        let plan = Self {
            sources: [column("x", Holds::Number)?, column("y", Holds::Number)?, column("z", Holds::Number)?],
            targets: [
                column("to_x", Holds::Coordinate)?,
                column("to_y", Holds::Coordinate)?,
                column("to_z", Holds::Coordinate)?,
            ],
            record: column("record", Holds::Record)?,
            problem: column("problem", Holds::Text)?,
            choice: Choice::new(&mut arguments)?,
            last_record: RefCell::default(),
        };
        arguments.finish()?;
        plan.check()?;
        Ok(plan)
    }

    fn check(&self) -> Result<()> {
        if self.sources[..2].iter().chain(&self.targets[..2]).any(Option::is_none) {
            return Err(Error::parameter("the arguments x, y, to_x and to_y are all needed").hint(EXAMPLE));
        }
        for written in self.written() {
            if self.columns().filter(|other| other.index == written.index).count() > 1 {
                let message =
                    format!("column {} is written, and also used for something else", written.title());
                return Err(Error::parameter(message).hint(
                    "The trigger leaves what was entered as it is. Give the results columns of their own.",
                ));
            }
        }
        Ok(())
    }

    fn written(&self) -> impl Iterator<Item = &Column> {
        self.targets.iter().chain([&self.record, &self.problem]).flatten()
    }

    /// All that the trigger names.
    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.sources.iter().flatten().chain(self.choice.column()).chain(self.written())
    }

    fn convert(&self, call: &Call, row: &Row<'_>) -> Result<Outcome> {
        let source = |axis: usize| row.get(self.sources[axis].as_ref()?)?.number();
        let (Some(x), Some(y)) = (source(0), source(1)) else { return Ok(Outcome::NoPoint) };
        let t = match self.choice.for_row(call, row)? {
            Found::One(t) => t,
            Found::Missing(problem) => return Ok(Outcome::Problem(problem)),
        };
        let Some(point) = t.compiled.complete_point(x, y, source(2)) else { return Ok(Outcome::NoPoint) };
        Ok(match crs::transform(&t.compiled, point) {
            Ok(moved) => Outcome::Converted(moved, t),
            Err(problem) => Outcome::Problem(problem),
        })
    }

    fn fill(&self, call: &Call, row: &mut Row<'_>) -> Result<()> {
        let outcome = self.convert(call, row)?;
        self.written().for_each(|column| row.set_null(column));
        match outcome {
            Outcome::NoPoint => {}
            Outcome::Converted(moved, t) => {
                for (column, number) in self.targets.iter().zip([Some(moved.x), Some(moved.y), moved.z]) {
                    if let (Some(column), Some(number)) = (column, number) {
                        row.set_number(column, number);
                    }
                }
                if let Some(column) = &self.record {
                    self.write_record(row, column, &t)?;
                }
            }
            Outcome::Problem(problem) => match &self.problem {
                Some(column) => row.set_text(column, &problem.sentence()),
                None => return Err(problem),
            },
        }
        Ok(())
    }

    fn write_record(&self, row: &mut Row<'_>, column: &Column, t: &Entry) -> Result<()> {
        let record = match self.last_record.take() {
            Some((serial, record)) if serial == t.serial => record,
            Some(_) | None => Prepared::new(column, &record_text(column, t)?),
        };
        row.set_prepared(column, &record);
        self.last_record.replace(Some((t.serial, record)));
        Ok(())
    }
}

/// As much of a transformation as the column can hold, in the database's encoding.
fn record_text(column: &Column, t: &Entry) -> Result<Vec<u8>> {
    let (base, t) = (column.column_type.base(), t.value());
    Ok(if base == BaseType::Transformation {
        encoding::json_to_server(&format::to_json(t)?).into_owned()
    } else if base == BaseType::Jsonb {
        encoding::readable_json(&t.describe())
    } else if let Some(name) = &t.name {
        encoding::to_server(name).into_owned()
    } else {
        let digest = Digest::of(format::to_json(t)?.as_bytes());
        format!("unnamed {:016x}", digest.0[0].swap_bytes()).into_bytes()
    })
}
