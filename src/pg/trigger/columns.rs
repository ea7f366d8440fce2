//! A table's columns, found by name in its descriptor, and a row's values in them.

use std::cell::RefCell;

use pgrx::pg_sys::{self, Datum, Oid};

use crate::error::{Error, Result, quoted};
use crate::pg::cache::Entry;
use crate::pg::call::{Call, varlena_bytes};
use crate::pg::stored::Digest;
use crate::pg::{encoding, result};

/// What a column must be able to hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Number,
    /// To the millimetre, which `real` cannot.
    Coordinate,
    Text,
    /// A transformation, or its text.
    Transformation,
    /// A transformation, its description or its name.
    Record,
    Anything,
}

pub struct Column {
    pub index: usize,
    pub name: String,
    pub type_oid: Oid,
    /// Under any domains.
    base: Oid,
    modifier: i32,
    pub is_transformation: bool,
    by_value: bool,
    length: i16,
    /// The last record that was written, and the serial number of its transformation.
    record: RefCell<(u64, Vec<u8>)>,
}

pub struct Columns {
    descriptor: pg_sys::TupleDesc,
    pub schema: Oid,
    pub transformation_type: Oid,
}

impl Columns {
    /// # Safety
    /// `relation` must be open for as long as the result is used.
    pub unsafe fn of(call: &Call, relation: pg_sys::Relation) -> Self {
        unsafe {
            // The type is in the trigger function's own schema, whatever the search path says.
            let own_schema = pg_sys::get_func_namespace((*(*call.fcinfo).flinfo).fn_oid);
            let (cache, zero) = (pg_sys::SysCacheIdentifier::TYPENAMENSP as i32, Datum::from(0));
            let transformation_type = pg_sys::GetSysCacheOid(
                cache,
                pg_sys::Anum_pg_type_oid as i16,
                c"transformation".as_ptr().into(),
                own_schema.into(),
                zero,
                zero,
            );
            Self {
                descriptor: (*relation).rd_att,
                schema: (*(*relation).rd_rel).relnamespace,
                transformation_type,
            }
        }
    }

    /// The same for another table, or for a query's result.
    pub fn with(&self, descriptor: pg_sys::TupleDesc) -> Self {
        Self { descriptor, ..*self }
    }

    pub fn find(&self, key: &str, name: &str, holds: Holds) -> Result<Column> {
        let descriptor = unsafe { pgrx::PgTupleDesc::from_pg_unchecked(self.descriptor) };
        let is_named = |field: &pg_sys::FormData_pg_attribute| {
            !field.attisdropped
                && unsafe { encoding::from_server_c_string(field.attname.data.as_ptr()) } == name
        };
        let Some((index, field)) = descriptor.iter().enumerate().find(|(_, field)| is_named(field)) else {
            return Err(Error::parameter(format!(
                "the table has no column {}, which the argument {key} names",
                quoted(name)
            ))
            .hint(
                "Write the name exactly, without quotes. After renaming a column, make the trigger again.",
            ));
        };
        let base = unsafe { pg_sys::getBaseType(field.atttypid) };
        let (is_transformation, is_text) =
            (base == self.transformation_type, [pg_sys::TEXTOID, pg_sys::VARCHAROID].contains(&base));
        let is_precise = [pg_sys::FLOAT8OID, pg_sys::NUMERICOID].contains(&base);
        let (fits, wanted) = match holds {
            _ if field.attgenerated != 0 => (false, "an ordinary column, not a generated one"),
            Holds::Number => (
                is_precise
                    || [pg_sys::FLOAT4OID, pg_sys::INT2OID, pg_sys::INT4OID, pg_sys::INT8OID].contains(&base),
                "a number",
            ),
            Holds::Coordinate => (is_precise, "double precision or numeric"),
            Holds::Text => (is_text, "text"),
            Holds::Transformation => (is_transformation || is_text, "a transformation or text"),
            Holds::Record => {
                (is_transformation || is_text || base == pg_sys::JSONBOID, "text, jsonb or a transformation")
            }
            Holds::Anything => (true, ""),
        };
        if !fits {
            return Err(Error::parameter(format!(
                "column {}, which the argument {key} names, must be {wanted}",
                quoted(name)
            )));
        }
        let (type_oid, modifier, by_value, length) =
            (field.atttypid, field.atttypmod, field.attbyval, field.attlen);
        Ok(Column {
            index,
            name: name.to_owned(),
            type_oid,
            base,
            modifier,
            is_transformation,
            by_value,
            length,
            record: RefCell::default(),
        })
    }
}

