"""Universal kriging with a Helmert trend, by the textbook's dense matrices, in complex numbers."""

import numpy as np
from numpy.typing import NDArray

# Matérn's correlation is exp(-t) times a polynomial in t with these coefficients.
SHAPES = {"1/2": [1.0], "3/2": [1.0, 1.0], "5/2": [1 / 3, 1.0, 1.0]}

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


class Kriging:
    def __init__(self, points: Reals, smoothness: str, length: float, noise: float) -> None:
        self.smoothness, self.length, self.noise = smoothness, length, noise
        self.places, targets = points[:, 0] + 1j * points[:, 1], points[:, 2] + 1j * points[:, 3]
        self.trend = self.trend_at(self.places)
        self.rough = np.linalg.lstsq(self.trend, targets)[0]
        self.observed = targets - self.trend @ self.rough
        self.cofactors = self.correlations(self.places) + noise * np.eye(len(points))
        self.bordered = np.linalg.inv(
            np.block([[self.cofactors, self.trend], [self.trend.conj().T, np.zeros((2, 2))]])
        )
        self.unknowns = self.bordered[:, :-2] @ self.observed
        self.freedom = 2 * len(points) - 4
        self.variance = float((self.observed.conj() @ self.unknowns[:-2]).real) / self.freedom

    def trend_at(self, places: Complexes) -> Complexes:
        return np.column_stack([np.ones(len(places)), (places - self.places.mean()) / 1e5])

    def correlations(self, places: Complexes) -> Reals:
        t = np.abs(places[:, None] - self.places) / self.length
        return np.asarray(np.polyval(SHAPES[self.smoothness], t) * np.exp(-t))

    def predict(self, x: Reals, y: Reals) -> tuple[Complexes, Reals]:
        """The positions, and the root mean square of the miss at a new point there."""
        places = np.asarray(x + 1j * y)
        rows = np.hstack([self.correlations(places), self.trend_at(places)])
        cofactors = 1 + self.noise - np.sum(rows @ self.bordered * rows.conj(), axis=1).real
        return rows @ self.unknowns + self.trend_at(places) @ self.rough, np.sqrt(
            2 * self.variance * cofactors
        )

    def loo_rmse(self) -> float:
        return float(np.sqrt(np.mean(np.abs(self.unknowns / np.diag(self.bordered))[:-2] ** 2)))

    def deviance(self) -> float:
        """Minus twice the restricted log-likelihood, but for a constant."""
        normal = self.trend.conj().T @ np.linalg.solve(self.cofactors, self.trend)
        determinants = np.linalg.slogdet(self.cofactors)[1] + np.linalg.slogdet(normal)[1]
        return float(2 * determinants + self.freedom * np.log(self.variance))
