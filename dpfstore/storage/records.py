"""What the tables hold, as Python values: a graph's head, its rows, and the entries of its log."""

import json
import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from dpfstore.errors import CorruptionError
from dpfstore.keys import show
from dpfstore.rows import GONE, Alias, Rows

# A key and its target as text, and whether the key is an alias.
Record = tuple[Any, Any, bool]

# A larger commit logs no changes, which tells the other handles to reload.
MAX_LOGGED_ROWS = 50_000

_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Head(NamedTuple):
    """A graph's row of dpfstore_graph."""

    version: int
    # Random, and new at each commit. Versions alone would repeat after a restore or a failover.
    token: int
    key_type: type | None
    acyclic: bool

    def successor(self, key_type: type | None) -> "Head":
        return Head(self.version + 1, new_token(), key_type, self.acyclic)


def new_token() -> int:
    return int.from_bytes(os.urandom(8), "big", signed=True)


def to_records(rows: Iterable[tuple[Any, Any]]) -> tuple[list[Record], list[str]]:
    """Split changed rows into the records to put and the keys to delete."""
    put: list[Record] = []
    deleted: list[str] = []
    for key, row in rows:
        if row is GONE:
            deleted.append(str(key))
        elif type(row) is Alias:
            put.append((str(key), str(row.target), True))
        else:
            put.append((str(key), None if row is None else str(row), False))
    return put, deleted


def to_log(put: list[Record], deleted: list[str]) -> str:
    return _to_json((put, deleted))


def from_log(changes: str, key_type: type | None) -> Rows:
    try:
        put, deleted = json.loads(changes)
    except (TypeError, ValueError):
        raise CorruptionError(f"the entry {show(changes)} of dpfstore_change cannot be read.") from None
    gone = typed([(key, None, False) for key in deleted], key_type)
    return {key: GONE for key, _, _ in gone} | {
        key: Alias(target) if alias else target for key, target, alias in typed(put, key_type)
    }


def typed(records: list[Record], key_type: type | None) -> list[Record]:
    """The records with their text turned back into keys."""
    return records if key_type is str else list(_parsed(records, key_type))


def _parsed(records: list[Record], key_type: Any) -> Iterator[Record]:
    for text, target, alias in records:
        try:
            key = key_type(text)
            if str(key) != text:  # A write of 7 would not find the row '007'.
                raise ValueError(text)
            yield key, None if target is None else key_type(target), alias
        except (TypeError, ValueError, AttributeError):
            wanted = (
                f"{key_type.__name__} keys in their plain form" if key_type else "nothing, having no key type"
            )
            raise CorruptionError(
                f"the row {show(text)} -> {show(target)} does not belong in a graph that holds {wanted}. "
                "Mend it in dpfstore_pointer, or the key_type in dpfstore_graph."
            ) from None
