//! The query that finds a row's transformation in another table.

use pgrx::pg_sys::{self, Datum, Oid};

use super::arguments::Arguments;
use super::row::{Row, Value};
use super::table::{Column, Columns, Holds};
use crate::error::{Error, Result, quoted};
use crate::pg::boundary::{encoding, memory};

/// What is looked for.
enum Key {
    /// The row's value in this column.
    OfRow(Column),
    Fixed(String),
}

/// What the query finds.
pub enum Found<T> {
    One(T),
    /// No row, several, or a NULL. It is the fault of the row that was being converted.
    Missing(Error),
}

pub struct Lookup {
    table: String,
    /// In the database's encoding.
    query: Vec<u8>,
    value_column: String,
    key: Key,
    transformation_type: Oid,
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn c_name(name: &str) -> *mut std::ffi::c_char {
    memory::c_string(&encoding::to_server(name))
}

/// The column of the lookup table that an argument names.
fn column_name(arguments: &mut Arguments<'_>, key: &str, table: &str, relation: Oid) -> Result<String> {
    let name = arguments
        .take(key)
        .ok_or_else(|| Error::parameter(format!("lookup_table needs the argument {key}")))?;
    // SAFETY: it takes a C string, and only reads the catalog. System columns are below 1.
    if unsafe { pg_sys::get_attnum(relation, c_name(&name)) } < 1 {
        let (table, name) = (quoted(table), quoted(&name));
        return Err(Error::parameter(format!(
            "table {table} has no column {name}, which the argument {key} names"
        )));
    }
    Ok(name)
}

impl Lookup {
    /// Each name must be in the catalog before it goes, quoted, into the query. The table is
    /// looked for beside the trigger's own, never on the search path.
    pub fn new(table: String, arguments: &mut Arguments<'_>) -> Result<Self> {
        let schema = match arguments.take("lookup_schema") {
            // SAFETY: it takes a C string, and only reads the catalog.
            Some(name) => unsafe { pg_sys::get_namespace_oid(c_name(&name), true) },
            None => arguments.schema,
        };
        // SAFETY: as above.
        let relation = unsafe { pg_sys::get_relname_relid(c_name(&table), schema) };
        if relation == pg_sys::InvalidOid {
            let message =
                format!("there is no table {}, which the argument lookup_table names", quoted(&table));
            return Err(Error::parameter(message)
                .hint("It is looked for in the schema of the trigger's table, or in lookup_schema."));
        }
        let key_column = column_name(arguments, "lookup_key", &table, relation)?;
        let value_column = column_name(arguments, "lookup_value", &table, relation)?;
        let key = match arguments.take_column("key_column", Holds::Anything)? {
            Some(column) => Key::OfRow(column),
            None => Key::Fixed(
                arguments
                    .take("key")
                    .ok_or_else(|| Error::parameter("lookup_table needs the argument key_column or key"))?,
            ),
        };
        // SAFETY: a schema that has a table has a name.
        let schema = unsafe { encoding::from_server_c_string(pg_sys::get_namespace_name(schema)) };
        let query = format!(
            "SELECT {} FROM {}.{} WHERE {}{} OPERATOR(pg_catalog.=) $1 LIMIT 2",
            identifier(&value_column),
            identifier(&schema),
            identifier(&table),
            identifier(&key_column),
            if matches!(key, Key::Fixed(_)) { "::pg_catalog.text" } else { "" },
        );
        let query = encoding::to_server(&query).into_owned();
        Ok(Self { table, query, value_column, key, transformation_type: arguments.transformation_type })
    }

    /// The row's column that holds the key, unless that is fixed.
    pub fn key_column(&self) -> Option<&Column> {
        match &self.key {
            Key::OfRow(column) => Some(column),
            Key::Fixed(_) => None,
        }
    }

    /// Runs the query with the row's key, if it has one, and lets `read` see the value that it finds.
    pub fn find<T>(
        &self,
        key_of_row: Option<Value<'_>>,
        read: impl FnOnce(Value<'_>) -> Result<T>,
    ) -> Result<Found<T>> {
        let (mut key, mut key_type) = match (&self.key, key_of_row) {
            (Key::Fixed(text), _) => (memory::varlena([&encoding::to_server(text)]), pg_sys::TEXTOID),
            (Key::OfRow(_), Some(value)) => value.parameter(),
            (Key::OfRow(_), None) => return Err(Error::internal("a lookup without its key")),
        };
        let query = memory::c_string(&self.query);
        // SAFETY: the key is of its type, and the result is read before the connection is closed.
        // An error closes it too.
        let (count, found) = unsafe {
            pg_sys::SPI_connect();
            pg_sys::SPI_execute_with_args(query, 1, &mut key_type, &mut key, std::ptr::null(), false, 0);
            let (count, rows) = (pg_sys::SPI_processed, pg_sys::SPI_tuptable);
            let columns = Columns::new((*rows).tupdesc);
            let column = columns.find(
                "lookup_value",
                &self.value_column,
                Holds::Transformation,
                self.transformation_type,
            )?;
            let value = if count == 1 { Row::new(*(*rows).vals, columns).get(&column) } else { None };
            let found = value.map(read).transpose()?;
            pg_sys::SPI_finish();
            (count, found)
        };
        if let Some(found) = found {
            return Ok(Found::One(found));
        }
        let how_many = if count > 1 { "more than one" } else { "no" };
        // SAFETY: the key is of its type.
        let (table, key) = (quoted(&self.table), quoted(&unsafe { as_text(key, key_type) }));
        Ok(Found::Missing(Error::parameter(format!(
            "table {table} has {how_many} transformation for the key {key}"
        ))))
    }
}

/// # Safety
/// `datum` must be of that type.
unsafe fn as_text(datum: Datum, type_oid: Oid) -> String {
    let (mut output, mut is_varlena) = (pg_sys::InvalidOid, false);
    // SAFETY: an output function takes its own type, and returns a C string.
    unsafe {
        pg_sys::getTypeOutputInfo(type_oid, &mut output, &mut is_varlena);
        encoding::from_server_c_string(pg_sys::OidOutputFunctionCall(output, datum)).into_owned()
    }
}
