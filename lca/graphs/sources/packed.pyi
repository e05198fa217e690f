from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from lca.columns import Column
from lca.graphs.adjacency import Adjacency
from lca.graphs.workspace import Workspace
from lca.labels import Label

class RowPacker:
    def __init__(self, adjacency: Adjacency) -> None: ...
    @property
    def sizes(self) -> NDArray[np.int64]:
        """The bytes of each vertex's row."""

    def pack(self, vertices: NDArray[np.int64]) -> NDArray[np.uint8]:
        """These vertices' rows end to end."""

def pack_row(label: Label, neighbors: Mapping[Label, float], labels: dict[int, Label] | None) -> bytes:
    """One row, from its neighbours' weights. Rows can be joined end to end.

    Each neighbour is entered in `labels` under its key, if that is given.
    A weight that is NaN fails any query that reads it.
    """

def labels_of_keys(keys: NDArray[np.uint64], labels: dict[int, Label]) -> list[Label]:
    """A key that is not in `labels` is an integer's."""

def pack_long_row(label: Label, degree: int) -> bytes:
    """A row without its neighbours, which are more than a query may read."""

def row_labels(packed: bytes) -> Column:
    """The label of each of these rows."""

def unpack_rows(packed: NDArray[np.uint8], vertices: int, workspace: Workspace = ...) -> Adjacency:
    """The graph whose rows these are, in any order."""
