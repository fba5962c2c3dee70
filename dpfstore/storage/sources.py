"""Where connections come from: our own, a caller's pool, or the one that an in-memory database has."""

import contextlib
import time
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import sqlalchemy as sa

from dpfstore.errors import ConflictError, DeadEndError, Error, SchemaError, StorageError
from dpfstore.storage import address, forking
from dpfstore.storage.hosts import muted
from dpfstore.storage.links import ConnectionLostError, DriverLink, EngineLink
from dpfstore.storage.store import Store
from dpfstore.waiting import Queue, Threads, Turn

T = TypeVar("T")

RECONNECTS = 3

_queues: "weakref.WeakKeyDictionary[sa.Pool, Queue]" = weakref.WeakKeyDictionary()


def _queue_for(pool: sa.Pool) -> Queue:
    return _queues.get(pool) or _queues.setdefault(pool, Queue("a connection from the engine's pool"))


class Lease:
    """A store on loan. As with a `Turn`, it exists before it is granted, and may be ended at any time."""

    store: Store | None = None
    cleanup: contextlib.ExitStack | None = None


class Source(ABC):
    # Whether others draw on the same connections, so that taking one may have to wait.
    may_wait = True

    def __init__(self, engine: sa.Engine, name: str, callers: Threads, timeout: float, ours: bool) -> None:
        self.engine = engine
        self.name = name
        self.callers = callers
        self.timeout = timeout
        self.ours = ours
        self.store_class = address.backend_named(engine.dialect.name).store
        self._in_memory = address.in_memory(engine.url)
        self._in_process = engine.dialect.driver == "pysqlite"
        self.has_other_users = not (ours and self._in_memory)
        if self._in_process and not ours and not self._in_memory:
            forking.sqlite_engines.add(engine)

    @property
    def exhausted(self) -> bool:
        """Whether `take` would have to wait for someone to return a connection."""
        return False

    @abstractmethod
    def take(self, lease: Lease, deadline: float) -> Store: ...

    def give_back(self, lease: Lease) -> None:
        """End the lease, and roll back what it left open."""
        if lease.cleanup is not None:
            with contextlib.suppress(
                Error, sa.exc.SQLAlchemyError
            ):  # The work itself has ended well or badly.
                lease.cleanup.close()

    def close(self) -> None:
        if self.ours:
            self.engine.dispose()

    def after_fork(self) -> "Source":
        """The source for a forked child to use in place of this one."""
        if self.ours:
            return OwnSource(self.engine, self.name, self.callers, self.timeout, ours=True)
        # The caller's pool holds the parent's connections. A twin connects in the same way, and holds none.
        twin = sa.Engine(self.engine.pool.recreate(), self.engine.dialect, self.engine.url)
        forking.inherited.append(self.engine)
        return OwnSource(twin, self.name, self.callers, self.timeout, ours=True)

    def use(self, work: Callable[[Store], T], deadline: float) -> T:
        """Lend a store to `work`, once."""
        lease = Lease()
        try:
            result = work(self.take(lease, deadline))
            self.give_back(lease)
        except BaseException:
            self.give_back(lease)
            raise
        return result

    def retry(
        self,
        attempt: Callable[..., T],
        deadline: float,
        *arguments: Any,
        between: Callable[[], None] | None = None,
    ) -> T:
        """Try again after a conflict until the deadline, and at once after a lost connection."""
        reconnects, pause = RECONNECTS, 0.001
        while True:
            try:
                return attempt(*arguments)
            except (ConnectionLostError, ConflictError) as error:
                if between is not None:
                    between()
                if isinstance(error, ConnectionLostError):
                    reconnects -= 1
                    worthwhile = reconnects >= 0
                else:
                    pause = min(2 * pause, 0.02)
                    worthwhile = not isinstance(error, DeadEndError) and self.callers.back_off(
                        deadline, pause
                    )
                if not worthwhile:
                    raise

    def run(self, work: Callable[[Store], T]) -> T:
        """Lend a store to `work`, as often as it takes."""
        deadline = time.monotonic() + self.timeout
        return self.retry(self.use, deadline, work, deadline)

    def connect(self, opener: Callable[[], T]) -> T:
        try:
            return opener()
        except sa.exc.TimeoutError as error:
            raise ConflictError(
                "timed out waiting for a connection from the engine's pool. Try again."
            ) from error
        except Exception as error:  # Drivers fail to connect in many ways, not all of them DBAPI errors.
            cause = getattr(error, "orig", error)
            explained = self.store_class.explain(cause, False)
            if isinstance(explained, ConflictError):
                raise explained from cause
            reason = str(cause).strip() or type(cause).__name__
            raise StorageError(f"cannot connect to {address.describe(self.engine.url)}: {reason}") from cause

    @contextlib.contextmanager
    def borrow(self, deadline: float) -> Iterator[Store]:
        """A store on a SQLAlchemy connection from the engine."""
        with contextlib.ExitStack() as stack:
            with forking.arriving() if self._in_process else contextlib.nullcontext():
                connection = stack.enter_context(self._check_out(deadline))
                store = store_on(connection, self.name, self.callers)
                if self._in_process:
                    forking.sqlite_links[store.link] = not self._in_memory
            try:
                # A hook that says BEGIN IMMEDIATE would make even our reads wait for SQLite's writer.
                with muted(connection, "begin") if self.store_class.one_writer else contextlib.nullcontext():
                    self.connect(connection.begin)
                with _using(connection, store, deadline):
                    yield store
            finally:
                with self._doorway():
                    connection.close()
                    self._unwatch(store)

    def _check_out(self, deadline: float) -> sa.Connection:
        return self.connect(self.engine.connect)

    def _doorway(self) -> contextlib.AbstractContextManager[object]:
        return forking.doorway if self._in_process else contextlib.nullcontext()

    def _watch(self, store: Store) -> None:
        if self._in_process:
            with forking.doorway:
                forking.sqlite_links[store.link] = not self._in_memory

    def _unwatch(self, store: Store) -> None:
        with self._doorway():
            forking.sqlite_links.pop(store.link, None)


