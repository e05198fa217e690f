"""One load in progress. A reader gives it edges, vertices and notes, and it holds them to the limits."""

import contextlib
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pydantic import BaseModel

from lca import columns, labels
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.format_names import asked_format
from lca.graphs.build.builder import SLICE, Weights
from lca.graphs.sides import LEFT, RIGHT, SIDES, with_side
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress
from lca.settings import Settings

if TYPE_CHECKING:
    from lca.formats.tables.typed import TypedTable
    from lca.formats.text.rows import Rows

Lines = NDArray[np.int64]

MAX_DEPTH = 100
"""How deep XML and GML may nest."""

NO_WEIGHTS = "none"
NO_LIMITS = Settings.model_construct(max_label_bytes=2**31, max_declared_vertices=2**32)
"""For data that is read on its way to an engine, which applies its own limits."""


INHERITED_OPTIONS = ("source", "target", "weight", "bipartite", "repeats", "labels", "sheet")
"""The options that a sync takes from the last load."""

_HINTS = ("format", "delimiter", "header", "encoding")
"""The options that a sync takes only where its data leaves the same doubt, since it may be another kind of file."""


class NoEdgesError(InvalidFileError):
    """The file is empty, or has only a header. A sync may allow that."""


class CutShortError(InvalidFileError):
    """The file ends too early. A preview allows that."""


class ColumnGoneError(InvalidFileError):
    """A sync's data lacks what the last load read."""


@contextlib.contextmanager
def public_errors() -> Iterator[None]:
    """Only the readers' callers tell the three errors above apart. Users get the one class that a client gives too."""
    try:
        yield
    except (NoEdgesError, CutShortError, ColumnGoneError) as error:
        raise InvalidFileError(error.detail, error.line) from None


class Findings(BaseModel):
    """What a reader found besides the edges. The fields are those of `LoadReport` and `Preview`."""

    columns: list[str] = []
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    bipartite: bool = False
    has_datasets: bool = False
    unused_numbers: str | None = None
    options: dict[str, bool | str] = {}


class EdgeSink(Protocol):
    """Where a load's edges go: into a graph, or into a list for an upload or an edit."""

    def start(self, options: LoadOptions) -> None:
        """Begin with no edges, whatever was given before."""

    def add_edges(self, sources: columns.Column, targets: columns.Column, weights: Weights = None) -> None: ...
    def add_vertices(self, labels: columns.Column) -> None: ...
    def set_range(self, labels: range) -> None: ...


class TableReader(Protocol):
    """Reads a table that lists something other than edges."""

    def read_typed(self, table: "TypedTable") -> None: ...
    def read_text(self, parts: "Iterator[Rows]") -> None: ...


def refusal(line: int | np.integer, cause: str) -> InvalidFileError:
    """`cause` goes on from "line 12"."""
    return InvalidFileError(f"line {line} {cause}", int(line))


def cut_short(line: int, cause: str) -> CutShortError:
    """`cause` goes on from "line 12"."""
    return CutShortError(f"line {line} {cause}", line)


def first_true(mask: NDArray[np.bool_]) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def counted(count: int | np.integer, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: list[str]) -> str:
    """At most a dozen, for a message."""
    return ", ".join(names[:12]) + (f" and {len(names) - 12:,} more" if len(names) > 12 else "")


def as_option(name: str) -> str:
    """A column as a user would type it after `weight=`."""
    if re.fullmatch(r"#[0-9]+", name):
        return name[1:]
    return name if re.fullmatch(r"[\w.-]{1,80}", name) else show(name)


