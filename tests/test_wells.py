"""Well paths against owners' surveys, GIGS and closed forms."""

import csv
import math
import re

import numpy as np
import pyproj
import pytest
from pytest import approx

from tests.support.geometry import largest_difference, metres_apart
from tests.support.gigs import GigsFile

NATIONAL_GRID = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=WGS84"


def path(db, survey, *site):
    placeholders = ", %s" * len(site)
    arrays = np.asarray(survey, float).T.tolist()
    return np.array(
        db.rows(
            f"SELECT * FROM well_path(%s::float8[], %s::float8[], %s::float8[]{placeholders})", *arrays, *site
        ),
        float,
    )


def test_well_9h(db, reference):
    table = np.loadtxt(reference / "wells/well-9H_extract.csv", delimiter=",", skiprows=1, usecols=range(6))
    assert largest_difference(path(db, table[:, :3])[:, 1:4], table[:, 3:]) < 0.001


def test_colorado_plan(db, reference):
    with (reference / "wells/colorado_400844163_directional.csv").open(encoding="latin-1") as file:
        table = np.array(
            [row[:8] for row in csv.reader(file) if row[0][:1].isdigit() and row[7].strip()], float
        )
    found = path(
        db, table[:, :3], "EPSG:2231", *table[0, 6:].tolist(), "true", "us_foot", 4974.7 * 1200 / 3937
    )
    assert largest_difference(found[:, 1:4], table[:, 3:6]) < 0.05
    assert len(table) == 175

    # The plan turns its offsets by the wellhead's convergence and adds them, with no scale at all.
    convergence, scale = db.call("grid_factors('EPSG:2231', %s, %s)", *table[0, 6:].tolist())
    offsets, planned = table[:, 5] + 1j * table[:, 4], table[:, 6] + 1j * table[:, 7]
    assert abs(planned[0] + offsets * np.exp(1j * math.radians(convergence)) - planned).max() < 0.002
    # So its toe falls short of ours by the grid's scale and the depth below the ellipsoid.
    stretch = scale * (1 - found[-1, 7] / 6_362_800) - 1
    assert table[-1, 7] - found[-1, 6] == approx(stretch * abs(table[-1, 4]), abs=0.03)
    assert largest_difference(found[:, 5:7], table[:, 6:]) < 0.5


def test_a_survey_that_starts_below_the_surface(db, reference):
    survey = np.array(
        [
            line.split(",")
            for line in (reference / "wells/P-129_deviation_survey.csv").read_text().split()[1:]
        ],
        float,
    )
    found = path(db, survey)
    assert found[0].tolist() == [0] * 5
    assert found[1:, 0].tolist() == survey[:, 0].tolist()
    assert found[1, 1] == approx(32, abs=0.001)


class GigsWell:
    def __init__(self, db, folder, name):
        given, wanted = (
            GigsFile(next(folder.glob(f"*551[0-3]_well{name}_{kind}.txt"))) for kind in ("input", "output")
        )
        self.db, self.survey = db, np.array([row[:3] for row in given.rows], float)
        self.expected = np.array([row[:3] for row in wanted.rows], float)
        self.output_crs = NATIONAL_GRID if name[1] == "N" else "EPSG:28354"
        if name[0] == "X":
            # XNE's input file has the wellhead 0.28 m off; its P7 file agrees with the output.
            p7 = next(folder.glob(f"p717/*551[0-3]_well{name}.p717")).read_text("latin-1")
            lat, lon = map(float, re.search(r"O7,0,2,WRP,.*", p7)[0].split(",")[8:10])
            self.site = (self.output_crs, *pyproj.Proj(self.output_crs)(lon, lat), "true")
        else:
            # YNF's P7 file has it 1 m off; the offsets in its input file agree with the output.
            north, east = map(float, re.search(r"by (\S+)mN (\S+)mE", given.header).groups())
            crs = "EPSG:32631" if name[1] == "N" else self.output_crs
            self.site = (crs, float(given.rows[0][4]) + east, float(given.rows[0][3]) + north, "grid")

    def misses(self, survey):
        """For each expected row, its largest difference from the nearest station."""
        found = path(self.db, survey, *self.site, "metre", 20)
        found = np.column_stack([-found[:, 7], *pyproj.Proj(self.output_crs)(found[:, 9], found[:, 8])])
        return np.abs(self.expected[:, None] - found[None]).max(axis=2).min(axis=1)

    def tangential(self):
        """The tangential method as a survey: each course turns at once, and then runs straight."""
        courses = zip(self.survey, self.survey[1:])
        return [self.survey[0], *(station for a, b in courses for station in ([a[0], *b[1:]], b))]


def test_gigs_xsk(db, reference):
    well = GigsWell(db, reference / "gigs/5500", "XSK")
    assert well.misses(well.survey).max() < 0.1


@pytest.mark.parametrize("name", ["XNE", "XSJ", "YNF", "YSM"])
def test_gigs_at_total_depth(db, reference, name):
    well = GigsWell(db, reference / "gigs/5500", name)
    assert well.misses(well.survey)[-1] < 0.1


