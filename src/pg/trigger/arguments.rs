//! A trigger's arguments, each written `key=value`.

use pgrx::pg_sys::Oid;

use super::event::Event;
use super::table::{Column, Columns, Holds};
use crate::error::{Error, Result, quoted};

pub const EXAMPLE: &str = "For example: transform_trigger('source=EPSG:4326', 'target=EPSG:6316', \
    'transformation=serbia', 'x=lon', 'y=lat', 'to_x=easting', 'to_y=northing').";

/// Those not read yet, and the table whose columns they name.
pub struct Arguments<'a> {
    pairs: Vec<(String, String)>,
    columns: Columns<'a>,
    /// The schema of that table.
    pub schema: Oid,
    pub transformation_type: Oid,
}

impl<'a> Arguments<'a> {
    pub fn of(event: &Event<'a>) -> Result<Self> {
        let mut pairs = Vec::new();
        for text in event.arguments() {
            let Some((key, value)) = text.split_once('=') else {
                let message = format!("the argument {} is not of the form key=value", quoted(&text));
                return Err(Error::parameter(message).hint(EXAMPLE));
            };
            pairs.push((key.trim().to_owned(), value.to_owned()));
        }
        Ok(Self {
            pairs,
            columns: event.columns(),
            schema: event.schema(),
            transformation_type: event.transformation_type(),
        })
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        let index = self.pairs.iter().position(|(own, _)| own == key)?;
        Some(self.pairs.remove(index).1)
    }

    /// The column that an argument names, if the argument is there.
    pub fn take_column(&mut self, key: &str, holds: Holds) -> Result<Option<Column>> {
        self.take(key).map(|name| self.columns.find(key, &name, holds, self.transformation_type)).transpose()
    }

    /// Refuses an argument that nothing has taken.
    pub fn finish(self) -> Result<()> {
        let Some((key, _)) = self.pairs.first() else { return Ok(()) };
        Err(Error::parameter(format!("the argument {} is unknown, repeated or of no use here", quoted(key))).hint(
            "The arguments are x, y, z, to_x, to_y, to_z, record, problem, source, target, transformation, \
             transformation_column, lookup_table, lookup_schema, lookup_key, lookup_value, key_column and key.",
        ))
    }
}