class Load:
    """What every reader is given: the options, the limits, and a place for edges and notes.

    Attributes:
        last: The report of the graph's last load, for a sync or an edit. Its columns are preferred to a new guess.
        is_sync: Whether the data must have what that load read.
        is_preview: Whether the data may be only the start of a file, and so end inside a character.
        is_start: Whether it is taken for one. Its last line is then left out, unless that is complete.
        marks: Those that an export lists, in parts: two columns of ends, and their `Mark`.
        capacities: The same for capacities: a column of vertices, and their numbers.
        other_table: If set, it is given any table, and no edges are read from that.
        may_guess: False where no note could tell of a guess at the ends.
    """

    def __init__(
        self, sink: EdgeSink, options: LoadOptions, settings: Settings, progress: Progress | None = None
    ) -> None:
        self.options = options
        self.settings = settings
        self.progress: Callable[[str, int, int | None], None] = progress or (lambda stage, done, total: None)
        self.last: LoadReport | None = None
        self.is_sync = self.is_preview = self.is_start = False
        self.may_guess = True
        self.other_table: TableReader | None = None
        self.asked_format = asked_format(options)
        self._inherited: set[str] = set()
        self._recorded = _recorded(options)
        self.sink = sink
        self.restart()

    def restart(self) -> None:
        """Forget what was read, to try another format."""
        self.format = ""
        self.bipartite = bool(self.options.bipartite)
        self.rows = 0
        self.sink.start(self.options)
        self.found = Findings(options=self._recorded)
        self.marks: list[tuple[columns.Column, columns.Column, int]] = []
        self.capacities: list[tuple[columns.Column, NDArray[np.int64]]] = []
        self.held: list[tuple[columns.Column, columns.Column]] = []
        self._notes: dict[str, str] = {}

    def inherit(self, last: LoadReport, names: tuple[str, ...] = INHERITED_OPTIONS) -> None:
        """Take these options from an earlier load, where none is given."""
        recorded = (last.options or {}) | ({"bipartite": True} if last.bipartite else {})
        earlier = LoadOptions.model_validate({name: recorded[name] for name in names if name in recorded})
        self._inherited = {name for name in earlier.model_fields_set if getattr(self.options, name) is None}
        self.options = self.options.model_copy(update={name: getattr(earlier, name) for name in self._inherited})
        hints = {name: recorded[name] for name in _HINTS if name in recorded}
        self.last, self._recorded = last, hints | _recorded(self.options)
        self.restart()

    def sync_with(self, last: LoadReport | None) -> None:
        if last is not None:
            self.inherit(last)
            self.is_sync = True

    def hint(self, option: str) -> bool | str | None:
        """For a sync, the value that the last load was given for one of `_HINTS`."""
        return (self.last.options or {}).get(option) if self.is_sync and self.last else None

    def is_inherited(self, option: str) -> bool:
        return option in self._inherited

    def inherit_nothing(self) -> None:
        self._drop_options(self._inherited)
        self.last, self._inherited, self._recorded = None, set(), _recorded(self.options)
        self.restart()

    def take_findings(self, found: Findings) -> None:
        """For data that a client has read already, with these findings."""
        LoadOptions.model_validate(found.options)
        self._drop_options(self._inherited - {"repeats"})
        self.found = found

    def _drop_options(self, names: set[str]) -> None:
        self.options = self.options.model_copy(update=dict.fromkeys(names))
        self.bipartite = bool(self.options.bipartite)

    def not_found(self, option: str, cause: str) -> InvalidFileError | InvalidRequestError:
        """`cause` goes on from "source='a'". If the option was inherited, the fault is in the data."""
        detail = f"{option}={show(getattr(self.options, option))} {cause}"
        if option in self._inherited:
            return ColumnGoneError(f"the graph was last read with the option {option}, and {detail}")
        return InvalidRequestError(detail)

    def row_refusal(self, row: int, lines: Lines | None, cause: str) -> InvalidFileError:
        """For a row of the batch in hand. `cause` goes on from "line 12", or from "row 12" if there are no lines."""
        return InvalidFileError(f"row {self.rows + row + 1} {cause}") if lines is None else refusal(lines[row], cause)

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

    def note_unused_numbers(self, kind: str, name: str, is_score: bool) -> None:
        """`name` is that of the column or attribute which could have given the weights."""
        if not self.wants_weights or self.found.unused_numbers is not None:
            return
        self.found.unused_numbers = name
        looks = "looks like a score" if is_score else "holds numbers"
        title = name[1:] if re.fullmatch(r"#[0-9]+", name) else show(name)
        self.note(f"The {kind} {title} {looks}. To read it as the weights, pass weight={as_option(name)}.", "numbers")

    def allow_options(self, *names: str) -> None:
        """Refuse an option that would change the graph in another format and can do nothing in this one."""
        harmless = (("weight", NO_WEIGHTS), ("labels", "id"))
        for name in ("source", "target", "weight", "bipartite", "labels", "sheet"):
            value = getattr(self.options, name)
            if name in names or value is None or value is False or (name, value) in harmless:
                continue
            if name not in self._inherited:
                raise InvalidRequestError(f"the option {name} does not apply to {self.format} input. Leave it out.")
            self._drop_options({name})
        for name in ("delimiter", "header"):
            if name not in names and getattr(self.options, name) is not None:
                self.note(f"The option {name} does not apply to {self.format} input, and was ignored.")

    def add_edges(
        self, sources: columns.Column, targets: columns.Column, weights: Weights = None, lines: Lines | None = None
    ) -> None:
        if self.bipartite and not self.rows and "bipartite" in self._inherited and have_sides(sources):
            # The graph's own labels, as its export has them.
            self.bipartite, self.found.bipartite = False, True
            self.note("The labels have their sides already, and were kept as they are.")
        if self.bipartite:
            sources, targets = with_side(LEFT, sources), with_side(RIGHT, targets)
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
        for side, numbers in ((LEFT, left), (RIGHT, right)):
            for start in numbers[::SLICE]:
                self.sink.add_vertices(with_side(side, pa.array(np.arange(start, min(start + SLICE, numbers.stop)))))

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


def _recorded(options: LoadOptions) -> dict[str, bool | str]:
    given = options.model_dump(mode="json", include={*INHERITED_OPTIONS, *_HINTS}, exclude_none=True)
    return {name: value if isinstance(value, bool) else str(value) for name, value in given.items()}


def have_sides(column: columns.Column) -> bool:
    """Whether most of these labels start with a side."""
    import pyarrow.compute as pc

    if column.type != columns.TEXT:
        return False
    return bool(2 * sum(pc.starts_with(column, side).true_count for side in SIDES) > len(column))
