"""MariaDB, alone or in a Galera cluster, and MySQL. The lines for MySQL follow its manual, untested."""

import contextlib
import math
import time
from collections.abc import Hashable, Iterator
from typing import Any

from dpfstore.errors import ConflictError, CorruptionError, Error
from dpfstore.keys import show
from dpfstore.storage.links import Link
from dpfstore.storage.records import Head, Record
from dpfstore.storage.store import Store
from dpfstore.storage.tables import VERSION_TABLE
from dpfstore.waiting import Threads

# Names of user locks are shared by a server's databases, and limited to 64 characters.
SCHEMA_LOCK = "CONCAT('dpfstore_', SHA1(DATABASE()))"


class MySQLStore(Store):
    dialects = frozenset({"mariadb", "mysql"})
    # A row changed since the snapshot, a lock timeout, a deadlock (which is also how Galera refuses a
    # commit), and a statement timeout.
    conflict_codes = frozenset({1020, 1205, 1213, 1969})
    # A Galera node that has left the cluster, a server that is going down, a primary made read-only.
    lost_codes = frozenset({1047, 1053, 1290, 1927})
    # Another Galera node made the same table or row first, or changed a table that we were reading.
    lost_race_codes = frozenset({1050, 1062, 1412})

    def __init__(self, link: Link, name: str, callers: Threads) -> None:
        super().__init__(link, name, callers)
        self._graph = (
            name.encode()
        )  # Keys and names travel as bytes, whatever the connection's character set.
        self._mariadb: bool = getattr(link.dialect, "is_mariadb", False)
        self._isolation = "tx_isolation" if self._mariadb else "transaction_isolation"

    @staticmethod
    def error_code(cause: BaseException) -> object:
        return cause.args[0] if cause.args and isinstance(cause.args[0], int) else None

    def _survey(self, *variables: str) -> dict[str, Any]:
        """Learn the server's limits, and return the session's values of `variables`."""
        galera = "@@wsrep_on" if self._mariadb else "0"
        columns = ["@@max_allowed_packet", galera, *(f"@@session.{name}" for name in variables)]
        packet, clustered, *values = self.link.fetch(f"SELECT {', '.join(columns)}")[0]
        self.clustered = clustered in (1, "ON")
        self.max_log_size = min(Store.max_log_size, packet // 3)  # Escaping may double it.
        return dict(zip(variables, values, strict=True))

    def _set(self, values: dict[str, Any]) -> None:
        self.link.run("SET " + ", ".join(f"SESSION {name} = %s" for name in values), tuple(values.values()))

    def _settings(self) -> dict[str, Any]:
        # Without wsrep_sync_wait, a Galera node may answer before it has applied another's commit.
        galera = {"wsrep_sync_wait": 1} if self._mariadb else {}
        return {"autocommit": 1, self._isolation: "READ-COMMITTED", **galera}

    def adopt(self, timeout: float) -> None:
        self._survey()
        seconds = max(1, math.ceil(timeout))
        self._set(self._settings() | {"lock_wait_timeout": seconds, "innodb_lock_wait_timeout": seconds})

    @contextlib.contextmanager
    def borrowed(self) -> Iterator[None]:
        before = self._survey(*self._settings())
        try:
            self._set(self._settings())
            yield
        finally:
            if self.tidy():
                self._set(before)

    def autocommits(self) -> bool:
        return self.link.fetch("SELECT @@autocommit")[0][0] in (1, "ON")

    def identity(self) -> Hashable:
        self._survey()
        database, *server = self.link.fetch("SELECT DATABASE(), @@hostname, @@port, @@datadir")[0]
        if self.clustered:
            server = self.link.fetch("SHOW STATUS LIKE 'wsrep_cluster_state_uuid'")[0]
        return (database, *server)

    def begin_snapshot(self) -> None:
        self._begin(
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ", "START TRANSACTION WITH CONSISTENT SNAPSHOT"
        )

    def begin_write(self, deadline: float) -> None:
        self._begin("START TRANSACTION")

    def lock_head(self, deadline: float) -> Head:
        left = deadline - time.monotonic()
        seconds = max(1, math.ceil(left))
        if self._mariadb:
            # The lock timeout counts whole seconds. The statement's is exact, but needs time to run at all.
            limits = f"max_statement_time = {max(0.05, left):.3f}, innodb_lock_wait_timeout = {seconds}"
            return self._head(
                self.link.fetch(f"SET STATEMENT {limits} FOR {self.sql.lock_head}", (self._graph,))
            )
        before = self._survey("innodb_lock_wait_timeout")
        try:
            self._set({"innodb_lock_wait_timeout": seconds})
            return super().lock_head(deadline)
        finally:
            if self.link.sound:
                self._set(before)

    def join(self, deadline: float) -> None:
        self._survey()
        self.newest = " LOCK IN SHARE MODE"

    def has_version_table(self) -> bool:
        query = "SELECT 1 FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name = %s"
        return bool(self.link.fetch(query, (VERSION_TABLE,)))

    @contextlib.contextmanager
    def schema_lock(self, deadline: float) -> Iterator[None]:
        if self.clustered:  # Galera has no lock across its nodes. There, every step bears repeating instead.
            yield
            return
        seconds = max(0, deadline - time.monotonic())
        if not self.link.fetch(f"SELECT GET_LOCK({SCHEMA_LOCK}, {seconds:.3f})")[0][0]:
            raise ConflictError("timed out waiting for another process to finish migrating. Try again.")
        try:
            yield
        finally:
            if self.link.sound:
                with contextlib.suppress(Error):
                    self.link.fetch(f"SELECT RELEASE_LOCK({SCHEMA_LOCK})")

    def _text(self, value: Any) -> Any:
        try:
            return None if value is None else value.decode()
        except UnicodeDecodeError:
            raise CorruptionError(f"the stored key {show(value)} is not UTF-8. Mend its row.") from None

    def _pages(self) -> Iterator[list[Record]]:
        for page in super()._pages():
            yield [(self._text(key), self._text(target), alias) for key, target, alias in page]

    def _put(self, put: list[Record]) -> None:
        encoded = [(key.encode(), target and target.encode(), alias) for key, target, alias in put]
        # The driver joins rows into one statement, which has to fit a packet.
        longest = max(len(key) + len(target or b"") for key, target, _ in encoded) + len(self._graph) + 32
        step = max(1, self.max_log_size // longest)
        for start in range(0, len(encoded), step):
            super()._put(encoded[start : start + step])

    def _delete(self, keys: list[Any]) -> None:
        super()._delete([key.encode() for key in keys])
