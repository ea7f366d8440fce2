//! Rust values as datums, rows and tables.

use std::ffi::{c_char, c_int, c_void};

use pgrx::pg_sys::{self, Datum, Oid};

use super::call::{Answer, Call};
use super::encoding;
use crate::error::{Error, Result};

unsafe extern "C" {
    /// With `MCXT_ALLOC_NO_OOM` and a small size this cannot fail by a jump, so it needs no guard.
    fn palloc_extended(size: usize, flags: c_int) -> *mut c_void;
}

/// Uninitialised, in the current memory context.
#[inline(always)]
pub fn allocate(size: usize) -> *mut u8 {
    unsafe {
        let quick = if size <= 1 << 20 {
            palloc_extended(size, pg_sys::MCXT_ALLOC_NO_OOM as c_int)
        } else {
            std::ptr::null_mut()
        };
        if quick.is_null() { pg_sys::palloc(size) } else { quick }.cast()
    }
}

/// The parts one after another, in the current memory context.
#[inline(always)]
fn joined(parts: &[&[u8]]) -> *mut u8 {
    let start = allocate(parts.iter().map(|part| part.len()).sum());
    parts.iter().fold(start, |end, part| unsafe {
        end.copy_from_nonoverlapping(part.as_ptr(), part.len());
        end.add(part.len())
    });
    start
}

pub fn allocated(bytes: &[u8]) -> *mut u8 {
    joined(&[bytes])
}

pub fn c_string(bytes: &[u8]) -> *mut c_char {
    joined(&[bytes, &[0]]).cast()
}

/// A variable-length datum of these parts.
#[inline(always)]
pub fn varlena<const N: usize>(parts: [&[u8]; N]) -> Datum {
    let mut all: [&[u8]; 8] = [&[]; 8];
    all[0] = &[0; 4];
    all[1..=N].copy_from_slice(&parts);
    let pointer = joined(&all[..=N]);
    unsafe { pgrx::set_varsize_4b(pointer.cast(), all.iter().map(|part| part.len()).sum::<usize>() as i32) };
    pointer.into()
}

#[inline(always)]
pub fn float(value: f64) -> Datum {
    value.to_bits().into()
}

pub fn text(value: &str) -> Datum {
    varlena([&encoding::to_server(value)])
}

/// A `point` from two numbers, or a `box` from four, its upper corner first.
#[inline(always)]
pub fn geometric<const N: usize>(numbers: [f64; N]) -> Datum {
    let pointer = allocate(size_of_val(&numbers));
    unsafe { pointer.cast::<[f64; N]>().write(numbers) };
    pointer.into()
}

/// Any type's value, through its input function, so that its modifier and domain are checked.
pub fn parsed(text: &[u8], type_oid: Oid, modifier: i32) -> Datum {
    let (mut input, mut parameter) = (pg_sys::InvalidOid, pg_sys::InvalidOid);
    unsafe {
        pg_sys::getTypeInputInfo(type_oid, &mut input, &mut parameter);
        pg_sys::OidInputFunctionCall(input, c_string(text), parameter, modifier)
    }
}

/// JSON text in the database's encoding, for `jsonb`, which cannot hold other characters at all.
pub fn readable_json(value: &serde_json::Value) -> Vec<u8> {
    encoding::to_server_with(&value.to_string(), |_| "?".to_owned()).into_owned()
}

/// A tuple's header with up to eight null bits, as the server lays it out.
const HEADER: usize = 24;
pub type RowHeader = [u8; HEADER];

impl Call {
    fn descriptor(&self, fields: usize) -> Result<pg_sys::TupleDesc> {
        let mut descriptor = std::ptr::null_mut();
        unsafe {
            pg_sys::get_call_result_type(self.fcinfo, std::ptr::null_mut(), &mut descriptor);
            if descriptor.is_null() || (*descriptor).natts as usize != fields {
                return Err(out_of_step());
            }
            Ok(pg_sys::BlessTupleDesc(descriptor))
        }
    }

    /// Any row.
    pub fn row<const N: usize>(&self, fields: [Option<Datum>; N]) -> Answer {
        let (mut values, mut nulls) = split(fields);
        unsafe {
            let tuple = pg_sys::heap_form_tuple(self.descriptor(N)?, values.as_mut_ptr(), nulls.as_mut_ptr());
            Ok(Some((*tuple).t_data.into()))
        }
    }

