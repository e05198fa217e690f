"""Gives a load the edges of a list, a batch of rows at a time, in whatever format they came."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import NoEdgesError, Places, counted
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plan import EdgePlan
from lca.formats.tables.reading.identities import Ends, Identities, note_datasets
from lca.formats.tables.reading.weights import WeightReader

# Views compare weights in billionths.
_CERTAIN = 1 - 5e-10


class EdgeRows:
    """Made once for a table. It gives the load the plan's notes and findings."""

    def __init__(self, plan: EdgePlan, load: Load, delimiter: str = "") -> None:
        self._plan, self._load = plan, load
        self._identities = Identities(plan, load)
        self._weights = WeightReader(load, delimiter)
        self._has_probabilities = plan.weight is not None and plan.weight == names.linkage_score(plan.names)
        self._certain = self._left_out = 0
        load.take_notes(plan.notes)
        found = load.found
        found.columns, found.source, found.target = plan.names, plan.names[plan.source], plan.names[plan.target]
        found.weight = None if plan.weight is None else plan.names[plan.weight]
        if plan.datasets:
            note_datasets(plan, load)
        load.note_unused("column", list(plan.unused))
        if plan.unused_numbers:
            load.note_unused_numbers("column", *plan.unused_numbers)

    def labels(self, ends: Ends, read: Callable[[int], columns.Column], places: Places) -> Ends:
        """`read` gives another column of the same rows."""
        return self._identities.labels(ends, read, places)

    def add(self, labels: Ends, written_weights: columns.Column | None, places: Places) -> None:
        """The weights are text or float64, and may be null."""
        if written_weights is None:
            self.add_read(labels, None, places)
            return
        weights, no_edge = self._weights.of_edges(written_weights, places, self._load.found.weight or "")
        if no_edge is not None and no_edge.any():
            self._left_out += int(no_edge.sum())
            kept = np.flatnonzero(~no_edge)
            labels, weights, places = (labels[0].take(kept), labels[1].take(kept)), weights[kept], places.take(kept)
        self.add_read(labels, weights, places)

    def add_read(self, labels: Ends, weights: NDArray[np.float64] | None, places: Places) -> None:
        """For weights that are finite numbers already."""
        if self._has_probabilities and weights is not None:
            self._certain += int(np.count_nonzero(weights >= _CERTAIN))
        if len(labels[0]):
            self._load.add_edges(*labels, weights, places.lines)

    def finish(self) -> None:
        load = self._load
        if self._left_out:
            load.note(f"{counted(self._left_out, 'row has', 'rows have')} no edge, as weight_words says.")
            if not load.rows:
                raise NoEdgesError("the table has no edges: weight_words leaves out every row.")
        if self._certain > 1:
            load.note(
                f"{self._certain:,} of the {load.rows:,} pairs tie at the probability 1.0, so a matching cannot tell "
                "which of them are best. For a matching, pass weight=match_weight, which keeps them apart."
            )
