"""All of EPSG against PROJ: each system and each shift agrees within 1 mm, or is refused."""

import collections
import math

import numpy as np
import psycopg2
import pyproj
import pytest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pytest import approx

from tests.support.geometry import largest_difference, metres_apart


def points_in(area):
    width = (area.east - area.west) % 360 or 360
    shares = np.array([[0.5, 0.5], [0.15, 0.2], [0.85, 0.8]])
    return (area.west + width * shares[:, 0] + 180) % 360 - 180, area.south + (
        area.north - area.south
    ) * shares[:, 1]


def meridian(crs):
    return math.degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)


def degrees_in_unit(crs):
    return math.degrees(crs.axis_info[0].unit_conversion_factor)


def order(crs):
    return -1 if crs.axis_info[0].direction == "north" else 1


Case = collections.namedtuple("Case", "crs lon lat x y")


def projected(crs, lon, lat):
    try:
        peer = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        return Case(crs, lon, lat, None, None)
    return Case(crs, lon, lat, *peer.transform(*np.array([lon, lat]) / degrees_in_unit(crs.geodetic_crs))[:2])


@pytest.fixture(scope="module")
def systems():
    cases = {}
    for info in query_crs_info("EPSG", PJType.PROJECTED_CRS):
        crs = pyproj.CRS.from_epsg(info.code)
        lon, lat = points_in(info.area_of_use)
        cases[int(info.code)] = projected(crs, (lon - meridian(crs) + 180) % 360 - 180, lat)
    return cases


def base_of(case, definition):
    if definition.startswith("+"):
        words = [
            word
            for word in definition.split()
            if word.split("=")[0] in ("+a", "+b", "+rf", "+R", "+ellps", "+datum", "+pm", "+towgs84")
        ]
        return "EPSG:4326" if "@null" in definition else " ".join(["+proj=longlat", *words])
    return f"EPSG:{case.crs.geodetic_crs.to_epsg()}"


def ours(db, case, definition):
    """x, y, and the longitude and latitude that they lead back to. None if refused."""
    try:
        return np.array(
            db.rows(
                """
            SELECT f.x, f.y, b.x, b.y FROM crs_transformation(%s, %s) t,
                unnest(%s::float8[], %s::float8[]) AS p (lon, lat),
            transform(t, lon, lat) f, transform(inverse(t), f.x, f.y) b""",
                base_of(case, definition),
                definition,
                case.lon.tolist(),
                case.lat.tolist(),
            )
        )
    except psycopg2.DataError:
        return None


def agrees(found, case):
    there = (
        case.x is not None
        and np.hypot(found[:, 0] - case.x, found[:, 1] - case.y).max()
        * case.crs.axis_info[0].unit_conversion_factor
        < 0.001
    )
    return there and metres_apart(found[:, 2:], np.column_stack([case.lon, case.lat])) < 0.001


NOT_IN_PROJ = {2985, 2986}
WRONG_IN_PROJ = {4087, 5224, 5225, 5515, 5516}


def test_projected_systems(db, systems):
    found = {code: ours(db, case, f"EPSG:{code}") for code, case in systems.items()}
    differing = {
        code for code, points in found.items() if points is not None and not agrees(points, systems[code])
    }
    refused = [code for code, points in found.items() if points is None]
    print(f"{len(systems)} systems, {len(refused)} refused, {len(differing)} differing")
    assert differing == NOT_IN_PROJ | WRONG_IN_PROJ
    assert len(systems) > 5000 and len(refused) + len(differing) < 0.01 * len(systems)


def test_polar_stereographic_variant_c(db):
    """The example of IOGP Guidance Note 7-2."""
    lon, lat = 140 + 4 / 60 + 17.04 / 3600, -(66 + 36 / 60 + 18.82 / 3600)
    found = db.call("transform(crs_transformation('EPSG:4636', 'EPSG:2985'), %s, %s)", lon, lat)
    assert found[:2] == approx((303169.52, 244055.72), abs=0.01)


