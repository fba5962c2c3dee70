"""A transaction that the application began and will end, on its own Connection or ORM Session."""

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

import sqlalchemy as sa

from dpfstore.errors import JoinError, StorageError
from dpfstore.storage.sqlite import begins_by_itself

if TYPE_CHECKING:
    from sqlalchemy.orm import Session, scoped_session

Joinable: TypeAlias = "sa.Connection | Session | scoped_session[Any]"


def is_session(candidate: object) -> bool:
    orm = sys.modules.get("sqlalchemy.orm")  # It is slow to import, and whoever has a session has done so.
    return orm is not None and isinstance(candidate, orm.Session | orm.scoped_session)


class Host:
    def __init__(self, joinable: Any, engine: sa.Engine | None = None) -> None:
        """`engine` picks the connection of a session that has several engines, and no default one."""
        self._engine = engine
        self._session: Any = None
        if is_session(joinable):
            self._session = joinable() if callable(joinable) else joinable  # A scoped_session is called.
        elif not isinstance(joinable, sa.Connection):
            kind = type(joinable).__name__
            hint = " Use dpfstore.aio for asyncio." if kind.lower().startswith("async") else ""
            raise TypeError(f"a SQLAlchemy Connection or Session is needed, not {kind}.{hint}")
        with _explained():
            if self._session is not None:
                self._begin_before_savepoints()
            self.connection: sa.Connection = joinable if self._session is None else self._connect()
            self.root: sa.RootTransaction = self.connection.get_transaction() or self.connection.begin()
            self.connection.connection  # noqa: B018  It raises if the connection is closed or broken.
        if not self.root.is_active:
            raise JoinError("cannot join a transaction whose commit has failed. Roll it back first.")

    def _begin_before_savepoints(self) -> None:
        """SQLite's driver begins only at a write. If a SAVEPOINT came first, releasing it would commit."""
        session = self._session
        with contextlib.suppress(sa.exc.UnboundExecutionError):
            bind = session.get_bind()
            if bind.dialect.name != "sqlite":
                return
            if isinstance(bind, sa.Connection) and bind.in_transaction():
                connection = bind
            elif session.in_nested_transaction():
                connection = session.get_transaction().connection(None)
            else:
                return
            driver: Any = connection.connection.driver_connection
            if begins_by_itself(driver) and not driver.in_transaction:
                connection.exec_driver_sql("BEGIN")

    def _connect(self) -> sa.Connection:
        session = self._session
        try:
            return session.connection()
        except sa.exc.UnboundExecutionError:
            # Any other engine would get a transaction of its own. SQLAlchemy 2.0 keeps `binds` private.
            binds = getattr(session, "binds", None) or getattr(session, "_Session__binds", {})
            if self._engine in binds.values():
                return session.connection(bind_arguments={"bind": self._engine})
        raise JoinError(
            "cannot tell which of the session's connections to join. Open the graph on one of its engines, "
            "or join session.connection(bind_arguments={'mapper': Model})."
        )

    def send_savepoints(self) -> None:
        """A session sends its SAVEPOINT only when it is next asked for the connection."""
        if self._session is not None:
            with _explained():
                self._connect()

    def savepoint(self) -> "Savepoint":
        """Begin a savepoint that the session knows of too, so that a rollback also expires its objects."""
        # In a flush hook, that rollback would throw out the objects that are waiting to be flushed.
        if self._session is None or self._session._flushing:
            return Savepoint(self.connection)
        self._session.flush()  # Its errors are the application's own, and reach it as they are.
        with _explained():
            nested = self._session.begin_nested()
            try:
                self._connect()
            except BaseException:
                nested.close()
                raise
        return SessionSavepoint(self.connection, nested)


class Savepoint:
    def __init__(self, connection: sa.Connection, begun: sa.NestedTransaction | None = None) -> None:
        self._connection = connection
        with _explained():
            self._in_sql = begun or connection.begin_nested()
        self._released = False

    @property
    def active(self) -> bool:
        """False once the application has ended it, or the transaction round it."""
        return self._in_sql.is_active

    def release(self) -> None:
        # Releasing would destroy any savepoint that was begun inside and is still open, such as that of a
        # session on this connection. Then ours is left to end with the transaction.
        if self.active and self._connection.get_nested_transaction() is self._in_sql:
            with self._ending():
                self._in_sql.commit()
        self._released = True

    def roll_back(self) -> None:
        """Undo it, unless it was released. It is called while handling an error, so it adds none of ours."""
        if not self._released:
            with contextlib.suppress(JoinError, StorageError), self._ending():
                self._undo()

    def _undo(self) -> None:
        while (top := self._connection.get_nested_transaction()) and (self.active or top is self._in_sql):
            top.rollback()

    @contextlib.contextmanager
    def _ending(self) -> Iterator[None]:
        """If a savepoint cannot be ended, see that the application cannot commit what is left.

        After a deadlock, MariaDB rolls back the whole transaction and quietly begins another. SQLAlchemy does
        not notice, but on an invalidated connection it refuses all work until rollback() is called.
        """
        connection = self._connection
        try:
            with _explained("the transaction that this block joined is lost, and must be rolled back"):
                yield
        except BaseException:
            holds_database = isinstance(connection.engine.pool, sa.StaticPool | sa.SingletonThreadPool)
            if not connection.closed and not (holds_database and connection.dialect.name == "sqlite"):
                connection.invalidate()
            raise


class SessionSavepoint(Savepoint):
    def __init__(self, connection: sa.Connection, nested: Any) -> None:
        super().__init__(connection, connection.get_nested_transaction())
        self._nested = nested

    def release(self) -> None:
        if self.active:
            session = self._nested.session
            session.flush()
            try:
                # A session runs these for a savepoint too, and they might announce what is not committed.
                with muted(session, "before_commit", "after_commit"):
                    self._nested.commit()
            except sa.exc.DBAPIError:
                # An error of a flush is the application's own. Only RELEASE leaves this state.
                if not self.active and self._connection.get_nested_transaction() is self._in_sql:
                    with self._ending():
                        raise
                raise
        elif self._is_open() and not self._nested.is_active:
            raise JoinError(
                "a flush failed inside this block, which undid the block's writes. Let that error leave the "
                "block, or give the flush a savepoint of its own with session.begin_nested()."
            )
        self._released = True

    def _undo(self) -> None:
        if self._is_open():
            self._nested.rollback()

    def _is_open(self) -> bool:
        transaction = self._nested.session.get_nested_transaction()
        while transaction is not None and transaction is not self._nested:
            transaction = transaction.parent
        return transaction is not None


@contextlib.contextmanager
def muted(target: Any, *events: str) -> Iterator[None]:
    """Keep some of the events of a session or connection from its listeners, for a moment."""
    dispatch = target.dispatch
    try:
        target.dispatch = _Muted(dispatch, events)
        yield
    finally:
        target.dispatch = dispatch


class _Muted:
    def __init__(self, dispatch: object, events: tuple[str, ...]) -> None:
        self._dispatch = dispatch
        self._events = events

    def __getattr__(self, name: str) -> Any:
        return (lambda *_: None) if name in self._events else getattr(self._dispatch, name)


@contextlib.contextmanager
def _explained(trouble: str = "cannot join this transaction") -> Iterator[None]:
    try:
        yield
    except sa.exc.DBAPIError as error:
        reason = (str(error.orig).strip().splitlines() or [type(error.orig).__name__])[0]
        raise StorageError(f"{trouble}: {reason}") from error.orig
    except sa.exc.SQLAlchemyError as error:
        raise JoinError(f"{trouble}: {error}") from error
