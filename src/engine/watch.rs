//! A look at each converted point, for doubts that depend on where it is. It changes no result.

use std::cell::{Cell, OnceCell};

use super::point::Xyz;

/// Whatever decides on the warnings.
pub trait Judge {
    /// Warns of this source point if need be. Returns whether no point of its cell needs a look.
    fn is_quiet_around(&self, point: Xyz) -> bool;
}

/// Cells along each side of the memory. A small country fits in whole.
const SIDE: usize = 64;

/// A judge, and the cells of the source plane that it has found quiet.
pub struct Watch {
    judge: Box<dyn Judge>,
    /// `None` shows the judge every point.
    cells_in_unit: Option<f64>,
    quiet: OnceCell<Box<[Cell<u32>; SIDE * SIDE]>>,
}

impl Watch {
    /// `cell` is the side of a cell, in the source's unit.
    pub fn new(judge: Box<dyn Judge>, cell: Option<f64>) -> Self {
        Self { judge, cells_in_unit: cell.map(|side| 1.0 / side), quiet: OnceCell::new() }
    }

    #[inline(always)]
    pub(super) fn see(&self, point: Xyz) {
        let Some(cells_in_unit) = self.cells_in_unit else {
            self.judge.is_quiet_around(point);
            return;
        };
        // The offset keeps the count positive, and so no key is 0. The half puts the origin inside one cell.
        let [column, row] = [point.x, point.y].map(|value| (value * cells_in_unit + 32_768.5) as u16);
        let key = u32::from(column) << 16 | u32::from(row);
        let quiet = self.quiet.get_or_init(|| Box::new([const { Cell::new(0) }; SIDE * SIDE]));
        let slot = &quiet[usize::from(column) % SIDE * SIDE + usize::from(row) % SIDE];
        if slot.get() != key && self.judge.is_quiet_around(point) {
            slot.set(key);
        }
    }
}
