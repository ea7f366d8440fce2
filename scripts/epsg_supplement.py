"""Prints src/crs/epsg_supplement.tsv: the EPSG facts that proj-core's registry leaves out.

Needs pyproj, whose copy of the EPSG dataset it reads.
"""

import math
import sqlite3
import warnings
from collections.abc import Iterator
from pathlib import Path

import pyproj

Record = tuple[object, ...]
LONGITUDE_ROTATION = 9601
AXES_NOT_EAST_NORTH = (9808, 9819, 1042)  # south-oriented transverse Mercator, and two Krovaks
CURRENT = "auth_name = 'EPSG' AND NOT deprecated"


def areas(db: sqlite3.Connection) -> Iterator[Record]:
    """The box around all uses of each projected system."""
    for code, *bounds in db.execute(
        """SELECT object_code, min(west_lon), min(south_lat), max(east_lon), max(north_lat)
           FROM usage JOIN extent e ON (e.auth_name, e.code) = (extent_auth_name, extent_code)
           WHERE object_auth_name = 'EPSG' AND object_table_name = 'projected_crs' AND west_lon NOTNULL
           GROUP BY object_code ORDER BY object_code + 0"""
    ):
        if not pyproj.CRS.from_epsg(code).is_deprecated:
            yield ("area", code, *(f"{degrees:g}" for degrees in bounds))


def meridian_degrees(crs: int) -> float:
    meridian = pyproj.CRS.from_epsg(crs).prime_meridian
    assert meridian is not None
    return round(math.degrees(meridian.longitude * meridian.unit_conversion_factor), 12)


def meridians(db: sqlite3.Connection) -> Iterator[Record]:
    """Each datum that does not count from Greenwich, with its twin that does."""
    datum_of = dict(db.execute(f"SELECT code, datum_code FROM geodetic_crs WHERE {CURRENT}"))
    twins: dict[int, int] = {}
    for code, name, source, target in db.execute(
        f"""SELECT code, name, source_crs_code, target_crs_code FROM other_transformation
            WHERE {CURRENT} AND method_code = {LONGITUDE_ROTATION} ORDER BY code + 0"""
    ):
        offset = pyproj.crs.CoordinateOperation.from_epsg(code).params[0]
        degrees = math.degrees(offset.value * offset.unit_conversion_factor)
        if abs(degrees - meridian_degrees(source)) < 1e-9 and meridian_degrees(target) == 0:
            twins.setdefault(datum_of[source], datum_of[target])
            yield ("rotation", code, source, target, name)
    for datum, crs in sorted({datum: crs for crs, datum in datum_of.items()}.items()):
        if meridian_degrees(crs) != 0:
            yield ("meridian", datum, meridian_degrees(crs), twins.get(datum, datum))


def turned_grids(db: sqlite3.Connection) -> Iterator[Record]:
    for code, base, conversion in db.execute(
        f"SELECT code, geodetic_crs_code, conversion_code FROM projected_crs WHERE {CURRENT} ORDER BY code + 0"
    ):
        method = db.execute("SELECT method_code FROM conversion WHERE code = ?", (conversion,)).fetchone()
        if method and method[0] in AXES_NOT_EAST_NORTH:
            crs = pyproj.CRS.from_epsg(code)
            yield ("grid", code, base, crs.to_proj4(), crs.name)


def replacements(db: sqlite3.Connection) -> Iterator[Record]:
    for code, successors in db.execute(
        """SELECT deprecated_code, group_concat(replacement_code, ' ') FROM deprecation
           WHERE deprecated_auth_name = 'EPSG' AND table_name IN ('projected_crs', 'geodetic_crs')
           GROUP BY deprecated_code ORDER BY deprecated_code + 0"""
    ):
        yield ("replaced", code, successors)


def main() -> None:
    warnings.simplefilter("ignore")
    db = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    (version,) = db.execute("SELECT value FROM metadata WHERE key = 'EPSG.VERSION'").fetchone()
    print(f"# From the EPSG Dataset {version}, owned by IOGP. Written by scripts/epsg_supplement.py.")
    for part in (meridians, turned_grids, replacements, areas):
        for record in part(db):
            print(*record, sep="\t")


if __name__ == "__main__":
    main()
