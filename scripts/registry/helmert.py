"""Seven parameters, as far as the generator needs them to compare one set with another."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float64]
RADIANS_IN_SECOND = math.pi / 648000


@dataclass(frozen=True)
class Helmert:
    """In metres, arc seconds in the position vector convention, and ppm."""

    translation: tuple[float, ...]
    rotation: tuple[float, ...]
    scale: float

    def numbers(self) -> list[float]:
        return [*self.translation, *self.rotation, self.scale]

    def apply(self, points: Vectors) -> Vectors:
        turned = points + np.cross(np.array(self.rotation) * RADIANS_IN_SECOND, points)
        moved: Vectors = turned * (1 + self.scale * 1e-6) + self.translation
        return moved

    def about(self, pivot: list[float]) -> "Helmert":
        """The plain set that does what this one does about a pivot (Molodensky-Badekas)."""
        (x, y, z), (rx, ry, rz) = pivot, (seconds * RADIANS_IN_SECOND for seconds in self.rotation)
        turned = [x - rz * y + ry * z, rz * x + y - rx * z, -ry * x + rx * y + z]
        factor = 1 + self.scale * 1e-6
        translation = tuple(t + (p - factor * q) for t, p, q in zip(self.translation, pivot, turned))
        return Helmert(translation, self.rotation, self.scale)

    def reversed(self) -> "Helmert":
        """Good to centimetres, which is enough to compare by."""
        return Helmert(tuple(-t for t in self.translation), tuple(-r for r in self.rotation), -self.scale)


def on_surface(places: list[tuple[float, float]]) -> Vectors:
    """The geocentric coordinates of longitudes and latitudes, near enough to compare shifts at."""
    lon, lat = np.radians(places).T
    points: Vectors = 6.371e6 * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
    return points


def metres_apart(a: Helmert, b: Helmert, points: Vectors) -> Vectors:
    """Along the ground. Many sets were fitted without heights, and say nothing of them."""
    difference, up = a.apply(points) - b.apply(points), points / 6.371e6
    apart: Vectors = np.linalg.norm(np.cross(difference, up), axis=1)
    return apart
