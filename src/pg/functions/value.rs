//! The type `transformation`: input, output, comparison and hashing.

use std::cmp::Ordering;
use std::ffi::CStr;

use pgrx::pg_sys::{self, Datum};

use crate::crs::parse_transformation;
use crate::error::Result;
use crate::pg::call::{Answer, Call, given};
use crate::pg::memo::Argument;
use crate::pg::{encoding, export, result, stored};
use crate::transformation::format;

export!(
    input,
    output,
    receive,
    send,
    compare,
    equal,
    unequal,
    less,
    less_or_equal,
    greater,
    greater_or_equal,
    hash,
    hash_extended
);

fn input(call: &Call) -> Answer {
    let text = unsafe { CStr::from_ptr(given!(call.datum(0)).cast_mut_ptr()) };
    call.built_once(&[Argument::CString], || {
        parse_transformation(&encoding::from_server(text.to_bytes())).map(Some)
    })
}

fn output(call: &Call) -> Answer {
    let json = String::from_utf8_lossy(unsafe { stored::json(given!(call.datum(0)))? });
    Ok(Some(result::c_string(&encoding::json_to_server(&json)).into()))
}

fn receive(call: &Call) -> Answer {
    let message = given!(call.datum(0)).cast_mut_ptr::<pg_sys::StringInfoData>();
    let bytes = unsafe {
        let length = (*message).len - (*message).cursor;
        std::slice::from_raw_parts(pg_sys::pq_getmsgbytes(message, length).cast(), length as usize)
    };
    stored::datum(&format::from_binary(bytes)?).map(Some)
}

fn send(call: &Call) -> Answer {
    Ok(Some(result::varlena([&[format::VERSION], unsafe { stored::json(given!(call.datum(0)))? }])))
}

/// The order of the digests: it means nothing, but lets values be sorted, grouped and indexed.
fn ordering<T: Into<Datum>>(call: &Call, answer: impl Fn(Ordering) -> T) -> Answer {
    let digest = |index| call.datum(index).map(|datum| unsafe { stored::digest(datum) }).transpose();
    Ok(Some(answer(digest(0)?.cmp(&digest(1)?)).into()))
}

fn compare(call: &Call) -> Answer {
    ordering(call, |order| order as i32)
}

fn equal(call: &Call) -> Answer {
    ordering(call, Ordering::is_eq)
}

fn unequal(call: &Call) -> Answer {
    ordering(call, Ordering::is_ne)
}

fn less(call: &Call) -> Answer {
    ordering(call, Ordering::is_lt)
}

fn less_or_equal(call: &Call) -> Answer {
    ordering(call, Ordering::is_le)
}

fn greater(call: &Call) -> Answer {
    ordering(call, Ordering::is_gt)
}

fn greater_or_equal(call: &Call) -> Answer {
    ordering(call, Ordering::is_ge)
}

/// With a seed of 0, its low half must be the plain hash.
fn seeded_hash(call: &Call) -> Result<Option<u64>> {
    let digest = unsafe { stored::digest(given!(call.datum(0)))? };
    let seed = call.datum(1).map_or(0, |seed| seed.value() as u64);
    Ok(Some(digest.0[0] ^ seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

fn hash(call: &Call) -> Answer {
    Ok(seeded_hash(call)?.map(|hash| (hash as i32).into()))
}

fn hash_extended(call: &Call) -> Answer {
    Ok(seeded_hash(call)?.map(Datum::from))
}
