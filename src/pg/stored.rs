//! A transformation as a datum: a version byte, the SHA-256 of its JSON, and the JSON.
//!
//! The digest comes first, so that a row can be compared, or found in the cache, without reading
//! the megabytes of a grid.

use pgrx::pg_sys::{self, Datum};
use sha2::{Digest as _, Sha256};

use super::call::varlena_bytes;
use super::result::varlena;
use crate::error::{Error, Result};
use crate::transformation::{Transformation, format};

/// In words, because moving an array of bytes about stalls the processor on every row.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digest(pub [u64; 4]);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        Self::from_bytes(&Sha256::digest(bytes).into())
    }

    #[inline(always)]
    fn from_bytes(bytes: &[u8; 32]) -> Self {
        Self(std::array::from_fn(|word| u64::from_ne_bytes(bytes.as_chunks().0[word])))
    }

    pub fn to_vec(self) -> Vec<u8> {
        self.0.map(u64::to_ne_bytes).concat()
    }
}

const HEAD: usize = 1 + size_of::<Digest>();

pub fn datum(t: &Transformation) -> Result<Datum> {
    let json = format::to_json(t)?;
    Ok(varlena([&[format::VERSION], &Sha256::digest(&json), json.as_bytes()]))
}

#[inline(always)]
fn parts(bytes: &[u8]) -> Result<(&[u8; 32], &[u8])> {
    match bytes.split_first().and_then(|(version, rest)| Some((*version, rest.split_first_chunk()?))) {
        Some((format::VERSION, parts)) => Ok(parts),
        _ => Err(Error::parameter("a stored transformation is damaged, or from a later release of geodesy")),
    }
}

/// # Safety
/// `datum` must be a `transformation`.
#[inline(always)]
pub unsafe fn digest(datum: Datum) -> Result<Digest> {
    unsafe {
        let mut pointer = datum.cast_mut_ptr();
        if pgrx::varatt_is_1b_e(pointer) || pgrx::varatt_is_4b_c(pointer) {
            pointer = pg_sys::pg_detoast_datum_slice(pointer, 0, HEAD as i32);
        }
        let digest =
            parts(pgrx::varlena_to_byte_slice(pointer)).map(|(digest, _)| Digest::from_bytes(digest));
        // An index method calls the comparisons without resetting memory in between.
        if pointer != datum.cast_mut_ptr() {
            pg_sys::pfree(pointer.cast());
        }
        digest
    }
}

/// Whether a datum is plainly in memory and has this digest: the one test on the per-row path.
///
/// # Safety
/// `datum` must be a `transformation`.
#[inline(always)]
pub unsafe fn has_digest(datum: Datum, digest: &Digest) -> bool {
    unsafe {
        let pointer = datum.cast_mut_ptr();
        pgrx::varatt_is_4b_u(pointer)
            && pgrx::vardata_4b(pointer).add(1).cast::<[u64; 4]>().read_unaligned() == digest.0
    }
}

/// # Safety
/// As for `varlena_bytes`, and `datum` must be a `transformation`.
pub unsafe fn json<'a>(datum: Datum) -> Result<&'a [u8]> {
    parts(unsafe { varlena_bytes(datum) }).map(|(_, json)| json)
}

/// Where a datum lies in a TOAST table, if it does. That identifies it for as long as a query runs.
///
/// # Safety
/// `datum` must have variable length.
#[inline(always)]
pub unsafe fn toast_pointer(datum: Datum) -> Option<[u64; 2]> {
    unsafe {
        let pointer = datum.cast_mut_ptr();
        let is_on_disk = pgrx::varatt_is_1b_e(pointer)
            && u32::from(pgrx::vartag_1b_e(pointer)) == pg_sys::vartag_external::VARTAG_ONDISK;
        is_on_disk.then(|| pgrx::vardata_1b_e(pointer).cast::<[u64; 2]>().read_unaligned())
    }
}
