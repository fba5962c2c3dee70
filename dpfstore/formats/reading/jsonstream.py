"""JSON, one value at a time, so that a long array or object is never held whole."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from dpfstore.formats.reading.decoding import count_line_ends
from dpfstore.formats.reading.options import MAX_LINE, MAX_NESTING, Refusal
from dpfstore.formats.text import quote


class Fraction(str):
    """A number with a point or an exponent, as written: a float would round a long id."""


# An object becomes a tuple of pairs, which keeps a name that appears twice.
decode_value = json.JSONDecoder(object_pairs_hook=tuple, parse_float=Fraction).raw_decode

_BLANKS = re.compile(r"[ \t\r\n]*")
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_RECORDS = re.compile(r"\[\s*\{")
_BRACKET = re.compile(r"[][{}]")
# A member with a plain name and a plain string, integer or null, up to the next member's name.
_SIMPLE_MEMBER = re.compile(
    r'"([^"\\\0-\x1f]*)": ?(?:"([^"\\\0-\x1f]*)"|(-?[1-9][0-9]{0,30})|null),(?: *(\r?\n))?[ \t]*(?=")'
)


class JsonStream:
    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks = chunks
        self._text = ""
        self._at = 0
        self._counted = 0  # Line ends are counted up to here.
        self._line = 1
        self._refill_at = -1

    def values(self) -> Iterator[tuple[int, Any]]:
        """Give each of a series of values, as in JSON Lines, with its line."""
        while self._next_mark():
            yield self._value(one_line=True)

    def elements(self) -> Iterator[tuple[int, Any]]:
        """Give each element of an array, with its line."""
        yield from self._elements()
        self._expect_end()

    def wrapped_elements(self) -> Iterator[tuple[int, Any]]:
        """Give each element of an object's one array of records, as in `{"count": 1, "rows": [{...}]}`."""
        self._expect("{")
        more, found = not self._closes("}"), None
        while more:
            line, name = self._name()
            if not _RECORDS.match(self._text, self._at):
                self._value()
            elif found is None:
                found = name
                yield from self._elements()
            else:
                lists = f"{quote(found)} and {quote(name)}"
                raise Refusal(f"both {lists} are lists of records. Save the one to import by itself.", line)
            more = self._expect(",}") == ","
        self._expect_end()

    def _name(self) -> tuple[int, str]:
        """Read up to a member's value."""
        if self._next_mark() != '"':
            raise self._invalid("expected a name in double quotes")
        line, name = self._value()
        self._expect(":")
        self._next_mark()
        return line, name

    def _elements(self) -> Iterator[tuple[int, Any]]:
        self._expect("[")
        more = not self._closes("]")
        while more:
            self._next_mark()
            yield self._value()
            more = self._expect(",]") == ","

    def members(self) -> Iterator[tuple[int, str, Any]]:
        """Give each member of an object as its line, name and value."""
        self._expect("{")
        more = not self._closes("}")
        while more:
            self._next_mark()
            yield from self._simple_members()
            line, name = self._name()
            yield line, name, self._value()[1]
            more = self._expect(",}") == ","
        self._expect_end()

    def _simple_members(self) -> Iterator[tuple[int, str, Any]]:
        """Run through members that need no decoding, several times faster than one mark at a time."""
        text, at, line = self._text, self._at, self._line_here()
        while match := _SIMPLE_MEMBER.match(text, at):
            name, string, digits, line_end = match.groups()
            yield line, name, int(digits) if digits else string
            at, line = match.end(), line + 1 if line_end else line
        self._at, self._counted, self._line = at, at, line

    def _next_mark(self) -> str:
        """Skip blanks, and give the next character. A whole value of any allowed size is then in hand."""
        while True:
            blanks = _BLANKS.match(self._text, self._at)
            self._at = blanks.end() if blanks else self._at
            if self._at <= self._refill_at:
                return self._text[self._at : self._at + 1]
            self._refill()

    def _refill(self) -> None:
        self._at -= self._text.endswith("\r", self._counted, self._at)  # Keep a CRLF in one piece.
        self._line_here()
        self._text, self._at, self._counted = self._text[self._at :], 0, 0
        for chunk in self._chunks:
            self._text += chunk
            if len(self._text) > 2 * MAX_LINE:
                self._refill_at = len(self._text) - MAX_LINE - 1
                return
        self._refill_at = len(self._text)

    def _line_here(self) -> int:
        self._line += count_line_ends(self._text[self._counted : self._at])
        self._counted = self._at
        return self._line

    def _value(self, one_line: bool = False) -> tuple[int, Any]:
        line, start = self._line_here(), self._at
        try:
            value, self._at = decode_value(self._text, start)
        except json.JSONDecodeError as error:
            endless = error.msg.startswith("Unterminated") and len(self._text) - start > MAX_LINE
            self._check_limits(start, len(self._text) if endless else error.pos)
            if error.pos == len(self._text) and not one_line:
                self._at = error.pos
                raise self._invalid("the file ends too soon") from None
            # A line that is cut short is only noticed on the next one.
            self._at = start if one_line else error.pos
            raise self._invalid(error.msg.removesuffix(" at").removesuffix(" starting").lower()) from None
        except RecursionError:
            raise _too_deep(line) from None
        except ValueError:
            raise self._invalid("a number has too many digits") from None
        if self._at - start > 2 * MAX_NESTING:
            self._check_limits(start, self._at)
        return line, value

    def _check_limits(self, start: int, end: int) -> None:
        text = self._text[start:end]
        if len(text) > MAX_LINE:
            raise Refusal(f"a JSON value is longer than the limit of {MAX_LINE:,} characters.", self._line)
        if text.count("[") + text.count("{") > MAX_NESTING:
            steps = (1 if bracket in "[{" else -1 for bracket in _BRACKET.findall(_STRING.sub("", text)))
            if max(accumulate(steps), default=0) > MAX_NESTING:
                raise _too_deep(self._line)

    def _closes(self, mark: str) -> bool:
        return self._next_mark() == mark and bool(self._expect(mark))

    def _expect(self, marks: str) -> str:
        mark = self._next_mark()
        if not mark:
            raise self._invalid("the file ends too soon")
        if mark not in marks:
            raise self._invalid(f"expected {' or '.join(map(repr, marks))}, found {mark!r}")
        self._at += 1
        return mark

    def _expect_end(self) -> None:
        if self._next_mark():
            raise self._invalid("more text follows its end")

    def _invalid(self, cause: str) -> Refusal:
        here = self._text[self._at : self._at + 30].splitlines()
        near = f", at {here[0]!r}" if here else ""
        return Refusal(f"this is not valid JSON: {cause}{near}.", self._line_here())


def _too_deep(line: int) -> Refusal:
    return Refusal(f"the JSON is nested deeper than the limit of {MAX_NESTING} levels.", line)
