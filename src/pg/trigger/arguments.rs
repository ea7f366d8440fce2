//! A trigger's arguments, each written `key=value`.

use pgrx::pg_sys;

use crate::error::{Error, Result, quoted};
use crate::pg::encoding;

pub const EXAMPLE: &str = "For example: transform_trigger('source=EPSG:4326', 'target=EPSG:6316', \
    'transformation=serbia', 'x=lon', 'y=lat', 'to_x=easting', 'to_y=northing').";

/// Those not read yet.
pub struct Arguments(Vec<(String, String)>);

impl Arguments {
    /// # Safety
    /// `trigger` must be the server's.
    pub unsafe fn of(trigger: &pg_sys::Trigger) -> Result<Self> {
        let pair = |index: usize| {
            let text = unsafe { encoding::from_server_c_string(*trigger.tgargs.add(index)) };
            match text.split_once('=') {
                Some((key, value)) => Ok((key.trim().to_owned(), value.to_owned())),
                None => Err(Error::parameter(format!(
                    "the argument {} is not of the form key=value",
                    quoted(&text)
                ))
                .hint(EXAMPLE)),
            }
        };
        (0..trigger.tgnargs as usize).map(pair).collect::<Result<_>>().map(Self)
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        let index = self.0.iter().position(|(own, _)| own == key)?;
        Some(self.0.remove(index).1)
    }

    pub fn finish(self) -> Result<()> {
        match self.0.first() {
            Some((key, _)) => Err(Error::parameter(format!("the argument {} is unknown, repeated or of no use here", quoted(key))).hint(
                "The arguments are x, y, z, to_x, to_y, to_z, record, problem, source, target, transformation, \
                 transformation_column, lookup_table, lookup_schema, lookup_key, lookup_value, key_column and key.",
            )),
            None => Ok(()),
        }
    }
}
