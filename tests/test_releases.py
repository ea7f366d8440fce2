"""The promises between releases: the SQL surface, stored values, upgrades and packages."""

import io
import json
import os
import re
import shutil
import struct

import pytest
from pytest import approx

from tests.support.server import ROOT, Installation, run

SAMPLES = ROOT / "tests/samples"
SURFACE = """
    SELECT concat_ws(' ', pg_describe_object(classid, objid, 0),
        (SELECT format('(%s) -> %s [%s%s%s]', pg_get_function_arguments(oid), pg_get_function_result(oid),
            provolatile, proparallel,
                       CASE WHEN proisstrict THEN ' strict' END) FROM pg_proc
                           WHERE (tableoid, oid) = (classid, objid)),
        (SELECT string_agg(attname || ' ' || format_type(atttypid, NULL), ', ' ORDER BY attnum) FROM pg_type t
         JOIN pg_attribute ON attrelid = typrelid WHERE (t.tableoid, t.oid) = (classid, objid))) COLLATE "C"
    FROM pg_depend WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = '{}')
      -- From PostgreSQL 17 on, array types and a composite type's relation are listed too.
      AND pg_describe_object(classid, objid, 0) !~ '^composite type|^type .*\\[\\]$'
    ORDER BY 1"""


def surface(db, extension="geodesy"):
    return [re.sub(r"^(function \w+)\(.*?\) ", r"\1", line) for line in db.column(SURFACE.format(extension))]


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
    return [
        json.loads(line)
        for path in sorted(SAMPLES.glob("format-*.jsonl"))
        for line in path.read_text().splitlines()
    ]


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


def releases():
    """The commit of each earlier version. HEAD stands in, so that the harness itself is tested."""
    return [
        line.split()[1] for line in (SAMPLES / "releases.txt").read_text().splitlines() if line[:1].isdigit()
    ] or ["HEAD"]


@pytest.fixture(scope="module")
def build_from_git(tmp_path_factory):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    # One place for all commits, so that the dependencies are compiled once.
    environment = {
        "CARGO_TARGET_DIR": str(ROOT / "target/from-git"),
        "PG_CONFIG": os.environ.get("PG_CONFIG", "pg_config"),
    }

    def install(commit, installation):
        checkout = tmp_path_factory.mktemp("checkout")
        run("git", "clone", "--quiet", f"file://{ROOT}", checkout)
        run("git", "checkout", "--quiet", run("git", "rev-parse", commit, cwd=ROOT).strip(), cwd=checkout)
        run("make", "install", f"DESTDIR={installation.root}", cwd=checkout, env=environment)
        shutil.rmtree(checkout)

    return install


def run_first_query_of_readme(db):
    query, shown = re.search(
        r"```sql\n(.*?)```\s*```text\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL
    ).groups()
    assert [str(value) for value in db.row(query)] == [
        cell.strip() for cell in shown.splitlines()[2].split("|")
    ]


@pytest.mark.parametrize("commit", releases())
def test_upgrade_from_a_build_out_of_git(build_from_git, commit, fresh):
    with Installation() as installation:
        build_from_git(commit, installation)
        old = installation.cluster()
        extensions = ["geodesy", "geodesy_postgis"] if installation.has_extension("postgis") else ["geodesy"]
        with old.database() as db:
            run_first_query_of_readme(db)
            db.run(f"CREATE EXTENSION IF NOT EXISTS {extensions[-1]} CASCADE")
            old.psql(db.name, "-f", ROOT / "examples/papers.sql", "-f", ROOT / "examples/wells.sql")
            db.run(
                "INSERT INTO municipalities SELECT 'fit', fit_cassini(cassini_e, cassini_n, utm_e, "
                "utm_n) FROM kenyan_stations"
            )
            stored = (
                "SELECT describe(shift)->'name', p.x::numeric(20, 6) "
                "FROM municipalities, unnest('{20.3, -1e5}'::float8[], '{44.3, -1e5}'::float8[]) AS u (x, "
                "y), transform(shift, x, y, 0, true) p ORDER BY name, u.x"
            )
            before = db.rows(stored)
        installation.install()
        fresh.run(f"CREATE EXTENSION IF NOT EXISTS {extensions[-1]} CASCADE")
        with old.connect(db.name) as db:
            for extension in extensions:
                db.run(f"ALTER EXTENSION {extension} UPDATE")
                assert surface(db, extension) == surface(fresh, extension)
            assert db.rows(stored) == before
            assert db.value("INSERT INTO wells VALUES ('new', 'Niš', 43.3, 21.9) RETURNING easting NOTNULL")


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
            run_first_query_of_readme(db)
