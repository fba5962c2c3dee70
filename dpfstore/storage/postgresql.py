"""PostgreSQL, through psycopg, psycopg2 or asyncpg."""

import contextlib
import hashlib
import re
import time
import weakref
from collections.abc import Hashable, Iterator
from typing import Any

import sqlalchemy as sa

from dpfstore.keys import type_name
from dpfstore.rows import Page
from dpfstore.storage.links import Link
from dpfstore.storage.records import Head, Record, to_page
from dpfstore.storage.store import PAGE, Store
from dpfstore.storage.tables import VERSION_TABLE
from dpfstore.waiting import Threads

SCHEMA_LOCK = int.from_bytes(b"dpfstore", "big")

# One statement for a page of rows: psycopg2's executemany takes a round trip for each.
PUT_MANY = """
INSERT INTO dpfstore_pointer (graph, key, target, is_alias)
SELECT %s, * FROM unnest(%s::text[], %s::text[], %s::boolean[])
ON CONFLICT (graph, key) DO UPDATE SET target = excluded.target, is_alias = excluded.is_alias
"""
DELETE_MANY = "DELETE FROM dpfstore_pointer WHERE graph = %s AND key = ANY(%s::text[])"
ADVANCE = """
WITH logged AS (
    INSERT INTO dpfstore_change (graph, version, parent, token, changes) VALUES (%s, %s, %s, %s, %s)
    ON CONFLICT (graph, version)
    DO UPDATE SET parent = excluded.parent, token = excluded.token, changes = excluded.changes
)
UPDATE dpfstore_graph SET key_type = %s, version = %s, token = %s WHERE name = %s AND token = %s
"""
IDENTITY = """
SELECT system_identifier, current_database()::text, to_regclass('dpfstore_graph')::oid
FROM pg_control_system()
"""
BEGIN_WRITE = "BEGIN ISOLATION LEVEL READ COMMITTED"
BEGIN_SNAPSHOT = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"

# Whether each caller's engine leads to a pooler.
_pooled: "weakref.WeakKeyDictionary[sa.Dialect, bool]" = weakref.WeakKeyDictionary()


def _lock_timeout(seconds: float) -> int:
    return max(1, int(seconds * 1000))  # 0 would mean for ever.


