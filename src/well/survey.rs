//! A deviation survey, checked, with the local position of each station.

use std::ops::RangeInclusive;

use super::arc::{Arc, Vector, direction};
use crate::error::{Error, Result, require_within, shown};
use crate::host::{self, check_interrupts_at, need_memory};
use crate::math::atan2;

/// The most stations that a caller should put into one survey.
pub const MAX_STATIONS: usize = 1_000_000;
/// In the depth unit: over twenty times the longest well, even in feet.
const MAX_DEPTH: f64 = 1e6;

/// A point of the hole. Lengths are in the *depth unit*, which is that of the measured depths.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// The measured depth: the length along the hole from the wellhead.
    pub md: f64,
    /// The unit vector along the hole.
    pub(super) direction: Vector,
    /// North, east and down from the wellhead.
    pub(super) position: Vector,
    /// Degrees turned since the station before.
    pub dogleg: f64,
}

impl Station {
    /// Straight down from the wellhead, in the depth unit.
    pub fn true_vertical_depth(&self) -> f64 {
        without_negative_zero(self.position.z)
    }

    /// North of the wellhead, in the depth unit.
    pub fn north(&self) -> f64 {
        without_negative_zero(self.position.x)
    }

    /// East of the wellhead, in the depth unit.
    pub fn east(&self) -> f64 {
        without_negative_zero(self.position.y)
    }

    /// In degrees from straight down, 0 to 180.
    pub fn inclination(&self) -> f64 {
        let (horizontal, down) = (self.direction.xy().norm(), self.direction.z);
        atan2(horizontal, down).to_degrees()
    }

    /// In degrees clockwise from north, 0 to 360. A vertical hole has an azimuth of 0.
    pub fn azimuth(&self) -> f64 {
        let (north, east) = (self.direction.x, without_negative_zero(self.direction.y));
        (atan2(east, north).to_degrees() + 360.0) % 360.0
    }

    /// The piece of the hole from here to the next station.
    pub(super) fn arc_to(&self, next: &Self) -> Arc {
        Arc::new(self.direction, next.direction, next.md - self.md)
    }

    /// The point at this measured depth on the arc to the `next` station.
    fn towards(&self, next: &Self, md: f64) -> Self {
        let arc = self.arc_to(next);
        let share = (md - self.md) / (next.md - self.md);
        Self {
            md,
            direction: arc.direction_at(share),
            position: self.position + arc.offset_at(share),
            dogleg: share * next.dogleg,
        }
    }
}

/// SQL would print -0, and adding 0 turns it into 0.
fn without_negative_zero(value: f64) -> f64 {
    value + 0.0
}

/// The path of a hole, relative to its wellhead.
pub struct Survey {
    /// In the order of their measured depths.
    pub stations: Vec<Station>,
}

/// Refuses a reading that is missing or out of range.
fn checked_reading(name: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<f64> {
    let value = value.ok_or_else(|| {
        Error::parameter(format!("the {name} is NULL")).hint("Leave the station out, or fill it in.")
    })?;
    require_within(&format!("the {name}"), value, range)?;
    Ok(value)
}

impl Survey {
    /// From the measured depth, inclination and azimuth of each station. Inclinations are degrees
    /// from straight down, and azimuths degrees clockwise from north.
    ///
    /// A survey that starts below depth 0 gets a vertical station there: the driller's tie-on.
    pub fn new(md: &[Option<f64>], inclination: &[Option<f64>], azimuth: &[Option<f64>]) -> Result<Self> {
        let lengths = [md.len(), inclination.len(), azimuth.len()];
        if lengths != [md.len(); 3] {
            let first_short = lengths.into_iter().min().unwrap_or(0) + 1;
            let [depths, inclinations, azimuths] = lengths;
            return Err(Error::parameter(format!(
                "station {first_short} is incomplete: the arrays have unequal lengths, with {depths} depths, {inclinations} inclinations and {azimuths} azimuths"
            )));
        }
        // Once more for a survey that is cut at a depth.
        need_memory(2 * md.len() * size_of::<Station>());
        let mut survey = Self { stations: Vec::with_capacity(md.len() + 1) };
        for (index, &depth) in md.iter().enumerate() {
            check_interrupts_at(index);
            survey.add(depth, inclination[index], azimuth[index]).map_err(|error| match depth {
                Some(depth) => error.within(format!("station {} (md {})", index + 1, shown(depth))),
                None => error.within(format!("station {}", index + 1)),
            })?;
        }
        Ok(survey)
    }

    fn add(&mut self, md: Option<f64>, inclination: Option<f64>, azimuth: Option<f64>) -> Result<()> {
        let md = checked_reading("measured depth", md, -MAX_DEPTH..=MAX_DEPTH)?;
        let inclination = checked_reading("inclination", inclination, 0.0..=180.0)?;
        let azimuth = checked_reading("azimuth", azimuth, -360.0..=360.0)?;
        let direction = direction(inclination, azimuth);
        let mut station = Station { md, direction, position: Vector::zeros(), dogleg: 0.0 };
        if self.stations.is_empty() && md > 0.0 {
            if inclination > 5.0 {
                let message = format!("the survey starts at md {md}, already inclined {inclination} degrees");
                host::warn(
                    &message,
                    "The hole above is taken as one arc from a vertical start. Add its stations.",
                );
            }
            self.stations.push(Station { md: 0.0, direction: Vector::z(), ..station });
        }
        if let Some(last) = self.stations.last() {
            if md < last.md {
                return Err(Error::parameter(format!(
                    "the measured depth decreases from {}",
                    shown(last.md)
                ))
                .hint("Collect the arrays with array_agg(... ORDER BY md)."));
            }
            let arc = last.arc_to(&station);
            station.dogleg = arc.dogleg.to_degrees();
            if station.dogleg > 179.9 {
                return Err(Error::parameter("the hole turns right round, so no one arc leads here")
                    .hint("Add a station between."));
            }
            station.position = last.position + arc.offset_at(1.0);
        }
        self.stations.push(station);
        Ok(())
    }

    /// The survey down to `md`, ending in a station on the arc there.
    pub fn cut_at(mut self, md: f64) -> Result<Self> {
        let index = self.stations.partition_point(|station| station.md < md);
        let (above, at_or_below) = self.stations.split_at(index);
        let last = match (above.last(), at_or_below.first()) {
            (_, Some(station)) if station.md == md => *station,
            (Some(upper), Some(lower)) => upper.towards(lower, md),
            (None, _) | (_, None) => return Err(self.outside(md)),
        };
        self.stations.truncate(index);
        self.stations.push(last);
        Ok(self)
    }

    /// The refusal of a depth that the survey does not reach.
    fn outside(&self, md: f64) -> Error {
        let range = match (self.stations.first(), self.stations.last()) {
            (Some(first), Some(last)) => format!("runs from {} to {}", first.md, last.md),
            (None, _) | (_, None) => "has no stations".to_owned(),
        };
        Error::point(format!("measured depth {} is outside the survey, which {range}", shown(md)))
            .hint("A path is never extrapolated. Add a projected station at total depth.")
    }
}