@contextlib.contextmanager
def lent(connection: sa.Connection, name: str, callers: Threads, deadline: float) -> Iterator[Store]:
    """Use a caller's idle connection for transactions of our own."""
    store = store_on(connection, name, callers)
    with _using(connection, store, deadline):
        yield store


@contextlib.contextmanager
def _using(connection: sa.Connection, store: Store, deadline: float) -> Iterator[None]:
    try:
        with store.borrowed(deadline):
            yield
    finally:
        if not store.link.sound:
            with store.link.guard:
                connection.invalidate()


def store_on(connection: sa.Connection, name: str, callers: Threads) -> Store:
    store_class = address.backend_named(connection.dialect.name).store
    return store_class(EngineLink(connection, store_class.explain), name, callers)


class OwnSource(Source):
    """Holds its connections open between calls. A handle uses two at most: one reading, one writing."""

    may_wait = False

    def __init__(self, engine: sa.Engine, name: str, callers: Threads, timeout: float, ours: bool) -> None:
        super().__init__(engine, name, callers, timeout, ours)
        self._idle: list[Store] = []
        self._open: dict[Store, Any] = {}
        self._closed = False

    def take(self, lease: Lease, deadline: float) -> Store:
        try:
            store = lease.store = self._idle.pop()
            return store
        except IndexError:
            pass
        with self._doorway():
            proxy = self.connect(self.engine.raw_connection)
            try:
                link = DriverLink(self.engine.dialect, proxy.dbapi_connection, self.store_class.explain)
            except BaseException:  # With asyncio, even making a cursor waits, and so can be cancelled.
                proxy.invalidate()
                raise
            store = self.store_class(link, self.name, self.callers)
            self._open[store] = proxy
            self._watch(store)
        try:
            store.adopt(self.timeout)
        except BaseException:
            self._discard(store)
            raise
        self.may_wait = self.may_wait or store.pooled
        lease.store = store
        return store

    def give_back(self, lease: Lease) -> None:
        store = lease.store
        if store is None or store not in self._open:
            return
        if store.tidy() and not self._closed:
            lease.store = None
            self._idle.append(store)
        else:
            self._discard(store)

    def close(self) -> None:
        self._closed = True
        with contextlib.suppress(IndexError):
            while True:
                self._discard(self._idle.pop())
        super().close()

    def after_fork(self) -> Source:
        # Closing them, or letting them be collected, would end the parent's sessions.
        forking.inherited.append(self._open)
        for store in self._open:
            forking.release_socket(store.descriptor())
        self._open, self._idle = {}, []
        successor = super().after_fork()
        successor.may_wait = self.may_wait
        return successor

    def _discard(self, store: Store) -> None:
        proxy = self._open.get(store)
        if proxy is not None:
            with self._doorway():
                self._unwatch(store)
                store.link.close_cursor()
                if store.link.sound:
                    proxy.close()
                else:
                    proxy.invalidate()
                self._open.pop(store, None)


