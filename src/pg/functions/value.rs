//! The type `transformation`: input, output, comparison and hashing.

use std::cmp::Ordering;

use crate::crs;
use crate::error::Result;
use crate::pg::boundary::{Built, CString, Message, Stored, encoding, sql_function};
use crate::transformation::{Transformation, format};

#[sql_function]
fn input(text: CString<'_>) -> Result<Built> {
    crs::parse_transformation(&encoding::from_server(&text.0)).map(Built)
}

#[sql_function]
fn output(t: Stored<'_>) -> Result<CString<'_>> {
    let json = String::from_utf8_lossy(t.json()?);
    // A grid's megabytes are ASCII, and are not copied again.
    Ok(CString(if json.is_ascii() {
        t.json()?.into()
    } else {
        encoding::json_to_server(&json).into_owned().into()
    }))
}

#[sql_function]
fn receive(message: Message<'_>) -> Result<Transformation> {
    crs::from_binary(message.0)
}

#[sql_function]
fn send(t: Stored<'_>) -> Result<Vec<u8>> {
    Ok([&[format::VERSION], t.json()?].concat())
}

/// The order of the digests: it means nothing, but lets values be sorted, grouped and indexed.
fn ordering(a: Stored<'_>, b: Stored<'_>) -> Result<Ordering> {
    Ok(a.digest()?.cmp(&b.digest()?))
}

#[sql_function]
fn compare(a: Stored<'_>, b: Stored<'_>) -> Result<i32> {
    ordering(a, b).map(|order| order as i32)
}

#[sql_function]
fn equal(a: Stored<'_>, b: Stored<'_>) -> Result<bool> {
    ordering(a, b).map(Ordering::is_eq)
}

#[sql_function]
fn unequal(a: Stored<'_>, b: Stored<'_>) -> Result<bool> {
    ordering(a, b).map(Ordering::is_ne)
}

#[sql_function]
fn less(a: Stored<'_>, b: Stored<'_>) -> Result<bool> {
    ordering(a, b).map(Ordering::is_lt)
}

#[sql_function]
fn less_or_equal(a: Stored<'_>, b: Stored<'_>) -> Result<bool> {
    ordering(a, b).map(Ordering::is_le)
}

#[sql_function]
fn greater(a: Stored<'_>, b: Stored<'_>) -> Result<bool> {
    ordering(a, b).map(Ordering::is_gt)
}

#[sql_function]
fn greater_or_equal(a: Stored<'_>, b: Stored<'_>) -> Result<bool> {
    ordering(a, b).map(Ordering::is_ge)
}

/// The server asks that this be the low half of the extended hash with a seed of 0.
#[sql_function]
fn hash(t: Stored<'_>) -> Result<i32> {
    hash_extended(t, 0).map(|hash| hash as i32)
}

#[sql_function]
fn hash_extended(t: Stored<'_>, seed: i64) -> Result<i64> {
    let spread_seed = seed.cast_unsigned().wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Ok((t.digest()?.0[0] ^ spread_seed).cast_signed())
}
