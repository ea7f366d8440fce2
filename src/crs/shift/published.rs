//! A registered operation as a transformation.

use crate::crs::registered::datum_of;
use crate::crs::system::{Crs, steps_to_greenwich};
use crate::datum::DatumCode;
use crate::error::{Error, Result, quoted};
use crate::host::{self, Warning};
use crate::operation::{DatumShift, MARGIN, Operation, Space};
use crate::registry::{Code, DatumRecord, OperationKind, OperationRecord, Status, SystemRecord};
use crate::transformation::{End, Step, Transformation, reversed};

/// A registered shift, as it would be used from one datum to another.
#[derive(Clone, Debug)]
pub struct Published {
    /// What is published.
    pub record: OperationRecord,
    /// Whether it is published in the other direction.
    pub is_backward: bool,
    /// `None` if it needs a grid, or a method that geodesy does not have.
    steps: Option<Vec<Step>>,
}

impl Published {
    /// In its own direction.
    pub fn new(record: OperationRecord) -> Self {
        Self { steps: shift_steps(&record), record, is_backward: false }
    }

    /// Those that still stand, from `from` to `to`.
    pub fn between(from: DatumCode, to: DatumCode) -> impl Iterator<Item = Self> {
        let is_shift = |record: &OperationRecord| {
            use OperationKind::{Grid, Helmert, Other, Steps};
            record.status != Status::Deprecated
                && matches!(record.kind, Helmert(_) | Grid(_) | Steps(_) | Other)
        };
        let turned = move |record: OperationRecord| Self {
            is_backward: datum_of(record.source) != Some(from),
            ..Self::new(record)
        };
        OperationRecord::between(from, to)
            .filter(is_shift)
            .map(turned)
            .filter(|shift| shift.runs() || !shift.depends_on_time())
    }

    /// In metres. What an outvoted set claims is not believed.
    pub fn accuracy(&self) -> Option<f64> {
        self.record.accuracy.filter(|_| self.record.outvoted.is_none())
    }

    /// Whether geodesy can run it as it is.
    pub fn runs(&self) -> bool {
        self.steps.is_some()
    }

    /// Whether it needs a file.
    pub fn needs_grid(&self) -> bool {
        any_part(&self.record, |kind| matches!(kind, OperationKind::Grid(_) | OperationKind::OtherGrid(_)))
    }

    fn depends_on_time(&self) -> bool {
        any_part(&self.record, |kind| matches!(kind, OperationKind::TimeDependent { .. }))
    }

    /// Whether it only says that two datums count as one.
    pub fn moves_nothing(&self) -> bool {
        let is_null =
            |step: &Step| matches!(step.operation, Operation::DatumShift(shift) if shift.moves_nothing());
        self.steps.as_ref().is_some_and(|steps| steps.iter().all(is_null))
    }

    /// Its steps between Greenwich longitudes and latitudes, in the direction of use.
    pub fn directed_steps(&self) -> Option<Vec<Step>> {
        self.steps.as_ref().map(|steps| if self.is_backward { reversed(steps) } else { steps.clone() })
    }

    /// As it is published.
    pub fn value(&self) -> Option<Transformation> {
        let OperationRecord { code, name, source, target, accuracy, area, .. } = &self.record;
        let (from, to) = (geographic_end(*source)?, geographic_end(*target)?);
        let mut steps = steps_to_greenwich(&from);
        let is_rotation = self.record.kind == OperationKind::Rotation;
        if !is_rotation {
            steps.push(Step::new(Operation::Area(area.to_area(name, MARGIN))));
        }
        steps.extend(self.steps.clone()?);
        steps.extend(reversed(&steps_to_greenwich(&to)));
        let accuracy = if is_rotation { Some(0.0) } else { *accuracy };
        let t = Transformation::new(from, to, steps).credited(
            name,
            accuracy,
            &format!("{code}, {}", code.authority.dataset()),
        );
        t.validate().is_ok().then_some(t)
    }

    /// In the direction of use.
    pub fn directed_value(&self) -> Option<Transformation> {
        self.value().map(|t| if self.is_backward { t.inverse() } else { t })
    }

    /// Such as "EPSG:9486 (Serbia, 1 m)".
    pub fn listing(&self) -> String {
        let accuracy = self.accuracy().map_or("accuracy unknown".to_owned(), |metres| format!("{metres} m"));
        let grid = if self.needs_grid() { ", grid" } else { "" };
        format!("{} ({}, {accuracy}{grid})", self.record.code, self.record.area.name)
    }
}

