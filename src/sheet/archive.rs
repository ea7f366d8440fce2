//! A zip archive: what it is, and whether it is safe to unpack.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::format::{BY_GDAL, SAVE_AS, not_read};
use crate::error::{Error, Result, shortened};
use crate::host::{PIECE, check_interrupts, need_memory};

/// A million rows of a dozen columns take about this much as XML.
const MAX_UNPACKED_BYTES: u64 = 512 << 20;
const MAX_PARTS: usize = 10_000;
/// Excel allows 65,490 cell formats, and each takes some hundred bytes once it is read.
const MAX_STYLE_TAGS: usize = 1_000_000;

/// What an archive turns out to be.
pub enum Archive {
    /// An .xlsx file.
    Workbook,
    /// A .kmz file, with its documents.
    Kml(Vec<Vec<u8>>),
}

/// For a workbook or an archive that its library cannot read.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::parameter(format!(
        "the file is a damaged workbook or zip archive: {}",
        shortened(&cause.to_string(), 200)
    ))
    .hint("Open it, and save it again.")
}

/// Unpacks one part a piece at a time. The sizes that an archive declares may be false.
fn each_piece(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    index: usize,
    mut take: impl FnMut(&[u8]),
) -> Result<()> {
    let mut part = archive.by_index(index).map_err(damaged)?;
    let (mut left, mut piece) = (part.size(), vec![0; PIECE]);
    loop {
        check_interrupts();
        let count = part.read(&mut piece).map_err(damaged)?;
        left = left.checked_sub(count as u64).ok_or_else(|| damaged("a part is larger than it says"))?;
        if count == 0 {
            return Ok(());
        }
        take(&piece[..count]);
    }
}

/// Refuses any other archive, and one that would unpack to too much.
pub fn unpack(file: &[u8]) -> Result<Archive> {
    need_memory(8 * file.len());
    let mut archive = ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
    let too_large = || {
        Error::limit(format!(
            "a workbook or an archive may unpack to at most {} MiB, in {MAX_PARTS} parts",
            MAX_UNPACKED_BYTES >> 20
        ))
        .hint("Save the sheet as CSV.")
    };
    if archive.len() > MAX_PARTS {
        return Err(too_large());
    }
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        parts.push((String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase(), part.size()));
    }
    if parts.iter().fold(0_u64, |sum, (_, size)| sum.saturating_add(*size)) > MAX_UNPACKED_BYTES {
        return Err(too_large());
    }
    let find = |ending: &str| parts.iter().position(|(name, _)| name.ends_with(ending));
    if find("workbook.xml").is_some() {
        return check_workbook(&mut archive, &parts).map(|()| Archive::Workbook);
    }
    let mut documents = Vec::new();
    for (index, (_, size)) in parts
        .iter()
        .enumerate()
        .filter(|(_, (name, _))| name.ends_with(".kml") && !name.starts_with("__macosx"))
    {
        need_memory(*size as usize);
        let mut document = Vec::with_capacity(*size as usize);
        each_piece(&mut archive, index, |piece| document.extend(piece))?;
        documents.push(document);
    }
    if !documents.is_empty() {
        return Ok(Archive::Kml(documents));
    }
    let known = [
        (".shp", "a zipped shapefile", BY_GDAL),
        ("workbook.bin", "a binary Excel workbook (.xlsb)", SAVE_AS),
        ("content.xml", "an OpenDocument file (.ods)", SAVE_AS),
        ("word/document.xml", "a Word document", "Copy its table into a workbook."),
    ];
    let found = known.iter().find(|(ending, ..)| find(ending).is_some());
    Err(found.map_or_else(
        || not_read("a zip archive", "Unpack it first."),
        |(_, what, cure)| not_read(what, cure),
    ))
}

/// Holds each part to its declared size, and asks for the memory that the library will take.
fn check_workbook(archive: &mut ZipArchive<Cursor<&[u8]>>, parts: &[(String, u64)]) -> Result<()> {
    let (mut kept, mut largest) = (0, 0);
    for (index, (name, size)) in parts.iter().enumerate() {
        let mut tags = 0;
        each_piece(archive, index, |piece| tags += piece.iter().filter(|&&byte| byte == b'<').count())?;
        if name.contains("styles") && tags > MAX_STYLE_TAGS {
            return Err(Error::limit("the workbook has too many cell styles").hint("Save the sheet as CSV."));
        }
        // A sheet is read a cell at a time. Styles and shared texts are kept.
        kept += match () {
            () if name.contains("styles") => 600 * tags,
            () if name.contains("worksheets/") || name.contains("media/") => 0,
            () => *size as usize + 64 * tags,
        };
        largest = largest.max(*size as usize);
    }
    need_memory(kept + 3 * largest);
    Ok(())
}
