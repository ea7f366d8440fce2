//! A smooth chain as one polynomial a tile: the Stereo 70 paper's own trick, made general.
//!
//! A shift and its projections take some 200 ns a point, nearly all of it waiting for one square
//! root or division after another. A polynomial has none. Each is fitted to the exact path when its
//! tile is first needed, and is used only if it is within `TOLERANCE` of that path.
//!
//! Whether a point goes through a tile depends on the point alone, never on what ran before, so
//! the same arguments always give the same bits. Near the edge of an area or a zone, and at unusual
//! heights, the exact path runs and decides.

use std::cell::{Cell, OnceCell, RefCell};

use super::Checks;
use crate::math::sin_cos_degrees;

/// In metres.
const TOLERANCE: f64 = 3e-7;
const TILE_DEGREES: f64 = 3.0;
/// It divides a million, so that no tile spans two zone digits.
const TILE_METRES: f64 = 250_000.0;
/// Heights from -2,000 m to 4,000 m.
const MIDDLE_HEIGHT: f64 = 1000.0;
const HEIGHT_REACH: f64 = 3000.0;
/// For each power of the height, one more than the degree in x and y.
const ORDERS: [usize; 3] = [8, 5, 3];
const NODES: usize = ORDERS[0];
/// A tile is judged in this many cells a side, and a doubtful cell once more in as many.
const CELLS: usize = 8;

/// Which smooth piece of the chain a point is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub zone: u8,
    /// Whether the exact path would warn here.
    pub is_advised: bool,
}

impl Piece {
    /// `zone` runs the exact path, and gives `None` if that refuses the point.
    pub fn found_by(zone: impl Fn(Checks) -> Option<u8>) -> Option<Self> {
        let strictly = zone(Checks::Strict);
        Some(Self { zone: strictly.or_else(|| zone(Checks::Quiet))?, is_advised: strictly.is_none() })
    }
}

pub trait Exact {
    /// `None` if the point is refused.
    fn piece(&self, point: [f64; 3]) -> Option<Piece>;
    /// In this zone, and whatever the areas say.
    fn unchecked(&self, point: [f64; 3], zone: u8) -> Option<[f64; 3]>;
}

/// The three results and a spare, which makes whole vectors of them.
type Lanes = [f64; 4];

#[inline(always)]
fn plus_product(sum: Lanes, lanes: Lanes, factor: f64) -> Lanes {
    [
        sum[0] + lanes[0] * factor,
        sum[1] + lanes[1] * factor,
        sum[2] + lanes[2] * factor,
        sum[3] + lanes[3] * factor,
    ]
}

/// `[i][j]` multiplies uⁱ vʲ, up to a total degree below `N`.
struct Triangle<const N: usize>([[Lanes; N]; N]);

impl<const N: usize> Triangle<N> {
    #[inline(always)]
    fn at(&self, u: f64, v: f64) -> Lanes {
        let mut sum = self.0[N - 1][0];
        for i in (0..N - 1).rev() {
            let mut row = self.0[i][N - 1 - i];
            for j in (0..N - 1 - i).rev() {
                row = plus_product(self.0[i][j], row, v);
            }
            sum = plus_product(row, sum, u);
        }
        sum
    }

    /// From values at the Chebyshev nodes. Dropping high terms in that basis costs least.
    fn fitted(values: &[[Lanes; NODES]; NODES]) -> Self {
        let weights = |k: usize| {
            std::array::from_fn(|node| {
                chebyshev_at_node(k, node) * if k == 0 { 1.0 } else { 2.0 } / NODES as f64
            })
        };
        let mut series = both_ways(values, &std::array::from_fn(weights));
        for (i, j) in (0..NODES).flat_map(|i| (N.saturating_sub(i)..NODES).map(move |j| (i, j))) {
            series[i][j] = [0.0; 4];
        }
        let powers = both_ways(&series, &const { chebyshev_powers() });
        Self(std::array::from_fn(|i| std::array::from_fn(|j| powers[i][j])))
    }
}

fn chebyshev_at_node(k: usize, node: usize) -> f64 {
    sin_cos_degrees((k * (2 * node + 1)) as f64 * 90.0 / NODES as f64).1
}

/// `[p][k]` is the coefficient of xᵖ in Tₖ.
const fn chebyshev_powers() -> [[f64; NODES]; NODES] {
    let (mut table, mut cell) = ([[0.0; NODES]; NODES], 2 * NODES);
    (table[0][0], table[1][1]) = (1.0, 1.0);
    while cell < NODES * NODES {
        let (k, p) = (cell / NODES, cell % NODES);
        table[p][k] = if p > 0 { 2.0 * table[p - 1][k - 1] } else { 0.0 } - table[p][k - 2];
        cell += 1;
    }
    table
}

