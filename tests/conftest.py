import os
from pathlib import Path

import pytest

from tests.support.server import ROOT, Installation, check_logs


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """A test fails if a server met an internal error or crashed, whatever the test itself caught."""
    try:
        return (yield)
    finally:
        check_logs()


@pytest.fixture(scope="session")
def installation():
    with Installation() as installation:
        yield installation.install()


@pytest.fixture(scope="session")
def cluster(installation):
    return installation.cluster(wal_level="logical")


@pytest.fixture(scope="module")
def module_database(cluster):
    with cluster.database("geodesy") as session:
        cluster.psql(session.name, "-f", ROOT / "examples/papers.sql")
    yield session.name
    with cluster.connect() as administrator:
        administrator.run(f"DROP DATABASE {session.name} WITH (FORCE)")


@pytest.fixture
def db(cluster, module_database):
    """A new connection to the module's database, which has the papers' tables."""
    with cluster.connect(module_database) as session:
        yield session


@pytest.fixture
def fresh(cluster):
    with cluster.database("geodesy") as session:
        yield session


@pytest.fixture(scope="session")
def postgis(installation):
    if not installation.has_extension("postgis"):
        pytest.skip(f"this PostgreSQL {installation.major} has no PostGIS")


@pytest.fixture(scope="session")
def reference():
    """Other people's data, which the project may not carry. See docs/development.md."""
    folder = Path(os.environ.get("GEODESY_REFERENCE", ROOT.parent / "shared/reference"))
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"NOT TESTED: the reference data is missing from {folder}")
    return folder
