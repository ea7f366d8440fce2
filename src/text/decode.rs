//! From a file's bytes to text with plain line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251};

use crate::error::{Error, Result};
use crate::host;

/// The largest point file: 256 MiB.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// The first bytes of files that cannot be read, and what to call them.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a workbook (.xlsx or .ods) or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"%PDF", "a PDF document"),
    (b"{\\rtf", "an RTF document"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

/// The text of a file, with LF as its only line end. Without a `given` encoding, it is taken from
/// the byte order mark, or guessed.
pub fn decode<'a>(file: &'a [u8], given: Option<&'static Encoding>) -> Result<Cow<'a, str>> {
    if file.len() > MAX_FILE_BYTES {
        return Err(Error::limit(format!("a point file may have at most {} MiB", MAX_FILE_BYTES >> 20))
            .hint("Split the file."));
    }
    let encoding = encoding_of(file, given)?;
    let (text, has_errors) = decoded(file, encoding);
    if has_errors {
        let line = text.split('\u{fffd}').next().map_or(0, |before| before.matches('\n').count()) + 1;
        return Err(Error::parameter(format!("line {line} of the file is not valid {}", encoding.name()))
            .hint(r#"Name the right one with the option "encoding"."#));
    }
    // DOS ends a file with Ctrl-Z, and some programs pad with zeros.
    let content = text.trim_end_matches(['\0', '\u{1a}']);
    if content.contains('\0') {
        return Err(not_text("not text: it holds zero bytes"));
    }
    if content.len() == text.len() && !text.contains('\r') {
        return Ok(text);
    }
    let length = content.len();
    host::need_memory(if matches!(text, Cow::Borrowed(_)) { text.len() } else { 0 });
    let mut bytes = text.into_owned().into_bytes();
    bytes.truncate(length);
    unify_line_ends(&mut bytes);
    String::from_utf8(bytes).map(Cow::Owned).map_err(|_| not_text("not text"))
}

/// The text of a file whose words are only labels, so that a malformed one does no harm.
pub fn lenient_text(file: &[u8]) -> Result<Cow<'_, str>> {
    let padding = file.iter().rev().take_while(|byte| [0, 0x1a].contains(byte)).count();
    let encoding = encoding_of(file, None)?;
    let content = if [UTF_16LE, UTF_16BE].contains(&encoding) { file } else { &file[..file.len() - padding] };
    Ok(decoded(content, encoding).0)
}

fn not_text(what: &str) -> Error {
    Error::parameter(format!("the file is {what}")).hint("Save it as CSV text in UTF-8.")
}

fn encoding_of(file: &[u8], given: Option<&'static Encoding>) -> Result<&'static Encoding> {
    if let Some((_, what)) = NOT_TEXT.iter().find(|(start, _)| file.starts_with(start)) {
        return Err(not_text(what));
    }
    Ok(Encoding::for_bom(file).map(|(marked, _)| marked).or(given).unwrap_or_else(|| guess(file)))
}

/// Without its byte order mark, and with whether anything was malformed.
fn decoded<'a>(file: &'a [u8], encoding: &'static Encoding) -> (Cow<'a, str>, bool) {
    let plain = file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file);
    if let Some(text) = (encoding == UTF_8)
        .then(|| UTF_8.decode_without_bom_handling_and_without_replacement(plain))
        .flatten()
    {
        return (text, false);
    }
    let (mut decoder, mut text, mut has_errors) =
        (encoding.new_decoder_with_bom_removal(), String::new(), false);
    for (piece, is_last) in
        host::pieces(file, host::PIECE).map(|piece| (piece, false)).chain([(&[][..], true)])
    {
        let room = decoder.max_utf8_buffer_length(piece.len()).unwrap_or(0);
        if text.capacity() - text.len() < room {
            let more = room + text.len() / 4;
            host::need_memory(text.len() + more);
            text.reserve_exact(more);
        }
        has_errors |= decoder.decode_to_string(piece, &mut text, is_last).2;
    }
    (Cow::Owned(text), has_errors)
}

/// In place. CR LF and a lone CR become LF; so does CR CR LF, from a file converted twice.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    let mut kept = 0;
    for index in 0..bytes.len() {
        host::check_interrupts_at(index);
        if !matches!(bytes[index..], [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..]) {
            bytes[kept] = if bytes[index] == b'\r' { b'\n' } else { bytes[index] };
            kept += 1;
        }
    }
    bytes.truncate(kept);
}

