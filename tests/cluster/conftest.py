import pytest
import sqlalchemy as sa

from tests.support.servers import throwaway


@pytest.fixture(params=["psycopg", "psycopg2"])
def primary(request):
    """A PostgreSQL server of the test's own, through each driver."""
    with throwaway(sa.URL.create(f"postgresql+{request.param}")) as server:
        yield server
