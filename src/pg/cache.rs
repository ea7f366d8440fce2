//! Compiled transformations, kept by their digest for the life of the backend, within a budget.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;

use pgrx::pg_sys::Datum;

use super::stored::{self, Digest};
use crate::error::Result;
use crate::named::Prepared;
use crate::transformation::{Transformation, format};

/// About 10 kB each, grids aside.
pub const MOST_ENTRIES: usize = 4096;
pub const MOST_BYTES: usize = 256 << 20;

pub struct Entry {
    pub digest: Digest,
    /// Never 0, and never given to another entry.
    pub serial: u64,
    prepared: Prepared,
    last_used: Cell<u64>,
}

impl std::ops::Deref for Entry {
    type Target = Prepared;

    fn deref(&self) -> &Prepared {
        &self.prepared
    }
}

/// For keys that are short and already well mixed.
#[derive(Default)]
struct Fold(u64);

impl Hasher for Fold {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        for word in bytes.as_chunks().0 {
            self.0 = (self.0 ^ u64::from_ne_bytes(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

type Map<K, V> = HashMap<K, V, BuildHasherDefault<Fold>>;

#[derive(Default)]
struct Cache {
    entries: Map<Digest, Rc<Entry>>,
    bytes: usize,
    clock: u64,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

impl Cache {
    #[inline(always)]
    fn get(&mut self, digest: &Digest) -> Option<Rc<Entry>> {
        self.clock += 1;
        self.entries.get(digest).inspect(|entry| entry.last_used.set(self.clock)).cloned()
    }

    fn insert(&mut self, digest: Digest, prepared: Prepared) -> Rc<Entry> {
        let bytes = prepared.compiled.bytes();
        // Dropping the older half at a time keeps the cost of an insert constant.
        while !self.entries.is_empty()
            && (self.entries.len() >= MOST_ENTRIES || self.bytes + bytes > MOST_BYTES)
        {
            let mut uses: Vec<_> = self.entries.values().map(|entry| entry.last_used.get()).collect();
            let middle = *uses.select_nth_unstable((self.entries.len() - 1) / 2).1;
            self.entries.retain(|_, entry| entry.last_used.get() > middle);
            self.bytes = self.entries.values().map(|entry| entry.compiled.bytes()).sum();
        }
        self.clock += 1;
        self.bytes += bytes;
        let entry = Rc::new(Entry { digest, serial: self.clock, prepared, last_used: Cell::new(self.clock) });
        self.entries.insert(digest, Rc::clone(&entry));
        entry
    }
}

/// `digest` is that of the value, or of a recipe that always makes the same value.
#[inline]
pub fn get_or_make(digest: Digest, make: impl FnOnce() -> Result<Transformation>) -> Result<Rc<Entry>> {
    if let Some(entry) = CACHE.with_borrow_mut(|cache| cache.get(&digest)) {
        return Ok(entry);
    }
    let prepared = Prepared::new(make()?)?;
    Ok(CACHE.with_borrow_mut(|cache| cache.insert(digest, prepared)))
}

/// What one call site has seen lately.
#[derive(Default)]
pub struct Recent {
    last: RefCell<Option<Rc<Entry>>>,
    toasted: RefCell<Map<[u64; 2], Digest>>,
}

impl Recent {
    /// # Safety
    /// `datum` must be a `transformation`.
    #[inline(always)]
    pub unsafe fn digest(&self, datum: Datum) -> Result<Digest> {
        match unsafe { stored::toast_pointer(datum) } {
            Some(pointer) => unsafe { self.toasted_digest(datum, pointer) },
            None => unsafe { stored::digest(datum) },
        }
    }

    unsafe fn toasted_digest(&self, datum: Datum, pointer: [u64; 2]) -> Result<Digest> {
        if let Some(digest) = self.toasted.borrow().get(&pointer) {
            return Ok(*digest);
        }
        let digest = unsafe { stored::digest(datum)? };
        let mut toasted = self.toasted.borrow_mut();
        if toasted.len() >= MOST_ENTRIES {
            toasted.clear();
        }
        toasted.insert(pointer, digest);
        Ok(digest)
    }

    /// # Safety
    /// `datum` must be a `transformation`.
    #[inline(always)]
    pub unsafe fn entry(&self, datum: Datum) -> Result<Rc<Entry>> {
        match &*self.last.borrow() {
            Some(entry) if unsafe { stored::has_digest(datum, &entry.digest) } => {
                return Ok(Rc::clone(entry));
            }
            _ => {}
        }
        unsafe { self.other_entry(datum) }
    }

    #[inline(never)]
    unsafe fn other_entry(&self, datum: Datum) -> Result<Rc<Entry>> {
        let digest = unsafe { self.digest(datum)? };
        if let Some(entry) = self.last.borrow().as_ref().filter(|entry| entry.digest == digest) {
            return Ok(Rc::clone(entry));
        }
        let entry = get_or_make(digest, || format::from_json(unsafe { stored::json(datum)? }))?;
        self.last.replace(Some(Rc::clone(&entry)));
        Ok(entry)
    }
}
