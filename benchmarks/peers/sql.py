"""What the peers on a raw driver share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.databases import Place, connect_postgresql, connect_sqlite
from benchmarks.peers.base import Peer


class SqlPeer(Peer):
    """A peer that holds one connection. Both drivers keep its statements prepared."""

    def __init__(self, place: Place, acyclic: bool) -> None:
        self.connection = connect_postgresql(place.url) if self.needs_server else connect_sqlite(place.file)
        self.cursor = self.connection.cursor()
        self.acyclic = acyclic

    def value(self, statement: str, *parameters: object) -> Any:
        """Give the first column of the first row, or None if there is no row."""
        rows = self.cursor.execute(statement, parameters).fetchall()
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.cursor.execute("BEGIN")
        yield
        self.cursor.execute("COMMIT")

    def close(self) -> None:
        self.connection.close()
