"""Text as rows of cells, a block at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.messages import Lines, refusal
from lca.formats.text.decoding import TextFile
from lca.formats.text.scanner import Fault, Flag, Scanner, integers_at

MAX_LINE = 2**22
MOST_CELLS = 2**12
Mask = NDArray[np.bool_]
_FAULTS = {
    Fault.OPEN_QUOTE: "opens a quote that is never closed.",
    Fault.AFTER_QUOTE: "has a quoted field with more text after its closing quote.",
}
_QUOTING = ' Put a name that has a quote in quotes, and double the one inside: "5"" disk".'


class Dialect(NamedTuple):
    """A space stands for any run of spaces and tabs. With `mixed`, spaces separate numbers in a file of tabs.

    A `verbatim` cell keeps its outer spaces, and a `{…}` in it is not read as attributes.
    """

    delimiter: str = " "
    quotes: bool = False
    mixed: bool = False
    verbatim: bool = False

    def scanner(self, data: bytes, line: int = 1) -> Scanner:
        delimiter = 0 if self.delimiter == " " else ord(self.delimiter)
        return Scanner(data, line, delimiter, self.quotes, self.mixed, self.verbatim)


WORDS = Dialect()


class Row(NamedTuple):
    line: int
    flags: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return bool(self.flags & Flag.COMMENT_SIGN)


@dataclass(frozen=True)
class Rows:
    """Empty rows are left out. A row has `widths` cells from `firsts` on, and those after `filled` are empty."""

    lines: Lines
    flags: NDArray[np.uint8]
    filled: NDArray[np.int64]
    firsts: NDArray[np.int64]
    widths: NDArray[np.int64]
    cells: columns.Column
    next_line: int

    @classmethod
    def scan(cls, scanner: Scanner) -> "Rows":
        lines, flags, filled, firsts, widths, offsets, text = scanner.scan()
        cells = pa.Array.from_buffers(columns.TEXT, len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(text)])
        return cls(lines, flags, filled, firsts, widths, cells, scanner.line)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: Any) -> "Rows":
        if isinstance(which, np.ndarray) and which.dtype == bool and which.all():
            return self
        lines, flags, filled = self.lines[which], self.flags[which], self.filled[which]
        return Rows(lines, flags, filled, self.firsts[which], self.widths[which], self.cells, self.next_line)

    def row(self, i: int | np.integer, most: int | None = MOST_CELLS) -> Row:
        cells = self.cells.slice(self.firsts[i], min(self.widths[i], most or self.widths[i])).to_pylist()
        return Row(int(self.lines[i]), int(self.flags[i]), cells)

    def has(self, flag: Flag) -> Mask:
        return np.asarray(self.flags & int(flag) != 0)

    def without_comments(self) -> "Rows":
        return self[~self.has(Flag.COMMENT_SIGN)]

    def column(self, i: int | NDArray[np.int64]) -> columns.Column:
        """Every row must have this cell."""
        return self.cells.take(self.firsts + i)

    def labels(self, i: int) -> columns.Column:
        integers = integers_at(*columns.text_buffers(self.cells), self.firsts + i)
        return pa.array(integers) if len(integers) == len(self) else self.column(i)

    def lengths(self, i: int) -> NDArray[np.int64]:
        offsets = columns.text_buffers(self.cells)[0]
        return offsets[self.firsts + i + 1] - offsets[self.firsts + i]

    def initials(self) -> NDArray[np.uint8]:
        """The first byte of each row. None may be a comment."""
        offsets, text = columns.text_buffers(self.cells)
        return text[offsets[self.firsts]]

    def flattened(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For every cell of these rows, its row and its place in that row."""
        rows = np.repeat(np.arange(len(self)), self.widths)
        return rows, np.arange(len(rows)) - (np.cumsum(self.widths) - self.widths)[rows]


def read_rows(text: TextFile, dialect: Dialect = WORDS, max_line: int = MAX_LINE) -> Iterator[Rows]:
    pending, line = bytearray(), 1
    for block, is_last in _with_end(text.blocks()):
        pending += block
        if is_last and not pending.endswith((b"\n", b"\r")) and pending:
            pending += b"\n"
        # A CR at the very end may be half of a CRLF.
        start = 0 if is_last else max(len(pending) - len(block) - 1, 0)
        cut = max(pending.rfind(b"\n", start), pending.rfind(b"\r", start, len(pending) - (not is_last))) + 1
        if cut:
            scanner = dialect.scanner(bytes(memoryview(pending)[:cut]), line)
            yield Rows.scan(scanner)
            line = scanner.line
            del pending[: scanner.consumed]
            if scanner.fault == Fault.AFTER_QUOTE or (scanner.fault and (is_last or len(pending) > max_line)):
                raise refusal(line, _FAULTS[scanner.fault] + _QUOTING)
        if len(pending) > max_line:
            raise refusal(line, f"is longer than {max_line:,} bytes. Check that the file is a graph, with line breaks.")


def _with_end(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    for block in blocks:
        yield block, False
    yield b"", True


def head_rows(text: TextFile, dialect: Dialect = WORDS, count: int = 200) -> list[Row]:
    """The first rows, with the comments among them. Rows from the first fault on are left out."""
    head = text.head
    if not text.is_all_head:
        head = head[: max(head.rfind(b"\n"), head.rfind(b"\r"), 0)]
    rows = Rows.scan(dialect.scanner(head + b"\n"))
    plain = np.flatnonzero(~rows.has(Flag.COMMENT_SIGN))[:count]
    comments = np.flatnonzero(rows.has(Flag.COMMENT_SIGN)[: plain[-1] if len(plain) == count else None])
    # The last comment above the data may name the columns, however many come before it.
    above = comments[comments < plain[0]][-1:] if len(plain) else comments[:0]
    return [rows.row(i) for i in sorted({*plain, *comments[:count], *above})]


def split_first(parts: Iterator[Rows], most: int | None = MOST_CELLS) -> tuple[Row | None, Iterator[Rows]]:
    """The first row, and the rows after it."""
    for rows in parts:
        if len(rows):
            return rows.row(0, most), _chain(rows[1:], parts)
    return None, parts


def _chain(first: Rows, rest: Iterator[Rows]) -> Iterator[Rows]:
    yield first
    yield from rest
