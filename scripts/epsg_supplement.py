"""Prints src/crs/epsg_supplement.tsv: the EPSG facts that proj-core's registry leaves out.

Needs pyproj, whose copy of the EPSG dataset it reads.
"""

import math
import sqlite3
import warnings
from collections.abc import Iterator
from pathlib import Path

import pyproj
from pyproj._crs import CoordinateOperation

Record = tuple[object, ...]
LONGITUDE_ROTATION = 9601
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
    return round(math.degrees(float(meridian.longitude) * float(meridian.unit_conversion_factor)), 12)


def meridians(db: sqlite3.Connection) -> Iterator[Record]:
    """Each datum that does not count from Greenwich, with its twin that does."""
    datum_of = dict(db.execute(f"SELECT code, datum_code FROM geodetic_crs WHERE {CURRENT}"))
    twins: dict[int, int] = {}
    for code, name, source, target in db.execute(
        f"""SELECT code, name, source_crs_code, target_crs_code FROM other_transformation
            WHERE {CURRENT} AND method_code = {LONGITUDE_ROTATION} ORDER BY code + 0"""
    ):
        (offset,) = CoordinateOperation.from_epsg(code).params
        degrees = math.degrees(float(offset.value) * float(offset.unit_conversion_factor))
        if abs(degrees - meridian_degrees(source)) < 1e-9 and meridian_degrees(target) == 0:
            twins.setdefault(datum_of[source], datum_of[target])
            yield ("rotation", code, source, target, name)
    for datum, crs in sorted({datum: crs for crs, datum in datum_of.items()}.items()):
        if meridian_degrees(crs) != 0:
            yield ("meridian", datum, meridian_degrees(crs), twins.get(datum, datum))


def turned_grids(db: sqlite3.Connection) -> Iterator[Record]:
    """The grids whose axes point west and south, as far as a PROJ string can give them."""
    for code, base in db.execute(
        f"SELECT code, geodetic_crs_code FROM projected_crs WHERE {CURRENT} ORDER BY code + 0"
    ):
        crs = pyproj.CRS.from_epsg(code)
        axes = "".join(axis.direction[0] for axis in crs.axis_info)
        if axes in ("ws", "sw") and crs.coordinate_operation and crs.coordinate_operation.is_instantiable:
            words = [word for word in crs.to_proj4().split() if not word.startswith("+axis")]
            yield ("grid", code, base, " ".join([*words, f"+axis={axes}u"]), crs.name)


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
