//! From a file's bytes to text with plain line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251};

use crate::error::{Error, Result};
use crate::host;

/// The text of a file, with LF as its only line end. Without a `given` encoding, it is taken from
/// the byte order mark, or guessed.
pub fn decode<'a>(file: &'a [u8], given: Option<&'static Encoding>) -> Result<Cow<'a, str>> {
    let encoding = encoding_of(file, given)?;
    let (mut text, mut has_errors) = decoded(file, encoding);
    if has_errors && encoding == UTF_8 && given.is_none() {
        drop(text);
        (text, has_errors) = (Cow::Owned(line_by_line(file)), false);
    }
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
    if file.starts_with(b"\xff\xfe\0\0") || file.starts_with(b"\0\0\xfe\xff") {
        return Err(not_text("in UTF-32"));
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
        _ if has_utf8(file) => UTF_8,
        _ => code_page(file),
    }
}

fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    let all = file.split_inclusive(|byte| b"\r\n".contains(byte)).enumerate();
    all.inspect(|(turn, _)| host::check_interrupts_at(*turn)).map(|(_, line)| line)
}

/// Whether the whole file is UTF-8, or some line with accents is. In a code page two letters can look
/// like UTF-8 by chance, as in the Romanian PĂŞUNE, but then they are letters that the region uses.
fn has_utf8(file: &[u8]) -> bool {
    let is_regional = |line: &[u8]| {
        WINDOWS_1250
            .decode_without_bom_handling(line)
            .0
            .chars()
            .all(|c| c.is_ascii() || (c.is_uppercase() && REGIONAL.contains(c)))
            && !line.iter().any(u8::is_ascii_lowercase)
    };
    Encoding::utf8_valid_up_to(file) == file.len()
        || lines(file).any(|line| {
            line.len() < host::PIECE && !line.is_ascii() && str::from_utf8(line).is_ok() && !is_regional(line)
        })
}

/// For a file that was joined from others: the lines that are not UTF-8 are read in a code page.
fn line_by_line(file: &[u8]) -> String {
    let file = file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file);
    let others = lines(file).filter(|line| str::from_utf8(line).is_err());
    let (encoding, _) =
        host::holding_warnings(|| code_page(&others.flatten().copied().take(1 << 16).collect::<Vec<_>>()));
    host::need_memory(3 * file.len());
    let (mut text, mut first) = (String::with_capacity(3 * file.len()), None);
    for line in lines(file) {
        match str::from_utf8(line) {
            Ok(line) => text += line,
            Err(_) => {
                first.get_or_insert_with(|| {
                    text.matches(if text.contains('\n') { '\n' } else { '\r' }).count() + 1
                });
                host::pieces(line, host::PIECE)
                    .for_each(|piece| text += &encoding.decode_without_bom_handling(piece).0);
            }
        }
    }
    host::warn(
        &format!(
            "the file mixes encodings: line {} and others that are not UTF-8 were read as {}",
            first.unwrap_or(1),
            encoding.name()
        ),
        "Check the names on those lines.",
    );
    text
}

/// The accented letters of the languages that Windows-1250 serves best.
const REGIONAL: &str = "čćđšžČĆĐŠŽăâîşţĂÂÎŞŢáéíóöőúüűÁÉÍÓÖŐÚÜŰäÄß";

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
    let is_regional = !after_digit && letters.all(|c| REGIONAL.contains(c));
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
