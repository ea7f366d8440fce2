//! Squares of the source's plane in which every point gets the same choice, so that most points need
//! not be located. A square is used only once that is certain, so no result depends on the ones before.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::operation::Area;
use crate::registry::Place;

/// The sides of the squares, in metres. Where a border cuts a large one, the small ones are tried.
const SIDES: [f64; 2] = [32_000.0, 4_000.0];
/// Examining a square costs as much as locating this many points.
const POINTS_BEFORE_EXAMINING: u8 = 6;
const MOST: usize = 1 << 15;

enum Verdict<T> {
    /// With the points that have been in it.
    NotExamined(u8),
    Mixed,
    Even(T),
}

/// What is known of the squares.
pub struct Cells<T> {
    /// For each size, squares in one unit of the source.
    in_unit: [f64; 2],
    known: [RefCell<FxHashMap<[i32; 2], Verdict<T>>>; 2],
}

impl<T: Clone> Cells<T> {
    /// The most memory that they take, in bytes.
    pub const MOST_BYTES: usize = 2 * 2 * MOST * size_of::<([i32; 2], Verdict<T>)>();

    pub fn new(metres_in_unit: f64) -> Self {
        Self { in_unit: SIDES.map(|side| metres_in_unit / side), known: Default::default() }
    }

    #[inline(always)]
    fn index(&self, size: usize, point: [f64; 2]) -> [i32; 2] {
        // The offset keeps the count positive, so that a cast rounds it down.
        point.map(|value| (value * self.in_unit[size] + 1e6) as i32)
    }

    /// What holds for a finite point, if its square is known to be even.
    #[inline(always)]
    pub fn get(&self, point: [f64; 2]) -> Option<T> {
        (0..SIDES.len()).find_map(|size| match self.known[size].borrow().get(&self.index(size, point)) {
            Some(Verdict::Even(value)) => Some(value.clone()),
            _ => None,
        })
    }

    /// Notes what a point got. `is_even` is asked of a square's four corners.
    pub fn learn(&self, point: [f64; 2], value: &T, is_even: impl Fn([[f64; 2]; 4]) -> bool) {
        for size in 0..SIDES.len() {
            let mut known = self.known[size].borrow_mut();
            if known.len() >= MOST {
                known.clear();
            }
            let index = self.index(size, point);
            let verdict = known.entry(index).or_insert(Verdict::NotExamined(0));
            match verdict {
                Verdict::Mixed => continue,
                Verdict::NotExamined(count @ ..POINTS_BEFORE_EXAMINING) => *count += 1,
                Verdict::NotExamined(_) | Verdict::Even(_) => {
                    let [x, y] = index
                        .map(|own| [0.0, 1.0].map(|end| (f64::from(own) + end - 1e6) / self.in_unit[size]));
                    let corners = [[x[0], y[0]], [x[1], y[0]], [x[0], y[1]], [x[1], y[1]]];
                    *verdict = if is_even(corners) { Verdict::Even(value.clone()) } else { Verdict::Mixed };
                }
            }
            return;
        }
    }
}

/// A box that holds the square with these corners. `None` near a pole or across 180°, where the
/// sides of a square bend too much.
pub fn box_around(corners: [Place; 4]) -> Option<Area> {
    let range = |axis: usize| {
        let values = corners.map(|corner| corner[axis]);
        let (low, high) =
            (values.into_iter().fold(f64::MAX, f64::min), values.into_iter().fold(f64::MIN, f64::max));
        let bulge = 0.05 * (high - low);
        [low - bulge, high + bulge]
    };
    let ([west, east], [south, north]) = (range(0), range(1));
    let is_plain = east - west < 3.0 && west > -180.0 && east < 180.0 && south > -85.0 && north < 85.0;
    is_plain.then(|| Area::new("", [west, south, east, north], 0.0))
}
