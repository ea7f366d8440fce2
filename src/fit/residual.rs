//! How well a fit agrees with one control point.

/// The miss at one control point, and what it says about the point.
///
/// Lengths are in the target's unit. For a datum shift they are metres east, north and up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residual {
    /// Observed minus computed, along x.
    pub dx: f64,
    /// Observed minus computed, along y.
    pub dy: f64,
    /// Observed minus computed, along z, if the point has a z in both systems.
    pub dz: Option<f64>,
    /// The length of the residual.
    pub distance: f64,
    /// How far the fit follows this point, whatever its coordinates are: the mean over the axes.
    /// From 0 to 1 for a point that the fit used.
    pub leverage: f64,
    /// The residual over the scatter of all the other points. `None` if there are too few of them.
    pub studentized: Option<f64>,
    /// Whether the point fails the outlier test. `None` if it cannot be tested.
    pub outlier: Option<bool>,
    /// Whether the leverage is so high that a blunder here would not show.
    pub is_unchecked: bool,
}