def test_proj_takes_the_ellipsoid_of_4087_for_a_sphere(db):
    """By EPSG's method 1028 the northing is the length of the meridian."""
    meridian_arc = pyproj.Geod(ellps="WGS84").inv(10, 0, 10, 55)[2]
    assert db.call("transform(crs_transformation('EPSG:4326', 'EPSG:4087'), 10, 55)")[1] == approx(
        meridian_arc, abs=0.001
    )
    assert pyproj.Proj("EPSG:4087")(10, 55)[1] == approx(6378137 * math.radians(55))


@pytest.mark.filterwarnings("ignore:You will likely lose")
@pytest.mark.parametrize("code", [5224, 5225, 5515, 5516])
def test_proj_ignores_the_cone_axis_of_the_modified_krovak(db, systems, code):
    """It always uses that of the plain Krovak, 0.00011" away. Given that one, we agree."""
    definition = systems[code].crs.to_proj4().replace("+alpha=30.2881397222222", "+alpha=30.2881397527778")
    assert agrees(ours(db, systems[code], definition), systems[code])


@pytest.mark.filterwarnings("ignore:You will likely lose")
@pytest.mark.parametrize("form", ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019", "proj"])
def test_written_definitions(db, systems, form):
    agreeing, differing = 0, set()
    for code, case in systems.items():
        try:
            definition = case.crs.to_proj4() if form == "proj" else case.crs.to_wkt(form)
        except pyproj.exceptions.CRSError:
            continue
        if (found := ours(db, case, definition)) is None:
            continue
        # A dialect can lose something, and then PROJ too reads another system from the text.
        if agrees(found, case) or agrees(found, projected(pyproj.CRS(definition), case.lon, case.lat)):
            agreeing += 1
        else:
            differing.add(code)
    assert differing <= NOT_IN_PROJ | WRONG_IN_PROJ
    assert agreeing > 0.98 * len(systems)


def test_to_proj_for_every_method(db, systems):
    one_each = {
        (case.crs.coordinate_operation.method_name, case.crs.axis_info[0].direction): code
        for code, case in systems.items()
    }
    checked = 0
    for code in set(one_each.values()) - WRONG_IN_PROJ:
        case, name = systems[code], f"EPSG:{code}"
        if (found := ours(db, case, name)) is not None:
            pipeline = db.value("SELECT to_proj(crs_transformation(%s, %s))", base_of(case, name), name)
            theirs = pyproj.Transformer.from_pipeline(pipeline).transform(case.lon, case.lat)
            assert largest_difference(found[:, :2].T, theirs) < 0.001, code
            checked += 1
    assert checked > 30


def test_published_shifts(db):
    agreeing, differing = 0, {}
    for code in pyproj.get_codes("EPSG", PJType.TRANSFORMATION) + pyproj.get_codes(
        "EPSG", PJType.CONCATENATED_OPERATION
    ):
        try:
            ends = db.value("SELECT describe(%s)", f"EPSG:{code}")
            source, target = (pyproj.CRS.from_epsg(ends[end]["epsg"]) for end in ("from", "to"))
        except (psycopg2.DataError, pyproj.exceptions.CRSError):
            continue
        peer = pyproj.Transformer.from_pipeline(f"EPSG:{code}")
        lon, lat = points_in(peer.area_of_use)
        lon = (lon - meridian(source) + 180) % 360 - 180
        given = (np.array([lon, lat]) / degrees_in_unit(source))[:: order(source)]
        theirs = np.column_stack(peer.transform(*given)[:: order(target)]) * degrees_in_unit(target)
        found = db.rows(
            (
                "SELECT p.x, p.y FROM unnest(%s::float8[], %s::float8[]) AS u (lon, lat), transform(%s, "
                "lon, lat, 0, true) p"
            ),
            lon.tolist(),
            lat.tolist(),
            f"EPSG:{code}",
        )
        if (distance := metres_apart(found, theirs)) < 0.001:
            agreeing += 1
        else:
            differing[code] = (distance, peer.description)
    print(f"{agreeing} shifts agree")
    assert differing == {}
    assert agreeing > 1100
