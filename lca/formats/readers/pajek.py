"""Pajek: sections that start with a star. `*Vertices` comes first, and the others hold edges."""

import numpy as np

from lca.errors import InvalidFileError
from lca.formats.load import Load, counted, refusal
from lca.formats.readers import numbered
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Row, Rows
from lca.labels import show

_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# A project file keeps these after the network, each with a *Vertices line of its own.
_OTHER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# What may stand in place of a weight: a drawing parameter, or an interval of time.
_NO_WEIGHT = r"^(?i:[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12])$|^\["


def read_pajek(text: TextFile, load: Load) -> None:
    load.allow_options()
    network = _Network(load)
    for rows in numbered.data_rows(text):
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
        self._first_mode = self._cells = 0
        self._has_edges = False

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
            raise refusal(rows.lines[0], "comes before *Vertices, which starts a Pajek network.")
        if self._section == "*vertices":
            numbered.vertices(rows, rows.firsts, rows.lines, self._vertices)
            if (rows.widths > 1).any():
                self._load.note("The labels are the vertices' numbers. The names beside them were not used.")
        elif self._section == "*matrix":
            self._add_matrix(rows)
        elif self._section.endswith("list"):
            self._add_lists(rows, self._vertices)
        else:
            self._add_pairs(rows, self._vertices)

    def _add_pairs(self, rows: Rows, vertices: int) -> None:
        numbered.check_widths(rows, 2, None, "two vertices")
        ends = numbered.ends(rows, 0, vertices, vertices)
        weighted = rows.widths > 2
        weighted[weighted] = ~fields.matches(rows[weighted].column(2), _NO_WEIGHT)
        if (rows.widths > 2 + weighted).any():
            self._load.note("What follows the weight of an edge was not used.")
        numbered.add(self._load, *ends, numbered.optional_weights(rows, 2, weighted, self._load))

    def _add_lists(self, rows: Rows, vertices: int) -> None:
        which, places = rows.flattened()
        listed = numbered.vertices(rows, rows.firsts[which] + places, rows.lines[which], vertices)
        numbered.add(self._load, listed[places == 0][which[places > 0]], listed[places > 0])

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
        filled = np.flatnonzero(values)
        us, vs = np.divmod(self._cells + filled, width)
        numbered.add(self._load, us + 1, vs + self._first_mode + 1, values[filled])
        self._cells += len(values)

    def _end_section(self) -> None:
        if self._section == "*matrix":
            height, width = self._matrix_shape()
            if self._cells < height * width:
                raise numbered.too_few(self._line, f"a matrix of {height * width:,} entries", self._cells)

    def finish(self) -> None:
        self._end_section()
        if self._vertices is None or not self._has_edges:
            raise InvalidFileError("the Pajek file ends before any *Edges or *Arcs section. It is cut short.")
        self._load.declare(range(1, self._vertices + 1))
