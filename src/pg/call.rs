//! One call of an SQL function: its arguments, and what is kept between the calls of one site.
//!
//! The accessors trust the function's SQL declaration for each argument's type, and that only a
//! superuser can declare a C function.

use std::any::Any;
use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::ffi::{CStr, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum, FunctionCallInfo};

use super::cache::{Entry, Recent};
use super::{encoding, report};
use crate::error::{Error, Kind, Result};

/// `None` is SQL's NULL.
pub type Answer = Result<Option<Datum>>;

/// Returns NULL from the function if the argument is NULL.
macro_rules! given {
    ($argument:expr) => {
        match $argument {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}
pub(super) use given;

pub struct Call {
    pub fcinfo: FunctionCallInfo,
}

/// Lives as long as the expression that holds the call: a query, or in PL/pgSQL a transaction.
#[derive(Default)]
pub struct Site {
    /// Of a coordinate result, without and with its third field.
    pub row_headers: [OnceCell<super::result::RowHeader>; 2],
    pub recent: Recent,
    state: RefCell<Option<Rc<dyn Any>>>,
}

/// # Safety
/// `fcinfo` must be the server's, for a function that was declared with the arguments that `body` reads.
#[inline(always)]
pub unsafe fn enter(fcinfo: FunctionCallInfo, body: impl Fn(&Call) -> Answer) -> Datum {
    let guarded = || {
        catch_unwind(AssertUnwindSafe(|| body(&Call { fcinfo })))
            .unwrap_or_else(|payload| Err(library_failure(payload)))
            .map_err(report::Raised::new)
    };
    // SAFETY: no Rust value that needs dropping is alive when an error leaves this frame.
    unsafe {
        match pg_sys::panic::pgrx_extern_c_guard(guarded) {
            Ok(datum) => {
                (*fcinfo).isnull = datum.is_none();
                datum.unwrap_or(Datum::from(0))
            }
            Err(error) => error.raise(),
        }
    }
}

/// A library that panics has met input that it cannot take. The server's own errors pass on.
#[cold]
fn library_failure(payload: Box<dyn Any + Send>) -> Error {
    let text =
        payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    match text {
        Some(cause) => Error::parameter(format!("geodesy could not process this input: {cause}"))
            .hint("Please report it."),
        None => resume_unwind(payload),
    }
}

/// The content of a variable-length datum, fetched and unpacked if need be.
///
/// # Safety
/// `datum` must be one, and outlive the slice; so must the current memory context.
pub unsafe fn varlena_bytes<'a>(datum: Datum) -> &'a [u8] {
    unsafe {
        let mut pointer = datum.cast_mut_ptr();
        if pgrx::varatt_is_1b_e(pointer) || pgrx::varatt_is_4b_c(pointer) {
            pointer = pg_sys::pg_detoast_datum_packed(pointer);
        }
        pgrx::varlena_to_byte_slice(pointer)
    }
}

/// # Safety
/// As for `varlena_bytes`, and it must be `jsonb`.
pub unsafe fn json_from(bytes: &[u8]) -> Result<serde_json::Value> {
    const MAX_OPTIONS: usize = 64 << 10;
    if bytes.len() > MAX_OPTIONS {
        return Err(Error::limit(format!("the options may have at most {MAX_OPTIONS} bytes")));
    }
    // The copy is aligned, which a packed datum is not.
    let text = unsafe {
        let container = super::result::allocated(bytes).cast();
        CStr::from_ptr(pg_sys::JsonbToCString(std::ptr::null_mut(), container, bytes.len() as i32))
    };
    serde_json::from_str(&encoding::from_server(text.to_bytes()))
        .map_err(|cause| Error::parameter(format!("cannot read the options: {cause}")))
}

impl Call {
    #[inline(always)]
    pub fn count(&self) -> usize {
        unsafe { (*self.fcinfo).nargs as usize }
    }

    /// `None` for NULL, and for an argument that this overload does not have.
    #[inline(always)]
    pub fn datum(&self, index: usize) -> Option<Datum> {
        let argument = unsafe { (*self.fcinfo).args.as_slice(self.count()) }.get(index)?;
        (!argument.isnull).then_some(argument.value)
    }

    #[inline(always)]
    pub fn float(&self, index: usize) -> Option<f64> {
        const { assert!(size_of::<Datum>() == 8, "geodesy needs a 64-bit server") };
        self.datum(index).map(|datum| f64::from_bits(datum.value() as u64))
    }

    #[inline(always)]
    pub fn floats<const N: usize>(&self, first: usize) -> Option<[f64; N]> {
        let mut values = [0.0; N];
        for (offset, value) in values.iter_mut().enumerate() {
            *value = self.float(first + offset)?;
        }
        Some(values)
    }

    #[inline(always)]
    pub fn integer(&self, index: usize) -> Option<i32> {
        self.datum(index).map(|datum| datum.value() as i32)
    }

    #[inline(always)]
    pub fn boolean(&self, index: usize) -> Option<bool> {
        self.datum(index).map(|datum| datum.value() as u8 != 0)
    }

    /// A `point` has two numbers and a `box` four.
    pub fn geometric<const N: usize>(&self, index: usize) -> Option<[f64; N]> {
        self.datum(index).map(|datum| unsafe { datum.cast_mut_ptr::<[f64; N]>().read_unaligned() })
    }

    pub fn bytes(&self, index: usize) -> Option<&[u8]> {
        self.datum(index).map(|datum| unsafe { varlena_bytes(datum) })
    }

    pub fn text(&self, index: usize) -> Option<Cow<'_, str>> {
        self.bytes(index).map(encoding::from_server)
    }

    pub fn json(&self, index: usize) -> Result<Option<serde_json::Value>> {
        self.bytes(index).map(|bytes| unsafe { json_from(bytes) }).transpose()
    }

    pub fn float_array(&self, index: usize, most: usize) -> Result<Option<Vec<Option<f64>>>> {
        let datum = given!(self.datum(index));
        let (mut values, mut nulls, mut count) = (std::ptr::null_mut(), std::ptr::null_mut(), 0);
        unsafe {
            let array = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::ArrayType>();
            if (*array).ndim > 1 {
                return Err(Error::parameter("an array has more than one dimension"));
            }
            if (*array).ndim == 1 && *array.add(1).cast::<i32>() as usize > most {
                return Err(Error::limit(format!("an array may have at most {most} elements")));
            }
            pg_sys::deconstruct_array(
                array,
                pg_sys::FLOAT8OID,
                8,
                true,
                b'd' as _,
                &mut values,
                &mut nulls,
                &mut count,
            );
            let element =
                |i: usize| (!*nulls.add(i)).then(|| f64::from_bits((*values.add(i)).value() as u64));
            Ok(Some((0..count as usize).map(element).collect()))
        }
    }

    #[inline(always)]
    pub fn transformation(&self, index: usize) -> Result<Option<Rc<Entry>>> {
        unsafe { self.site().recent.entry(given!(self.datum(index))) }.map(Some)
    }

    /// Every converting function ends with `null_on_error`.
    #[inline(always)]
    pub fn null_on_error(&self) -> bool {
        self.boolean(self.count() - 1) == Some(true)
    }

    /// Turns an error of this kind into NULL, if the caller asked for that.
    pub fn forgiving<T>(&self, kind: Kind, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind == kind && self.null_on_error() => Ok(None),
            result => result.map(Some),
        }
    }

    #[inline(always)]
    pub fn site(&self) -> &Site {
        unsafe {
            let flinfo = (*self.fcinfo).flinfo;
            if (*flinfo).fn_extra.is_null() {
                attach_site(flinfo);
            }
            &*(*flinfo).fn_extra.cast()
        }
    }

    /// A function's own state at this site, made at its first call.
    pub fn state<T: Any>(&self, make: impl FnOnce() -> Result<T>) -> Result<Rc<T>> {
        let known = self.site().state.borrow().clone();
        if let Some(state) = known.and_then(|state| state.downcast().ok()) {
            return Ok(state);
        }
        let state = Rc::new(make()?);
        self.site().state.replace(Some(state.clone()));
        Ok(state)
    }
}

#[cold]
unsafe fn attach_site(flinfo: *mut pg_sys::FmgrInfo) {
    unsafe extern "C-unwind" fn release(site: *mut c_void) {
        drop(unsafe { Box::from_raw(site.cast::<Site>()) });
    }
    unsafe {
        let callback =
            pg_sys::MemoryContextAllocZero((*flinfo).fn_mcxt, size_of::<pg_sys::MemoryContextCallback>())
                .cast::<pg_sys::MemoryContextCallback>();
        (*flinfo).fn_extra = Box::into_raw(Box::<Site>::default()).cast();
        (*callback).func = Some(release);
        (*callback).arg = (*flinfo).fn_extra;
        pg_sys::MemoryContextRegisterResetCallback((*flinfo).fn_mcxt, callback);
    }
}
