"""The weights of a table, as a spreadsheet or networkx writes them."""

import ast
import contextlib
import json
import math
import warnings
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import Load
from lca.formats.messages import Lines, Places, first_true, refusal
from lca.formats.tables.cells import BLANKS, UNSAVED_FORMULA, number
from lca.formats.text import fields
from lca.labels import show

_DECIMAL_COMMA = r"^[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:\.[0-9]{3})+),[0-9]+(?:[eE][-+]?[0-9]+)?$"
_GROUP_MARK = r"[ '\x{A0}\x{202F}\x{2019}]"
_GROUPED = rf"^[-+]?[1-9][0-9]{{0,2}}(?:{_GROUP_MARK}[0-9]{{3}})+(?:[.,][0-9]+)?$"
_GROUPED_BY_COMMAS = r"^[-+]?[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+\.[0-9]+|(?:,[0-9]{3}){2,})$"
_COMMA_OR_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$"
_POINT_OR_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3}$"
_WHOLE_IN_GROUPS = r"^(?:[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})*|[^1-9]*)$"
_PERCENT_SIGN = r"[ \x{A0}\x{202F}]?%$"
_FLAT_ITEM = r"""'[^'\\]*': (?:'[^'\\]*'|[^'"{}\[\](),]*), """
_MAX_ATTRIBUTES = 2**16


class ReadWeights(NamedTuple):
    """A value is not finite where its cell could not be read. `no_edge` is where `weight_words` gave null."""

    values: NDArray[np.float64]
    no_edge: NDArray[np.bool_] | None = None


