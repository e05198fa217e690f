"""Signs that an edge list which could be read is not what its author meant. Each becomes a note."""

import re

import numpy as np

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import Lines, counted, first_true
from lca.formats.tables.cells import BLANKS
from lca.formats.text.decoding import TextFile
from lca.formats.text.fields import COUNT, matches
from lca.formats.text.rows import Row, Rows
from lca.formats.text.scanner import Flag
from lca.labels import show

# Some rows of each block are enough to tell a file of names from a file of numbers.
_SAMPLE = 64
_LONGEST_MISSING = max(map(len, BLANKS))
_STARTS_MISSING, _ENDS_MISSING = (np.isin(range(256), [ord(word[i]) for word in BLANKS if word]) for i in (0, -1))
_DIGITS = r"^-?[0-9]+$"
_DECIMAL = r"^-?[0-9]+(?:[.,]0+|(?:[.,][0-9]+)?[eE]\+[0-9]+)$"
_SNAP_SIZE = re.compile(rb"(?:#[^\r\n]*+\s++){0,9}?# Nodes: \d+\s+Edges: (\d{1,18})\s")


def note_snap_size(head: bytes, load: Load) -> None:
    """A comment binds nobody, and people edit such files on purpose, so this is no refusal."""
    size = _SNAP_SIZE.match(head)
    if size and load.rows < int(size[1]) != 2 * load.rows:
        load.note(
            f"A comment declares {counted(int(size[1]), 'edge')}, and the file has {load.rows:,}. It may be cut short."
        )


class EdgeListWarnings:
    """Watches the rows of one edge list go by, and notes what looks like a mistake."""

    def __init__(self, load: Load, delimiter: str) -> None:
        self._load = load
        self._delimiter = delimiter
        self._last_line = self._last_gap = self._gaps = 0
        self._numbers = self._names = 0
        self._first_name: tuple[int, str] | None = None
        self._missing_words: set[str] = set()

    def watch(self, ends: list[columns.Column], rows: Rows) -> None:
        self._watch_gaps(rows)
        for end in ends:
            if end.type == columns.TEXT:
                self._watch_text(end, rows)
            else:
                self._numbers += len(end)
        if (multiline := rows.has(Flag.MULTILINE)).any():
            self._watch_quotes(rows[multiline])

    def _watch_gaps(self, rows: Rows) -> None:
        first, last = int(rows.lines[0]), int(rows.lines[-1])
        if self._gaps < 2 and last - (self._last_line or first - 1) > len(rows):
            after = rows.lines[np.diff(rows.lines, prepend=self._last_line or first) > 1]
            self._gaps, self._last_gap = self._gaps + len(after), int(after[-1])
        self._last_line = last

    def _watch_quotes(self, rows: Rows) -> None:
        """Two stray quotes in a column that is not used make one field of the rows between them."""
        which, places = rows.flattened()
        delimiters = np.clip(rows.widths[0] - 2, 1, 50)
        whole_row = rf"[\r\n](?:[^\r\n]*\x{ord(self._delimiter):02x}){{{delimiters}}}"
        if (cell := first_true(matches(rows.cells.take(rows.firsts[which] + places), whole_row))) is not None:
            self._load.note(
                f"A quote on line {rows.lines[which[cell]]} takes the lines below it into one field, "
                "and they look like rows. If they are, remove the quote.",
                topic="line break",
            )

    def _watch_text(self, end: columns.Column, rows: Rows) -> None:
        import pyarrow.compute as pc

        if rows.has(Flag.MULTILINE).any() and (i := pc.match_substring_regex(end, "[\r\n]").index(True).as_py()) >= 0:
            self._load.note(
                f"The label {show(end[i].as_py())} on line {rows.lines[i]} has a line break. "
                "If it should not, a quote there is not closed.",
                topic="line break",
            )
        if (i := pc.match_substring_regex(end[:_SAMPLE], _DECIMAL).index(True).as_py()) >= 0:
            self._load.note(
                f"Labels such as {show(end[i].as_py())} on line {rows.lines[i]} were kept as text, not as numbers. "
                "If they are ids, save them as whole numbers.",
                topic="decimals",
            )
        self._watch_missing(end)
        if not pc.any(pc.match_substring_regex(end[:_SAMPLE], _DIGITS)).as_py():
            self._names += len(end)
            return
        others = np.flatnonzero(~np.asarray(pc.match_substring_regex(end, _DIGITS)))
        self._names += len(others)
        self._numbers += len(end) - len(others)
        if len(others):
            found = int(rows.lines[others[0]]), end[others[0]].as_py()
            self._first_name = min(self._first_name or found, found)

    def _watch_missing(self, end: columns.Column) -> None:
        """Looking every label up would slow the load. Few are short and start and end as these words do."""
        import pyarrow.compute as pc

        offsets, text = columns.text_buffers(end)
        if (is_short := np.diff(offsets) <= _LONGEST_MISSING).any():
            alike = end.filter(is_short & _STARTS_MISSING[text[offsets[:-1]]] & _ENDS_MISSING[text[offsets[1:] - 1]])
            self._missing_words.update(BLANKS.intersection(pc.unique(alike).to_pylist()))

    def note_comment_signs(self, edges: Lines, comments: Lines) -> None:
        """Lines that start with # or %, and have the columns of an edge."""
        if len(edges):
            self._load.note(
                f"Lines such as line {edges[0]} start with # or %, and were read as edges. "
                "To make one a comment, put a space after the sign.",
                topic="edges like comments",
            )
        if len(comments):
            self._load.note(
                f"Lines such as line {comments[0]} were skipped as comments, though they have the columns of an edge. "
                "To keep one, put its first field in quotes.",
                topic="comments like edges",
            )

    def check_size_line(self, sample: list[Row]) -> None:
        first, rows = sample[0], self._load.rows
        if rows < 3 or not all(COUNT.fullmatch(cell) for cell in first.cells) or int(first.cells[-1]) != rows - 1:
            return
        ends = [int(cell) for row in sample[1:] for cell in row.cells[:2] if COUNT.fullmatch(cell)]
        if max(ends, default=0) <= max(map(int, first.cells[:-1])):
            self._load.note(
                f"Line {first.line} was read as an edge, though it could count the vertices and edges. "
                "Pass header=true to skip it."
            )

    def note_missing_values(self, text: TextFile) -> None:
        """R and PostgreSQL write a missing value as a bare word, and a real name of that spelling in quotes."""
        if not self._missing_words:
            return
        words = "|".join(map(re.escape, sorted(self._missing_words)))
        bare = re.compile(rf"(?<![^\s{re.escape(self._delimiter)}])(?:{words})(?![^\s{re.escape(self._delimiter)}])")
        if found := next(filter(None, map(bare.search, text.strings())), None):
            self._load.note(
                f"The label {show(found[0])} may stand for a missing value, and was kept as one vertex. "
                "If it does, remove its rows."
            )

    def finish(self) -> None:
        if self._gaps == 1 and self._last_gap == self._last_line and self._names and self._load.rows > 2:
            self._load.note(
                f"Line {self._last_line} stands apart from the table, and was read as an edge. "
                "If it is a footer, remove it."
            )
        if self._first_name and self._names < self._numbers:
            line, name = self._first_name
            self._load.note(
                f"Most labels are integers, but text stands in {counted(self._names, 'place')}, first as {show(name)} "
                f"on line {line}. It was kept as a label."
            )
