"""PostgreSQL's ltree: each row holds its path from the root, under a GiST index."""

from benchmarks.databases import Place, copy_rows
from benchmarks.peers.base import NO_CYCLES
from benchmarks.peers.sql import SqlPeer
from benchmarks.shapes import Table

# A label of ten characters takes 16 bytes, and an inner GiST entry holds two paths in a page of 8 kB.
MOST_LEVELS = 125

PAIR = "FROM tree AS one, tree AS other WHERE one.key = %s AND other.key = %s"
FOLLOW = """SELECT subpath(path, nlevel(path) - 1 - %s, 1)::text FROM tree
    WHERE key = %s AND nlevel(path) > %s"""
# ltree's lca gives a proper ancestor, so each path is first made one label longer.
LCA = f"""SELECT subpath(nullif(lca(one.path || 'x', other.path || 'x'), ''), -1)::text {PAIR}"""
PATH = "(SELECT path FROM tree WHERE key = %s)"
MOVE = f"UPDATE tree SET path = {PATH} || subpath(path, nlevel({PATH}) - 1) WHERE path <@ {PATH}"
CLOSE_GAP = """UPDATE tree SET path = subpath(gone, 0, -1) || subpath(path, nlevel(gone))
    FROM CAST(%s AS ltree) AS gone WHERE path <@ gone"""


class Ltree(SqlPeer):
    name = "ltree, PostgreSQL"
    needs_server = True

    @classmethod
    def obstacle(cls, table: Table) -> str | None:
        if not table.acyclic:
            return NO_CYCLES
        return (
            f"its GiST index fails past {MOST_LEVELS} levels of such keys"
            if table.height >= MOST_LEVELS
            else None
        )

    @classmethod
    def load(cls, place: Place, table: Table) -> None:
        paths: dict[str, str] = {}
        for key, target in table.targets.items():
            paths[key] = key if target is None else f"{paths[target]}.{key}"
        with cls(place, table.acyclic) as peer:
            with peer.transaction():
                peer.cursor.execute("CREATE EXTENSION IF NOT EXISTS ltree")
                peer.cursor.execute('CREATE TABLE tree (key text COLLATE "C", path ltree)')
                copy_rows(peer.connection, "tree", paths.items())
                peer.cursor.execute("ALTER TABLE tree ADD PRIMARY KEY (key)")
                peer.cursor.execute("CREATE INDEX ON tree USING gist (path)")
            peer.cursor.execute("VACUUM ANALYZE tree")

    def follow(self, key: str, steps: int) -> str | None:
        return self.value(FOLLOW, steps, key, steps)

    def depth(self, key: str) -> int:
        return self.value("SELECT nlevel(path) - 1 FROM tree WHERE key = %s", key)

    def lca(self, key: str, other: str) -> str | None:
        return self.value(LCA, key, other)

    def reaches(self, key: str, other: str) -> bool:
        return self.value(f"SELECT one.path <@ other.path {PAIR}", key, other)

    def count_descendants(self, key: str) -> int:
        return self.value(f"SELECT count(*) - 1 FROM tree WHERE path <@ {PATH}", key)

    def move(self, key: str, target: str) -> None:
        self.cursor.execute(MOVE, (target, key, key))

    def contract(self, key: str) -> str:
        with self.transaction():
            path = self.value("DELETE FROM tree WHERE key = %s RETURNING path::text", key)
            self.cursor.execute(CLOSE_GAP, (path,))
        return path.split(".")[-2]
