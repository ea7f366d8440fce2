//! The operations that a transformation is made of: one file each, and one variant in `variants.rs`.

mod area;
mod datum_shift;
mod extent;
mod gauss_kruger_zones;
mod geocentric;
mod geoid;
mod grid_shift;
mod helmert;
mod method;
mod polynomial;
mod prime_meridian;
mod proj_step;
mod projection;
mod signature;
mod stereo70_coefficients;
mod transdatro;
mod utm_zones;
mod variants;
mod west_longitude;

pub use area::{Area, MARGIN};
pub use datum_shift::DatumShift;
pub use extent::Extent;
pub use gauss_kruger_zones::GaussKrugerZones;
pub use geocentric::ToGeocentric;
pub use geoid::Geoid;
pub use grid_shift::GridShift;
pub use method::{OperationMethod, merged};
pub use prime_meridian::PrimeMeridian;
pub use proj_step::{AngleUnit, ProjSteps};
pub use signature::{Coordinates, Signature, Space};
pub use transdatro::TransDatRo;
pub use utm_zones::UtmZones;
pub use variants::Operation;
