"""dpfstore itself, with its default settings."""

from contextlib import AbstractContextManager

import dpfstore
from benchmarks.databases import Place
from benchmarks.peers.base import Peer
from benchmarks.shapes import Table
from benchmarks.workloads import READS


class Dpfstore(Peer):
    name = "dpfstore, SQLite"
    most_keys = 10_000_000

    def __init__(self, place: Place, acyclic: bool) -> None:
        self.place = place
        self.graph: dpfstore.Graph[str] = dpfstore.open(self.address(place))
        # The graph's own methods, so that it is called as directly as the other peers are.
        for method in (*READS, "move", "contract"):
            setattr(self, method, getattr(self.graph, method))

    @staticmethod
    def address(place: Place) -> str:
        return str(place.file)

    @classmethod
    def load(cls, place: Place, table: Table) -> None:
        with dpfstore.open(cls.address(place)) as graph:
            graph.update(table.targets)

    def rows(self) -> dict[str, str | None]:
        return dict(self.graph.items())

    def close(self) -> None:
        self.graph.close()


class DpfstoreSnapshot(Dpfstore):
    """Reads that ask the database nothing. It has its own index, so that no other side's calls warm it."""

    name = "dpfstore, snapshot"
    work = READS
    most_keys = 1_000_000
    reads_from = Dpfstore

    def turn(self) -> AbstractContextManager[object]:
        return self.graph.snapshot()


class DpfstorePostgresql(Dpfstore):
    name = "dpfstore, PostgreSQL"
    most_keys = Peer.most_keys
    needs_server = True

    @staticmethod
    def address(place: Place) -> str:
        return place.url.render_as_string(hide_password=False)