impl Column {
    pub fn title(&self) -> String {
        quoted(&self.name)
    }

    pub fn number_datum(&self, value: f64) -> Datum {
        if self.type_oid == pg_sys::FLOAT8OID {
            result::float(value)
        } else {
            self.text_datum(&value.to_string())
        }
    }

    pub fn text_datum(&self, text: &str) -> Datum {
        result::parsed(&encoding::to_server(text), self.type_oid, self.modifier)
    }

    pub fn record_datum(&self, t: &Entry) -> Result<Datum> {
        if self.record.borrow().0 != t.serial {
            let json = || crate::transformation::format::to_json(t.value());
            let text = match &t.value().name {
                _ if self.is_transformation => encoding::json_to_server(&json()?).into_owned(),
                _ if self.base == pg_sys::JSONBOID => result::readable_json(&t.value().describe()),
                Some(name) => encoding::to_server(name).into_owned(),
                None => {
                    format!("unnamed {:016x}", Digest::of(json()?.as_bytes()).0[0].swap_bytes()).into_bytes()
                }
            };
            let datum = result::parsed(&text, self.type_oid, self.modifier);
            self.record.replace((t.serial, unsafe { varlena_bytes(datum) }.to_vec()));
        }
        Ok(result::varlena([&self.record.borrow().1]))
    }

    /// Equal bytes are equal values.
    pub fn bytes(&self, datum: Datum) -> Vec<u8> {
        match self.length {
            _ if self.by_value => datum.value().to_ne_bytes().to_vec(),
            -1 => unsafe { varlena_bytes(datum) }.to_vec(),
            length => {
                unsafe { std::slice::from_raw_parts(datum.cast_mut_ptr(), length.max(0) as usize) }.to_vec()
            }
        }
    }
}

/// A row taken apart.
pub struct Tuple {
    original: pg_sys::HeapTuple,
    descriptor: pg_sys::TupleDesc,
    values: Vec<Datum>,
    nulls: Vec<bool>,
}

impl Tuple {
    /// # Safety
    /// The tuple must be of this descriptor, and outlive the result.
    pub unsafe fn open(original: pg_sys::HeapTuple, descriptor: pg_sys::TupleDesc) -> Self {
        let count = unsafe { (*descriptor).natts } as usize;
        let (mut values, mut nulls) = (vec![Datum::from(0); count], vec![true; count]);
        unsafe { pg_sys::heap_deform_tuple(original, descriptor, values.as_mut_ptr(), nulls.as_mut_ptr()) };
        Self { original, descriptor, values, nulls }
    }

    pub fn close(mut self) -> Datum {
        unsafe {
            let tuple =
                pg_sys::heap_form_tuple(self.descriptor, self.values.as_mut_ptr(), self.nulls.as_mut_ptr());
            ((*tuple).t_self, (*tuple).t_tableOid) = ((*self.original).t_self, (*self.original).t_tableOid);
            (*(*tuple).t_data).t_ctid = (*(*self.original).t_data).t_ctid;
            tuple.into()
        }
    }

    pub fn get(&self, column: &Column) -> Option<Datum> {
        (!self.nulls[column.index]).then_some(self.values[column.index])
    }

    pub fn set(&mut self, column: &Column, value: Option<Datum>) {
        (self.values[column.index], self.nulls[column.index]) =
            (value.unwrap_or(Datum::from(0)), value.is_none());
    }

    pub fn number(&self, column: &Column) -> Option<f64> {
        let datum = self.get(column)?;
        Some(match column.base {
            pg_sys::FLOAT8OID => f64::from_bits(datum.value() as u64),
            pg_sys::FLOAT4OID => f64::from(f32::from_bits(datum.value() as u32)),
            pg_sys::NUMERICOID => unsafe {
                pgrx::direct_function_call(pg_sys::numeric_float8_no_overflow, &[Some(datum)])?
            },
            pg_sys::INT8OID => datum.value() as i64 as f64,
            pg_sys::INT4OID => f64::from(datum.value() as i32),
            _ => f64::from(datum.value() as i16),
        })
    }

    pub fn has_same(&self, other: &Self, column: &Column) -> bool {
        match (self.get(column), other.get(column)) {
            (Some(a), Some(b)) => a == b || column.bytes(a) == column.bytes(b),
            (a, b) => a.is_none() && b.is_none(),
        }
    }
}
