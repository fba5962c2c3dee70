# cython: language_level=3, annotation_typing=False, infer_types=True
# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The rows of one graph: which slot each key has, and how changed rows get in."""

from collections.abc import Callable, Iterable
from typing import Any

from dpfstore.errors import CorruptionError, UnknownKeyError
from dpfstore.index.walks import Walks
from dpfstore.keys import plain, show, type_mismatch
from dpfstore.rows import GONE, Alias, Rows


class Index:
    def __init__(self, key_type: type | None, breathe: Callable[[], None]) -> None:
        """`breathe` is called every few milliseconds of a long operation."""
        self.key_type = key_type
        self.walks = Walks(breathe)
        self.slots: dict[Any, int] = {}
        self.keys: list[Any] = [None]
        self.alias_slots: set[int] = set()
        self.free_slots: list[int] = []
        # Where the search for a key to pop looks first, and where it then goes on.
        self.leaf_hint = self.leaf_cursor = 0

    def __len__(self) -> int:
        return len(self.slots) - len(self.alias_slots)

    def find(self, key: Any) -> int:
        """The slot of a key or an alias, or 0."""
        if type(key) is not self.key_type:
            key = plain(key)  # A dict alone would take True and 1.0 for 1.
        return self.slots.get(key, 0)

    def slot(self, key: Any) -> int:
        """The slot of the key that `key` stands for."""
        x = self.find(key)
        if not x:
            reason = type_mismatch(key, self.key_type)
            raise UnknownKeyError(f"the graph has no key {show(key)}" + (f": {reason}." if reason else "."))
        return self.walks.canonical(x)

    def row(self, key: Any) -> Any:
        """What the table holds for `key`."""
        x = self.find(key)
        if not x:
            return GONE
        target = self.keys[self.walks.kin[x].target]
        return target if self.walks.nodes[x].weight else Alias(target)

    def rows(self) -> Rows:
        rows = {}
        for key in self.slots:
            self.walks.tick()
            rows[key] = self.row(key)
        return rows

    def changes_since(self, old_rows: Rows) -> Rows:
        """The present rows of the keys of `old_rows`, where they differ."""
        changes = {}
        for key, old_row in old_rows.items():
            self.walks.tick()
            row = self.row(key)
            if row != old_row:
                changes[key] = row
        return changes

    def apply(self, rows: Rows, undo: Rows) -> None:
        """Make these the rows of their keys. `undo` gains the old row of each key that it lacks.

        If this raises, the index is in no state to be used.
        """
        # Past this share of the graph, building afresh is cheaper than so many splays.
        bulk = len(rows) > 32 + len(self.keys) // 8
        going = []
        for key, row in rows.items():
            self.walks.tick()
            undo.setdefault(key, self.row(key))
            if row is not GONE:
                self.claim(key)
            elif key in self.slots:
                going.append(key)
        for key, row in rows.items():
            self.walks.tick()
            if row is not GONE:
                alias = type(row) is Alias
                target = row.target if alias else row
                if target is not None and target not in self.slots:
                    raise self.dangling([(key, target)])
                self.put(self.slots[key], self.slots.get(target, 0), not alias, bulk)
        for key in going:
            self.walks.tick()
            self.put(self.slots[key], 0, False, bulk)
        if bulk:
            self.walks.rebuild(len(self.keys))
        for key in going:
            self.walks.tick()
            self.release(key)

    def claim(self, key: Any) -> int:
        """The slot of `key`, which gets one if it has none."""
        x = self.find(key)
        if x:
            return x
        if self.free_slots:
            x = self.free_slots.pop()
            self.keys[x] = key
        else:
            x = len(self.keys)
            self.walks.make_room(x)
            self.keys.append(key)
        self.slots[key] = x
        return x

    def put(self, x: int, target: int, live: bool, bulk: bool) -> None:
        if bulk:
            self.walks.stage(x, target, live)
        else:
            self.walks.assign(x, target, live)
        if target and not live:
            self.alias_slots.add(x)
        elif self.alias_slots:
            self.alias_slots.discard(x)

    def release(self, key: Any) -> None:
        x: int = self.slots.pop(key)
        if self.walks.kin[x].first:
            raise self.dangling([(self.keys[self.walks.kin[x].first], key)])
        self.keys[x] = None
        self.free_slots.append(x)

    def load(self, pages: Iterable[list[Any]]) -> None:
        """Fill an empty index from pages of (key, target, is_alias), in any order, in O(n)."""
        count = 0
        for page in pages:
            for key, target, alias in page:
                self.walks.tick()
                if alias and target is None:
                    raise CorruptionError(f"the alias {show(key)} has no target. Delete its row.")
                self.put(self.claim(key), 0 if target is None else self.claim(target), not alias, True)
                count += 1
        if count != len(self.slots):
            # A target that was named but never came is still without a target or a weight of its own.
            rows = self.rows()
            pairs = [(key, row.target if type(row) is Alias else row) for key, row in rows.items()]
            raise self.dangling([pair for pair in pairs if rows.get(pair[1]) == Alias(None)])
        self.walks.rebuild(len(self.keys))
        for top in self.walks.short_cycles:
            if not self.walks.cycle_length(top):
                raise CorruptionError(
                    f"the alias {show(self.keys[top])} leads round a loop of aliases, so stands for no key. "
                    "Point its row at a key."
                )

    def dangling(self, pairs: list[tuple[Any, Any]]) -> CorruptionError:
        named = ", ".join([f"{show(key)} -> {show(target)}" for key, target in pairs[:10]])
        more = f" and {len(pairs) - 10:,} more" if len(pairs) > 10 else ""
        return CorruptionError(
            f"a row's target has no row of its own: {named}{more}. "
            "In dpfstore_pointer, add a row for the target or set the pointer to NULL."
        )
