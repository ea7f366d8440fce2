//! SHA-256, of as much as a grid file, without holding up a cancellation.

use sha2::{Digest, Sha256};

use crate::host::{PIECE, pieces};

/// The 32 bytes.
pub fn sha256(bytes: &[u8]) -> [u8; 32] {
    pieces(bytes, PIECE).fold(Sha256::new(), Sha256::chain_update).finalize().into()
}

/// The same in hexadecimal.
pub fn sha256_text(bytes: &[u8]) -> String {
    sha256(bytes).map(|byte| format!("{byte:02x}")).concat()
}