/// Applies `matrix` along both axes.
fn both_ways(values: &[[Lanes; NODES]; NODES], matrix: &[[f64; NODES]; NODES]) -> [[Lanes; NODES]; NODES] {
    let turned = |values: &[[Lanes; NODES]; NODES]| {
        matrix.map(|row| {
            values.map(|line| (0..NODES).fold([0.0; 4], |sum, k| plus_product(sum, line[k], row[k])))
        })
    };
    turned(&turned(values))
}

struct Patch {
    /// Added last, so that the terms keep their digits.
    middle: Lanes,
    flat: Triangle<{ ORDERS[0] }>,
    by_height: Triangle<{ ORDERS[1] }>,
    by_height_squared: Triangle<{ ORDERS[2] }>,
}

/// With AVX2 each term is one multiplication and one addition, with the same bits as without.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn evaluate(patch: &Patch, u: f64, v: f64, w: Option<f64>) -> Lanes {
    let mut sum = patch.flat.at(u, v);
    if let Some(w) = w {
        sum =
            plus_product(sum, plus_product(patch.by_height.at(u, v), patch.by_height_squared.at(u, v), w), w);
    }
    plus_product(patch.middle, sum, 1.0)
}

impl Patch {
    /// `exact` takes coordinates from -1 to 1.
    fn fitted(
        exact: impl Fn([f64; 3]) -> Option<[f64; 3]>,
        has_height: bool,
        tolerance: [f64; 3],
    ) -> Option<Self> {
        const OUTER: f64 = 0.866;
        let [x, y, z] = exact([0.0; 3])?;
        let (middle, nodes) =
            ([x, y, z, 0.0], std::array::from_fn::<_, NODES, _>(|node| chebyshev_at_node(1, node)));
        let mut layers = [[[[0.0; 4]; NODES]; NODES]; 3];
        for (i, j) in (0..NODES).flat_map(|i| (0..NODES).map(move |j| (i, j))) {
            let at = |w: f64| {
                exact([nodes[i], nodes[j], w]).map(|[x, y, z]| plus_product([x, y, z, 0.0], middle, -1.0))
            };
            let level = at(0.0)?;
            layers[0][i][j] = level;
            if has_height {
                let (low, high) = (at(-OUTER)?, at(OUTER)?);
                layers[1][i][j] = plus_product(high, low, -1.0).map(|rise| rise / (2.0 * OUTER));
                layers[2][i][j] = plus_product(plus_product(high, low, 1.0), level, -2.0)
                    .map(|bend| bend / (2.0 * OUTER * OUTER));
            }
        }
        let patch = Self {
            middle,
            flat: Triangle::fitted(&layers[0]),
            by_height: Triangle::fitted(&layers[1]),
            by_height_squared: Triangle::fitted(&layers[2]),
        };
        // The dropped terms all peak in the corners.
        let holds = |corner: usize| {
            let point = [1, 2, 4].map(|bit| if corner & bit == 0 { -0.9999 } else { 0.9999 });
            let found = evaluate(&patch, point[0], point[1], has_height.then_some(point[2]));
            exact(point).is_some_and(|wanted| {
                (0..3).all(|axis| (found[axis] - wanted[axis]).abs() <= tolerance[axis])
            })
        };
        (0..8).all(holds).then_some(patch)
    }
}

#[derive(Clone, Copy, Default)]
enum Verdict {
    #[default]
    NotJudged,
    /// An edge runs through the cell, or it has no polynomial.
    Doubtful,
    Smooth(Piece),
}

type Verdicts = [[Cell<Verdict>; CELLS]; CELLS];

/// In this order, so that a row reads few cache lines of it.
#[derive(Default)]
#[repr(C)]
struct Tile {
    index: [i32; 2],
    /// By zone, modulo 4: no tile meets more.
    patches: [OnceCell<Option<Box<Patch>>>; 4],
    coarse: Verdicts,
    fine: [[OnceCell<Box<Verdicts>>; CELLS]; CELLS],
}

/// For one chain in one direction, with or without heights. It must cover at most 15° each way.
pub struct Tiles {
    size: f64,
    over_size: f64,
    has_height: bool,
    tolerance: [f64; 3],
    slots: [[RefCell<Option<Box<Tile>>>; 8]; 16],
}

impl Tiles {
    pub const WIDEST_DEGREES: f64 = 15.0;

    /// Each end is the metres in its grid's unit, or `None` for degrees.
    pub fn new([from, to]: [Option<f64>; 2], has_height: bool) -> Self {
        let size = from.map_or(TILE_DEGREES, |unit| TILE_METRES / unit);
        let horizontal = TOLERANCE / to.unwrap_or(111_700.0);
        Self {
            size,
            over_size: 1.0 / size,
            has_height,
            tolerance: [horizontal, horizontal, TOLERANCE],
            slots: Default::default(),
        }
    }