class WeightReader:
    """Reads `1,5` as 1.5 and `95%` as 0.95, and refuses a number whose mark could as well group thousands."""

    def __init__(self, load: Load, delimiter: str) -> None:
        self._load, self._semicolons, self._words = load, delimiter == ";", load.options.words
        self._has_commas = False
        self._first_ambiguous: InvalidFileError | None = None

    def of_edges(self, written: pa.Array, places: Places, column: str) -> ReadWeights:
        """In a list, every row needs a weight."""
        read = self.read(written, places)
        is_read = np.isfinite(read.values)
        if (row := first_true(~(is_read if read.no_edge is None else is_read | read.no_edge))) is not None:
            raise places.refusal(row, _no_weight(written[row].as_py(), column))
        return read

    def read(self, written: pa.Array, places: Places) -> ReadWeights:
        """Text or float64, which may be null."""
        if written.type == columns.TEXT:
            values = self._numbers(written.fill_null("") if written.null_count else written, places)
        else:
            values = written.to_numpy(zero_copy_only=False)
        return self._with_words(written, values) if self._words else ReadWeights(values)

    def _with_words(self, written: pa.Array, numbers: NDArray[np.float64]) -> ReadWeights:
        """A number may be given as a word too, as where -1 marks a conflict."""
        values, no_edge = numbers.copy(), np.zeros(len(numbers), bool)
        unread = np.flatnonzero(~np.isfinite(numbers))
        distinct = written.take(unread).cast(columns.TEXT).dictionary_encode(null_encoding="encode")
        words = [self._word(cell) for cell in distinct.dictionary.to_pylist()]
        weights, which = [self._words.get(word, math.nan) for word in words], distinct.indices.to_numpy()
        values[unread] = np.array(weights, np.float64)[which]
        no_edge[unread] = np.array([weight is None for weight in weights], bool)[which]
        for word, weight in self._words.items():
            if math.isfinite(code := number(word)):
                found = numbers == code
                values[found], no_edge[found] = math.nan if weight is None else weight, weight is None
        return ReadWeights(values, no_edge)

    def _word(self, cell: str | None) -> str:
        """A data frame has a null where its file had a word such as NA."""
        if cell is None:
            return next((word for word in sorted(map(str.casefold, BLANKS)) if word in self._words), "")
        return cell.strip().casefold()

    def _numbers(self, written: columns.Column, places: Places) -> NDArray[np.float64]:
        import pyarrow.compute as pc

        with contextlib.suppress(pa.ArrowInvalid):
            if not self._semicolons:
                return np.asarray(written.cast(pa.float64()))
        percentages = pc.ends_with(written, "%")
        if percentages.true_count:
            written = pc.replace_substring_regex(written, _PERCENT_SIGN, "")
        cells = written
        for pattern, mark in ((_GROUPED, _GROUP_MARK), (_GROUPED_BY_COMMAS, ",")):
            if (grouped := pc.match_substring_regex(cells, pattern)).true_count:
                cells = pc.if_else(grouped, pc.replace_substring_regex(cells, mark, ""), cells)
        if (commas := pc.match_substring_regex(cells, _DECIMAL_COMMA)).true_count:
            if not self._semicolons:
                if ambiguous := _first_ambiguous(cells, places, _COMMA_OR_THOUSANDS):
                    raise ambiguous
                self._load.note("A comma in a weight was read as a decimal point.")
            self._has_commas = True
            cells = pc.if_else(commas, pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", "."), cells)
        if self._semicolons:
            self._first_ambiguous = self._first_ambiguous or _first_ambiguous(written, places, _POINT_OR_THOUSANDS)
        if self._first_ambiguous and self._has_commas:
            raise self._first_ambiguous
        if self._first_ambiguous and fields.matches(written, _WHOLE_IN_GROUPS).all():
            self._load.note("A point, as in 1.200, was read as a decimal point. If it groups thousands, remove it.")
        if percentages.true_count:
            # Dividing by 100 would round a second time.
            cells = pc.if_else(percentages, pc.binary_replace_slice(cells, 2**30, 2**30, "e-2"), cells)
        return fields.numbers(cells)


def _first_ambiguous(cells: columns.Column, places: Places, pattern: str) -> InvalidFileError | None:
    if (row := first_true(fields.matches(cells, pattern))) is None:
        return None
    return places.refusal(
        row,
        f"has the weight {show(cells[row].as_py())}, whose mark could be a decimal point or could group thousands. "
        "Write every weight with the same decimal mark and without groups.",
    )


def _no_weight(cell: str | float | None, column: str) -> str:
    """The cause of a refusal."""
    if cell == UNSAVED_FORMULA:
        return "has a formula without a saved value as its weight. Open the workbook in a spreadsheet, and save it."
    if cell is None:
        problem = f"has no value in the column {show(column)}"
    else:
        problem = f"has the weight {show(cell)}, which is not a finite number" if cell else "has an empty weight"
    return (
        f"{problem}. Write a number such as 1.5, or pass weight=none to ignore weights. If it means no edge, pass "
        f"{as_no_edge('' if cell is None else str(cell))}; a word may stand for a number there too."
    )


def as_no_edge(cell: str) -> str:
    """The option by which this cell means no edge."""
    is_short = len(cell) <= 40 and cell.isprintable()
    return f"weight_words={json.dumps({cell: None}, ensure_ascii=False) if is_short else '{…}'}"


def from_attributes(cells: columns.Column, lines: Lines, key: str) -> tuple[NDArray[np.float64], bool]:
    """The weights in networkx's `{'weight': 2}`, 1 where there is none, and whether there was any."""
    import pyarrow.compute as pc

    weights = np.ones(len(cells))
    named = np.flatnonzero(np.asarray(pc.match_substring(cells, key)))
    cells, lines = cells.take(named), lines[named]
    spelled: list[str | None] = [None] * len(cells)
    if key.isascii() and key.isidentifier():
        pattern = rf"^\{{(?:{_FLAT_ITEM})*?'{key}': (?P<weight>[-+.0-9e]+)[,}}]"
        spelled = pc.struct_field(pc.extract_regex(cells, pattern), 0).to_pylist()
    for i in [i for i, cell in enumerate(spelled) if cell is None]:
        spelled[i] = _attribute(cells[i].as_py(), int(lines[i]), key)
    found = np.array([cell is not None for cell in spelled], bool)
    weights[named[found]] = fields.weights(pa.array(spelled, columns.TEXT).drop_null(), lines[found])
    return weights, bool(found.any())


def _attribute(cell: str, line: int, key: str) -> str | None:
    """The value as it is written. The cell is parsed, and never run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(cell if len(cell) < _MAX_ATTRIBUTES else "", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = None
    if not isinstance(tree, ast.Dict):
        raise refusal(line, f"has attributes that cannot be read: {show(cell)}. Pass weight=none to ignore them.")
    for name, value in zip(tree.keys, tree.values, strict=True):
        if isinstance(name, ast.Constant) and name.value == key:
            # NumPy writes its numbers as np.float64(2.5).
            is_wrapped = isinstance(value, ast.Call) and _source(cell, value).startswith(("np.", "Decimal("))
            return _source(cell, value.args[0] if is_wrapped and value.args else value).strip("'\"")  # type: ignore[attr-defined]
    return None


def _source(cell: str, node: ast.expr) -> str:
    return cell.encode()[node.col_offset : node.end_col_offset].decode(errors="replace")
