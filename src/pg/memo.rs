//! Remembers what a call site has built, so that `transform(inverse(m.shift), ...)` and its like
//! build each transformation once a query, and not once a row.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::CStr;
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum};

use super::cache::{MOST_BYTES, MOST_ENTRIES};
use super::call::{Answer, Call, given, varlena_bytes};
use super::result;
use super::stored::{self, Digest};
use crate::crs::{Crs, Surface};
use crate::error::Result;
use crate::transformation::Transformation;

#[derive(Clone, Copy, PartialEq)]
pub enum Argument {
    Number,
    Point,
    Box,
    /// `text` or `bytea`.
    Bytes,
    CString,
    Transformation,
}

#[derive(Default)]
struct Memo {
    /// In the site's memory context. They are never evicted, as a caller may still hold one.
    built: RefCell<HashMap<Vec<u8>, Datum>>,
    bytes: Cell<usize>,
}

/// A longer value goes into the key by its digest, and a larger result is lent and not copied.
const SMALL: usize = 8 << 10;

impl Call {
    fn key(&self, arguments: &[Argument]) -> Result<Vec<u8>> {
        let mut key = Vec::with_capacity(128);
        let mut add = |tag: u8, bytes: &[u8]| {
            key.push(tag);
            key.extend((bytes.len() as u32).to_ne_bytes());
            if bytes.len() > SMALL {
                key.extend(Digest::of(bytes).to_vec())
            } else {
                key.extend_from_slice(bytes)
            }
        };
        for (index, argument) in arguments.iter().enumerate() {
            let Some(datum) = self.datum(index) else {
                add(0, &[]);
                continue;
            };
            // SAFETY: `arguments` repeats the function's declaration.
            unsafe {
                match argument {
                    Argument::Number => add(1, &datum.value().to_ne_bytes()),
                    Argument::Point => add(1, &*datum.cast_mut_ptr::<[u8; 16]>()),
                    Argument::Box => add(1, &*datum.cast_mut_ptr::<[u8; 32]>()),
                    Argument::CString => add(1, CStr::from_ptr(datum.cast_mut_ptr()).to_bytes()),
                    Argument::Transformation => add(1, &self.site().recent.digest(datum)?.to_vec()),
                    Argument::Bytes => match stored::toast_pointer(datum) {
                        Some(pointer) => add(2, pointer.map(u64::to_ne_bytes).as_flattened()),
                        None => add(1, varlena_bytes(datum)),
                    },
                }
            }
        }
        Ok(key)
    }

    pub fn built_once(
        &self,
        arguments: &[Argument],
        build: impl FnOnce() -> Result<Option<Transformation>>,
    ) -> Answer {
        let (memo, key) = (self.state(|| Ok(Memo::default()))?, self.key(arguments)?);
        // The caller of a type's input function owns the result, and may free it.
        let may_lend = arguments != [Argument::CString];
        let size = |datum: Datum| unsafe { pgrx::varsize_4b(datum.cast_mut_ptr()) };
        if let Some(&known) = memo.built.borrow().get(&key) {
            return Ok(Some(if size(known) > SMALL && may_lend {
                known
            } else {
                result::varlena([unsafe { varlena_bytes(known) }])
            }));
        }
        let datum = stored::datum(&given!(build()?))?;
        let bytes = memo.bytes.get() + key.len() + size(datum);
        if memo.built.borrow().len() < MOST_ENTRIES
            && bytes <= MOST_BYTES
            && (may_lend || size(datum) <= SMALL)
        {
            let copy = unsafe { pg_sys::MemoryContextAlloc((*(*self.fcinfo).flinfo).fn_mcxt, size(datum)) };
            unsafe { copy.copy_from_nonoverlapping(datum.cast_mut_ptr(), size(datum)) };
            memo.built.borrow_mut().insert(key, copy.into());
            memo.bytes.set(bytes);
        }
        Ok(Some(datum))
    }

    /// The CRS that a text argument names.
    pub fn surface(&self, index: usize) -> Result<Option<Rc<Surface>>> {
        type Surfaces = RefCell<HashMap<String, Rc<Surface>>>;
        let (text, known) = (given!(self.text(index)), self.state(|| Ok(Surfaces::default()))?);
        if let Some(surface) = known.borrow().get(&*text) {
            return Ok(Some(Rc::clone(surface)));
        }
        let (surface, mut known) = (Rc::new(Surface::new(&Crs::parse(&text)?)?), known.borrow_mut());
        if known.len() >= 256 {
            known.clear();
        }
        known.insert(text.into_owned(), Rc::clone(&surface));
        Ok(Some(surface))
    }
}
