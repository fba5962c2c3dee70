"""A closure table in SQLite: one row for each key and each key on its walk, itself included."""

from collections.abc import Iterator

from benchmarks.databases import Place
from benchmarks.peers.base import NO_CYCLES
from benchmarks.peers.sql import SqlPeer
from benchmarks.shapes import Table

MOST_ROWS = 5_000_000

CREATE = """CREATE TABLE closure (
    key TEXT, ancestor TEXT, steps INTEGER, PRIMARY KEY (key, ancestor)) WITHOUT ROWID"""
LCA = """SELECT ancestor FROM closure AS one JOIN closure AS other USING (ancestor)
    WHERE one.key = ? AND other.key = ? ORDER BY one.steps LIMIT 1"""
ACROSS = """key IN (SELECT key FROM closure WHERE ancestor = ?1)
    AND ancestor IN (SELECT ancestor FROM closure WHERE key = ?1 AND steps > 0)"""
ATTACH = """INSERT INTO closure
    SELECT below.key, above.ancestor, below.steps + above.steps + 1 FROM closure AS below, closure AS above
    WHERE below.ancestor = ? AND above.key = ?"""


class ClosureTable(SqlPeer):
    name = "closure table, SQLite"

    @classmethod
    def obstacle(cls, table: Table) -> str | None:
        if not table.acyclic:
            return NO_CYCLES
        rows = sum(table.depths.values()) + len(table)
        return f"would need {rows:,} rows" if rows > MOST_ROWS else None

    @classmethod
    def load(cls, place: Place, table: Table) -> None:
        with cls(place, table.acyclic) as peer, peer.transaction():
            peer.cursor.execute(CREATE)
            peer.cursor.executemany("INSERT INTO closure VALUES (?, ?, ?)", _rows(table))
            peer.cursor.execute("CREATE INDEX closure_ancestor ON closure (ancestor, steps)")

    def follow(self, key: str, steps: int) -> str | None:
        return self.value("SELECT ancestor FROM closure WHERE key = ? AND steps = ?", key, steps)

    def depth(self, key: str) -> int:
        return self.value("SELECT count(*) - 1 FROM closure WHERE key = ?", key)

    def lca(self, key: str, other: str) -> str | None:
        return self.value(LCA, key, other)

    def reaches(self, key: str, other: str) -> bool:
        return self.value("SELECT 1 FROM closure WHERE key = ? AND ancestor = ?", key, other) == 1

    def count_descendants(self, key: str) -> int:
        return self.value("SELECT count(*) - 1 FROM closure WHERE ancestor = ?", key)

    def move(self, key: str, target: str) -> None:
        with self.transaction():
            self.cursor.execute(f"DELETE FROM closure WHERE {ACROSS}", (key,))
            self.cursor.execute(ATTACH, (key, target))

    def contract(self, key: str) -> str:
        with self.transaction():
            target = self.follow(key, 1)
            self.cursor.execute(f"UPDATE closure SET steps = steps - 1 WHERE {ACROSS}", (key,))
            self.cursor.execute("DELETE FROM closure WHERE key = ?1 OR ancestor = ?1", (key,))
        return target


def _rows(table: Table) -> Iterator[tuple[str, str, int]]:
    for key in sorted(table.targets):
        ancestor, steps = key, 0
        while ancestor is not None:
            yield key, ancestor, steps
            ancestor, steps = table.targets[ancestor], steps + 1
