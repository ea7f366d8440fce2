//! The columns of a table or of a query's result, found by name.

use std::marker::PhantomData;

use pgrx::pg_sys::{self, Oid};

use crate::error::{Error, Result, quoted};
use crate::pg::boundary::encoding;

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

/// A column's type under any domains, as far as the trigger tells them apart.
#[derive(Clone, Copy, PartialEq)]
pub enum BaseType {
    SmallInt,
    Integer,
    BigInt,
    Real,
    Double,
    Numeric,
    Text,
    Jsonb,
    Transformation,
    Other,
}

impl BaseType {
    fn of(type_oid: Oid, transformation_type: Oid) -> Self {
        // SAFETY: it only reads the catalog.
        match unsafe { pg_sys::getBaseType(type_oid) } {
            pg_sys::INT2OID => Self::SmallInt,
            pg_sys::INT4OID => Self::Integer,
            pg_sys::INT8OID => Self::BigInt,
            pg_sys::FLOAT4OID => Self::Real,
            pg_sys::FLOAT8OID => Self::Double,
            pg_sys::NUMERICOID => Self::Numeric,
            pg_sys::TEXTOID | pg_sys::VARCHAROID => Self::Text,
            pg_sys::JSONBOID => Self::Jsonb,
            base if base == transformation_type => Self::Transformation,
            _ => Self::Other,
        }
    }
}

impl Holds {
    /// The types that will do, and the same in words. `None` if any will.
    fn types(self) -> Option<(&'static [BaseType], &'static str)> {
        use BaseType::{BigInt, Double, Integer, Jsonb, Numeric, Real, SmallInt, Text, Transformation};
        match self {
            Self::Number => Some((&[SmallInt, Integer, BigInt, Real, Double, Numeric], "a number")),
            Self::Coordinate => Some((&[Double, Numeric], "double precision or numeric")),
            Self::Text => Some((&[Text], "text")),
            Self::Transformation => Some((&[Transformation, Text], "a transformation or text")),
            Self::Record => Some((&[Transformation, Text, Jsonb], "text, jsonb or a transformation")),
            Self::Anything => None,
        }
    }
}

/// A column's type, as the catalog has it. Only `Columns::find` can make one.
#[derive(Clone, Copy)]
pub struct ColumnType {
    oid: Oid,
    base: BaseType,
    modifier: i32,
    /// In bytes if it is fixed, and `None` for a type that is passed by value.
    length_by_reference: Option<i16>,
}

impl ColumnType {
    pub fn oid(self) -> Oid {
        self.oid
    }

    pub fn base(self) -> BaseType {
        self.base
    }

    pub fn modifier(self) -> i32 {
        self.modifier
    }

    /// `None` for a type that is passed by value, and -1 for one of variable length.
    pub fn length_by_reference(self) -> Option<i16> {
        self.length_by_reference
    }
}

pub struct Column {
    /// From 0.
    pub index: usize,
    pub name: String,
    pub column_type: ColumnType,
}

impl Column {
    pub fn title(&self) -> String {
        quoted(&self.name)
    }
}

#[derive(Clone, Copy)]
pub struct Columns<'a>(pg_sys::TupleDesc, PhantomData<&'a ()>);

impl Columns<'_> {
    /// # Safety
    /// `descriptor` must be the server's, and outlive the result.
    pub unsafe fn new(descriptor: pg_sys::TupleDesc) -> Self {
        Self(descriptor, PhantomData)
    }

    pub fn descriptor(self) -> pg_sys::TupleDesc {
        self.0
    }

    fn attributes(&self) -> pgrx::PgTupleDesc<'_> {
        // SAFETY: the descriptor is alive, and is only looked at.
        unsafe { pgrx::PgTupleDesc::from_pg_unchecked(self.0) }
    }

    pub fn count(self) -> usize {
        self.attributes().len()
    }

    /// Whether the column is still in its place here, with its type.
    pub fn has(self, column: &Column) -> bool {
        self.attributes().get(column.index).is_some_and(|field| field.atttypid == column.column_type.oid)
    }

    /// The column `name`, which the trigger's argument `key` gave.
    pub fn find(self, key: &str, name: &str, holds: Holds, transformation_type: Oid) -> Result<Column> {
        let attributes = self.attributes();
        let is_named = |field: &pg_sys::FormData_pg_attribute| {
            // SAFETY: a name ends in zero.
            !field.attisdropped
                && unsafe { encoding::from_server_c_string(field.attname.data.as_ptr()) } == name
        };
        let Some((index, field)) = attributes.iter().enumerate().find(|(_, field)| is_named(field)) else {
            let message = format!("the table has no column {}, which the argument {key} names", quoted(name));
            return Err(Error::parameter(message).hint(
                "Write the name exactly, without quotes. After renaming a column, make the trigger again.",
            ));
        };
        let base = BaseType::of(field.atttypid, transformation_type);
        let wanted = match holds.types() {
            _ if field.attgenerated != 0 => Some("an ordinary column, not a generated one"),
            Some((types, in_words)) if !types.contains(&base) => Some(in_words),
            Some(_) | None => None,
        };
        if let Some(wanted) = wanted {
            return Err(Error::parameter(format!(
                "column {}, which the argument {key} names, must be {wanted}",
                quoted(name)
            )));
        }
        let length_by_reference = (!field.attbyval).then_some(field.attlen);
        let column_type =
            ColumnType { oid: field.atttypid, base, modifier: field.atttypmod, length_by_reference };
        Ok(Column { index, name: name.to_owned(), column_type })
    }
}
