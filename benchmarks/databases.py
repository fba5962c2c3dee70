"""Raw connections, as durable as dpfstore's own, and throwaway PostgreSQL databases."""

import os
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg
import sqlalchemy as sa

SQLITE_PRAGMAS = (
    "PRAGMA journal_mode = WAL",
    "PRAGMA synchronous = FULL",
    "PRAGMA cache_size = -262144",  # 256 MiB. dpfstore holds the graph in memory, so the peers may too.
)


@dataclass(frozen=True)
class Place:
    """Where one peer keeps one graph: in a file, or in tables of a PostgreSQL database."""

    file: Path
    url: sa.URL | None = None


def connect_sqlite(file: Path) -> sqlite3.Connection:
    """Connect so that a statement outside BEGIN commits by itself."""
    connection = sqlite3.connect(file, isolation_level=None)
    for pragma in SQLITE_PRAGMAS:
        connection.execute(pragma)
    return connection


def connect_postgresql(url: sa.URL) -> psycopg.Connection:
    """Connect so that a statement outside BEGIN commits by itself."""
    _, options = url.get_dialect()().create_connect_args(url)
    return psycopg.connect(**options, autocommit=True)


def copy_rows(connection: psycopg.Connection, table: str, rows: Iterable[tuple[object, ...]]) -> None:
    with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def postgresql_server() -> sa.URL | None:
    """Find the first PostgreSQL server in DPFSTORE_TEST_URLS. Every side reaches it through psycopg 3."""
    for url in map(sa.make_url, os.environ.get("DPFSTORE_TEST_URLS", "").split()):
        if url.get_backend_name() == "postgresql":
            return url.set(drivername="postgresql+psycopg")
    return None


def why_unreachable(server: sa.URL) -> str | None:
    try:
        connect_postgresql(server).close()
    except psycopg.OperationalError as error:
        return str(error)
    return None


@contextmanager
def scratch_database(server: sa.URL) -> Iterator[sa.URL]:
    name = f"dpfstore_bench_{uuid.uuid4().hex[:12]}"
    with connect_postgresql(server) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield server.set(database=name)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
