"""Areas of use: a box, a name, and the countries that it is for."""

import collections
import functools
import sqlite3
from dataclasses import dataclass

from scripts.registry.countries import Countries
from scripts.registry.country_map import Map
from scripts.registry.output import write_table


@dataclass(frozen=True)
class Area:
    """In degrees. It crosses 180° if west exceeds east."""

    key: str
    name: str
    west: float
    south: float
    east: float
    north: float
    description: str

    def width(self) -> float:
        return self.east - self.west + 360 * (self.east < self.west)

    def covers(self, lon: float, lat: float) -> bool:
        return self.south <= lat <= self.north and (lon - self.west) % 360 <= self.width()

    def spread(self, count: int) -> list[tuple[float, float]]:
        """The middles of count by count equal parts."""
        shares = [(k + 0.5) / count for k in range(count)]
        return [
            (
                (self.west + self.width() * across + 180) % 360 - 180,
                self.south + (self.north - self.south) * up,
            )
            for across in shares
            for up in shares
        ]


WORLD = Area("1262", "World", -180.0, -90.0, 180.0, 90.0, "World.")


def union(parts: list[Area]) -> Area:
    """The narrowest box around them all."""

    # It starts at the western edge of one of them.
    def width_from(west: float) -> float:
        return max((part.west - west) % 360 + part.width() for part in parts)

    west = min((part.west for part in parts), key=width_from)
    east = max(parts, key=lambda part: (part.west - west) % 360 + part.width()).east
    if width_from(west) >= 360:
        west, east = -180.0, 180.0
    return Area(
        "+".join(part.key for part in parts),
        "; ".join(part.name for part in parts),
        west,
        min(part.south for part in parts),
        east,
        max(part.north for part in parts),
        " ".join(part.description for part in parts),
    )


class Areas:
    def __init__(self, db: sqlite3.Connection, countries: Countries, world: Map) -> None:
        self.countries, self.world = countries, world
        self.used: set[Area] = set()
        self.uses: dict[tuple[str, str], list[Area]] = collections.defaultdict(list)
        for row in db.execute(
            """SELECT object_table_name, object_auth_name, object_code, e.*
               FROM usage JOIN extent e ON (e.auth_name, e.code) = (extent_auth_name, extent_code)
               WHERE west_lon NOTNULL ORDER BY e.auth_name, e.code"""
        ):
            key = str(row["code"]) if row["auth_name"] == "EPSG" else f"{row['auth_name']}:{row['code']}"
            west, south, east, north = (
                float(row[side]) for side in ("west_lon", "south_lat", "east_lon", "north_lat")
            )
            area = Area(key, row["name"], west, south, east, north, row["description"])
            uses = self.uses[row["object_table_name"], f"{row['object_auth_name']}:{row['object_code']}"]
            if area not in uses:
                uses.append(area)

    def of(self, table: str, code: str, otherwise: Area = WORLD) -> Area:
        """Around all uses of a record."""
        parts = self.uses[table, code] or [otherwise]
        area = parts[0] if len(parts) == 1 else union(parts)
        self.used.add(area)
        return area

    @functools.cache  # noqa: B019 (there is only one)
    def countries_of(self, area: Area) -> dict[int, str]:
        """Empty if its description names none that the map has there: its box alone then counts."""
        if area.description.startswith(("World", "Between", "Northern hemisphere", "Southern hemisphere")):
            return {}
        named = self.countries.named_in(area.description)
        is_there = any(self.world.country_at(*place) in named for place in area.spread(12))
        return named if is_there else {}

    def holds(self, area: Area, lon: float, lat: float) -> bool:
        countries = self.countries_of(area)
        return area.covers(lon, lat) and (not countries or self.world.country_at(lon, lat) in countries)

    def write(self) -> None:
        def row(area: Area) -> list[object]:
            countries = [f"{n}:{side}" if side else n for n, side in sorted(self.countries_of(area).items())]
            return [area.key, [area.west, area.south, area.east, area.north], area.name, countries]

        write_table(
            "areas", "key, west south east north, name, countries (:land or :sea)", map(row, self.used)
        )
