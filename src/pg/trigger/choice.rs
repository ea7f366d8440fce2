//! Which transformation a trigger uses for a row.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::arguments::{Arguments, EXAMPLE};
use super::lookup::{Found, Lookup};
use super::row::{Row, Value};
use super::table::{Column, Holds};
use crate::crs::{Crs, crs_transformation, parse_transformation};
use crate::error::{Error, Result};
use crate::pg::boundary::cache::{self, Entry, MOST_BYTES, MOST_ENTRIES};
use crate::pg::boundary::{Call, Digest};

/// Where the transformation comes from.
enum Origin {
    /// The argument `transformation`. Between two systems it may be left out.
    Fixed(Option<String>),
    Column(Column),
    Table(Lookup),
}

pub struct Choice {
    origin: Origin,
    /// With a source and a target, what is chosen is the shift between them.
    systems: Option<[String; 2]>,
    for_all_rows: OnceCell<Rc<Entry>>,
    /// What this statement has chosen for each value of the deciding column.
    by_key: RefCell<HashMap<Vec<u8>, Rc<Entry>>>,
    bytes_by_key: Cell<usize>,
}

fn none_given() -> Error {
    Error::parameter("no transformation is given").hint(EXAMPLE)
}

fn from_text(text: &str) -> Result<Rc<Entry>> {
    cache::get_or_make(Digest::of(format!("text\0{text}").as_bytes()), || parse_transformation(text))
}

/// From a column that holds a transformation or its text.
fn from_value(call: &Call, value: Value<'_>) -> Result<Rc<Entry>> {
    match value.transformation() {
        Some(stored) => call.site().entry(stored),
        None => from_text(&value.text().unwrap_or_default()),
    }
}

fn between([source, target]: &[String; 2], shift: Option<Rc<Entry>>) -> Result<Rc<Entry>> {
    let mut recipe = format!("between\0{source}\0{target}\0").into_bytes();
    recipe.extend(shift.iter().flat_map(|shift| shift.digest.to_vec()));
    cache::get_or_make(Digest::of(&recipe), || {
        crs_transformation(
            &Crs::parse(source)?,
            &Crs::parse(target)?,
            shift.as_deref().map(Entry::value),
            None,
        )
    })
}

impl Choice {
    pub fn new(arguments: &mut Arguments<'_>) -> Result<Self> {
        let systems = match (arguments.take("source"), arguments.take("target")) {
            (Some(source), Some(target)) => Some([source, target]),
            (None, None) => None,
            _ => return Err(Error::parameter("the arguments source and target go together").hint(EXAMPLE)),
        };
        let origin =
            if let Some(column) = arguments.take_column("transformation_column", Holds::Transformation)? {
                Origin::Column(column)
            } else if let Some(table) = arguments.take("lookup_table") {
                Origin::Table(Lookup::new(table, arguments)?)
            } else {
                Origin::Fixed(arguments.take("transformation"))
            };
        if systems.is_none() && matches!(origin, Origin::Fixed(None)) {
            return Err(none_given());
        }
        Ok(Self {
            origin,
            systems,
            for_all_rows: OnceCell::new(),
            by_key: RefCell::default(),
            bytes_by_key: Cell::new(0),
        })
    }

    /// The row's column that decides, if one does.
    pub fn column(&self) -> Option<&Column> {
        match &self.origin {
            Origin::Fixed(_) => None,
            Origin::Column(column) => Some(column),
            Origin::Table(lookup) => lookup.key_column(),
        }
    }

    pub fn for_row(&self, call: &Call, row: &Row<'_>) -> Result<Found<Rc<Entry>>> {
        if let Some(entry) = self.for_all_rows.get() {
            return Ok(Found::One(Rc::clone(entry)));
        }
        let Some(column) = self.column() else {
            let found = self.choose(call, None)?;
            if let Found::One(entry) = &found {
                self.for_all_rows.get_or_init(|| Rc::clone(entry));
            }
            return Ok(found);
        };
        let Some(value) = row.get(column) else {
            let message = format!("column {} is NULL, so no transformation is chosen", column.title());
            return Ok(Found::Missing(Error::parameter(message)));
        };
        let key = match value.transformation() {
            Some(stored) => call.site().digest(stored)?.to_vec(),
            None => value.bytes().into_owned(),
        };
        if let Some(entry) = self.by_key.borrow().get(&key) {
            return Ok(Found::One(Rc::clone(entry)));
        }
        let found = self.choose(call, Some(value))?;
        if let Found::One(entry) = &found {
            self.remember(key, entry);
        }
        Ok(found)
    }

    /// `value` is the row's, in the deciding column.
    fn choose(&self, call: &Call, value: Option<Value<'_>>) -> Result<Found<Rc<Entry>>> {
        let named = match &self.origin {
            Origin::Fixed(text) => text.as_deref().map(from_text).transpose()?,
            Origin::Column(_) => value.map(|value| from_value(call, value)).transpose()?,
            Origin::Table(lookup) => match lookup.find(value, |found| from_value(call, found))? {
                Found::One(entry) => Some(entry),
                missing @ Found::Missing(_) => return Ok(missing),
            },
        };
        match &self.systems {
            Some(systems) => between(systems, named).map(Found::One),
            None => named.map(Found::One).ok_or_else(none_given),
        }
    }

    fn remember(&self, key: Vec<u8>, entry: &Rc<Entry>) {
        let mut by_key = self.by_key.borrow_mut();
        if by_key.len() >= MOST_ENTRIES || self.bytes_by_key.get() > MOST_BYTES {
            by_key.clear();
            self.bytes_by_key.set(0);
        }
        self.bytes_by_key.set(self.bytes_by_key.get() + key.len() + entry.compiled.bytes());
        by_key.insert(key, Rc::clone(entry));
    }
}
