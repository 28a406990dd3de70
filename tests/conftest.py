from pathlib import Path

import pytest

from tests.support.postgresql import PostgreSQL

ROOT = Path(__file__).parent.parent
SHARED_COMPILES = ("sorting", "makeup", "checkin", "transfer", "hggls/test_s")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker runs a whole file, and all files that need the same kernels, so that these are compiled once."""
    for item in items:
        file = item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(next((word for word in SHARED_COMPILES if word in file), file)))


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the checkout, which may not be redistributed."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real data in ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def postgresql():
    with PostgreSQL() as server:
        yield server


@pytest.fixture
def database_url(postgresql):
    return postgresql.new_database()