fn guess(file: &[u8]) -> &'static Encoding {
    let opening = &file[..file.len().min(4096)];
    let zeros = |offset: usize| opening.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > opening.len() / 8 && even <= odd / 4 => UTF_16LE,
        (even, odd) if even > opening.len() / 8 && odd <= even / 4 => UTF_16BE,
        _ if is_mostly_utf8(file) => UTF_8,
        _ => code_page(file),
    }
}

/// A stray byte is then reported with its line, and does not garble every name.
fn is_mostly_utf8(file: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count() as isize
            - 2 * chunk.invalid().len() as isize
    };
    // A character that the end of a piece cuts in two counts as a stray byte, and weighs little.
    Encoding::utf8_valid_up_to(file) == file.len()
        || host::pieces(file, host::PIECE).flat_map(<[u8]>::utf8_chunks).map(balance).sum::<isize>() >= 0
}

/// A point file has too few words for a general detector, so the two usual code pages are told
/// apart first: Cyrillic letters stand beside each other, accented Latin ones beside plain ones.
fn code_page(file: &[u8]) -> &'static Encoding {
    let lines = host::pieces(file, host::PIECE)
        .filter(|piece| !piece.is_ascii())
        .flat_map(|piece| piece.split(|byte| b"\r\n".contains(byte)))
        .filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flat_map(|line| line.iter().chain(b"\n")).copied().take(1 << 16).collect();
    let (cyrillic, _) = WINDOWS_1251.decode_without_bom_handling(&sample);
    let is_cyrillic = |c: char| ('\u{400}'..='\u{4ff}').contains(&c);
    let pairs = || cyrillic.chars().zip(cyrillic.chars().skip(1));
    let beside_own = pairs().filter(|&(a, b)| is_cyrillic(a) && is_cyrillic(b)).count();
    let beside_latin = pairs()
        .filter(|&(a, b)| {
            (is_cyrillic(a) && b.is_ascii_alphabetic()) || (a.is_ascii_alphabetic() && is_cyrillic(b))
        })
        .count();
    if beside_own > beside_latin {
        return WINDOWS_1251;
    }
    let (latin, _) = WINDOWS_1250.decode_without_bom_handling(&sample);
    // The degree look-alike º of Windows-1252 lands on ş, and is no letter there.
    let after_digit = sample.windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1] == 0xba);
    let mut letters = latin.chars().filter(|c| c.is_alphabetic() && !c.is_ascii()).peekable();
    let has_letters = letters.peek().is_some();
    let is_regional =
        !after_digit && letters.all(|c| "čćđšžČĆĐŠŽăâîşţĂÂÎŞŢáéíóöőúüűÁÉÍÓÖŐÚÜŰäÄß".contains(c));
    if is_regional && (beside_latin > 0 || !has_letters) {
        return WINDOWS_1250;
    }
    let encoding = match (is_regional, beside_latin) {
        _ if after_digit => encoding_rs::WINDOWS_1252,
        (true, _) => WINDOWS_1250,
        (false, 0) => WINDOWS_1251,
        (false, _) => {
            let mut detector = chardetng::EncodingDetector::new();
            detector.feed(&sample, true);
            Some(detector.guess(None, false)).filter(|guess| guess.is_single_byte()).unwrap_or(WINDOWS_1250)
        }
    };
    host::warn(
        &format!("the file's encoding is unclear, and it was read as {}", encoding.name()),
        r#"If names look wrong, give the option "encoding"."#,
    );
    encoding
}
