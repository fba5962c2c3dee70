import io
import itertools

import pytest
import sqlalchemy as sa

import dpfstore
from dpfstore.formats import import_file

_names = itertools.count()


@pytest.fixture(scope="session")
def new_graph():
    """Open a new graph. Files are read alike for every database, so these share one in memory."""
    engine = sa.create_engine("sqlite://", poolclass=sa.StaticPool)
    yield lambda **options: dpfstore.open(engine, f"g{next(_names)}", **options)
    engine.dispose()


@pytest.fixture
def blank(new_graph):
    with new_graph() as graph:
        yield graph


@pytest.fixture
def load(blank):
    """Import text or bytes into `blank`, and give the summary."""

    def load(data, **options):
        return import_file(blank, io.BytesIO(data.encode() if isinstance(data, str) else data), **options)

    return load


@pytest.fixture
def refusal(blank, load):
    """Give the message with which a file is refused, having checked that nothing was written."""

    def refusal(data, **options):
        before = dict(blank), blank.version
        with pytest.raises(dpfstore.FormatError) as caught:
            load(data, **options)
        assert (dict(blank), blank.version) == before
        return str(caught.value)

    return refusal