fn any_part(record: &OperationRecord, is: fn(&OperationKind) -> bool) -> bool {
    match &record.kind {
        OperationKind::Steps(parts) => {
            parts.iter().filter_map(|&(code, _)| OperationRecord::of(code)).any(|part| any_part(&part, is))
        }
        kind => is(kind),
    }
}

/// A shift between geocentric systems is given for the longitudes and latitudes of their datums.
fn geographic_end(system: Code) -> Option<End> {
    let crs = Crs::from_code(system).ok()?;
    let crs = if crs.end.space == Space::Geocentric { Crs::on_datum(crs.named_datum()?)? } else { crs };
    Some(crs.end).filter(|end| end.space == Space::Geographic)
}

/// A record's parameters with their ellipsoids, if it is one plain set.
pub fn datum_shift_of(record: &OperationRecord) -> Option<DatumShift> {
    let ellipsoid = |system| Some(DatumRecord::of(SystemRecord::of(system)?.datum?)?.ellipsoid);
    Some(DatumShift {
        helmert: record.helmert()?,
        source: ellipsoid(record.source)?,
        target: ellipsoid(record.target)?,
    })
}

/// The steps between Greenwich coordinates, or `None` if one cannot be run.
fn shift_steps(record: &OperationRecord) -> Option<Vec<Step>> {
    match &record.kind {
        OperationKind::Rotation => Some(Vec::new()),
        OperationKind::Steps(parts) => {
            let mut steps = Vec::new();
            for &(code, is_backward) in parts {
                let forward = shift_steps(&OperationRecord::of(code)?)?;
                steps.extend(if is_backward { reversed(&forward) } else { forward });
            }
            Some(steps)
        }
        _ => {
            let name = format!("{} ({})", record.name, record.code);
            Some(vec![Step::named(&name, Operation::DatumShift(datum_shift_of(record)?))])
        }
    }
}

/// What to tell of a set that its neighbours outvote.
pub fn outvoted_warning(record: &OperationRecord) -> Option<Warning> {
    let outvoted = record.outvoted.as_ref()?;
    let others: Vec<_> = outvoted.by.iter().take(4).map(Code::to_string).collect();
    let cure = if record.area.name == "Kosovo" {
        "The preset 'kosovo' has these parameters corrected: build the value again from it."
    } else {
        "Use one of those: find_shifts() lists them."
    };
    Some(Warning::new(
        format!(
            "the parameters of {} ({}) land about {} m from the other published shifts for that datum",
            record.code, record.area.name, outvoted.metres
        ),
        format!(
            "{} and others agree with each other there, so this set is most likely wrong. {cure}",
            others.join(", ")
        ),
    ))
}

/// The operation that a user named.
pub fn by_code(code: Code) -> Result<Transformation> {
    let shift = Published::new(OperationRecord::of(code).ok_or_else(|| unknown(code))?);
    let title = format!("{code}, {},", quoted(shift.record.name));
    let Some(value) = shift.value() else { return Err(cannot_run(&title, &shift)) };
    if shift.record.status == Status::Deprecated {
        host::warn(&format!("{title} is deprecated"), "An entry is withdrawn when an error is found in it.");
    }
    outvoted_warning(&shift.record).inspect(Warning::send);
    Ok(value)
}

fn cannot_run(title: &str, shift: &Published) -> Error {
    match shift.record.kind {
        OperationKind::Grid(file) | OperationKind::OtherGrid(file) => {
            Error::parameter(format!("{title} needs a grid file"))
                .hint(format!("Get {file} from its publisher, and read it with grid_shift() or geoid()."))
        }
        _ if shift.needs_grid() => Error::parameter(format!("{title} needs a grid file"))
            .hint("Get the file from its publisher, and read it with grid_shift()."),
        _ if shift.depends_on_time() => {
            Error::parameter(format!("{title} depends on time, and geodesy has no epochs"))
        }
        _ => Error::parameter(format!("{title} uses a method that geodesy does not have")),
    }
}

fn unknown(code: Code) -> Error {
    match SystemRecord::of(code) {
        Some(system) => {
            let name = quoted(system.name);
            Error::parameter(format!("{code} is the coordinate reference system {name}, not a datum shift"))
                .hint("crs_transformation(source, target) goes between two systems.")
        }
        None => Error::parameter(format!("{code} is not a datum shift that geodesy knows"))
            .hint("find_shifts(source, target) lists them."),
    }
}