class PoolSource(Source):
    """Borrows a connection from a caller's engine for each call, and holds none in between."""

    @property
    def exhausted(self) -> bool:
        pool = self.engine.pool
        overflow = getattr(pool, "_max_overflow", -1)
        return (
            isinstance(pool, sa.QueuePool) and overflow >= 0 and pool.checkedout() >= pool.size() + overflow
        )

    def take(self, lease: Lease, deadline: float) -> Store:
        lease.cleanup = contextlib.ExitStack()
        return lease.cleanup.enter_context(self.borrow(deadline))

    def _check_out(self, deadline: float) -> sa.Connection:
        # A pool lets the caller who has just returned a connection take it again, ahead of those who wait.
        queue, turn = _queue_for(self.engine.pool), Turn()
        if not queue.turns and not self.exhausted:
            return super()._check_out(deadline)
        try:
            queue.enter(turn, self.callers, deadline)
            connection = super()._check_out(deadline)
            queue.leave(turn)
        except BaseException:
            queue.leave(turn)
            raise
        return connection


class SharedSource(Source):
    """For an engine with a single connection, which holds an in-memory database and so is never closed.

    The application may be in the middle of a transaction on it. An ordinary checkout would end with a
    rollback of that, so we reach the connection without one.
    """

    def take(self, lease: Lease, deadline: float) -> Store:
        cleanup = lease.cleanup = contextlib.ExitStack()
        pool, turn = self.engine.pool, Turn()
        queue = _queue_for(pool)
        cleanup.callback(queue.leave, turn)
        queue.enter(turn, self.callers, deadline)

        if isinstance(pool, sa.StaticPool):
            entry = self.connect(lambda: pool.connection)
            raw, in_use = entry.dbapi_connection, entry.in_use
        else:
            proxy = self.connect(self.engine.raw_connection)
            cleanup.callback(proxy.close)
            raw, in_use = proxy.dbapi_connection, getattr(proxy, "_counter", 2) > 1
        link = DriverLink(self.engine.dialect, raw, self.store_class.explain)
        store = self.store_class(link, self.name, self.callers)
        self._watch(store)
        cleanup.callback(self._unwatch, store)
        cleanup.callback(link.close_cursor)
        if self.ours:
            cleanup.callback(store.tidy)
        elif link.driver.in_transaction and (in_use or getattr(raw, "autocommit", None) is not False):
            store.guest = True
        else:
            cleanup.enter_context(store.borrowed(deadline))
        cleanup.callback(link.recover)
        return store

    @contextlib.contextmanager
    def borrow(self, deadline: float) -> Iterator[Store]:
        # Beginning is refused if the application is in a transaction, which a checkout would roll back.
        self.use(lambda store: store.begin_write(deadline), deadline)
        queue, turn = _queue_for(self.engine.pool), Turn()
        try:
            queue.enter(turn, self.callers, deadline)
            with super().borrow(deadline) as store:
                yield store
        finally:
            queue.leave(turn)

    def after_fork(self) -> Source:
        if not self._in_memory:
            return super().after_fork()
        _queues.pop(self.engine.pool, None)
        return self


def open_source(
    database: address.Database, name: str, callers: Threads, timeout: float, create: bool
) -> Source:
    if isinstance(database, sa.Engine):
        engine, ours = database, False
        if engine.dialect.is_async != callers.asynchronous:
            raise TypeError("dpfstore.open takes an Engine, and dpfstore.aio.open an AsyncEngine.")
        if None in (engine.get_execution_options().get("schema_translate_map") or ()):
            raise SchemaError(
                "dpfstore does not follow a schema_translate_map. Choose the schema with search_path."
            )
    else:
        url, ours = address.parse(database), True
        engine = address.make_engine(url, asynchronous=callers.asynchronous, create=create, timeout=timeout)
    if engine.dialect.name == "sqlite" and isinstance(engine.pool, sa.StaticPool | sa.SingletonThreadPool):
        return SharedSource(engine, name, callers, timeout, ours)
    return (OwnSource if ours else PoolSource)(engine, name, callers, timeout, ours)
