"""What a file's text means: the type of its keys, and which targets stand for none."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Container
from itertools import chain, filterfalse, islice
from operator import itemgetter
from typing import Any

from dpfstore import InvalidKeyError, KeyTypeError
from dpfstore.formats.keytext import WHOLE, parse_key, without_point
from dpfstore.formats.reading.entries import Entries, looks_null, two_targets
from dpfstore.formats.reading.options import Options, Refusal
from dpfstore.formats.text import count, examples, quote
from dpfstore.keys import MAX_KEY_BYTES

_SPREADSHEET_ERRORS = {"#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum):?", re.IGNORECASE)
# Among words these could be keys: NA is Namibia, and North America.
_NULL_AMONG_NUMBERS = {"NA", "-", "nil", "(null)", "undefined"}
_ROUNDED = re.compile(r"-?[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(?:[,.' \xa0\u202f\u2019][0-9]{3})+(?:[.,]0+)?")
_UNSEEN = re.compile(r"[\s\xad\u200b-\u200f\u2060\ufeff]")


class Contents:
    """A file's rows with real keys, for a graph of `stored_type` that holds the `stored` keys."""

    def __init__(
        self, entries: Entries, options: Options, stored_type: type | None, stored: Container[Any]
    ) -> None:
        self.notes: list[str] = []
        self._entries = entries
        self._options = options
        self._stored = stored
        self._rows = rows = entries.targets
        self._whole_keys = all(map(WHOLE.fullmatch, rows))

        # A target means the key that is spelled the same. Only one with no such row needs thought.
        targets = chain(rows.values(), (target for _, target in entries.respelled))
        rowless = list(dict.fromkeys(filterfalse(rows.__contains__, targets)))
        self._named = list(filterfalse(self._is_null, rowless))
        self._stated_type = options.key_type or stored_type or entries.key_type
        self.key_type: type = self._stated_type or self._infer_type()

        self._keys = self._convert_keys()
        self.pointers: dict[Any, Any] = dict.fromkeys(self._keys)
        self._meanings = self._resolve(rowless)
        self._fill_pointers()
        self.aliases = [key for text, key in zip(rows, self._keys, strict=True) if text in entries.aliases]
        absent = (key for key in self._meanings.values() if key is not None and not self._exists(key))
        self.missing = list(dict.fromkeys(absent))
        if len(self.pointers) < len(rows):  # A row that was overruled adds no target.
            self.missing = list(filter(set(self.pointers.values()).__contains__, self.missing))
        self._note_nulls()
        self._note_near_misses()

    def line_of(self, key: Any) -> int:
        """Find a key's row. O(n): it is for messages."""
        return next(islice(self._entries.lines(), self._keys.index(key), None))

    def _is_null(self, text: str) -> bool:
        if self._options.null is not None:
            return not text or text in self._options.null
        return looks_null(text) or (self._whole_keys and text in _NULL_AMONG_NUMBERS)

    def _infer_type(self) -> type:
        if self._whole_keys and all(map(WHOLE.fullmatch, self._named)):
            long = (text for text in chain(self._rows, self._named) if len(text) > 18)
            return int if all(-(2**63) <= int(without_point(text)) < 2**63 for text in long) else str
        self._check_formatted_numbers()
        # One stray word among numbers is more often a slip than a key.
        texts = chain(self._rows, self._named)
        odd = list(islice(filterfalse(WHOLE.fullmatch, texts), 3))
        if len(odd) < 3 and len(self._rows) > len(odd) + 1:
            line = self._entries.line_of(odd[0])
            if _TOTAL.fullmatch(odd[0]) and odd[0] not in self._rows.values():
                cause = (
                    f"{quote(odd[0])} looks like a row of totals. Remove it, or keep it with --key-type str."
                )
                raise Refusal(cause, line)
            self.notes.append(f"The keys are text, not ints, because of {quote(odd[0])} on line {line}.")
        return str

    def _check_formatted_numbers(self) -> None:
        """As text, a number that a spreadsheet has dressed up would no longer match its plain twin."""
        rounded = grouped = None
        for text in filterfalse(WHOLE.fullmatch, chain(self._rows, self._named)):
            if _ROUNDED.fullmatch(text):
                rounded = rounded or text
            elif _GROUPED.fullmatch(text):
                grouped = grouped or text
            else:
                return
        advice = "Save the column as plain whole numbers, or keep it as text with --key-type str."
        if rounded:
            cause = f"{quote(rounded)} is in scientific notation, and may have lost digits. {advice}"
            raise Refusal(cause, self._entries.line_of(rounded))
        if grouped and self._named:
            cause = f"{quote(grouped)} looks like a number with a thousands separator. {advice}"
            raise Refusal(cause, self._entries.line_of(grouped))

    def _convert_keys(self) -> list[Any]:
        rows = self._rows
        if self.key_type is str:
            all_text = "".join(rows)
            if "\0" in all_text or not all_text.isascii() or max(map(len, rows), default=0) > MAX_KEY_BYTES:
                for text in rows:
                    self._convert(text)
            if self._whole_keys and not all_text.isdigit():
                return [self._spelling(text) for text in rows]
            return list(rows)
        if self.key_type is int and self._whole_keys and max(map(len, rows), default=0) <= 18:
            return [int(without_point(text)) for text in rows]
        return list(map(self._convert, rows))

    def _spelling(self, text: str) -> str:
        """Among whole numbers `12.0` is 12. Keys known to be text stay as written, unless `12` is stored."""
        plain = without_point(text)
        return (
            plain if not self._stated_type or (plain in self._stored and text not in self._stored) else text
        )

    def _convert(self, text: str) -> Any:
        try:
            key = parse_key(text, self.key_type)
        except (KeyTypeError, InvalidKeyError) as error:
            raise Refusal(str(error), self._entries.line_of(text)) from None
        if self.key_type is int and self._options.key_type is None and not WHOLE.fullmatch(text):
            raise Refusal(
                f"the graph's keys are ints, so {quote(text)} would become {key}. --key-type int allows it.",
                self._entries.line_of(text),
            )
        return key

    def _exists(self, key: Any) -> bool:
        return key in self.pointers or key in self._stored

    def _resolve(self, rowless: list[str]) -> dict[str, Any]:
        """Give the key, or None, for each target that no row spells."""
        whole = self.key_type is str and all(
            WHOLE.fullmatch(text) or self._is_null(text) for text in self._rows.values()
        )
        return {text: self._meaning(text, whole) for text in rowless}

    def _meaning(self, text: str, in_whole_column: bool) -> Any:
        plain = text
        if in_whole_column and text not in self._stored:
            plain = without_point(text)
        if self._is_null(text):
            try:
                key = parse_key(plain, self.key_type)
            except (KeyTypeError, InvalidKeyError):
                return None
            return key if self._exists(key) else None
        if text in _SPREADSHEET_ERRORS and text not in self._stored:
            raise Refusal(
                f"the target is the spreadsheet error {text}. Mend it, or read it as none with --null.",
                self._entries.line_of(text),
            )
        # The keys' own spelling comes first: 1.0 and 1.1 are versions, and so then is 2.0.
        if plain != text and (self._exists(plain) or not self._keys_have_points):
            return plain
        return self._convert(text)

    @functools.cached_property
    def _keys_have_points(self) -> bool:
        return any(key != without_point(key) for key in self._keys)

    def _fill_pointers(self) -> None:
        rows, keys = self._rows, self._keys
        meanings = dict(zip(rows, keys, strict=True)) | self._meanings
        targets = map(meanings.__getitem__, rows.values())
        if len(self.pointers) == len(rows):
            self.pointers.update(zip(keys, targets, strict=True))
        else:  # Two rows spell one key, as `12` and `12.0` do.
            lines: dict[Any, int] = {}
            numbered = zip(self._entries.lines(), keys, targets, strict=True)
            for line, key, target in sorted(numbered, key=itemgetter(0)):
                if key not in lines or self._options.duplicates == "last":
                    lines[key], self.pointers[key] = line, target
                elif self.pointers[key] != target and not self._options.duplicates:
                    raise two_targets(key, (lines[key], self.pointers[key]), (line, target))
        for (text, other), line in self._entries.respelled.items():
            if meanings[other] != meanings[rows[text]]:
                raise two_targets(meanings[text], (self._entries.line_of(text), rows[text]), (line, other))

    def _note_nulls(self) -> None:
        words = {text for text, key in self._meanings.items() if key is None and text}
        if words:
            used = Counter(filter(words.__contains__, self._rows.values()))
            rows = count(used.total(), "row")
            self.notes.append(f"Read {examples(sorted(words))} as no target, in {rows}. --null changes that.")

    def _note_near_misses(self) -> None:
        """A target that all but matches a key has usually been through a spreadsheet, or been mistyped."""
        if self.key_type is not str or not self.missing:
            return
        loose = {_loosely(target): target for target in self.missing}
        for key, target in self.pointers.items():
            # A redirect from /About to /about is as it should be.
            if (twin := loose.get(_loosely(key))) and twin != target and not key.startswith("/"):
                self.notes.append(
                    f"The target {quote(twin)} has no row, but {quote(key)} has. Is it the same?"
                )
                return


def _loosely(text: str) -> str:
    return _UNSEEN.sub("", unicodedata.normalize("NFC", without_point(text))).casefold().lstrip("'0")
