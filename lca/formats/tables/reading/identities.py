"""Makes the labels of a table's ends, and checks over all its rows that no two things get one label."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import Places, as_option, first_true
from lca.formats.tables.deciding.plan import EdgePlan
from lca.graphs.build.numbering import TextNumbering
from lca.graphs.sides import LEFT, RIGHT, with_side
from lca.labels import show

Ends = tuple[columns.Column, columns.Column]


class _Numbers:
    """Numbers labels from 0, in the order in which they first come."""

    def __init__(self) -> None:
        self._numbering = TextNumbering()

    def of(self, labels: columns.Column) -> NDArray[np.uint32]:
        return self._numbering.number(*columns.text_buffers(labels))


def _in_turn(ends: Ends) -> columns.Column:
    """The first row's two ends, then the second row's, and so on."""
    order = np.arange(2 * len(ends[0])).reshape(2, -1).T.ravel()
    return pa.concat_arrays([end.cast(columns.TEXT) for end in ends]).take(order)


def _on_sides(ends: Ends) -> Ends:
    return with_side(LEFT, ends[0]), with_side(RIGHT, ends[1])


class _Owners:
    """Remembers one owner for each label: the table that it is from."""

    def __init__(self) -> None:
        self._owners = np.empty(0, np.uint32)
        self._count = 0

    def first_conflict(self, labels: NDArray[np.uint32], owners: NDArray[np.uint32]) -> int | None:
        """The first place at which a label has another owner than before. `labels` come from one `_Numbers`."""
        count = max(self._count, int(labels.max()) + 1)
        if count > len(self._owners):
            self._owners = np.resize(self._owners, 2 * count)
        # A label is new where it is above all before it.
        is_new = labels >= np.maximum.accumulate(np.concatenate([[self._count], labels[:-1].astype(np.int64) + 1]))
        self._owners[labels[is_new]], self._count = owners[is_new], count
        return first_true(self._owners[labels] != owners)


class Identities:
    def __init__(self, plan: EdgePlan, load: Load) -> None:
        self._plan, self._load, self._bipartite = plan, load, load.bipartite
        self._tables, self._table_owners = _Numbers(), _Owners()
        self._labels, self._datasets, self._owners = _Numbers(), _Numbers(), _Owners()
        self._names, self._ids = _Numbers(), _Numbers()

    def labels(self, ends: Ends, read: Callable[[int], columns.Column], places: Places) -> Ends:
        """`read` gives another column of the same rows."""
        plan = self._plan
        if not len(ends[0]):
            return ends
        if plan.datasets:
            return _in_dataset(read(plan.datasets[0]), ends[0]), _in_dataset(read(plan.datasets[1]), ends[1])
        if plan.ids:
            self._check_ids(ends, (read(plan.ids[0]), read(plan.ids[1])), places)
        if plan.checked_datasets:
            self._check_datasets(ends, (read(plan.checked_datasets[0]), read(plan.checked_datasets[1])), places)
        if plan.two_tables:
            self._check_tables(ends, places)
        return ends

    def _check_datasets(self, ends: Ends, datasets: Ends, places: Places) -> None:
        labels, owners = _in_turn(_on_sides(ends) if self._bipartite else ends), _in_turn(datasets)
        known = np.flatnonzero(np.diff(columns.text_buffers(owners)[0]))
        if len(known) < len(owners):
            labels, owners = labels.take(known), owners.take(known)
        if (
            not len(known)
            or (at := self._owners.first_conflict(self._labels.of(labels), self._datasets.of(owners))) is None
        ):
            return
        row, end = divmod(int(known[at]), 2)
        assert self._plan.checked_datasets is not None
        left, right = (as_option(self._plan.names[i]) for i in self._plan.checked_datasets)
        others = (
            ", and leave out bipartite."
            if self._bipartite
            else ". Or pass bipartite=true if each column has the ids of one dataset, or bipartite=false if an id "
            "means the same thing in all."
        )
        error = places.refusal(
            row,
            f"has the id {show(ends[end][row].as_py())} in the dataset {show(owners[at].as_py())}, and another dataset "
            f"has it too. To make each label dataset:id, pass source_dataset={left} and target_dataset={right}{others}",
        )
        if not self._plan.doubts_datasets:
            raise error
        self._load.note(f"Equal ids became one vertex: {error.detail}", topic="two sides")

    def _check_tables(self, ends: Ends, places: Places) -> None:
        tables = np.tile(np.arange(2, dtype=np.uint32), len(ends[0]))
        if (at := self._table_owners.first_conflict(self._tables.of(_in_turn(ends)), tables)) is not None:
            raise places.refusal(
                at // 2,
                f"has the id {show(ends[at % 2][at // 2].as_py())}, which is in both of the tables that the header "
                "names. Pass bipartite=true to keep the left ids apart from the right ones, or bipartite=false if an "
                "id means the same thing in both.",
            )

    def _check_ids(self, names: Ends, ids: Ends, places: Places) -> None:
        """Names and ids agree exactly if numbering each in the order of the rows gives the same numbers."""
        plan = self._plan
        assert plan.ids is not None
        has_sides = self._bipartite or plan.ids_have_sides
        both = [_in_turn(_on_sides(ends) if has_sides else ends) for ends in (names, ids)]
        if (at := first_true(self._names.of(both[0]) != self._ids.of(both[1]))) is None:
            return
        name, own_id = (show(ends[at % 2][at // 2].as_py()) for ends in (names, ids))
        left, right = (as_option(plan.names[i]) for i in plan.ids)
        raise places.refusal(
            at // 2,
            f"has the name {name} with the id {own_id}, and one of them went with another before, so the names and "
            f"the ids disagree on who is who. Say which are the ends, as with source={left} and target={right}"
            + (", with bipartite=true." if has_sides else "."),
        )


def _in_dataset(datasets: columns.Column, ids: columns.Column) -> columns.Column:
    import pyarrow.compute as pc

    colon = pa.scalar(":", columns.TEXT)
    return pc.binary_join_element_wise(datasets.cast(columns.TEXT), ids.cast(columns.TEXT), colon)