class PostgreSQLStore(Store):
    dialects = frozenset({"postgresql"})
    # A serialisation failure, a deadlock, and a lock timeout.
    conflict_codes = frozenset({"40001", "40P01", "55P03"})
    # A primary that has become a standby, a server that is going down, an idle time-out, a broken line.
    lost_codes = frozenset(
        {"25006", "57P01", "57P02", "57P03", "57P05", "25P03", "08000", "08003", "08006", "08P01"}
    )

    def __init__(self, link: Link, name: str, callers: Threads) -> None:
        super().__init__(link, name, callers)
        self._asyncpg = link.dialect.driver == "asyncpg"
        # Writers queue on an advisory lock. The head's row lock alone would let newcomers overtake,
        # and would start its timeout afresh each time that it changed hands.
        number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:7], "big")
        self._queue_up = f"SELECT pg_advisory_xact_lock('dpfstore_graph'::regclass::oid::bigint # {number})"

    @staticmethod
    def error_code(cause: BaseException) -> object:
        return getattr(cause, "sqlstate", None) or getattr(cause, "pgcode", None)

    def adopt(self, timeout: float) -> None:
        self.link.raw.autocommit = True
        self.pooled = self._meets_pooler()
        # Behind a pooler such as PgBouncer, the next transaction may get another session, so we keep
        # nothing in this one.
        if not self.pooled:
            self.link.run(f"SET lock_timeout = {_lock_timeout(timeout)}")
        elif self.link.dialect.driver == "psycopg":
            self.link.driver.prepare_threshold = None

    def _meets_pooler(self) -> bool:
        """A pooler gives itself away by the process id that it makes up."""
        driver = self.link.driver
        announced = driver.get_server_pid() if self._asyncpg else driver.info.backend_pid
        return bool(self.link.fetch("SELECT pg_backend_pid()")[0][0] != announced)

    @contextlib.contextmanager
    def borrowed(self, deadline: float) -> Iterator[None]:
        raw = self.link.raw
        before = raw.autocommit
        self.link.dialect.do_rollback(raw)  # An engine's "begin" hook may have run a statement.
        try:
            raw.autocommit = True
            if self.link.dialect not in _pooled:
                _pooled[self.link.dialect] = self._meets_pooler()
            self.pooled = _pooled[self.link.dialect]
            yield
        finally:
            if self.tidy():
                raw.autocommit = before

    def descriptor(self) -> int | None:
        return None if self._asyncpg or self.link.driver.closed else self.link.driver.fileno()

    def autocommits(self) -> bool:
        return bool(self.link.raw.autocommit)

    def identity(self) -> Hashable:
        return tuple(self.link.fetch(IDENTITY)[0])

    def begin_snapshot(self) -> None:
        if not self.in_transaction:
            self._begin(BEGIN_SNAPSHOT)

    def pin(self, deadline: float) -> None:
        if self.pooled:  # The snapshot's moment is that of its first query, which is yet to come.
            self._begin_patiently(BEGIN_SNAPSHOT, deadline)

    def begin_write(self, deadline: float) -> None:
        self._begin_patiently(BEGIN_WRITE, deadline, self._queue_up)

    def begin_migration(self, deadline: float) -> None:
        self._begin_patiently(BEGIN_WRITE, deadline)

    def _begin_patiently(self, begin: str, deadline: float, *first: str) -> None:
        statements = (
            begin,
            f"SET LOCAL lock_timeout = {_lock_timeout(deadline - time.monotonic())}",
            *first,
        )
        self._begin(*(statements if self._asyncpg else ["; ".join(statements)]))

    def lock_joined(self, deadline: float) -> Head:
        with self._patience(deadline):
            self.link.run(self._queue_up)
            return self.lock_head(deadline)

    @contextlib.contextmanager
    def _patience(self, deadline: float) -> Iterator[None]:
        """Limit the waits for locks. After an error, it is the rollback that restores the setting."""
        before = self.link.fetch("SHOW lock_timeout")[0][0]
        self.link.run(f"SET LOCAL lock_timeout = {_lock_timeout(deadline - time.monotonic())}")
        yield
        self.link.run(self._bound("SELECT set_config('lock_timeout', %s, true)"), (before,))

    def has_version_table(self) -> bool:
        # Not to_regclass(), whose cache may not know yet of a table that was made while we waited for a lock.
        query = "SELECT 1 FROM pg_tables WHERE tablename = %s AND schemaname = ANY(current_schemas(false))"
        return bool(self.link.fetch(self._bound(query), (VERSION_TABLE,)))

    @contextlib.contextmanager
    def schema_lock(self, deadline: float) -> Iterator[None]:
        with self._patience(deadline):
            self.link.run(f"SELECT pg_advisory_xact_lock({SCHEMA_LOCK})")
            yield

    def _pages(self) -> Iterator[Page]:
        # A cursor, as the planner may sort the whole table for each page of a LIMIT.
        self.link.run(f"DECLARE dpfstore_rows NO SCROLL CURSOR FOR {self.sql.rows}", (self._graph,))
        while page := self.link.fetch(f"FETCH {PAGE} FROM dpfstore_rows"):
            yield to_page(page)
        self.link.run("CLOSE dpfstore_rows")

    def _put(self, put: list[Record]) -> None:
        if len(put) == 1:
            self.link.run(self.sql.put_row, (self._graph, *put[0]))
        else:
            self.link.run(self._bound(PUT_MANY), (self._graph, *to_page(put)))

    def _delete(self, keys: list[Any]) -> None:
        self.link.run(self._bound(DELETE_MANY), (self._graph, keys))

    def _advance(self, old: Head, new: Head, changes: str | None) -> int:
        entry = (self._graph, new.version, old.token, new.token, changes)
        head = (type_name(new.key_type), new.version, new.token, self._graph, old.token)
        return self.link.run(self._bound(ADVANCE), entry + head)

    def _bound(self, sql: str) -> str:
        """The statement with this driver's placeholders."""
        if not self._asyncpg:
            return sql
        numbers = iter(range(1, len(sql)))
        return re.sub("%s", lambda _: f"${next(numbers)}", sql)
