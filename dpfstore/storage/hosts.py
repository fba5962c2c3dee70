"""A transaction that the application began and will end, on its own Connection or ORM Session."""

import contextlib
import sys
from typing import TYPE_CHECKING, Any, TypeAlias

import sqlalchemy as sa

from dpfstore.errors import JoinError, StorageError

if TYPE_CHECKING:
    from sqlalchemy.orm import Session, scoped_session

Joinable: TypeAlias = "sa.Connection | Session | scoped_session[Any]"


def is_session(candidate: object) -> bool:
    orm = sys.modules.get("sqlalchemy.orm")  # It is slow to import, and whoever has a session has done so.
    return orm is not None and isinstance(candidate, orm.Session | orm.scoped_session)


class Host:
    def __init__(self, joinable: Any, fallback: sa.Engine | None = None) -> None:
        """`fallback` picks the connection of a session that has several engines, and no default one."""
        if not isinstance(joinable, sa.Connection) and not is_session(joinable):
            hint = (
                " Use dpfstore.aio for asyncio."
                if type(joinable).__name__.lower().startswith("async")
                else ""
            )
            raise TypeError(
                f"a SQLAlchemy Connection or Session is needed, not {type(joinable).__name__}.{hint}"
            )
        self._owner = joinable() if callable(joinable) else joinable  # A scoped_session gives its Session.
        self._fallback = fallback
        try:
            self.connection = self._connect()
            self.root: sa.RootTransaction = self.connection.get_transaction() or self.connection.begin()
            self.connection.connection  # noqa: B018  It raises if the connection is closed or broken.
        except sa.exc.DBAPIError as error:
            raise StorageError(f"the caller's session cannot connect: {error.orig}") from error.orig
        except sa.exc.SQLAlchemyError as error:
            raise JoinError(f"cannot join this transaction: {error}") from error

    def _connect(self) -> sa.Connection:
        connection: sa.Connection = self._owner
        if not isinstance(connection, sa.Connection):
            try:
                connection = self._owner.connection()
            except sa.exc.UnboundExecutionError:
                if self._fallback is None:
                    raise
                connection = self._owner.connection(bind_arguments={"bind": self._fallback})
        return connection

    def savepoint(self) -> "Savepoint":
        """Begin a savepoint that the session knows of too, so that a rollback also expires its objects."""
        nested = self._owner.begin_nested()
        self._connect()  # A session sends SAVEPOINT only when it next needs the connection.
        return Savepoint(nested, self.connection.get_nested_transaction())


class Savepoint:
    def __init__(self, nested: Any, in_sql: sa.NestedTransaction | None) -> None:
        self._nested = nested
        self._in_sql = in_sql
        self._ended = False

    @property
    def active(self) -> bool:
        """False once the application has ended it, or the transaction round it."""
        return self._in_sql is not None and self._in_sql.is_active

    def release(self) -> None:
        if self.active:
            self._nested.commit()
            self._ended = True

    def roll_back(self) -> None:
        if not self._ended:
            # If this fails, the database has ended the whole transaction, and the first error says why.
            with contextlib.suppress(sa.exc.SQLAlchemyError):
                self._nested.rollback()
            self._ended = True
