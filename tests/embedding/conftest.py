import pytest
import sqlalchemy as sa
from sqlalchemy import orm

from tests.embedding.staff import START, Base, Employee
from tests.support.databases import SERVERS
from tests.support.kinds import on


def backend_of(server):
    return server.get_backend_name().replace("mysql", "mariadb") if server else "sqlite"


def only_on(*backends):
    """Run a test on these databases alone."""
    return on([each for each in [None, *SERVERS] if backend_of(each) in backends])


BACKENDS = {backend_of(server): server for server in [None, *SERVERS]}
# For a slow test, in which the driver makes no difference.
once_for_each_database = on(list(BACKENDS.values()))


@pytest.fixture
def make_engine(common_url):
    engines = []

    def make_engine(url=common_url, **options):
        engines.append(sa.create_engine(url, **options))
        return engines[-1]

    yield make_engine
    for engine in engines:
        engine.dispose()


@pytest.fixture
def open_chart(make_engine, open_graph):
    """Give an engine's database an empty table of employees, and open the chart on that engine."""

    def open_chart(engine, **options):
        with engine.begin() as connection:
            Base.metadata.create_all(connection)
            connection.execute(sa.delete(Employee))
        chart = open_graph(engine, acyclic=True, **options)
        chart.update(START)
        return chart

    return open_chart


@pytest.fixture
def chart(engine, open_chart):
    return open_chart(engine)


@pytest.fixture(params=[sa.Engine.connect, orm.Session], ids=["connection", "session"])
def host(request, engine, chart):
    with request.param(engine) as host:
        yield host


@pytest.fixture
def session(engine, chart):
    with orm.Session(engine) as session:
        yield session
