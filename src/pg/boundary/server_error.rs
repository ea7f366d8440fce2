//! The server's own errors, kept whole on their way through Rust.
//!
//! pgrx turns such an error into unwinding, but keeps only some of its fields, and reads those as UTF-8.
//! So each call lists a context callback, which the server runs on every report. It takes a full copy,
//! and that is thrown again once Rust has unwound.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

use pgrx::pg_sys::{self, ErrorContextCallback, ErrorData};

use super::heap;

// Called directly: pgrx's guard has no place inside a report, or around a throw.
unsafe extern "C-unwind" {
    fn geterrcode() -> c_int;
    fn CopyErrorData() -> *mut ErrorData;
    fn FreeErrorData(error: *mut ErrorData);
    fn ThrowErrorData(error: *mut ErrorData);
}

thread_local! {
    /// The latest error of this transaction, or null.
    static LATEST: Cell<*mut ErrorData> = const { Cell::new(std::ptr::null_mut()) };
}

unsafe extern "C-unwind" fn take_copy(_: *mut c_void) {
    // SAFETY: the server is in the middle of a report. The copy goes to a context that outlives the call.
    unsafe {
        LATEST.set(std::ptr::null_mut());
        let lacks_memory = geterrcode() == pg_sys::errcodes::PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY as c_int;
        if lacks_memory {
            // pgrx is about to copy the error too. If that fails it tries again, until the server panics.
            heap::give_up_spare();
        }
        if lacks_memory || pg_sys::CurTransactionContext.is_null() {
            return;
        }
        let outer = pg_sys::CurrentMemoryContext;
        pg_sys::CurrentMemoryContext = pg_sys::CurTransactionContext;
        let copy = CopyErrorData();
        if (*copy).elevel == pg_sys::PGERROR as c_int {
            LATEST.set(copy)
        } else {
            FreeErrorData(copy)
        }
        pg_sys::CurrentMemoryContext = outer;
    }
}

/// Runs `body` with the callback listed.
///
/// # Safety
/// `body` may neither unwind nor jump.
#[inline(always)]
pub unsafe fn keeping<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: the entry is taken off the list before its frame ends.
    unsafe {
        let previous = pg_sys::error_context_stack;
        let mut entry =
            ErrorContextCallback { previous, callback: Some(take_copy), arg: std::ptr::null_mut() };
        pg_sys::error_context_stack = &raw mut entry;
        let result = body();
        pg_sys::error_context_stack = previous;
        result
    }
}

/// The copy of the error that has just unwound, if one could be made.
pub fn latest() -> Option<*mut ErrorData> {
    Some(LATEST.replace(std::ptr::null_mut())).filter(|copy| !copy.is_null())
}

/// # Safety
/// `error` must be from `latest`. It jumps out of the caller, so nothing there may need dropping.
pub unsafe fn throw(error: *mut ErrorData) -> ! {
    // SAFETY: the caller is ready for the jump.
    unsafe { ThrowErrorData(error) };
    unreachable!("an error does not return")
}
