"""One load in progress. A reader gives it edges, vertices and notes, and it holds them to the limits."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns, labels
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.graphs.build.builder import SLICE, Weights
from lca.models import LoadOptions, Progress
from lca.settings import Settings

Lines = NDArray[np.int64]

MAX_DEPTH = 100
"""How deep GraphML and GML may nest."""

NO_WEIGHTS = "none"


class EdgeSink(Protocol):
    """Where a load's edges go: into a `Builder`, or into a file for the service."""

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights = None) -> None: ...
    def add_vertices(self, labels: columns.Column) -> None: ...
    def set_range(self, labels: range) -> None: ...


def refusal(line: int | np.integer, cause: str) -> InvalidFileError:
    """`cause` goes on from "line 12"."""
    return InvalidFileError(f"line {line} {cause}", int(line))


def first_true(mask: NDArray[np.bool_]) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def counted(count: int | np.integer, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: list[str]) -> str:
    """At most a dozen, for a message."""
    return ", ".join(names[:12]) + (f" and {len(names) - 12:,} more" if len(names) > 12 else "")


class Load:
    """What every reader is given: the options, the limits, and a place for edges and notes."""

    def __init__(
        self, sink: EdgeSink, options: LoadOptions, settings: Settings, progress: Progress | None = None
    ) -> None:
        self.options = options
        self.settings = settings
        self.progress: Callable[[str, int, int | None], None] = progress or (lambda stage, done, total: None)
        self.restart(sink)

    def restart(self, sink: EdgeSink) -> None:
        """Forget what was read, to try another format."""
        self.format = ""
        self.bipartite = bool(self.options.bipartite)
        self.rows = 0
        self.sink = sink
        self._notes: dict[str, str] = {}

    @property
    def notes(self) -> list[str]:
        return list(self._notes.values())

    @property
    def wants_weights(self) -> bool:
        return self.options.weight != NO_WEIGHTS

    def note(self, sentence: str, topic: str = "") -> None:
        """Only the first note on a topic is kept."""
        self._notes.setdefault(topic or sentence, sentence)

    def note_unused(self, kind: str, names: list[str]) -> None:
        if names:
            subject = f"The {kind} {names[0]} was" if len(names) == 1 else f"The {kind}s {listed(names)} were"
            self.note(f"{subject} not used. To read weights from one, name it with the option weight.")

    def allow_options(self, *names: str) -> None:
        """Refuse an option that would change the graph in another format and can do nothing in this one."""
        for name in ("source", "target", "weight", "bipartite"):
            value = getattr(self.options, name)
            if (
                name not in names
                and value is not None
                and value is not False
                and (name, value) != ("weight", NO_WEIGHTS)
            ):
                raise InvalidRequestError(f"the option {name} does not apply to {self.format} input. Leave it out.")
        for name in ("delimiter", "header"):
            if name not in names and getattr(self.options, name) is not None:
                self.note(f"The option {name} does not apply to {self.format} input, and was ignored.")

    def add_edges(
        self, sources: columns.Column, targets: columns.Column, weights: Weights = None, lines: Lines | None = None
    ) -> None:
        if self.bipartite:
            sources, targets = _on_side("left:", sources), _on_side("right:", targets)
        self.check_lengths(sources, lines)
        self.check_lengths(targets, lines)
        self.sink.add_edges(sources, targets, weights if self.wants_weights else None)
        self.rows += len(sources)

    def add_vertices(self, vertices: columns.Column, lines: Lines | None = None) -> None:
        self.check_lengths(vertices, lines)
        self.sink.add_vertices(vertices)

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
        for side, numbers in (("left:", left), ("right:", right)):
            for start in numbers[::SLICE]:
                self.sink.add_vertices(_on_side(side, pa.array(np.arange(start, min(start + SLICE, numbers.stop)))))

    def check_lengths(self, column: columns.Column, lines: Lines | None = None) -> None:
        if column.type != columns.TEXT:
            return
        too_long = np.flatnonzero(np.diff(columns.text_buffers(column)[0]) > self.settings.max_label_bytes)
        if not len(too_long):
            return
        try:
            labels.check_length(column[too_long[0]].as_py(), self.settings.max_label_bytes)
        except TooLargeError as error:
            if lines is None:
                raise
            line = int(lines[too_long[0]])
            raise TooLargeError(f"on line {line}, {error.detail}", line) from None


def _on_side(side: str, column: columns.Column) -> columns.Column:
    import pyarrow.compute as pc

    return pc.binary_replace_slice(column.cast(columns.TEXT), 0, 0, side)
