//! The control points, kept as the bare numbers that came in.

use super::Settings;
use crate::datum::{Geocentric, Geodetic};
use crate::ellipsoid::Ellipsoid;
use crate::error::{Error, Result, shown};
use crate::host::{self, check_interrupts_at};
use crate::normal::Normal;
use crate::polynomial::Bounds;
use crate::transformation::{Model, check_degrees};

pub const MAX_POINTS: usize = 10_000_000;

/// In a plane the third coordinates are 0.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub from: [f64; 3],
    pub to: [f64; 3],
    pub weight: f64,
}

/// A row is the source point, the target point and the weight. A datum shift's points are
/// longitude, latitude and height, and the caller puts in NaN for a missing height afterwards.
#[inline]
pub fn check_row(model: Model, row: &[f64]) -> Result<()> {
    let (&weight, coordinates) = row.split_last().unwrap_or((&1.0, row));
    let in_range =
        |point: &[f64]| model != Model::DatumShift || check_degrees(point[0], point[1], point[2]).is_ok();
    if !(coordinates.iter().all(|c| c.abs() <= 1e15) && coordinates.chunks(model.dimensions()).all(in_range))
    {
        let listed = coordinates.iter().map(|&c| shown(c)).collect::<Vec<_>>().join(", ");
        return Err(Error::point(format!("the control point ({listed}) is not finite or is out of range"))
            .hint("Use NULL for a missing coordinate: such rows are skipped."));
    }
    if weight != 0.0 && !(1e-30..=1e30).contains(&weight) {
        return Err(Error::parameter(format!(
            "a weight must be 0, or between 1e-30 and 1e30, not {}",
            shown(weight)
        ))
        .hint("The weight of a point is one over its variance."));
    }
    Ok(())
}

pub fn cartesian([lon, lat, height]: [f64; 3], ellipsoid: Ellipsoid) -> [f64; 3] {
    Geocentric::new(ellipsoid).cartesian(Geodetic { normal: Normal::from_degrees(lon, lat), height })
}

#[derive(Clone, Copy)]
pub struct Points<'a> {
    rows: &'a [f64],
    row_length: usize,
    ellipsoids: Option<[Ellipsoid; 2]>,
    pub without_heights: bool,
    kept: Option<&'a [bool]>,
}

fn sort<const N: usize>(rows: &mut [f64]) {
    let mut comparisons = 0;
    let lacks_height = |row: &[f64; N]| N == 7 && (row[2] + row[5]).is_nan();
    rows.as_chunks_mut::<N>().0.sort_unstable_by(|a, b| {
        comparisons += 1;
        if comparisons % 65_536 == 0 {
            host::check_interrupts();
        }
        let by_value = || a.iter().zip(b).map(|(a, b)| a.total_cmp(b)).find(|order| order.is_ne());
        lacks_height(a).cmp(&lacks_height(b)).then_with(|| by_value().unwrap_or(std::cmp::Ordering::Equal))
    });
}

impl<'a> Points<'a> {
    pub fn sorted(settings: &Settings, rows: &'a mut [f64]) -> Self {
        let row_length = settings.row_length();
        if row_length == 5 {
            sort::<5>(rows)
        } else {
            sort::<7>(rows)
        }
        let complete =
            rows.chunks_exact(row_length).take_while(|row| !row.iter().any(|value| value.is_nan())).count();
        let incomplete = rows.len() / row_length - complete;
        if complete > 0 && incomplete > 0 {
            let message = format!("{incomplete} control point(s) lack a height and were skipped");
            host::warn(&message, "To fit without heights, pass NULL for all of them.");
        }
        let rows = if complete > 0 { &rows[..complete * row_length] } else { rows };
        Self { rows, row_length, ellipsoids: settings.ellipsoids, without_heights: complete == 0, kept: None }
    }

    /// `kept` has a flag for each of all the points.
    pub fn only(self, kept: &'a [bool]) -> Self {
        Self { kept: Some(kept), ..self }
    }

    pub fn count(self) -> usize {
        self.kept
            .map_or(self.rows.len() / self.row_length, |kept| kept.iter().filter(|&&is_kept| is_kept).count())
    }

    /// As they came in.
    pub fn rows(self) -> impl Iterator<Item = &'a [f64]> {
        self.rows.chunks_exact(self.row_length).enumerate().filter_map(move |(index, row)| {
            check_interrupts_at(index + 1);
            self.kept.is_none_or(|kept| kept[index]).then_some(row)
        })
    }

    pub fn iter(self) -> impl Iterator<Item = Point> {
        self.rows().map(move |row| self.point(row))
    }

    /// Counting among all the points.
    pub fn get(self, index: usize) -> Point {
        self.point(&self.rows[index * self.row_length..][..self.row_length])
    }

    #[inline]
    fn point(self, row: &[f64]) -> Point {
        match (row, self.ellipsoids) {
            (&[x, y, to_x, to_y, weight], _) => Point { from: [x, y, 0.0], to: [to_x, to_y, 0.0], weight },
            (_, None) => {
                Point { from: [row[0], row[1], row[2]], to: [row[3], row[4], row[5]], weight: row[6] }
            }
            (_, Some([source, target])) => {
                let heights = if self.without_heights { [0.0; 2] } else { [row[2], row[5]] };
                let (from, to) = ([row[0], row[1], heights[0]], [row[3], row[4], heights[1]]);
                Point { from: cartesian(from, source), to: cartesian(to, target), weight: row[6] }
            }
        }
    }
}

pub fn bounds(points: impl Iterator<Item = [f64; 3]>) -> Bounds<3> {
    points.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], point| {
        [[0, 1, 2].map(|i| low[i].min(point[i])), [0, 1, 2].map(|i| high[i].max(point[i]))]
    })
}

pub fn middle([low, high]: Bounds<3>) -> [f64; 3] {
    [0, 1, 2].map(|i| 0.5 * (low[i] + high[i]))
}

pub fn longest_side([low, high]: Bounds<3>) -> f64 {
    (0..3).map(|i| high[i] - low[i]).fold(0.0, f64::max)
}

pub fn squared_length(vector: [f64; 3]) -> f64 {
    vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]
}

pub fn difference(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}
