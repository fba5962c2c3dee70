"""What a file says, as text: one target for each key, and the line that said so."""

from array import array
from collections.abc import Iterable
from operator import indexOf

from dpfstore.formats.keytext import without_point
from dpfstore.formats.reading.options import Refusal
from dpfstore.formats.text import quote

Pair = tuple[int, str, str]  # A line number, a key, and its target or "".

_NULL_WORDS = {"", "null", "\\n", "none", "n/a", "#n/a", "<na>", "0", "-1"}
_NOT_A_NUMBER = {"NaN", "nan", "NAN"}  # Nan is a name.


def looks_null(text: str) -> bool:
    """Whether this is one of the usual ways to write "no target"."""
    return len(text) < 12 and (without_point(text).lower() in _NULL_WORDS or text in _NOT_A_NUMBER)


def two_targets(key: object, first: tuple[int, object], second: tuple[int, object]) -> Refusal:
    said = [
        f"{'none' if target in ('', None) else quote(target)} on line {line}"
        for line, target in sorted([first, second], key=lambda row: row[0])
    ]
    return Refusal(
        f"{quote(key)} has two targets: {said[0]} and {said[1]}. Choose with --duplicates first or "
        "--duplicates last, or check the columns with --key and --target.",
        max(first[0], second[0]),
    )


class Entries:
    """Collects rows in memory that grows with the keys, however often they are repeated."""

    def __init__(self, duplicates: str | None) -> None:
        self.duplicates = duplicates
        self.targets: dict[str, str] = {}
        self.aliases: set[str] = set()
        # Repeats such as `12` and `12.0`, which agree or not according to the key type, with their lines.
        self.respelled: dict[tuple[str, str], int] = {}
        self.overruled = 0
        self._first_lines = array("Q")  # In the order of `targets`.
        self._last_lines: dict[str, int] = {}

        self.format = ""
        self.encoding: str | None = None
        self.columns: tuple[str | int, str | int] | None = None
        self.key_type: type | None = None  # Set if the file itself states it.
        self.notes: list[str] = []

    def extend(self, pairs: Iterable[Pair]) -> None:
        targets, add_line = self.targets, self._first_lines.append
        for line, key, target in pairs:
            if key in targets:
                self._repeat(line, key, target)
            else:
                targets[key] = target
                add_line(line)

    def _repeat(self, line: int, key: str, target: str) -> None:
        known = self.targets[key]
        if self.duplicates:
            self.overruled += target != known
            if self.duplicates == "last":
                self.targets[key], self._last_lines[key] = target, line
        elif target != known:
            if without_point(target) != without_point(known) and not all(map(looks_null, (target, known))):
                raise two_targets(key, (self.line_of(key), known), (line, target))
            self.respelled.setdefault((key, target), line)

    def lines(self) -> Iterable[int]:
        """The line of each key's row, in the order of `targets`."""
        return map(self._last_lines.get, self.targets, self._first_lines)

    def line_of(self, text: str) -> int:
        """Find the row of a key, else the first row with that target. O(n): it is for messages."""
        key = text if text in self.targets else next((k for k, t in self.targets.items() if t == text), None)
        if key is None:
            return next(line for (_, target), line in self.respelled.items() if target == text)
        return self._last_lines.get(key) or self._first_lines[indexOf(self.targets, key)]
