"""A JSON document, parsed a chunk at a time.

Parsing a large document in one call would hold the GIL for seconds, and take twenty times its size in memory.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import pydantic_core

CHUNK = 2**17
MAX_ITEM = 2**22
_SPACE = re.compile(r"[ \t\r\n]*")
# The text that stands between two items of a list, by the first character of an item.
_SEPARATORS = {"[": "],", "{": "},"}
# How far before the end of a window a value that was only cut off can seem to be wrong, as in `"\u00`.
_LONGEST_TOKEN = 16


class JsonError(ValueError):
    """The text is not JSON, or is beyond the parser's limits. The message is a sentence that starts with its line.

    `is_at_end` says that the text may only be cut short.
    """

    def __init__(self, line: int, cause: str, is_at_end: bool = False) -> None:
        super().__init__(f"line {line} {cause}")
        self.line, self.is_at_end = line, is_at_end


class JsonStream:
    """Walks the outer objects and lists itself, and hands about `chunk` characters at a time to a fast parser.

    After each key, the caller reads its value with `value`, `batches` or `members`. Every method may raise `JsonError`.

    >>> stream = JsonStream(['{"u": [1, ', '"a"], "n": 2}'])
    >>> for key in stream.members():
    ...     print(key, sum(stream.batches(), []) if stream.peek() == "[" else stream.value())
    u [1, 'a']
    n 2
    >>> stream.expect_end()
    """

    def __init__(self, blocks: Iterable[str], chunk: int = CHUNK) -> None:
        self._blocks = iter(blocks)
        self._chunk = chunk
        self._decoder = json.JSONDecoder()
        self._text = ""
        self._at = 0
        # The place in the document at which `_text` starts.
        self._first_line = self._first_column = 1

    @property
    def line(self) -> int:
        """The line of the next character to be read."""
        return self._first_line + self._text.count("\n", 0, self._at)

    def peek(self) -> str:
        """The first character of the next value, or "" at the end of the document."""
        while True:
            spaces = _SPACE.match(self._text, self._at)
            assert spaces is not None
            self._at = spaces.end()
            if self._at < len(self._text) or not self._fill(1):
                return self._text[self._at : self._at + 1]

    def members(self) -> Iterator[str]:
        """The keys of the object that comes next."""
        self._expect("{")
        has_more = not self._take("}")
        while has_more:
            if self.peek() != '"':
                raise self._syntax_error("expecting a name in double quotes", self._at)
            key = self.value()
            self._expect(":")
            yield key
            has_more = self._expect(",}") == ","

    def batches(self) -> Iterator[list[Any]]:
        """The items of the list that comes next, some at a time."""
        self._expect("[")
        has_more = not self._take("]")
        while has_more:
            items, has_more = self._items_at_once() or self._items_one_by_one()
            yield items

    def value(self) -> Any:
        """The next value, whole. It may have up to `MAX_ITEM` characters."""
        self.peek()
        size = 2**8
        while True:
            has_more = self._fill(size + 1)
            window = self._text[self._at : self._at + size]
            try:
                value, length = self._decoder.raw_decode(window)
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > size - _LONGEST_TOKEN or error.msg.startswith("Unterminated string")
                if not (has_more and may_be_cut):
                    raise self._syntax_error(error.msg.removesuffix(" at").lower(), self._at + error.pos) from None
            except RecursionError:
                raise JsonError(self.line, "has JSON that nests too deeply.") from None
            except ValueError:
                raise JsonError(self.line, "has a number with too many digits.") from None
            else:
                # A number that ends near the end of the window may go on past it.
                if not has_more or length < size - _LONGEST_TOKEN:
                    self._at += length
                    return value
            if size >= MAX_ITEM:
                raise JsonError(self.line, f"starts a JSON item that is too long: over {MAX_ITEM:,} characters.")
            size = min(16 * size, MAX_ITEM)

    def expect_end(self) -> None:
        if self.peek():
            raise self._syntax_error("extra data", self._at)

    def _items_at_once(self) -> tuple[list[Any], bool] | None:
        """The items up to the last comma of a chunk, and whether more follow. None if that comma is inside an item."""
        separator = _SEPARATORS.get(self.peek(), ",")
        self._fill(self._chunk)
        found = self._text.rfind(separator, self._at, self._at + self._chunk)
        if found <= self._at:
            return None
        closed = f"[{self._text[self._at : found + len(separator) - 1]}]"
        try:
            items, length = pydantic_core.from_json(closed), len(closed)
        except (ValueError, TypeError):
            try:
                # The list may end before that comma. This slower parser tells where.
                items, length = self._decoder.raw_decode(closed)
            except (ValueError, RecursionError):
                return None
        if not items:
            return None
        self._at += length - 1
        return items, length == len(closed)

    def _items_one_by_one(self) -> tuple[list[Any], bool]:
        items, has_more, room = [], True, self._chunk
        while has_more and room > 0:
            start = self._at
            items.append(self.value())
            has_more = self._expect(",]") == ","
            # Reading a block moves the text, and then the batch just ends early.
            room -= self._at - start if self._at > start else room
        return items, has_more

    def _fill(self, count: int) -> bool:
        """Read blocks until `count` characters are ahead. False if the document ends first."""
        while len(self._text) - self._at < count:
            block = next(self._blocks, None)
            if block is None:
                return False
            self._first_line, self._first_column = self._place(self._at)
            self._text, self._at = self._text[self._at :] + block, 0
        return True

    def _place(self, position: int) -> tuple[int, int]:
        last_break = self._text.rfind("\n", 0, position)
        if last_break < 0:
            return self._first_line, self._first_column + position
        return self._first_line + self._text.count("\n", 0, position), position - last_break

    def _take(self, character: str) -> bool:
        if self.peek() != character:
            return False
        self._at += 1
        return True

    def _expect(self, choices: str) -> str:
        for character in choices:
            if self._take(character):
                return character
        raise self._syntax_error(f"expecting {' or '.join(map(repr, choices))}", self._at)

    def _syntax_error(self, cause: str, position: int) -> JsonError:
        line, column = self._place(position)
        rest = len(self._text) - position
        may_be_cut = rest < _LONGEST_TOKEN or cause.startswith("unterminated string")
        is_at_end = may_be_cut and not self._fill(len(self._text) - self._at + 1)
        return JsonError(line, f"is not valid JSON: {cause} at column {column}.", is_at_end)