@pytest.mark.parametrize(
    "name, extra_depths", [("XNE", []), ("XSJ", []), ("YNC", []), ("YSL", []), ("YNF", [973]), ("YSM", [973])]
)
def test_gigs_made_these_by_the_tangential_method(db, reference, name, extra_depths):
    """So minimum curvature is 6.3 m from them in the bends. Two outputs have a row that is no station."""
    well = GigsWell(db, reference / "gigs/5500", name)
    assert well.expected[well.misses(well.tangential()) > 0.1, 0].tolist() == extra_depths
    assert well.misses(well.survey)[~np.isin(well.expected[:, 0], extra_depths)].max() == approx(
        6.29, abs=0.01
    )


@pytest.mark.xfail(strict=True, reason="known misses at total depth: see docs/conformance.md")
@pytest.mark.parametrize("name", ["XNH", "YNC", "YSL"])
def test_gigs_known_misses(db, reference, name):
    well = GigsWell(db, reference / "gigs/5500", name)
    assert well.misses(well.survey)[-1] < 0.1


def test_drilling_metres_in_a_crs_of_feet(db):
    crs = "+proj=tmerc +lon_0=-100 +datum=WGS84 +units=us-ft"
    assert path(db, [[0, 90, 0], [100, 90, 360]], crs, 0, 9e6, "grid")[-1, 5:8] == approx(
        (0, 9000328.083, 0), abs=0.001
    )


def test_a_quarter_circle(db):
    radius, survey = 2000 / math.pi, "'{0, 1000}', '{0, 90}', '{0, 90}'"
    assert path(db, [[0, 0, 0], [1000, 90, 90]])[1] == approx((1000, radius, 0, radius, 90))
    third = db.call(f"well_position({survey}, 1000 / 3.0)")
    assert third[1:] == approx((radius / 2, 0, radius * (1 - math.cos(math.pi / 6)), 30, 90))
    placed = db.call(f"well_position({survey}, 500, 'EPSG:32634', 5e5, 5e6, 'grid', 'ft', 100)")
    assert placed[6:9] == approx(
        path(db, [[0, 0, 0], [500, 45, 90]], "EPSG:32634", 5e5, 5e6, "grid", "ft", 100)[1, 5:8], abs=1e-6
    )
    assert placed[8] == approx(100 - 0.3048 * radius * math.sqrt(0.5))
    assert db.failure(f"SELECT well_position({survey}, 1001)").code == "22003"
    assert db.value(f"SELECT well_position({survey}, 1001, null_on_error => true)::text") is None


@pytest.mark.parametrize("turn", [1e-3, 1e-6, 1e-9, 1e-13, 0])
def test_stable_as_the_dogleg_vanishes(db, turn):
    _, tvd, north, _, dogleg = path(db, [[0, 60, 0], [100, 60 + turn, 0]])[1]
    middle = math.radians(60 + turn / 2)
    assert (tvd, north) == approx((100 * math.cos(middle), 100 * math.sin(middle)), abs=2e-9)
    assert dogleg == approx(turn, abs=1e-13)


def test_true_north_follows_the_meridian_with_the_radius_at_depth(db):
    x, y = pyproj.Proj("EPSG:32634")(23.5, 60)
    *_, lat, lon = path(
        db, [[md, 90, 0] for md in range(0, 9001, 30)], "EPSG:32634", x, y, "true", "metre", -3000
    )[-1]
    expected = pyproj.Geod(ellps="WGS84").fwd(23.5, 60, 0, 9000 * 6383500 / (6383500 - 3000))[:2]
    assert metres_apart((lon, lat), expected) < 0.001


def test_repeated_stations_and_azimuth_360(db):
    plain = path(db, [[0, 0, 0], [100, 10, 0], [200, 20, 10]])
    repeated = path(db, [[0, 0, 0], [100, 10, 360], [100, 10, 0], [200, 20, 10]])
    assert repeated[[0, 1, 3]].tolist() == plain.tolist()
    assert repeated[2].tolist() == [*plain[1, :4], 0]


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("'{0,1,2}', '{0,1}', '{0,1,2}'", "station 3"),
        ("'{0,1,2}', '{0,NULL,2}', '{0,1,2}'", "station 2 (md 1): the inclination is NULL"),
        ("'{0,5,2}', '{0,1,2}', '{0,1,2}'", "station 3 (md 2): the measured depth decreases"),
        ("'{0,1}', '{0,181}', '{0,1}'", "station 2 (md 1)"),
        ("'{0,1}', '{0,-1}', '{0,1}'", "station 2"),
        ("'{0,1}', '{0,1}', '{0,-999.25}'", "station 2"),
        ("'{0,NaN}', '{0,1}', '{0,1}'", "station 2"),
        ("'{0,1}', '{0,180}', '{0,0}'", "station 2"),
        ("'{0}', '{0}', '{0}', 'EPSG:32634', 5e5, 5e6, 'magnetic'", "magnetic"),
        ("'{0}', '{0}', '{0}', 'EPSG:4326', 20, 44, 'grid'", "no grid north"),
        ("'{0}', '{0}', '{0}', 'EPSG:4326', 20, 44, 'true', 'yard'", "yard"),
    ],
)
def test_bad_surveys(db, arguments, cause):
    failure = db.failure(f"SELECT well_path({arguments})")
    assert (failure.code, cause in failure.message) == ("22023", True)
