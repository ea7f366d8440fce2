//! A deviation survey, checked, with the local position of each station.

use super::arc::{Arc, Vector, direction};
use crate::error::{Error, Result, shown};
use crate::host::{self, check_interrupts_at};
use crate::math::atan2;

pub const MAX_STATIONS: usize = 1_000_000;
/// In the depth unit: over twenty times the longest well, even in feet.
const MAX_DEPTH: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub md: f64,
    pub(super) direction: Vector,
    /// North, east and down from the wellhead.
    pub(super) position: Vector,
    /// Degrees turned since the station before.
    pub dogleg: f64,
}

impl Station {
    /// True vertical depth, north and east.
    pub fn offsets(&self) -> [f64; 3] {
        [self.position.z, self.position.x, self.position.y].map(|value| value + 0.0)
    }

    /// A vertical hole has an azimuth of 0.
    pub fn inclination_and_azimuth(&self) -> [f64; 2] {
        let inclination = atan2(self.direction.xy().norm(), self.direction.z).to_degrees();
        [inclination, (atan2(self.direction.y + 0.0, self.direction.x).to_degrees() + 360.0) % 360.0]
    }

    pub(super) fn arc_to(&self, next: &Self) -> Arc {
        Arc::new(self.direction, next.direction, next.md - self.md)
    }
}

pub struct Survey {
    pub stations: Vec<Station>,
}

fn reading(name: &str, value: Option<f64>, [low, high]: [f64; 2]) -> Result<f64> {
    let value = value.ok_or_else(|| {
        Error::parameter(format!("the {name} is NULL")).hint("Leave the station out, or fill it in.")
    })?;
    crate::error::require_within(&format!("the {name}"), value, low..=high).map(|()| value)
}

impl Survey {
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
        let md = reading("measured depth", md, [-MAX_DEPTH, MAX_DEPTH])?;
        let inclination = reading("inclination", inclination, [0.0, 180.0])?;
        let direction = direction(inclination, reading("azimuth", azimuth, [-360.0, 360.0])?);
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
        let next = self.stations.partition_point(|station| station.md < md);
        match (next.checked_sub(1).map(|index| self.stations[index]), self.stations.get(next)) {
            (_, Some(station)) if station.md == md => {}
            (Some(last), Some(station)) => {
                let (arc, share) = (last.arc_to(station), (md - last.md) / (station.md - last.md));
                let (direction, position) = (arc.direction_at(share), last.position + arc.offset_at(share));
                self.stations[next] = Station { md, direction, position, dogleg: share * station.dogleg };
            }
            _ => {
                let range = self.stations.first().zip(self.stations.last());
                let range = range.map_or("has no stations".to_owned(), |(first, last)| {
                    format!("runs from {} to {}", first.md, last.md)
                });
                return Err(Error::point(format!(
                    "measured depth {} is outside the survey, which {range}",
                    shown(md)
                ))
                .hint("A path is never extrapolated. Add a projected station at total depth."));
            }
        }
        self.stations.truncate(next + 1);
        Ok(self)
    }
}
