//! The ready-made trigger: it fills target columns from source columns.

mod arguments;
mod choice;
mod columns;

use pgrx::pg_sys::{self, Datum};

use super::cache::Entry;
use super::call::{Answer, Call};
use super::export;
use crate::error::{Error, Result};
use crate::transformation::{Space, Xyz};
use arguments::Arguments;
use choice::Choice;
use columns::{Column, Columns, Holds, Tuple};

export!(transform_trigger);

/// A row's transformation and result, or the row's own fault, which a problem column can take.
type Outcome = Result<Option<(std::rc::Rc<Entry>, Xyz)>>;

/// Made once a statement.
struct Plan {
    sources: [Option<Column>; 3],
    targets: [Option<Column>; 3],
    record: Option<Column>,
    problem: Option<Column>,
    choice: Choice,
}

impl Plan {
    fn new(call: &Call, trigger: &pg_sys::TriggerData) -> Result<Self> {
        let mut arguments = unsafe { Arguments::of(&*trigger.tg_trigger)? };
        let columns = unsafe { Columns::of(call, trigger.tg_relation) };
        let mut column =
            |key: &str, holds| arguments.take(key).map(|name| columns.find(key, &name, holds)).transpose();
        let plan = Self {
            sources: [column("x", Holds::Number)?, column("y", Holds::Number)?, column("z", Holds::Number)?],
            targets: [
                column("to_x", Holds::Coordinate)?,
                column("to_y", Holds::Coordinate)?,
                column("to_z", Holds::Coordinate)?,
            ],
            record: column("record", Holds::Record)?,
            problem: column("problem", Holds::Text)?,
            choice: Choice::new(&mut arguments, &columns)?,
        };
        arguments.finish()?;
        if plan.sources[..2].iter().chain(&plan.targets[..2]).any(Option::is_none) {
            return Err(
                Error::parameter("the arguments x, y, to_x and to_y are all needed").hint(arguments::EXAMPLE)
            );
        }
        let is_used_twice =
            |written: &Column| plan.columns().filter(|other| other.index == written.index).count() > 1;
        let clash = plan.written().find(|column| is_used_twice(column)).map(Column::title);
        match clash {
            Some(column) => Err(Error::parameter(format!(
                "column {column} is written, and also used for something else"
            ))
            .hint("The trigger leaves what was entered as it is. Give the results columns of their own.")),
            None => Ok(plan),
        }
    }

    fn written(&self) -> impl Iterator<Item = &Column> {
        self.targets.iter().chain([&self.record, &self.problem]).flatten()
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.sources.iter().flatten().chain(self.choice.column()).chain(self.written())
    }

    fn convert(&self, call: &Call, row: &Tuple) -> Result<Outcome> {
        let source = |axis: usize| row.number(self.sources[axis].as_ref()?);
        let (Some(x), Some(y), z) = (source(0), source(1), source(2)) else {
            return Ok(Ok(None));
        };
        let t = match self.choice.for_row(call, row)? {
            Ok(t) => t,
            Err(missing) => return Ok(Err(missing)),
        };
        if z.is_none() && t.value().from.kind == Space::Geocentric {
            return Ok(Ok(None));
        }
        Ok(t.compiled.transform(Xyz { x, y, z }).map(|moved| Some((t, moved))))
    }

    fn fill(&self, call: &Call, row: &mut Tuple) -> Result<()> {
        let outcome = self.convert(call, row)?;
        self.written().for_each(|column| row.set(column, None));
        match (outcome, &self.problem) {
            (Ok(None), _) => {}
            (Ok(Some((t, moved))), _) => {
                for (column, value) in self.targets.iter().zip([Some(moved.x), Some(moved.y), moved.z]) {
                    column
                        .iter()
                        .for_each(|column| row.set(column, value.map(|value| column.number_datum(value))));
                }
                if let Some(column) = &self.record {
                    row.set(column, Some(column.record_datum(&t)?));
                }
            }
            (Err(problem), Some(column)) => row.set(column, Some(column.text_datum(&problem.sentence()))),
            (Err(problem), None) => return Err(problem),
        }
        Ok(())
    }
}

fn transform_trigger(call: &Call) -> Answer {
    let context = unsafe { (*call.fcinfo).context };
    if !unsafe { pgrx::is_a(context, pg_sys::NodeTag::T_TriggerData) } {
        return Err(Error::parameter("transform_trigger() can only be called as a trigger"));
    }
    let trigger = unsafe { &*context.cast::<pg_sys::TriggerData>() };
    let event = trigger.tg_event;
    let is_before_row = event & pg_sys::TRIGGER_EVENT_ROW != 0
        && event & pg_sys::TRIGGER_EVENT_TIMINGMASK == pg_sys::TRIGGER_EVENT_BEFORE;
    let (new, old) = match event & pg_sys::TRIGGER_EVENT_OPMASK {
        pg_sys::TRIGGER_EVENT_INSERT if is_before_row => (trigger.tg_trigtuple, None),
        pg_sys::TRIGGER_EVENT_UPDATE if is_before_row => (trigger.tg_newtuple, Some(trigger.tg_trigtuple)),
        _ => {
            return Err(Error::parameter(
                "transform_trigger() must run BEFORE INSERT OR UPDATE, FOR EACH ROW",
            ));
        }
    };
    let plan = call.state(|| Plan::new(call, trigger).map_err(|error| error.within("transform_trigger")))?;
    let open = |tuple| unsafe { Tuple::open(tuple, (*trigger.tg_relation).rd_att) };
    let mut row = open(new);
    if old.map(open).is_some_and(|old| plan.columns().all(|column| old.has_same(&row, column))) {
        return Ok(Some(Datum::from(new)));
    }
    plan.fill(call, &mut row)?;
    Ok(Some(row.close()))
}
