//! The state of an aggregate: rows of numbers, and the arguments that all rows share.
//!
//! It lives wholly in the server's memory, which counts it against `work_mem` and frees it.

use pgrx::pg_sys::{self, Datum};

use super::call::Call;
use super::result;
use crate::error::{Error, Result};

/// A growing list in the memory context that was current, or given, when it first grew.
#[derive(Clone, Copy)]
pub struct List<T> {
    start: *mut T,
    length: usize,
    capacity: usize,
}

impl<T: Copy> List<T> {
    const EMPTY: Self = Self { start: std::ptr::dangling_mut(), length: 0, capacity: 0 };

    pub fn items(&mut self) -> &mut [T] {
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }

    #[inline(always)]
    fn extend(&mut self, context: pg_sys::MemoryContext, items: *const T, count: usize) {
        if self.length + count > self.capacity {
            self.grow(context, self.length + count);
        }
        // Copied as bytes, because a serialised state need not be aligned.
        unsafe {
            self.start
                .add(self.length)
                .cast::<u8>()
                .copy_from_nonoverlapping(items.cast(), count * size_of::<T>())
        };
        self.length += count;
    }

    #[cold]
    fn grow(&mut self, context: pg_sys::MemoryContext, needed: usize) {
        let capacity = needed.max(self.capacity + self.capacity / 2).max(64);
        self.start = match self.capacity {
            0 => unsafe { pg_sys::MemoryContextAllocHuge(context, capacity * size_of::<T>()) },
            _ => unsafe { pg_sys::repalloc_huge(self.start.cast(), capacity * size_of::<T>()) },
        }
        .cast();
        self.capacity = capacity;
    }
}

pub const SHARED: usize = 3;

pub struct State {
    context: pg_sys::MemoryContext,
    pub numbers: List<f64>,
    pub rows: usize,
    /// A NULL argument is empty.
    pub shared: [List<u8>; SHARED],
    pub labels: List<u8>,
}

impl State {
    fn new<'a>(context: pg_sys::MemoryContext, shared: [&[u8]; SHARED]) -> &'a mut Self {
        let mut state = Self {
            context,
            numbers: List::EMPTY,
            rows: 0,
            shared: [List::EMPTY; SHARED],
            labels: List::EMPTY,
        };
        state
            .shared
            .iter_mut()
            .zip(shared)
            .for_each(|(own, given)| own.extend(context, given.as_ptr(), given.len()));
        unsafe {
            let place = pg_sys::MemoryContextAlloc(context, size_of::<Self>()).cast::<Self>();
            place.write(state);
            &mut *place
        }
    }

    pub fn of(call: &Call, index: usize) -> Option<&'static mut Self> {
        call.datum(index).map(|datum| unsafe { &mut *datum.cast_mut_ptr() })
    }

    /// The state in the first argument, made if there is none. `names` says what is shared.
    #[inline(always)]
    pub fn continued(call: &Call, shared: [&[u8]; SHARED], names: &str) -> Result<&'static mut Self> {
        let Some(state) = Self::of(call, 0) else {
            let mut context = std::ptr::null_mut();
            if unsafe { pg_sys::AggCheckCallContext(call.fcinfo, &mut context) } == 0 {
                return Err(Error::parameter("this function is only for use by its aggregate"));
            }
            return Ok(Self::new(context, shared));
        };
        if !state
            .shared
            .iter_mut()
            .zip(shared)
            .all(|(own, given)| (own.length == 0 && given.is_empty()) || own.items() == given)
        {
            return Err(Error::parameter(format!("{names} must be the same in every row"))
                .hint("Use GROUP BY to keep the kinds apart."));
        }
        Ok(state)
    }

    pub fn datum(&mut self) -> Datum {
        std::ptr::from_mut(self).into()
    }

    #[inline(always)]
    fn count(&mut self, rows: usize, most: usize) -> Result<()> {
        if self.rows + rows > most {
            return Err(Error::limit(format!("this aggregate takes at most {most} points"))
                .hint("Thin the points out, or split the area."));
        }
        self.rows += rows;
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, row: &[f64], most: usize) -> Result<()> {
        self.count(1, most)?;
        self.numbers.extend(self.context, row.as_ptr(), row.len());
        Ok(())
    }

    pub fn push_label(&mut self, label: &str) {
        for part in [label.as_bytes(), &[0]] {
            self.labels.extend(self.context, part.as_ptr(), part.len());
        }
    }

    pub fn absorb(&mut self, other: &Self, most: usize) -> Result<()> {
        self.count(other.rows, most)?;
        self.numbers.extend(self.context, other.numbers.start, other.numbers.length);
        Ok(())
    }

    /// For a parallel worker to hand over, so the layout is never stored.
    pub fn serialised(&mut self) -> Datum {
        let counts = [self.rows, self.shared[0].length, self.shared[1].length, self.shared[2].length]
            .map(usize::to_ne_bytes);
        let numbers = unsafe {
            std::slice::from_raw_parts(self.numbers.start.cast(), self.numbers.length * size_of::<f64>())
        };
        let [first, second, third] = self.shared.each_mut().map(|list| &*list.items());
        result::varlena([counts.as_flattened(), first, second, third, numbers])
    }

    /// Borrows the numbers where they lie, perhaps unaligned: the result is only to be absorbed.
    pub fn deserialised(mut bytes: &[u8]) -> Option<&'static mut Self> {
        let counts = bytes.split_off(..32)?.as_chunks().0;
        let mut part = |index: usize| bytes.split_off(..usize::from_ne_bytes(counts[index]));
        let state = Self::new(unsafe { pg_sys::CurrentMemoryContext }, [part(1)?, part(2)?, part(3)?]);
        state.rows = usize::from_ne_bytes(counts[0]);
        state.numbers = List {
            start: bytes.as_ptr().cast_mut().cast(),
            length: bytes.len() / size_of::<f64>(),
            capacity: 0,
        };
        Some(state)
    }
}
