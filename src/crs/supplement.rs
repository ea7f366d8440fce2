//! The EPSG facts that the library's registry leaves out, from a generated table.

use std::sync::LazyLock;

const TABLE: &str = include_str!("epsg_supplement.tsv");

/// The table before its areas, and those, which are most of it and are sorted by code.
static PARTS: LazyLock<(&str, &str)> = LazyLock::new(|| TABLE.split_at(TABLE.find("\narea\t").unwrap_or(0)));

fn record_in<const N: usize>(part: &'static str, kind: &str, code: u32) -> Option<[&'static str; N]> {
    let (_, rest) = part.split_once(&format!("\n{kind}\t{code}\t"))?;
    rest.lines().next()?.split('\t').collect::<Vec<_>>().try_into().ok()
}

fn record<const N: usize>(kind: &str, code: u32) -> Option<[&'static str; N]> {
    record_in(PARTS.0, kind, code)
}

/// West, south, east and north of a projected CRS.
pub fn area(crs: u32) -> Option<[f64; 4]> {
    let mut lines = PARTS.1;
    while lines.len() > 1000 {
        let (before, after) = lines.split_at(lines[..lines.len() / 2].rfind('\n')?);
        lines = if after.split('\t').nth(1)?.parse::<u32>().ok()? <= crs { after } else { before };
    }
    let [west, south, east, north] = record_in(lines, "area", crs)?.map(|degrees| degrees.parse().ok());
    Some([west?, south?, east?, north?])
}

/// A datum's prime meridian, and its twin that counts from Greenwich.
pub fn meridian(datum: u32) -> (f64, u32) {
    let parsed = record("meridian", datum).and_then(|[lon, twin]| lon.parse().ok().zip(twin.parse().ok()));
    parsed.unwrap_or((0.0, datum))
}

/// The two CRSs and the name of an operation that only changes the prime meridian.
pub fn rotation(operation: u32) -> Option<(u32, u32, &'static str)> {
    let [source, target, name] = record("rotation", operation)?;
    Some((source.parse().ok()?, target.parse().ok()?, name))
}

/// The base CRS, the PROJ string and the name of a grid whose axes do not point east and north.
pub fn turned_grid(crs: u32) -> Option<(u32, &'static str, &'static str)> {
    let [base, definition, name] = record("grid", crs)?;
    Some((base.parse().ok()?, definition, name))
}

/// The codes that replace a deprecated one.
pub fn replacements(crs: u32) -> Option<Vec<String>> {
    record("replaced", crs).map(|[codes]| codes.split(' ').map(|code| format!("EPSG:{code}")).collect())
}
