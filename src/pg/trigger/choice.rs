//! Which transformation a trigger uses for a row.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum};

use super::arguments::{Arguments, EXAMPLE};
use super::columns::{Column, Columns, Holds, Tuple};
use crate::crs::{Crs, crs_transformation, parse_transformation};
use crate::error::{Error, Result, quoted};
use crate::pg::cache::{self, Entry, MOST_BYTES, MOST_ENTRIES};
use crate::pg::call::{Call, varlena_bytes};
use crate::pg::stored::Digest;
use crate::pg::{encoding, result};

enum Origin {
    Fixed(Option<String>),
    Column(Column),
    Table(Lookup),
}

struct Lookup {
    table: String,
    query: Vec<u8>,
    value: String,
    /// The row's column that holds the key, or the key itself.
    key: std::result::Result<Column, String>,
    columns: Columns,
}

type ByKey = HashMap<Vec<u8>, Rc<Entry>>;

pub struct Choice {
    origin: Origin,
    /// With a source and a target, what is chosen is the shift between them.
    systems: Option<[String; 2]>,
    for_all_rows: OnceCell<Rc<Entry>>,
    /// By key, for this statement, and the memory that they hold.
    known: RefCell<(ByKey, usize)>,
}

fn from_text(text: &str) -> Result<Rc<Entry>> {
    cache::get_or_make(Digest::of(format!("text\0{text}").as_bytes()), || parse_transformation(text))
}

fn from_datum(call: &Call, column: &Column, datum: Datum) -> Result<Rc<Entry>> {
    match column.is_transformation {
        true => unsafe { call.site().recent.entry(datum) },
        false => from_text(&encoding::from_server(unsafe { varlena_bytes(datum) })),
    }
}

impl Choice {
    pub fn new(arguments: &mut Arguments, columns: &Columns) -> Result<Self> {
        let systems = match (arguments.take("source"), arguments.take("target")) {
            (Some(source), Some(target)) => Some([source, target]),
            (None, None) => None,
            _ => return Err(Error::parameter("the arguments source and target go together").hint(EXAMPLE)),
        };
        let origin = if let Some(name) = arguments.take("transformation_column") {
            Origin::Column(columns.find("transformation_column", &name, Holds::Transformation)?)
        } else if let Some(table) = arguments.take("lookup_table") {
            Origin::Table(Lookup::new(table, arguments, columns)?)
        } else {
            Origin::Fixed(arguments.take("transformation"))
        };
        if systems.is_none() && matches!(origin, Origin::Fixed(None)) {
            return Err(Error::parameter("no transformation is given").hint(EXAMPLE));
        }
        Ok(Self { origin, systems, for_all_rows: OnceCell::new(), known: RefCell::default() })
    }

    /// The row's column that decides.
    pub fn column(&self) -> Option<&Column> {
        match &self.origin {
            Origin::Fixed(_) => None,
            Origin::Column(column) => Some(column),
            Origin::Table(lookup) => lookup.key.as_ref().ok(),
        }
    }

    /// The inner error is the row's own: it names no transformation.
    pub fn for_row(&self, call: &Call, row: &Tuple) -> Result<Result<Rc<Entry>>> {
        if let Some(entry) = self.for_all_rows.get() {
            return Ok(Ok(Rc::clone(entry)));
        }
        let (datum, key) = match self.column().map(|column| (column, row.get(column))) {
            None => (None, Vec::new()),
            Some((column, None)) => {
                return Ok(Err(Error::parameter(format!(
                    "column {} is NULL, so no transformation is chosen",
                    column.title()
                ))));
            }
            Some((column, Some(datum))) if column.is_transformation => {
                (Some(datum), unsafe { call.site().recent.digest(datum)? }.to_vec())
            }
            Some((column, Some(datum))) => (Some(datum), column.bytes(datum)),
        };
        if let Some(entry) = self.known.borrow().0.get(&key) {
            return Ok(Ok(Rc::clone(entry)));
        }
        let chosen = match &self.origin {
            Origin::Fixed(text) => text.as_deref().map(from_text).transpose()?,
            Origin::Column(column) => datum.map(|datum| from_datum(call, column, datum)).transpose()?,
            Origin::Table(lookup) => match lookup.find(call, datum)? {
                Ok(entry) => Some(entry),
                missing => return Ok(missing),
            },
        };
        let entry = match (&self.systems, chosen) {
            (Some(systems), shift) => between(systems, shift)?,
            (None, chosen) => chosen.ok_or_else(|| Error::parameter("no transformation is given"))?,
        };
        if datum.is_none() {
            return Ok(Ok(Rc::clone(self.for_all_rows.get_or_init(|| entry))));
        }
        let (known, bytes) = &mut *self.known.borrow_mut();
        if known.len() >= MOST_ENTRIES || *bytes > MOST_BYTES {
            (*known, *bytes) = Default::default();
        }
        *bytes += key.len() + entry.compiled.bytes();
        known.insert(key, Rc::clone(&entry));
        Ok(Ok(entry))
    }
}

