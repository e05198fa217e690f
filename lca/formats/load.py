"""One load in progress. A reader gives it edges, vertices and notes, and it holds them to the limits."""

import dataclasses
from collections.abc import Callable
from typing import Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pydantic import BaseModel

from lca import columns, labels
from lca.errors import InvalidRequestError, TooLargeError
from lca.formats.format_names import asked_format
from lca.formats.given import NO_WEIGHTS, Given
from lca.formats.messages import Lines, Notes, as_option, counted, first_true, not_used, refusal
from lca.graphs.build.builder import SLICE, Weights
from lca.graphs.sides import LEFT, RIGHT, SIDES, with_side
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress
from lca.settings import Settings

MAX_DEPTH = 100
"""How deep XML and GML may nest."""

NO_LIMITS = Settings.model_construct(max_label_bytes=2**31, max_declared_vertices=2**32)
"""For data that is read on its way to an engine, which applies its own limits."""


LIST_OPTIONS = ("source", "target", "weight", "bipartite", "weight_words", "source_dataset", "target_dataset")
"""The options for a table in which each row is an edge."""

MATRIX_OPTIONS = ("bipartite", "zeros", "weight_words")

INHERITED_OPTIONS = (*LIST_OPTIONS, "zeros", "repeats", "labels", "sheet")
"""The options that a sync takes from the last load."""

_HINTS = ("format", "delimiter", "header", "encoding")
"""The options that a sync takes only where its data leaves the same doubt, since it may be another kind of file."""


class Findings(BaseModel):
    """What a reader found besides the edges. The fields are those of `LoadReport` and `Preview`."""

    columns: list[str] = []
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    bipartite: bool = False
    has_datasets: bool = False
    unused_numbers: str | None = None
    zeros_left_out: int = 0
    options: dict[str, bool | str] = {}


class EdgeSink(Protocol):
    """Where a load's edges go: into a graph, or into a list for an upload or an edit."""

    def start(self, options: LoadOptions) -> None:
        """Begin with no edges, whatever was given before."""

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights = None) -> None: ...
    def add_vertices(self, labels: columns.Column) -> None: ...
    def set_range(self, labels: range) -> None: ...


