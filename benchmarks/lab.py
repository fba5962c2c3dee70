"""What one run has to work with: its plan, a scratch folder, a server, and what it has made so far."""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import sqlalchemy as sa

from benchmarks import shapes
from benchmarks.databases import Place, scratch_database
from benchmarks.peers.base import P
from benchmarks.peers.dpfstore import Dpfstore
from benchmarks.plans import Plan
from benchmarks.results import Results
from benchmarks.shapes import Table


class Lab:
    def __init__(self, plan: Plan, folder: Path, server: sa.URL | None, data: Path) -> None:
        self.plan = plan
        self.server = server
        self.data = data
        self.folder = folder
        self.results = Results()
        self._tables: dict[tuple[str, int], Table] = {}
        self._started = time.monotonic()

    def say(self, progress: str) -> None:
        print(f"[{time.monotonic() - self._started:4.0f} s] {progress}", file=sys.stderr, flush=True)

    def table(self, shape: str, size: int) -> Table:
        if size > self.plan.keys:  # Too big to keep.
            return shapes.made_up(shape, size)
        if (shape, size) not in self._tables:
            self._tables[shape, size] = shapes.made_up(shape, size)
        return self._tables[shape, size]

    @contextmanager
    def scratch(self) -> Iterator[Place]:
        """Give a place for a new file, which is removed afterwards with any that were put beside it."""
        with tempfile.TemporaryDirectory(dir=self.folder) as folder:
            yield Place(Path(folder) / "graph.db")

    @contextmanager
    def stored(self, table: Table) -> Iterator[Place]:
        """Give a dpfstore file of `table`, to use and to change. Each table is loaded once in a run."""
        original = self._original(table)
        if not original.exists():
            Dpfstore.load(Place(original), table)
        with self.scratch() as place:
            _copy_to_disk(original, place.file)
            yield place

    @contextmanager
    def opened(self, kind: type[P], table: Table) -> Iterator[P]:
        """Give a peer that holds `table` in a place of its own."""
        with ExitStack() as stack:
            if issubclass(kind, Dpfstore) and not kind.needs_server:
                place = stack.enter_context(self.stored(table))
            else:
                place = stack.enter_context(self.scratch())
                if kind.needs_server:
                    place = Place(place.file, stack.enter_context(self.database()))
                kind.load(place, table)
            yield stack.enter_context(kind(place, table.acyclic))

    def database(self) -> AbstractContextManager[sa.URL]:
        """Give a new PostgreSQL database, which is dropped afterwards."""
        assert self.server is not None
        return scratch_database(self.server)

    def keep(self, table: Table, place: Place) -> None:
        """Take a copy of a closed dpfstore file of `table`, to save `stored` a load."""
        _copy_to_disk(place.file, self._original(table))

    def _original(self, table: Table) -> Path:
        return self.folder / f"{table.shape}-{len(table)}.db"


def _copy_to_disk(source: Path, destination: Path) -> None:
    """Copy and sync, so that no timed commit waits behind the copy's pages."""
    shutil.copyfile(source, destination)
    with destination.open("rb+") as file:
        os.fsync(file.fileno())
