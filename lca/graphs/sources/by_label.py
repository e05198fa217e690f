"""The graph oracle over rows that are asked for by label, where a user keeps them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidRequestError
from lca.graphs.sources.fetched import FetchedGraph
from lca.graphs.sources.packed import labels_of_keys
from lca.kernel import ranks
from lca.labels import Label, same_key


class LabelledRows:
    """A source of rows that remembers the label of each key that it has met. A subclass reads the rows."""

    def __init__(self) -> None:
        self.labels: dict[int, Label] = {}
        """An integer need not be here if there is no text, since its key gives it back."""
        self.fault: Exception | None = None
        """Why a query could not read a weight."""

    def read(self, labels: list[Label]) -> Iterable[bytes]:
        """The packed rows of those of these labels that are vertices. Their neighbours are entered in `labels`."""
        raise NotImplementedError

    def rows(self, keys: NDArray[np.uint64]) -> Iterable[bytes]:
        return self.read(self.labels_of(keys))

    def labels_of(self, keys: NDArray[np.uint64]) -> list[Label]:
        return labels_of_keys(keys, self.labels)

    def some_rows(self, random: np.random.Generator) -> bytes:
        return b""


class LabelledGraph(FetchedGraph):
    """Lasts for one request at most, because the user's data may change between requests."""

    def __init__(self, rows: LabelledRows) -> None:
        self._rows = rows
        super().__init__(rows, True)

    def introduce(self, labels: Iterable[Label]) -> None:
        known = self._rows.labels
        for v in labels:
            if (holder := known.setdefault(ranks.key(v), v)) != v:
                raise InvalidRequestError(same_key(holder, v))

    def label(self, vertex: int) -> Label:
        return self._rows.labels_of(np.array([vertex], np.uint64))[0]

    def labels(self, vertices: NDArray[np.uint64]) -> columns.Column:
        return columns.column(self._rows.labels_of(vertices))

    def failure(self) -> Exception:
        return self._rows.fault or super().failure()