fn between([source, target]: &[String; 2], shift: Option<Rc<Entry>>) -> Result<Rc<Entry>> {
    let recipe = [
        format!("between\0{source}\0{target}\0").as_bytes(),
        &shift.as_ref().map_or(Vec::new(), |shift| shift.digest.to_vec()),
    ]
    .concat();
    let make = || {
        crs_transformation(
            &Crs::parse(source)?,
            &Crs::parse(target)?,
            shift.as_ref().map(|shift| shift.value()),
            None,
        )
    };
    cache::get_or_make(Digest::of(&recipe), make)
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

impl Lookup {
    /// Each name must be in the catalog before it goes, quoted, into the query. The table is
    /// looked for beside the trigger's own, never on the search path.
    fn new(table: String, arguments: &mut Arguments, own: &Columns) -> Result<Self> {
        let c_name = |name: &str| result::c_string(&encoding::to_server(name));
        let schema = arguments
            .take("lookup_schema")
            .map_or(own.schema, |name| unsafe { pg_sys::get_namespace_oid(c_name(&name), true) });
        let relation = unsafe { pg_sys::get_relname_relid(c_name(&table), schema) };
        if relation == pg_sys::InvalidOid {
            return Err(Error::parameter(format!(
                "there is no table {}, which the argument lookup_table names",
                quoted(&table)
            ))
            .hint("It is looked for in the schema of the trigger's table, or in lookup_schema."));
        }
        let mut column = |key: &str| {
            let name = arguments
                .take(key)
                .ok_or_else(|| Error::parameter(format!("lookup_table needs the argument {key}")))?;
            match unsafe { pg_sys::get_attnum(relation, c_name(&name)) } {
                1.. => Ok(name),
                _ => Err(Error::parameter(format!(
                    "table {} has no column {}, which the argument {key} names",
                    quoted(&table),
                    quoted(&name)
                ))),
            }
        };
        let (key_name, value) = (column("lookup_key")?, column("lookup_value")?);
        let key = match arguments.take("key_column") {
            Some(name) => Ok(own.find("key_column", &name, Holds::Anything)?),
            None => Err(arguments
                .take("key")
                .ok_or_else(|| Error::parameter("lookup_table needs the argument key_column or key"))?),
        };
        let schema =
            unsafe { encoding::from_server_c_string(pg_sys::get_namespace_name(schema)) }.into_owned();
        let [value_name, schema, table_name, key_name] =
            [&value, &schema, &table, &key_name].map(|name| identifier(name));
        let cast = if key.is_ok() { "" } else { "::pg_catalog.text" };
        let query = format!(
            "SELECT {value_name} FROM {schema}.{table_name} WHERE {key_name}{cast} OPERATOR(pg_catalog.=) $1 LIMIT 2"
        );
        Ok(Self {
            query: encoding::to_server(&query).into_owned(),
            table,
            value,
            key,
            columns: own.with(std::ptr::null_mut()),
        })
    }

    fn find(&self, call: &Call, datum: Option<Datum>) -> Result<Result<Rc<Entry>>> {
        let (mut key_type, mut key) = match (&self.key, datum) {
            (Ok(column), Some(datum)) => (column.type_oid, datum),
            (key, _) => (pg_sys::TEXTOID, result::text(key.as_ref().err().map_or("", String::as_str))),
        };
        let query = result::c_string(&self.query);
        // SAFETY: the result is read before the connection is closed; an error closes it too.
        let (count, entry) = unsafe {
            pg_sys::SPI_connect();
            pg_sys::SPI_execute_with_args(query, 1, &mut key_type, &mut key, std::ptr::null(), false, 0);
            let (count, rows) = (pg_sys::SPI_processed, pg_sys::SPI_tuptable);
            let column = self.columns.with((*rows).tupdesc).find(
                "lookup_value",
                &self.value,
                Holds::Transformation,
            )?;
            let value =
                (count == 1).then(|| Tuple::open(*(*rows).vals, (*rows).tupdesc).get(&column)).flatten();
            let entry = value.map(|value| from_datum(call, &column, value)).transpose()?;
            pg_sys::SPI_finish();
            (count, entry)
        };
        Ok(entry.ok_or_else(|| {
            let (mut output, mut is_varlena) = (pg_sys::InvalidOid, false);
            let shown = unsafe {
                pg_sys::getTypeOutputInfo(key_type, &mut output, &mut is_varlena);
                encoding::from_server_c_string(pg_sys::OidOutputFunctionCall(output, key))
            };
            let how_many = if count > 1 { "more than one" } else { "no" };
            Error::parameter(format!(
                "table {} has {how_many} transformation for the key {}",
                quoted(&self.table),
                quoted(&shown)
            ))
        }))
    }
}
