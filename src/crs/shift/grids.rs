//! Transformations from the user's grid files.

use std::sync::Arc;

use super::presets;
use crate::crs::system::Crs;
use crate::ellipsoid::{Ellipsoid, WGS84};
use crate::error::Result;
use crate::grid::{DeclaredEnd, GridFile, Purpose};
use crate::host;
use crate::operation::{Geoid, GridShift, Operation, Space, TransDatRo};
use crate::registry::{Code, DatumRecord};
use crate::transformation::{End, HeightKind, Step, Transformation, Vertical};

fn declared_end(declared: DeclaredEnd) -> End {
    let by_name = || {
        let datum = DatumRecord::named(&declared.name, declared.ellipsoid?)
            .filter(|datum| !datum.is_placeholder())?;
        Crs::on_datum(datum.datum.code)
    };
    match declared.epsg.and_then(|code| Crs::from_code(Code::epsg(code)).ok()).or_else(by_name) {
        Some(crs) if crs.end.space == Space::Geographic && crs.end.prime_meridian == 0.0 => crs.end,
        _ => End::new(Space::Geographic, declared.ellipsoid),
    }
}

fn from_file(name: &str, format: &str, [from, to]: [End; 2], operation: Operation) -> Transformation {
    Transformation::new(from, to, vec![Step::new(operation)]).credited(
        name,
        None,
        &format!("the user's {format} file"),
    )
}

/// A datum shift from NTv2 or GeoTIFF. Ellipsoids that the user gives replace those in the file.
pub fn grid_shift(file: &[u8], ellipsoids: [Option<Ellipsoid>; 2]) -> Result<Transformation> {
    let GridFile { mut grid, format, ends } = GridFile::read(file, Purpose::Shift)?;
    let mut ends = ends.map(declared_end);
    if ends[0].ellipsoid.zip(ends[1].ellipsoid).is_some_and(|(source, target)| !source.is_same(target)) {
        grid.blank_padding();
    }
    for ((end, given), side) in ends.iter_mut().zip(ellipsoids).zip(["source", "target"]) {
        match (end.ellipsoid, given) {
            (Some(declared), Some(given)) if !declared.is_same(given) => {
                let message =
                    format!("the grid file says that its {side} ellipsoid is {declared}, not {given}");
                host::warn(&message, "Yours is used. Check the file, and the order of the arguments.");
                *end = End::geographic(given);
            }
            (None, Some(given)) => *end = End::geographic(given),
            _ => {}
        }
    }
    Ok(from_file("grid shift", format, ends, Operation::GridShift(GridShift(Arc::new(grid)))))
}

/// From ellipsoidal to levelled heights, by a GTX or GeoTIFF file.
pub fn geoid(file: &[u8]) -> Result<Transformation> {
    let GridFile { grid, format, ends: [declared, _] } = GridFile::read(file, Purpose::Geoid)?;
    let end =
        Some(declared_end(declared)).filter(|end| end.ellipsoid.is_some()).unwrap_or(End::geographic(WGS84));
    let ends = [HeightKind::Ellipsoidal, HeightKind::Levelled].map(|kind| end.clone().with_heights(kind));
    Ok(from_file("geoid", format, ends, Operation::Geoid(Geoid(Arc::new(grid)))))
}

/// From Stereo 70 to ETRS89, by ANCPI's files.
pub fn transdatro(distortion: &[u8], quasigeoid: Option<&[u8]>) -> Result<Transformation> {
    let method = TransDatRo::read(distortion, quasigeoid)?;
    let ends = [
        End {
            vertical: quasigeoid.map(|_| Vertical::of_kind(HeightKind::Levelled)),
            ..presets::stereo70_end()
        },
        End {
            vertical: quasigeoid.map(|_| Vertical::of_kind(HeightKind::Ellipsoidal)),
            ..presets::etrs89_end()
        },
    ];
    Ok(from_file("TransDatRO", "ANCPI grid", ends, Operation::Transdatro(method)))
}
