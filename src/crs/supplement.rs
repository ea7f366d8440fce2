//! The EPSG facts that the library's registry leaves out, from a generated table.

const TABLE: &str = include_str!("epsg_supplement.tsv");

fn record<const N: usize>(kind: &str, code: u32) -> Option<[&'static str; N]> {
    let (_, rest) = TABLE.split_once(&format!("\n{kind}\t{code}\t"))?;
    rest.lines().next()?.split('\t').collect::<Vec<_>>().try_into().ok()
}

/// West, south, east and north of a projected CRS.
pub fn area(crs: u32) -> Option<[f64; 4]> {
    let [west, south, east, north] = record("area", crs)?.map(|degrees| degrees.parse().ok());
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
