//! Weighted least squares by Householder QR, a block of rows at a time, so that memory does not
//! grow with the points. The normal equations are never formed: they square the condition number.

use nalgebra::DMatrix;

use super::design::{Design, Equations};
use super::points::Point;

const BLOCK_ROWS: usize = 384;

/// The triangular factor of the design with its right-hand sides appended.
pub struct Factors {
    triangle: DMatrix<f64>,
    columns: usize,
}

impl Factors {
    pub fn new(design: &Design, points: impl Iterator<Item = Point>) -> Self {
        let (columns, sides, count) = (design.columns(), design.right_sides(), design.equations_a_point());
        let width = columns + sides;
        let reduce = |rows: &[f64]| DMatrix::from_row_slice(rows.len() / width, width, rows).qr().unpack_r();
        let (mut rows, mut equations) = (vec![0.0; width * width], Equations::default());
        for point in points {
            design.fill(point.from, &mut equations);
            let (observed, root_weight) = (design.observed(&point), point.weight.sqrt());
            for (equation, observed) in equations.iter().zip(observed.chunks(sides)).take(count) {
                rows.extend(equation[..columns].iter().chain(observed).map(|value| value * root_weight));
            }
            if rows.len() >= BLOCK_ROWS * width {
                let triangle = reduce(&rows).transpose();
                rows.clear();
                rows.extend(triangle.iter());
            }
        }
        Self { triangle: reduce(&rows), columns }
    }

    /// The factor of the first `columns` alone, which is that of a lower degree.
    pub fn leading(&self, columns: usize) -> DMatrix<f64> {
        self.triangle.view((0, 0), (columns, columns)).into_owned()
    }

    /// A cheap test, for trial fits.
    pub fn is_solvable(&self) -> bool {
        let diagonal = self.triangle.diagonal().rows(0, self.columns).abs();
        diagonal.min() > 1e-11 * diagonal.max()
    }

    /// The unknowns for each right-hand side. The factor must not be singular.
    pub fn solution(&self) -> Vec<Vec<f64>> {
        let mut sides = self
            .triangle
            .view((0, self.columns), (self.columns, self.triangle.ncols() - self.columns))
            .into_owned();
        self.leading(self.columns).solve_upper_triangular_mut(&mut sides);
        sides.column_iter().map(|side| side.iter().copied().collect()).collect()
    }

    /// The weighted sum of squared residuals.
    pub fn squares(&self) -> f64 {
        self.triangle.view_range(self.columns.., self.columns..).norm_squared()
    }

    /// R⁻ᵀ, as its lower triangle by rows.
    pub fn root(&self) -> Vec<f64> {
        let mut inverse = DMatrix::identity(self.columns, self.columns);
        self.leading(self.columns).solve_upper_triangular_mut(&mut inverse);
        (0..self.columns)
            .flat_map(|row| (0..=row).map(move |column| (column, row)))
            .map(|cell| inverse[cell])
            .collect()
    }
}

/// R⁻ᵀ times `vector`, element by element. Its squared length is the cofactor of that combination
/// of the unknowns.
#[inline]
pub fn times_root<'a>(mut root: &'a [f64], vector: &'a [f64]) -> impl Iterator<Item = f64> {
    (1..).map_while(move |length| {
        let row = root.split_off(..length)?;
        Some(row.iter().zip(vector).map(|(a, b)| a * b).sum())
    })
}
