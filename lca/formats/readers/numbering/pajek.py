"""Pajek: sections that start with a star. `*Vertices` comes first, and the others hold edges."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import CutShortError, counted, refusal, same_name
from lca.formats.readers.nodes.node_names import note_unnamed
from lca.formats.readers.numbering import numbered
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Dialect, Row, Rows
from lca.graphs.build.builder import SLICE, Weights
from lca.labels import label, show

Numbers = NDArray[np.int64]

_NUMBER = r"^[0-9]+$"
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# A project file keeps these after the network, each with a *Vertices line of its own.
_OTHER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# What may stand in place of a weight: a drawing parameter, or an interval of time.
_NO_WEIGHT = r"^(?i:[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12])$|^\["


def read_pajek(text: TextFile, load: Load) -> None:
    load.allow_options("labels", "zeros")
    network = _Network(load)
    for rows in numbered.data_rows(text, Dialect(quotes=load.options.labels == "name")):
        start = 0
        for at in np.flatnonzero(rows.initials() == ord("*")).tolist():
            network.add(rows[start:at])
            network.begin(rows.row(at))
            start = at + 1
        network.add(rows[start:])
    network.finish()


class _Network:
    def __init__(self, load: Load) -> None:
        self._load = load
        self._section, self._line = "", 0
        self._vertices: int | None = None
        self._first_mode = self._cells = self._zeros = 0
        self._has_edges = False
        self._names = _Names() if load.options.labels == "name" else None

    def begin(self, row: Row) -> None:
        self._end_section()
        name = row.cells[0].lower().partition(":")[0]
        if name == "*vertices" and self._section in _OTHER_SECTIONS:
            return
        if name in _OTHER_SECTIONS:
            self._load.note(f"The section {name} was not used.")
        elif name in ("*network", "*vertices"):
            if self._vertices is not None:
                raise refusal(row.line, "starts a second network. Save each network in a file of its own.")
            if name == "*vertices":
                self._declare(row)
        elif name not in _EDGE_SECTIONS:
            raise refusal(row.line, f"starts the section {show(row.cells[0])}, which is not one of a Pajek network.")
        elif self._vertices is None:
            raise refusal(row.line, "starts the edges before *Vertices has given the count of vertices.")
        elif len(row.cells) > 1 and row.cells[1].startswith(":"):
            self._load.note("The edges of all the relations were read as one graph.")
        self._section, self._line, self._cells = name, row.line, 0
        self._has_edges |= name in _EDGE_SECTIONS

    def _declare(self, row: Row) -> None:
        counts = numbered.counts(row, row.cells[1:], (1, 2), "the count of vertices")
        self._vertices = counts[0]
        self._first_mode = counts[1] if len(counts) == 2 else 0
        if self._first_mode > self._vertices:
            raise refusal(row.line, "puts more vertices in the first mode than the network has.")
        self._load.check_declared(self._vertices, row.line)

    def add(self, rows: Rows) -> None:
        if not len(rows) or self._section in _OTHER_SECTIONS:
            return
        if self._vertices is None:
            self._skip_title(rows)
        elif self._section == "*vertices":
            numbers = numbered.vertices(rows, rows.firsts, rows.lines, self._vertices)
            if self._names is not None:
                self._names.add(numbers[rows.widths > 1], rows[rows.widths > 1])
            elif (rows.widths > 1).any():
                self._load.note("The labels are the vertices' numbers. To use the names beside them, pass labels=name.")
        elif self._section == "*matrix":
            self._add_matrix(rows)
        elif self._section.endswith("list"):
            self._add_lists(rows, self._vertices)
        else:
            self._add_pairs(rows, self._vertices)

    def _skip_title(self, rows: Rows) -> None:
        pairs = rows[rows.widths > 1]
        are_edges = fields.matches(pairs.column(0), _NUMBER) & fields.matches(pairs.column(1), _NUMBER)
        if are_edges.any():
            raise refusal(pairs.lines[are_edges][0], "comes before *Vertices, which starts a Pajek network.")
        self._load.note(f"Line {rows.lines[0]} and any others above *Vertices were skipped as a title.", topic="title")

    def _add_edges(self, us: Numbers, vs: Numbers, weights: Weights = None) -> None:
        if self._names is None:
            numbered.add(self._load, us, vs, weights)
        else:
            self._load.add_edges(self._names.of(us), self._names.of(vs), weights)

    def _add_pairs(self, rows: Rows, vertices: int) -> None:
        numbered.check_widths(rows, 2, None, "two vertices")
        ends = numbered.ends(rows, 0, vertices, vertices)
        weighted = rows.widths > 2
        weighted[weighted] = ~fields.matches(rows[weighted].column(2), _NO_WEIGHT)
        if (rows.widths > 2 + weighted).any():
            self._load.note("What follows the weight of an edge was not used.")
        self._add_edges(*ends, numbered.optional_weights(rows, 2, weighted, self._load))

    def _add_lists(self, rows: Rows, vertices: int) -> None:
        """A minus sign tells Pajek how to draw or count an edge. The vertex is the same."""
        which, places = rows.flattened()
        listed = numbered.vertices(rows, rows.firsts[which] + places, rows.lines[which], vertices, signed=True)
        self._add_edges(listed[places == 0][which[places > 0]], listed[places > 0])

    def _matrix_shape(self) -> tuple[int, int]:
        """With two modes, the rows are the first and the columns are the second."""
        assert self._vertices is not None
        return self._first_mode or self._vertices, self._vertices - self._first_mode

    def _add_matrix(self, rows: Rows) -> None:
        height, width = self._matrix_shape()
        which, places = rows.flattened()
        lines, room = rows.lines[which], height * width - self._cells
        if len(lines) > room:
            raise numbered.too_many(lines[room], counted(height * width, "entry", "entries"), self._line)
        values = fields.weights(rows.cells.take(rows.firsts[which] + places), lines)
        is_zero = values == 0
        if not self._first_mode:
            # A vertex with itself would be no edge anyway.
            is_zero[-self._cells % (width + 1) :: width + 1] = False
        self._zeros += int(np.count_nonzero(is_zero))
        filled = np.arange(len(values)) if self._load.options.zeros else np.flatnonzero(values)
        us, vs = np.divmod(self._cells + filled, width)
        self._add_edges(us + 1, vs + self._first_mode + 1, values[filled])
        self._cells += len(values)

    def _end_section(self) -> None:
        if self._section == "*matrix":
            height, width = self._matrix_shape()
            if self._cells < height * width:
                raise numbered.too_few(self._line, f"a matrix of {height * width:,} entries", self._cells)

    def finish(self) -> None:
        self._end_section()
        if self._vertices is None or not self._has_edges:
            raise CutShortError("the Pajek file ends before any *Edges or *Arcs section. It is cut short.")
        if not self._load.options.zeros:
            self._load.note_zeros(self._zeros)
        if self._names is None:
            self._load.declare(range(1, self._vertices + 1))
        else:
            self._names.declare(self._vertices, self._load)


class _Names:
    """For `labels=name`. All are known before the first edge. A vertex without a name keeps its number."""

    def __init__(self) -> None:
        self._names: dict[int, str] = {}
        self._owners: dict[str, int] = {}

    def add(self, numbers: Numbers, rows: Rows) -> None:
        for number, name, line in zip(numbers.tolist(), rows.column(1).to_pylist(), rows.lines.tolist(), strict=True):
            if name and self._names.setdefault(number, name) != name:
                raise refusal(line, f"gives the vertex {number} a second name.")
            if name and self._owners.setdefault(name, number) != number:
                raise same_name(name, self._owners[name], number, line)

    def of(self, numbers: Numbers) -> columns.Column:
        return pa.array([self._names.get(number) or str(number) for number in numbers.tolist()], columns.TEXT)

    def declare(self, count: int, load: Load) -> None:
        for name, owner in self._owners.items():
            if isinstance(number := label(name), int) and 1 <= number <= count and number not in self._names:
                raise same_name(name, owner, number, None)
        note_unnamed(count - len(self._names), load)
        for start in range(1, count + 1, SLICE):
            load.add_vertices(self.of(np.arange(start, min(start + SLICE, count + 1))))
