"""What the tables hold, read with plain SQL, to compare a handle with."""

import sqlalchemy as sa


class Truth:
    """A connection of its own to the database at `url`."""

    def __init__(self, url):
        self._engine = sa.create_engine(url, isolation_level="AUTOCOMMIT", pool_pre_ping=True)

    def _rows(self, query, name):
        with self._engine.connect() as connection:
            rows = connection.execute(sa.text(query), {"name": name})
            return [[each.decode() if isinstance(each, bytes) else each for each in row] for row in rows]

    def pointers(self, name="default"):
        query = "SELECT p.key, p.target FROM dpfstore_pointer p WHERE p.graph = :name"
        return dict(self._rows(query, name))

    def log_length(self, name="default"):
        return self._rows("SELECT count(*) FROM dpfstore_change WHERE graph = :name", name)[0][0]

    def agreed_with(self, graph):
        """The pointers of a graph of text keys and no aliases, once the handle is seen to hold the same."""
        pointers = dict(graph.items())
        assert pointers == self.pointers(graph.name)
        graph.verify()
        return pointers

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._engine.dispose()
