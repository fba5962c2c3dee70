import pytest
import sqlalchemy as sa

from tests.support.proxy import Proxy
from tests.support.servers import throwaway
from tests.support.truth import Truth


@pytest.fixture
def truth(common_url):
    with Truth(common_url) as truth:
        yield truth


@pytest.fixture
def proxy(common_url):
    with Proxy(common_url) as proxy:
        yield proxy


@pytest.fixture
def own_server(server):
    """A server that the test may stop or break."""
    with throwaway(server) as own:
        yield own


@pytest.fixture
def statements(engine):
    """All the SQL that goes through `engine`."""
    seen = []
    sa.event.listen(engine, "before_cursor_execute", lambda _, __, statement, *___: seen.append(statement))
    return seen


@pytest.fixture
def one_connection(common_url):
    """A caller's engine with the smallest pool there can be."""
    engine = sa.create_engine(common_url, poolclass=sa.QueuePool, pool_size=1, max_overflow=0)
    yield engine
    engine.dispose()
