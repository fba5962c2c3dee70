"""The floors that targets are held to: the least that a raw driver can do for the same job."""

import sqlite3
from contextlib import closing

from benchmarks.databases import Place, copy_rows
from benchmarks.peers.memory import DictWalk
from benchmarks.peers.sql import SqlPeer
from benchmarks.shapes import Table


class BareSqlite(SqlPeer):
    """Two columns and a primary key: no second index, no log and no checks."""

    name = "a bare table, SQLite"

    @classmethod
    def load(cls, place: Place, table: Table) -> None:
        with cls(place, table.acyclic) as peer, peer.transaction():
            peer.cursor.execute("CREATE TABLE bare (key TEXT PRIMARY KEY, target TEXT) WITHOUT ROWID")
            peer.cursor.executemany("INSERT INTO bare VALUES (?, ?)", table.targets.items())

    def move(self, key: str, target: str) -> None:
        self.cursor.execute("UPDATE bare SET target = ? WHERE key = ?", (target, key))

    def rows(self) -> dict[str, str | None]:
        return dict(self.cursor.execute("SELECT key, target FROM bare"))


class BarePostgresql(BareSqlite):
    name = "a bare table, PostgreSQL"
    needs_server = True

    @classmethod
    def load(cls, place: Place, table: Table) -> None:
        with cls(place, table.acyclic) as peer, peer.transaction():
            peer.cursor.execute('CREATE TABLE bare (key text COLLATE "C" PRIMARY KEY, target text)')
            copy_rows(peer.connection, "bare", table.targets.items())
            peer.cursor.execute("ANALYZE bare")

    def move(self, key: str, target: str) -> None:
        self.cursor.execute("UPDATE bare SET target = %s WHERE key = %s", (target, key))

    def select_one(self) -> int:
        return self.cursor.execute("SELECT 1").fetchone()[0]


class BareSelect(DictWalk):
    """The rows of a dpfstore file, read straight into a dict."""

    name = "a bare SELECT into a dict"

    def __init__(self, place: Place, acyclic: bool) -> None:
        with closing(sqlite3.connect(place.file)) as connection:
            self.targets = dict(connection.execute("SELECT key, target FROM dpfstore_pointer"))
        self.acyclic = acyclic
