//! A well path on the Earth. Each short piece of an arc is turned into a change of latitude and
//! longitude with the radii of curvature at its own depth, and the result is projected. So the
//! grid's convergence and scale apply as they are at each place, not as at the wellhead.

use super::arc::Vector;
use super::survey::{Station, Survey};
use crate::crs::Surface;
use crate::ellipsoid::US_SURVEY_FOOT;
use crate::error::{Error, Result, quoted, require_within, shown};
use crate::host::{check_interrupts, need_memory};
use crate::math::{sin_cos_degrees, wrap_longitude};
use crate::name::name_key;

/// In metres. The midpoint rule then errs by micrometres over a whole well.
const LONGEST_PIECE: f64 = 25.0;

/// Where a well is, and how its survey is to be read.
pub struct Site<'a> {
    surface: &'a Surface,
    wellhead: [f64; 2],
    is_grid_north: bool,
    /// Metres in the depth unit.
    unit: f64,
    elevation: f64,
}

/// A station on the Earth.
pub struct Placed {
    /// As the survey has it.
    pub station: Station,
    /// In the CRS, with x east.
    pub xy: [f64; 2],
    /// In metres, like the elevation.
    pub z: f64,
    /// Longitude and latitude on the CRS's own datum.
    pub degrees: [f64; 2],
}

impl<'a> Site<'a> {
    /// `wellhead` is in the CRS, and `elevation` is that of depth 0, in metres.
    pub fn new(
        surface: &'a Surface,
        wellhead: [f64; 2],
        north_reference: &str,
        depth_unit: &str,
        elevation: f64,
    ) -> Result<Self> {
        let is_grid_north = match name_key(north_reference).as_str() {
            "true" => false,
            "grid" if surface.is_projected() => true,
            "grid" => {
                return Err(Error::parameter("a geographic CRS has no grid north")
                    .hint("Give the projected CRS that the azimuths refer to."));
            }
            _ => {
                return Err(Error::parameter(format!(
                    "north_reference must be 'true' or 'grid', not {}",
                    quoted(north_reference)
                ))
                .hint("Add the declination to magnetic azimuths first."));
            }
        };
        let unit = match name_key(depth_unit).replace("feet", "foot").as_str() {
            "metre" | "metres" | "meter" | "meters" | "m" => 1.0,
            "foot" | "ft" | "internationalfoot" => 0.3048,
            "usfoot" | "ussurveyfoot" | "usft" | "ftus" => US_SURVEY_FOOT,
            _ => {
                return Err(Error::parameter(format!(
                    "depth_unit must be 'metre', 'foot' or 'us_foot', not {}",
                    quoted(depth_unit)
                )));
            }
        };
        require_within("the elevation in metres", elevation, -2e4..=2e4)?;
        Ok(Self { surface, wellhead, is_grid_north, unit, elevation })
    }

    /// Every station, from the top down.
    pub fn place(&self, survey: &Survey) -> Result<Vec<Placed>> {
        let mut degrees =
            self.surface.degrees(self.wellhead).map_err(|error| error.within("the wellhead"))?;
        need_memory(survey.stations.len() * size_of::<Placed>());
        let mut path: Vec<Placed> = Vec::with_capacity(survey.stations.len());
        for &station in &survey.stations {
            let at_station = |error: Error| error.within(format!("the station at md {}", shown(station.md)));
            if let Some(last) = path.last() {
                degrees = self.follow(degrees, &last.station, &station).map_err(at_station)?;
            }
            // Straight below the wellhead its own coordinates come back, to the last bit.
            let has_moved = path.first().is_some_and(|first| first.degrees != degrees);
            let xy = if has_moved {
                self.surface.coordinates(degrees).map_err(at_station)?
            } else {
                self.wellhead
            };
            path.push(Placed { station, xy, z: self.elevation - station.position.z * self.unit, degrees });
        }
        Ok(path)
    }

    fn follow(&self, mut degrees: [f64; 2], from: &Station, to: &Station) -> Result<[f64; 2]> {
        let arc = from.arc_to(to);
        let pieces = ((to.md - from.md) * self.unit / LONGEST_PIECE).ceil() as usize;
        let mut reached = Vector::zeros();
        for piece in 1..=pieces {
            check_interrupts();
            let next = arc.offset_at(piece as f64 / pieces as f64);
            let height = self.elevation - (from.position.z + 0.5 * (reached.z + next.z)) * self.unit;
            let step = (next - reached) * self.unit;
            let middle = self.moved(degrees, degrees, step * 0.5, height)?;
            (degrees, reached) = (self.moved(degrees, middle, step, height)?, next);
        }
        Ok(degrees)
    }

    /// `start` moved by `step` metres, with the radii and the convergence of `at`.
    fn moved(&self, start: [f64; 2], at: [f64; 2], step: Vector, height: f64) -> Result<[f64; 2]> {
        if at[1].abs() > 89.9 {
            return Err(Error::point(
                "the well is within 0.1 degrees of a pole, where azimuths lose their meaning",
            ));
        }
        let (sin, cos) =
            sin_cos_degrees(if self.is_grid_north { self.surface.factors(at)?.convergence } else { 0.0 });
        let (north, east) = (step.x * cos - step.y * sin, step.x * sin + step.y * cos);
        let (sin_lat, cos_lat) = sin_cos_degrees(at[1]);
        let (along, across) = self.surface.ellipsoid.radii(sin_lat);
        Ok([
            wrap_longitude(start[0] + (east / ((across + height) * cos_lat)).to_degrees()),
            start[1] + (north / (along + height)).to_degrees(),
        ])
    }
}
