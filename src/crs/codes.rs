//! The EPSG codes of the coordinate reference systems that the code itself names.

/// WGS 84, longitude and latitude.
pub const WGS84: u32 = 4326;
/// ETRS89, longitude and latitude.
pub const ETRS89: u32 = 4258;
/// MGI 1901, longitude and latitude.
pub const MGI_1901: u32 = 3906;
/// Pulkovo 1942(58), longitude and latitude.
pub const PULKOVO_1942_58: u32 = 4179;
/// Arc 1960, longitude and latitude.
pub const ARC_1960: u32 = 4210;
/// Pulkovo 1942(58) / Stereo70.
pub const STEREO70: u32 = 3844;
