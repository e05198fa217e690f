"""Signs in a finished graph that its table was not what its author meant. Each becomes a note."""

import itertools
import re
import unicodedata
from collections import Counter

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import counted
from lca.graphs.adjacency import Adjacency
from lca.labels import show

_MOST_COMPARED = 100_000
_MOST_SPLIT = 1000
_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])
_LIST_MARKS = ";|,[ "
_SPACED_BYTES = 2**14
# Each may follow a side or a dataset.
_ROUNDED_ID = r"(?:^|:)[1-9](?:[.,][0-9]+)?E\+[1-9][0-9]$"
_SPREADSHEET_ERROR = r"(?:^|:)#(?:NAME\?|[A-Z/0]{3,12}!)$"
_PROTECTED_FORMULA = r"^(?:left:|right:)?'(?:[\s\p{Z}]*[-=+@\x{FF1D}\x{FF0B}\x{FF0D}\x{FF20}]|[\t\r\n])"
_SPELLED_AS_LIST = re.compile(
    r"""\[\s*['"].*\]|\[[^,]*,.*\]|\{[^,]*,.*\}|c\([^,]*,.*\)|[^\s,]+(?:,[^\s,]+){2,}|[0-9]+(?: [0-9]+){2,}""",
    re.DOTALL,
)


def note_similar_labels(adjacency: Adjacency, load: Load) -> None:
    """Typing and pasting give one name several spellings. They stay apart, since ids may differ in just these ways."""
    if not adjacency.integers < adjacency.vertices <= _MOST_COMPARED:
        return
    first: dict[str, str] = {}
    for label in adjacency.labels()[adjacency.integers :].to_pylist():
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().translate(_INVISIBLE).split()).rstrip(".")
        if (earlier := first.setdefault(plain, label)) != label:
            load.note(
                f"The labels {ascii(earlier)[:80]} and {ascii(label)[:80]} look alike, and were kept as two vertices. "
                "If they are one, spell them the same."
            )
            return


def note_spreadsheet_damage(adjacency: Adjacency, text: bytes, load: Load) -> None:
    """`text` is that of all the labels."""
    if label := _first_label(adjacency, text, b"E+", _ROUNDED_ID):
        load.note(
            f"The label {show(label)} looks like a long id that a spreadsheet has rounded, so different ids may have "
            "become one vertex. Export the ids again, from a column that is formatted as text."
        )
    if label := _first_label(adjacency, text, b"#", _SPREADSHEET_ERROR):
        load.note(f"The label {show(label)} is a spreadsheet's error, and was kept as one vertex. Correct its rows.")


def note_apostrophes(adjacency: Adjacency, text: bytes, load: Load) -> None:
    """Our own CSV has one before each label that a spreadsheet would run as a formula."""
    if label := _first_label(adjacency, text, b"'", _PROTECTED_FORMULA):
        load.note(
            f"The label {show(label)} starts with an apostrophe, which was kept. A CSV export adds one so that no "
            "spreadsheet runs the label as a formula. To get such labels back, export as JSON, Arrow or Parquet."
        )


def _first_label(adjacency: Adjacency, text: bytes, sign: bytes, pattern: str) -> str | None:
    """The first that matches. Only a label with the sign can, and most graphs have none."""
    import pyarrow.compute as pc

    if sign[-1:] not in text or sign not in text:
        return None
    labels = adjacency.labels()[adjacency.integers :]
    labels = labels.filter(pc.match_substring(labels, sign.decode()))
    found = labels.filter(pc.match_substring_regex(labels, pattern))
    return found[0].as_py() if len(found) else None


def note_lists(adjacency: Adjacency, text: bytes, load: Load) -> None:
    """A cell such as `bo;cy` may stand for several edges."""
    for mark in _LIST_MARKS:
        if (first := text.find(mark.encode())) < 0:
            continue
        # Names are full of spaces, so only some are looked at.
        places = first + np.flatnonzero(
            adjacency.text[first : first + _SPACED_BYTES if mark == " " else None] == ord(mark)
        )
        marked = np.unique(np.searchsorted(adjacency.text_offsets, places, "right") - 1) + adjacency.integers
        labels = adjacency.labels(marked[:_MOST_SPLIT]).to_pylist()
        # A mark that nearly every label has is part of their spelling, as in db|7.
        is_exception = mark in ";|" and 3 * len(marked) <= 2 * adjacency.vertices
        if label := labels[0] if is_exception else _first_list(labels, mark, adjacency, load.found.bipartite):
            load.note(
                f"The label {show(label)} looks like a list of labels, and was kept as one vertex. "
                "If it is a list, give each of its items a row."
            )
            return


def _first_list(labels: list[str], mark: str, adjacency: Adjacency, has_sides: bool) -> str | None:
    """The first label that is spelled as a list, or some of whose parts are labels themselves."""
    parts: list[tuple[str, str]] = []
    for label in labels:
        start = label.find(":") + 1 if has_sides else 0
        if _SPELLED_AS_LIST.fullmatch(label[start:]):
            return label
        if mark != "[" and not label.endswith(")"):
            parts += [(label, label[:start] + part.strip()) for part in label[start:].split(mark)[:20] if part.strip()]
    keys, _ = columns.keys(pa.array([part for _, part in parts], columns.TEXT))
    found = Counter(label for label, _ in itertools.compress(parts, _are_among(keys, adjacency)))
    # One word of a name may well be another name.
    return next((label for label, count in found.items() if count > (mark == " ")), None)


def _are_among(keys: NDArray[np.uint64], adjacency: Adjacency) -> NDArray[np.bool_]:
    """Without sorting the graph's keys, which are far more."""
    import pyarrow.compute as pc

    present = adjacency.keys[np.asarray(pc.is_in(pa.array(adjacency.keys), pa.array(keys)))]
    return np.isin(keys, present)


def note_self_loops(adjacency: Adjacency, self_loops: int, load: Load) -> None:
    """A table of pairs seldom pairs a thing with itself. Two tables that both number from 1 often seem to."""
    if not self_loops or load.options.bipartite is not None:
        return
    has_header = not str(load.found.source).startswith("#")
    if (has_header and adjacency.integers) or 20 * self_loops >= load.rows:
        load.note(
            f"{counted(self_loops, 'row has', 'rows have')} the same id at both ends. If the two columns are ids "
            "from two tables, pass bipartite=true to keep them apart.",
            topic="two sides",
        )
