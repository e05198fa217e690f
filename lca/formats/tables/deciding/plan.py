"""How to read a table. A plan is plain data, and columns in it are numbered from 0."""

from typing import NamedTuple

from lca.formats.messages import Notes
from lca.formats.text.rows import Row

Columns = tuple[int, int]
"""A column for the source, and one for the target."""


class UnusedNumbers(NamedTuple):
    """A column that could have given the weights. `name` is as the option `weight` takes it."""

    name: str
    is_score: bool


class EdgePlan(NamedTuple):
    """Each row is an edge.

    Attributes:
        names: Of all the columns, with `#3` for one that has none.
        overrules: The evidence chose other ends than the well-known names, or than the first two columns.
        datasets: Each label is `dataset:id`, with the dataset from these columns.
        sides: Each label is `side:id`, with the name of its column as the side.
        checked_datasets: The labels stay plain, so no id may be in two of the datasets that these columns give.
        doubts_datasets: Those columns may be mere attributes, so an id in two datasets gets only a note.
        may_add_datasets: If the first batch of rows has an id in two, the labels are `dataset:id` after all.
        two_tables: The header says that the ends are ids from two tables, so no id may be at both.
        ids: The ends are names, which must agree with the ids in these columns on who is who.
        ids_have_sides: Those ids are from two tables.
        unused: The columns that are not read, as a message names them.
    """

    names: list[str]
    source: int
    target: int
    weight: int | None
    notes: Notes
    overrules: bool = False
    datasets: Columns | None = None
    sides: tuple[str, str] | None = None
    checked_datasets: Columns | None = None
    doubts_datasets: bool = False
    may_add_datasets: bool = False
    two_tables: bool = False
    ids: Columns | None = None
    ids_have_sides: bool = False
    unused: tuple[str, ...] = ()
    unused_numbers: UnusedNumbers | None = None

    @property
    def ends(self) -> Columns:
        return self.source, self.target

    @property
    def columns(self) -> list[int]:
        """All that must be read."""
        weight = () if self.weight is None else (self.weight,)
        beside = (*(self.datasets or ()), *(self.checked_datasets or ()), *(self.ids or ()))
        return list(dict.fromkeys([*self.ends, *weight, *beside]))


class MatrixPlan(NamedTuple):
    """Each cell is an edge between its row and its column.

    Attributes:
        row_names: The column that names the rows. Without one they are numbered, unless `is_square`.
        is_square: The rows have no names of their own, and take those of the columns.
        has_header: The first row names the columns. If not, they are numbered.
        remarks: The columns that hold no scores, and are left out.
        spacers: The columns of a text that have no name and must stay empty.
    """

    row_names: int | None
    notes: Notes
    is_square: bool = False
    has_header: bool = True
    remarks: tuple[int, ...] = ()
    spacers: tuple[int, ...] = ()


class Layout(NamedTuple):
    """`names` has "" for a column without one. `sample` is the first rows of data, which start at `first_line`."""

    names: list[str]
    header: Row | None
    first_line: int
    width: int
    sample: list[Row]


class TextEdgePlan(NamedTuple):
    """
    Attributes:
        attribute: The name of the weight in a trailing {…}, as networkx writes it.
        used_width: How many columns have a name or a value.
        has_integer_ends: In all the first rows.
    """

    edges: EdgePlan
    layout: Layout
    attribute: str | None
    used_width: int
    has_integer_ends: bool


class TextMatrixPlan(NamedTuple):
    """The matrix starts at `line`, after `margin` empty columns. R writes no cell for the corner."""

    matrix: MatrixPlan
    line: int
    margin: int
    has_corner: bool
