from collections.abc import Callable, Sequence
from typing import Any

from lca.labels import Label

def checked_row(source: object, target: object, weight: object) -> tuple[Label, Label, float]:
    """A table's cells as an edge. Raises an error that names the row, if they are not one."""

def gather_rows(
    found: Sequence[tuple[Any, ...]], asked: Sequence[Label], bipartite: bool, merge: Callable[[list[float]], float]
) -> dict[Label, dict[Label, float]]:
    """The neighbours and weights of those of the `asked` that are vertices, from what `Statements.rows_at_one` gives.

    A database may find more rows than were meant, as when it ignores letter case. Those are passed over.
    """
