//! The stored format: one versioned JSON text, the same on disk, on the wire and in a dump.
//!
//! Whatever a release has written must stay readable. New things arrive as optional fields or new
//! operations; a change of meaning needs a new version, and a reader for the old one.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Transformation;
use crate::error::{Error, Result, shortened};
use crate::serial::TOO_LONG;

pub const VERSION: u8 = 1;
pub const MAX_BYTES: usize = 400 << 20;

const OTHER_VERSION: &str = "this release reads format version 1, not";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Version;

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_u8(VERSION)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            version if version == u64::from(VERSION) => Ok(Self),
            version => Err(serde::de::Error::custom(format!("{OTHER_VERSION} {version}"))),
        }
    }
}

fn check_size(bytes: usize) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(Error::limit(format!("a transformation may take at most {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

/// Equal values give equal text. Nothing is written that `from_json` would refuse.
pub fn to_json(t: &Transformation) -> Result<String> {
    t.validate()?;
    check_size(t.steps.iter().map(|step| super::describe::grid_bytes(&step.operation) / 3 * 4).sum())?;
    let json = serde_json::to_string(t).map_err(|cause| Error::parameter(cause.to_string()))?;
    check_size(json.len())?;
    Ok(json)
}

pub fn from_json(json: &[u8]) -> Result<Transformation> {
    check_size(json.len())?;
    let t: Transformation = serde_json::from_slice(json).map_err(|cause| {
        let cause = shortened(&cause.to_string(), 300);
        if cause.starts_with(TOO_LONG) {
            Error::limit(format!("the transformation is too large: {cause}"))
        } else if cause.starts_with(OTHER_VERSION) {
            Error::text(format!("invalid transformation: {cause}")).hint("A later release of geodesy may have written it: upgrade this server.")
        } else {
            Error::text(format!("invalid JSON for a transformation: {cause}"))
                .hint("Pass the complete text that a transformation prints. The summary from describe() cannot be read back.")
        }
    })?;
    t.validate()?;
    Ok(t)
}

/// The binary form is a version byte and the JSON in UTF-8.
pub fn from_binary(bytes: &[u8]) -> Result<Transformation> {
    match bytes.split_first() {
        Some((&VERSION, json)) => from_json(json),
        Some((version, _)) => {
            Err(Error::text(format!("invalid binary transformation: {OTHER_VERSION} {version}")))
        }
        None => Err(Error::text("invalid binary transformation: it is empty")),
    }
}