    /// One of the coordinate types: three doubles, and for UTM a zone and a hemisphere. The server
    /// forms one such row for each call site. Later rows copy its header, at a fraction of the cost.
    #[inline(always)]
    pub fn coordinates(
        &self,
        [first, second]: [f64; 2],
        third: Option<f64>,
        utm: Option<(i32, bool)>,
    ) -> Answer {
        let known = &self.site().row_headers[usize::from(third.is_some())];
        let header = match known.get() {
            Some(header) => header,
            None => {
                let header = self.row_header(third.is_some(), utm.is_some())?;
                known.get_or_init(|| header)
            }
        };
        // SAFETY: the block is aligned for doubles, and as long as the longest of these rows.
        unsafe {
            let start = allocate(HEADER + 32);
            start.cast::<RowHeader>().write(*header);
            start.add(HEADER).cast::<[f64; 3]>().write([first, second, third.unwrap_or(0.0)]);
            if let Some((zone, south)) = utm {
                let after_doubles = start.add(HEADER + if third.is_some() { 24 } else { 16 });
                after_doubles.cast::<i32>().write(zone);
                after_doubles.add(4).write(u8::from(south));
            }
            Ok(Some(start.into()))
        }
    }

    #[cold]
    fn row_header(&self, has_third: bool, is_utm: bool) -> Result<RowHeader> {
        const TYPES: [Oid; 5] =
            [pg_sys::FLOAT8OID, pg_sys::FLOAT8OID, pg_sys::FLOAT8OID, pg_sys::INT4OID, pg_sys::BOOLOID];
        let descriptor = self.descriptor(if is_utm { 5 } else { 3 })?;
        let (mut values, mut nulls) = ([Datum::from(0); 5], [false, false, !has_third, false, false]);
        unsafe {
            let fields = pgrx::PgTupleDesc::from_pg_unchecked(descriptor);
            if !fields.iter().zip(TYPES).all(|(field, type_oid)| field.atttypid == type_oid) {
                return Err(out_of_step());
            }
            let row = (*pg_sys::heap_form_tuple(descriptor, values.as_mut_ptr(), nulls.as_mut_ptr())).t_data;
            if usize::from((*row).t_hoff) == HEADER {
                Ok(row.cast::<RowHeader>().read())
            } else {
                Err(out_of_step())
            }
        }
    }

    /// Starts the result of a set-returning function. It spills to disk beyond `work_mem`.
    pub fn table(&self) -> Table {
        unsafe {
            pg_sys::InitMaterializedSRF(self.fcinfo, 0);
            let info = (*self.fcinfo).resultinfo.cast::<pg_sys::ReturnSetInfo>();
            // Freed with its parent, when the call is over.
            let scratch = pg_sys::AllocSetContextCreateInternal(
                pg_sys::CurrentMemoryContext,
                c"geodesy row".as_ptr(),
                0,
                8 << 10,
                8 << 20,
            );
            Table { store: (*info).setResult, descriptor: (*info).setDesc, scratch }
        }
    }
}

fn out_of_step() -> Error {
    Error::parameter("a result type does not match this build of geodesy")
        .hint("Run ALTER EXTENSION geodesy UPDATE.")
}

fn split<const N: usize>(fields: [Option<Datum>; N]) -> ([Datum; N], [bool; N]) {
    (fields.map(|field| field.unwrap_or(Datum::from(0))), fields.map(|field| field.is_none()))
}

pub struct Table {
    store: *mut pg_sys::Tuplestorestate,
    descriptor: pg_sys::TupleDesc,
    scratch: pg_sys::MemoryContext,
}

impl Table {
    /// What `make` allocates is freed once the row is stored.
    pub fn push<const N: usize>(&mut self, make: impl FnOnce() -> Result<[Option<Datum>; N]>) -> Result<()> {
        unsafe {
            if (*self.descriptor).natts as usize != N {
                return Err(out_of_step());
            }
            let outer = pg_sys::MemoryContextSwitchTo(self.scratch);
            let fields = make();
            pg_sys::MemoryContextSwitchTo(outer);
            let (mut values, mut nulls) = split(fields?);
            pg_sys::tuplestore_putvalues(
                self.store,
                self.descriptor,
                values.as_mut_ptr(),
                nulls.as_mut_ptr(),
            );
            pg_sys::MemoryContextReset(self.scratch);
        }
        Ok(())
    }
}
