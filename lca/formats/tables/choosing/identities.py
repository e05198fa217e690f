"""Makes the labels of a table's ends, and checks over all its rows that no two things get one label."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Lines, Load, as_option, first_true
from lca.formats.tables.choosing.choice import Choice
from lca.graphs.build.numbering import TextNumbering
from lca.graphs.sides import LEFT, RIGHT, with_side
from lca.labels import show

Ends = tuple[columns.Column, columns.Column]


class _Numbers:
    """Numbers labels from 0, in the order in which they first come."""

    def __init__(self) -> None:
        self._numbering = TextNumbering()

    def of(self, ends: Ends) -> NDArray[np.uint32]:
        """For the first row's two ends, then for the second row's, and so on."""
        order = np.arange(2 * len(ends[0])).reshape(2, -1).T.ravel()
        in_turn = pa.concat_arrays([end.cast(columns.TEXT) for end in ends]).take(order)
        return self._numbering.number(*columns.text_buffers(in_turn))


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
    def __init__(self, choice: Choice, load: Load) -> None:
        self._choice, self._load = choice, load
        self._labels, self._datasets, self._owners = _Numbers(), _Numbers(), _Owners()
        self._names, self._ids = _Numbers(), _Numbers()

    def labels(self, ends: Ends, read: Callable[[int], columns.Column], lines: Lines | None) -> Ends:
        """`read` gives another column of the same rows."""
        choice = self._choice
        if not len(ends[0]):
            return ends
        datasets = choice.datasets and (read(choice.datasets.left), read(choice.datasets.right))
        if datasets and choice.overrules:
            return _in_dataset(datasets[0], ends[0]), _in_dataset(datasets[1], ends[1])
        if choice.ids:
            self._check_ids(ends, (read(choice.ids.left), read(choice.ids.right)), lines)
        if datasets:
            self._check_tables(ends, self._datasets.of(datasets), lines)
        elif choice.two_tables:
            self._check_tables(ends, np.tile(np.arange(2, dtype=np.uint32), len(ends[0])), lines)
        return ends

    def _check_tables(self, ends: Ends, tables: NDArray[np.uint32], lines: Lines | None) -> None:
        if (at := self._owners.first_conflict(self._labels.of(ends), tables)) is not None:
            raise self._load.row_refusal(
                at // 2,
                lines,
                f"has the id {show(ends[at % 2][at // 2].as_py())}, which is in both of the tables that the header "
                "names. Pass bipartite=true to keep the left ids apart from the right ones, or bipartite=false if an "
                "id means the same thing in both.",
            )

    def _check_ids(self, names: Ends, ids: Ends, lines: Lines | None) -> None:
        """Names and ids agree exactly if numbering each in the order of the rows gives the same numbers."""
        load, choice = self._load, self._choice
        assert choice.ids is not None
        has_sides = load.bipartite or choice.ids.two_tables
        both = [(with_side(LEFT, us), with_side(RIGHT, vs)) if has_sides else (us, vs) for us, vs in (names, ids)]
        if (at := first_true(self._names.of(both[0]) != self._ids.of(both[1]))) is None:
            return
        name, own_id = (show(ends[at % 2][at // 2].as_py()) for ends in (names, ids))
        left, right = (as_option(load.found.columns[i]) for i in choice.ids.columns)
        raise load.row_refusal(
            at // 2,
            lines,
            f"has the name {name} with the id {own_id}, and one of them went with another before, so the names and "
            f"the ids disagree on who is who. Say which are the ends, as with source={left} and target={right}"
            + (", with bipartite=true." if has_sides else "."),
        )


def _in_dataset(datasets: columns.Column, ids: columns.Column) -> columns.Column:
    import pyarrow.compute as pc

    colon = pa.scalar(":", columns.TEXT)
    return pc.binary_join_element_wise(datasets.cast(columns.TEXT), ids.cast(columns.TEXT), colon)