class Load:
    """What every reader is given: the options, the limits, and a place for edges and notes.

    Attributes:
        given: The options, and what the graph's last load found.
        is_preview: Whether the data may be only the start of a file, and so end inside a character.
        is_start: Whether it is taken for one. Its last line is then left out, unless that is complete.
        marks: Those that an export lists, in parts: two columns of ends, and their `Mark`.
        capacities: The same for capacities: a column of vertices, and their numbers.
        unused: The columns or attributes that were passed over, as a message names them.
    """

    def __init__(
        self, sink: EdgeSink, options: LoadOptions, settings: Settings, progress: Progress | None = None
    ) -> None:
        self.given = Given(options, asked_format(options))
        self.settings = settings
        self.progress: Callable[[str, int, int | None], None] = progress or (lambda stage, done, total: None)
        self.is_preview = self.is_start = False
        self._recorded = _recorded(options)
        self.sink = sink
        self.restart()

    def restart(self) -> None:
        """Forget what was read, to try another format."""
        self.format = ""
        self.bipartite = bool(self.options.bipartite)
        self.rows = 0
        self._has_labels = False
        self.sink.start(self.options)
        self.found = Findings(options=self._recorded)
        self.marks: list[tuple[columns.Column, columns.Column, int]] = []
        self.capacities: list[tuple[columns.Column, NDArray[np.int64]]] = []
        self.held: list[tuple[columns.Column, columns.Column]] = []
        self.unused: list[str] = []
        self._notes = Notes()

    @property
    def options(self) -> LoadOptions:
        return self.given.options

    def inherit(self, last: LoadReport, names: tuple[str, ...] = INHERITED_OPTIONS) -> None:
        """Take these options from an earlier load, where none is given."""
        recorded = (last.options or {}) | ({"bipartite": True} if last.bipartite else {})
        earlier = LoadOptions.model_validate({name: recorded[name] for name in names if name in recorded})
        inherited = frozenset(name for name in earlier.model_fields_set if getattr(self.options, name) is None)
        options = self.options.model_copy(update={name: getattr(earlier, name) for name in inherited})
        self.given = dataclasses.replace(self.given, options=options, last=last, inherited=inherited)
        self._recorded = {name: recorded[name] for name in _HINTS if name in recorded} | _recorded(options)
        self.restart()

    def sync_with(self, last: LoadReport | None, *, is_sync: bool = True) -> None:
        """Unless it `is_sync`, the data may lack the columns of that load."""
        if last is not None:
            self.inherit(last)
            self.given = dataclasses.replace(self.given, is_sync=is_sync)

    def expect_matrix_again(self) -> None:
        """For a sync of a table or an array."""
        if self.given.follows_matrix:
            self.note("The data was read as a matrix, like the last. The option format changes that.")
            self.given = dataclasses.replace(self.given, format="matrix")

    def inherit_nothing(self) -> None:
        self._drop_options(self.given.inherited)
        self.given = dataclasses.replace(self.given, last=None, inherited=frozenset())
        self._recorded = _recorded(self.options)
        self.restart()

    def take_findings(self, found: Findings) -> None:
        """For data that a client has read already, with these findings."""
        LoadOptions.model_validate(found.options)
        self._drop_options(self.given.inherited - {"repeats"})
        self.found = found

    def _drop_options(self, names: frozenset[str]) -> None:
        self.given = dataclasses.replace(self.given, options=self.options.model_copy(update=dict.fromkeys(names)))
        self.bipartite = bool(self.options.bipartite)

    @property
    def notes(self) -> list[str]:
        return list(self._notes)

    @property
    def wants_weights(self) -> bool:
        return self.given.wants_weights

    def note(self, sentence: str, topic: str = "") -> None:
        """Only the first note on a topic is kept."""
        self._notes.add(sentence, topic)

    def take_notes(self, notes: Notes) -> None:
        self._notes.extend(notes)

    def note_unused(self, kind: str, names: list[str]) -> None:
        if names:
            self.unused += names
            self.note(f"{not_used(kind, names)}. To read weights from one, name it with the option weight.")

    def note_unused_numbers(self, kind: str, name: str, is_score: bool) -> None:
        """`name` is that of the column or attribute which could have given the weights."""
        if not self.wants_weights or self.found.unused_numbers is not None:
            return
        self.found.unused_numbers = name
        looks = "looks like a score" if is_score else "holds numbers"
        title = name[1:] if name.startswith("#") and name[1:].isdigit() else show(name)
        self.note(f"The {kind} {title} {looks}. To read it as the weights, pass weight={as_option(name)}.", "numbers")

    def note_zeros(self, count: int) -> None:
        """How many cells of a matrix gave no edge because they were 0."""
        self.found.zeros_left_out = count
        if count and self.options.zeros is None:
            self.note(
                f"{counted(count, 'cell holds', 'cells hold')} 0, and zeros were left out. If 0 is a score, as it is "
                "among costs, pass zeros=true to make each an edge."
            )

    def allow_options(self, *names: str) -> None:
        """Refuse an option that would change the graph in another format and can do nothing in this one."""
        harmless = (("weight", NO_WEIGHTS), ("labels", "id"))
        for name in (*LIST_OPTIONS, "zeros", "labels", "sheet"):
            value = getattr(self.options, name)
            if name in names or value is None or value is False or (name, value) in harmless:
                continue
            if name not in self.given.inherited:
                raise InvalidRequestError(f"the option {name} does not apply to {self.format} input. Leave it out.")
            self._drop_options(frozenset({name}))
        for name in ("delimiter", "header"):
            if name not in names and getattr(self.options, name) is not None:
                self.note(f"The option {name} does not apply to {self.format} input, and was ignored.")

    def add_edges(
        self, sources: columns.Column, targets: columns.Column, weights: Weights = None, lines: Lines | None = None
    ) -> None:
        self._notice_own_sides(sources)
        sources, targets = self._as_stored(sources, LEFT, lines), self._as_stored(targets, RIGHT, lines)
        self.sink.add_edges(sources, targets, weights if self.wants_weights else None)
        self.rows += len(sources)

    def add_vertices(self, vertices: columns.Column, lines: Lines | None = None, side: str | None = None) -> None:
        if side:
            self._notice_own_sides(vertices)
        self.sink.add_vertices(self._as_stored(vertices, side, lines))

    def _notice_own_sides(self, column: columns.Column) -> None:
        """Data for a graph with two sides may have the graph's own labels, as its export does. The first decide."""
        if self._has_labels or not len(column):
            return
        self._has_labels = True
        if self.bipartite and "bipartite" in self.given.inherited and have_sides(column):
            self.bipartite, self.found.bipartite = False, True
            self.note("The labels have their sides already, and were kept as they are.")

    def _as_stored(self, column: columns.Column, side: str | None, lines: Lines | None) -> columns.Column:
        """The labels get their `side` if the load has two. One that is empty or too long is refused."""
        if column.type == columns.TEXT and (empty := first_true(columns.text_lengths(column) == 0)) is not None:
            cause = "has a blank where a vertex should be. Fill in what is missing, or remove the row."
            raise InvalidRequestError(f"the data {cause}") if lines is None else refusal(lines[empty], cause)
        if self.bipartite and side:
            column = with_side(side, column)
        self.check_lengths(column, lines)
        return column

    def check_declared(self, vertices: int, line: int | None = None) -> None:
        limit = self.settings.max_declared_vertices
        if vertices > limit:
            raise TooLargeError(
                f"{f'line {line}' if line else 'the matrix'} declares {vertices:,} vertices, which is more than the "
                f"limit of {limit:,} (LCA_MAX_DECLARED_VERTICES).",
                line,
            )

    def size_matrix(self, height: int, width: int, first: int, line: int | None = None) -> None:
        """Decide whether a matrix has two sides. Its rows and columns are numbered from `first`."""
        if self.options.bipartite is None and height != width:
            self.bipartite = True
            self.note(
                f"The matrix is not square, so its rows are left:{first} and so on, and its columns right:{first} "
                "and so on. The option bipartite changes that."
            )
        self.check_declared(height + width if self.bipartite else max(height, width), line)

    def declare(self, left: range, right: range = range(0)) -> None:
        """Add the vertices that are numbered without being listed."""
        if not self.bipartite:
            self.sink.set_range(max(left, right, key=len))
            return
        for side, numbers in ((LEFT, left), (RIGHT, right)):
            for start in numbers[::SLICE]:
                self.sink.add_vertices(with_side(side, pa.array(np.arange(start, min(start + SLICE, numbers.stop)))))

    def check_lengths(self, column: columns.Column, lines: Lines | None = None) -> None:
        if column.type != columns.TEXT:
            return
        too_long = np.flatnonzero(columns.text_lengths(column) > self.settings.max_label_bytes)
        if not len(too_long):
            return
        try:
            labels.check_length(column[too_long[0]].as_py(), self.settings.max_label_bytes)
        except TooLargeError as error:
            if lines is None:
                raise
            line = int(lines[too_long[0]])
            raise TooLargeError(f"on line {line}, {error.detail}", line) from None


def _recorded(options: LoadOptions) -> dict[str, bool | str]:
    given = options.model_dump(mode="json", include={*INHERITED_OPTIONS, *_HINTS}, exclude_none=True)
    return {name: value if isinstance(value, bool) else str(value) for name, value in given.items()}


def have_sides(column: columns.Column) -> bool:
    """Whether most of these labels start with a side."""
    import pyarrow.compute as pc

    if column.type != columns.TEXT:
        return False
    return bool(2 * sum(pc.starts_with(column, side).true_count for side in SIDES) > len(column))
