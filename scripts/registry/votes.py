"""A second opinion: the published sets for one datum must roughly agree where they overlap."""

import itertools
from dataclasses import dataclass

import numpy as np

from scripts.registry.areas import Area, Areas
from scripts.registry.helmert import Helmert, metres_apart, on_surface

# In metres, for a set that states none. Most such sets are old three-parameter ones.
UNSTATED_ACCURACY = 25.0


@dataclass(frozen=True)
class Opinion:
    """A set from one datum to WGS84, or to another modern datum."""

    code: str
    helmert: Helmert
    accuracy: float | None
    area: Area


@dataclass(frozen=True)
class Verdict:
    # From the nearest of the others, at a typical place.
    metres: float
    others: list[str]


def allowance(a: Opinion, b: Opinion) -> float:
    """How far apart two sets may be. Stated accuracies are optimistic, and modern datums differ too."""
    return 3 * sum(UNSTATED_ACCURACY if own.accuracy is None else own.accuracy for own in (a, b)) + 10


def verdict(judged: Opinion, others: list[Opinion], areas: Areas) -> Verdict | None:
    """It is outvoted if two other sets agree with each other and not with it, and none agrees with it.

    Others vote at each place in their boxes, so a neighbouring country's set has a say. Copies of a set,
    such as those to WGS84 and to ETRS89, have one vote between them.
    """
    places = [place for place in judged.area.spread(7) if areas.holds(judged.area, *place)]
    distances, voters, supported = [], set(), 0
    for place in places:
        point = on_surface([place])
        present = [other for other in others if other.area.covers(*place) and other.helmert != judged.helmert]

        def apart(a: Opinion, b: Opinion) -> float:
            return float(metres_apart(a.helmert, b.helmert, point)[0])  # noqa: B023 (used in this turn only)

        if any(apart(judged, other) <= allowance(judged, other) for other in present):
            supported += 1
            continue
        pairs = itertools.combinations(present, 2)
        agreeing = {
            own
            for a, b in pairs
            if a.helmert != b.helmert and apart(a, b) <= allowance(a, b)
            for own in (a, b)
        }
        if agreeing:
            distances.append(min(apart(judged, other) for other in agreeing))
            voters |= {other.code for other in agreeing}
    if len(distances) <= supported:
        return None
    return Verdict(float(np.median(distances)), sorted(voters))
