"""The promises between releases: the SQL surface, stored values and packages."""

import io
import json
import os
import struct

import pytest
from pytest import approx

from tests.support.server import ROOT, Installation, run
from tests.support.surface import run_first_query_of_readme, surface

SAMPLES = ROOT / "tests/samples"


def check_surface(db, extension):
    version = db.value("SELECT extversion FROM pg_extension WHERE extname = %s", extension)
    pinned = SAMPLES / f"{extension}-{version}.surface.txt"
    if not pinned.exists() and os.environ.get("CI") != "true":
        pinned.write_text("".join(f"{line}\n" for line in surface(db, extension)))
    assert surface(db, extension) == pinned.read_text().splitlines(), (
        "a change of the SQL surface needs a new version"
    )


def test_the_sql_surface_is_pinned(db):
    check_surface(db, "geodesy")
    assert (
        f'version = "{db.value("SELECT extversion FROM pg_extension WHERE extname = %s", "geodesy")}"'
        in (ROOT / "Cargo.toml").read_text()
    )


def test_the_postgis_surface_is_pinned(postgis, fresh):
    fresh.run("CREATE EXTENSION geodesy_postgis CASCADE")
    check_surface(fresh, "geodesy_postgis")


def test_everything_has_a_comment_and_is_immutable(db):
    members = (
        "SELECT objid FROM pg_depend WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension "
        "WHERE extname = 'geodesy')"
    )
    assert (
        db.column(
            f"SELECT proname FROM pg_proc WHERE oid IN ({members}) AND obj_description(oid, 'pg_proc') "
            "IS NULL"
        )
        == []
    )
    assert (
        db.column(
            f"SELECT typname FROM pg_type WHERE oid IN ({members}) AND typelem = 0 AND "
            "obj_description(oid, 'pg_type') IS NULL"
        )
        == []
    )
    assert db.column(
        f"SELECT proname FROM pg_proc WHERE oid IN ({members}) AND (provolatile, proparallel) <> ('i', 's')"
    ) == ["transform_trigger"]


def samples():
    paths = sorted(SAMPLES.glob("format-*.jsonl"))
    assert paths, "with no samples, pytest would skip the test"
    return [json.loads(line) for path in paths for line in path.read_text().splitlines()]


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample["name"])
def test_stored_values_of_every_format_still_open(fresh, sample):
    """As text, in binary and as the bytes on disk. Each must give what it gave when it was stored."""
    fresh.run("CREATE TABLE kept (t transformation); CREATE CAST (bytea AS transformation) WITHOUT FUNCTION")
    text = sample["text"].encode()
    fresh.run(
        "INSERT INTO kept VALUES (%s), (%s::transformation)",
        sample["text"],
        bytes.fromhex(sample["disk_head"]) + text,
    )
    wire = bytes.fromhex(sample["binary_head"]) + text
    copy = b"PGCOPY\n\xff\r\n\0" + bytes(8) + struct.pack(">hi", 1, len(wire)) + wire + b"\xff\xff"
    fresh.cursor.copy_expert("COPY kept FROM STDIN (FORMAT binary)", io.BytesIO(copy))
    assert (
        fresh.rows("SELECT (transform(t, %s, %s, %s)).* FROM kept", *sample["point"])
        == [approx(sample["result"], rel=1e-13, abs=1e-6 * (abs(sample["result"][0]) > 360) + 1e-11)] * 3
    )
    assert fresh.row("SELECT count(DISTINCT t), min(t::text) FROM kept") == (1, sample["text"])


@pytest.mark.parametrize("kind", ["tar.gz", "deb"])
def test_packages(tmp_path, kind):
    with Installation() as installation:
        run(ROOT / "scripts/package.sh", env={"DIST": str(tmp_path), "PG_CONFIG": installation.pg_config})
        (package,) = tmp_path.glob(f"*.{kind}")
        if kind == "tar.gz":
            run("tar", "-xf", package, cwd=tmp_path)
            installation.install(*tmp_path.glob("*/install.sh"))
        elif installation.extensions.is_relative_to(installation.root / "usr/share/postgresql"):
            assert f"postgresql-{installation.major}," in run("dpkg-deb", "--field", package, "Depends")
            run("dpkg-deb", "--extract", package, installation.root)
        else:
            pytest.skip("a .deb is for a server in Debian's layout, and this one is not")
        with installation.cluster().database() as db:
            run_first_query_of_readme(db, ROOT)