    /// `None` leaves the point to the exact path.
    #[inline(always)]
    pub fn convert(&self, [x, y, height]: [f64; 3], exact: &impl Exact) -> Option<([f64; 3], Piece)> {
        // Keeps the count of cells positive, so that a cast rounds it down.
        const OFFSET: i32 = 1 << 24;
        const FINE: i32 = (CELLS * CELLS) as i32;
        let (across, up) = (x * self.over_size, y * self.over_size);
        let w = if self.has_height { (height - MIDDLE_HEIGHT) * (1.0 / HEIGHT_REACH) } else { 0.0 };
        if !((across.abs() < 1e4) & (up.abs() < 1e4) & (w.abs() <= 1.0)) {
            return None;
        }
        let cell = |tiles: f64| (tiles * f64::from(FINE) + f64::from(OFFSET)) as i32 - OFFSET;
        let (column, row) = (cell(across), cell(up));
        let index = [column.div_euclid(FINE), row.div_euclid(FINE)];
        let slot = &self.slots[index[0] as usize % 16][index[1] as usize % 8];
        if slot.borrow().as_ref().is_none_or(|tile| tile.index != index) {
            open(slot, index, exact.piece([x, y, height]))?;
        }
        let slot = slot.borrow();
        let tile = slot.as_deref()?;
        let (column, row) = (column.rem_euclid(FINE) as usize, row.rem_euclid(FINE) as usize);
        let piece = match tile.coarse[column / CELLS][row / CELLS].get() {
            Verdict::Smooth(piece) => piece,
            _ => self.judge(tile, [column, row], exact)?,
        };
        let local = |coordinate: f64, index: i32| {
            (coordinate - (f64::from(index) + 0.5) * self.size) * (2.0 * self.over_size)
        };
        let patch = tile.patches[usize::from(piece.zone % 4)].get()?.as_deref()?;
        let [x, y, z, _] =
            evaluate(patch, local(x, index[0]), local(y, index[1]), self.has_height.then_some(w));
        Some(([x, y, z], piece))
    }

    #[inline(never)]
    fn judge(&self, tile: &Tile, [column, row]: [usize; 2], exact: &dyn Exact) -> Option<Piece> {
        let verdict = |known: &Cell<Verdict>, cell: [usize; 2], cells: usize| {
            if matches!(known.get(), Verdict::NotJudged) {
                let smooth = self
                    .sole_piece(tile, cell, cells, exact)
                    .filter(|piece| self.has_patch(tile, piece.zone, exact));
                known.set(smooth.map_or(Verdict::Doubtful, Verdict::Smooth));
            }
            if let Verdict::Smooth(piece) = known.get() { Some(piece) } else { None }
        };
        let (i, j) = (column / CELLS, row / CELLS);
        verdict(&tile.coarse[i][j], [i, j], CELLS).or_else(|| {
            verdict(
                &tile.fine[i][j].get_or_init(Box::default)[column % CELLS][row % CELLS],
                [column, row],
                CELLS * CELLS,
            )
        })
    }

    /// Areas and zones are bounded by meridians and parallels, which are all but straight across a
    /// cell. So what holds at the corners of a slightly larger cell holds inside it.
    fn sole_piece(&self, tile: &Tile, cell: [usize; 2], cells: usize, exact: &dyn Exact) -> Option<Piece> {
        let along = |axis: usize, share: f64| {
            (f64::from(tile.index[axis]) + (cell[axis] as f64 + share) / cells as f64) * self.size
        };
        let corner = |east: f64, north: f64| exact.piece([along(0, east), along(1, north), 0.0]);
        let first = corner(-0.1, -0.1)?;
        [(1.1, -0.1), (-0.1, 1.1), (1.1, 1.1)]
            .into_iter()
            .all(|(east, north)| corner(east, north) == Some(first))
            .then_some(first)
    }

    fn has_patch(&self, tile: &Tile, zone: u8, exact: &dyn Exact) -> bool {
        let in_tile = |[u, v, w]: [f64; 3]| {
            let along =
                |axis: usize, offset: f64| (f64::from(tile.index[axis]) + 0.5 + 0.5 * offset) * self.size;
            exact.unchecked(
                [
                    along(0, u),
                    along(1, v),
                    if self.has_height { MIDDLE_HEIGHT + w * HEIGHT_REACH } else { 0.0 },
                ],
                zone,
            )
        };
        let fit = || Patch::fitted(in_tile, self.has_height, self.tolerance).map(Box::new);
        tile.patches[usize::from(zone % 4)].get_or_init(fit).is_some()
    }
}

/// A refused point takes no tile's place.
#[cold]
fn open(slot: &RefCell<Option<Box<Tile>>>, index: [i32; 2], piece: Option<Piece>) -> Option<()> {
    piece.map(|_| *slot.borrow_mut() = Some(Box::new(Tile { index, ..Tile::default() })))
}
