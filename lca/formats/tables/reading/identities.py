"""Makes the labels of a table's ends, and checks over all its rows that no two things get one label."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import Places, as_option, first_true
from lca.formats.tables.deciding.plan import EdgePlan
from lca.graphs.build.numbering import IntegerNumbering, TextNumbering
from lca.graphs.sides import LEFT, RIGHT, with_side
from lca.labels import show

Ends = tuple[columns.Column, columns.Column]
Numbers = NDArray[np.uint32]

# An integer below this needs no numbering to find its place in a table.
_SMALL = 2**24
_NO_OWNER = 0


class _Numbers:
    """Numbers labels from 0, in the order in which they first come."""

    def __init__(self) -> None:
        self._numbering: IntegerNumbering | TextNumbering = IntegerNumbering()

    def of(self, labels: columns.Column) -> Numbers:
        if isinstance(earlier := self._numbering, IntegerNumbering):
            if labels.type != columns.TEXT:
                return earlier.number(labels.to_numpy())
            self._numbering = TextNumbering()
            self.of(pa.array(earlier.labels()))
        assert isinstance(self._numbering, TextNumbering)
        return self._numbering.number(*columns.text_buffers(labels.cast(columns.TEXT)))


def _in_turn(ends: Ends) -> columns.Column:
    """The first row's two ends, then the second row's, and so on."""
    order = np.arange(2 * len(ends[0])).reshape(2, -1).T.ravel()
    return pa.concat_arrays([end.cast(columns.TEXT) for end in ends]).take(order)


def _on_sides(ends: Ends) -> Ends:
    return with_side(LEFT, ends[0]), with_side(RIGHT, ends[1])


class _Owners:
    """Remembers one owner for each id: the table that it is from. With `has_sides`, each end has its own ids."""

    def __init__(self, *, has_sides: bool) -> None:
        self._sides = 2 if has_sides else 1
        self._owners = np.zeros((0, self._sides), np.uint32)
        self._numbers: _Numbers | None = None
        """None while every id is a small integer, and so is its own number."""

    def first_conflict(self, ends: Ends, owners: Sequence[Numbers | int]) -> tuple[int, int] | None:
        """The first row and end at which an id has another owner than before."""
        numbers = self._number(ends)
        if (size := 1 + max(int(part.max()) for part in numbers)) > len(self._owners):
            earlier, self._owners = self._owners, np.zeros((2 * size, self._sides), np.uint32)
            self._owners[: len(earlier)] = earlier
        places, claims = np.empty((len(ends[0]), 2), np.int64), np.empty((len(ends[0]), 2), np.uint32)
        for end in (0, 1):
            places[:, end] = numbers[end] if self._sides == 1 else 2 * numbers[end].astype(np.int64) + end
            claims[:, end] = owners[end]
        return self._claim(places.ravel(), claims.ravel())

    def _claim(self, places: NDArray[np.int64], claims: Numbers) -> tuple[int, int] | None:
        owners = self._owners.ravel()
        unsettled = np.flatnonzero((owners.take(places) != claims) & (claims != _NO_OWNER))
        places, claims = places[unsettled], claims[unsettled]
        # Of several assignments to one place NumPy keeps the last, so they are made in reverse.
        new = np.flatnonzero(owners.take(places) == _NO_OWNER)[::-1]
        owners[places[new]] = claims[new]
        at = first_true(owners.take(places) != claims)
        return None if at is None else divmod(int(unsettled[at]), 2)

    def _number(self, ends: Ends) -> list[NDArray[Any]]:
        if self._numbers is None:
            if all(end.type != columns.TEXT and end.to_numpy().view(np.uint64).max() < _SMALL for end in ends):
                return [end.to_numpy() for end in ends]
            known = np.flatnonzero(self._owners.any(axis=1))
            self._numbers, self._owners = _Numbers(), self._owners[known]
            self._numbers.of(pa.array(known))
        return [self._numbers.of(end) for end in ends]


def note_datasets(plan: EdgePlan, load: Load) -> None:
    assert plan.datasets is not None
    load.found.has_datasets = True
    left, right = (show(plan.names[i]) for i in plan.datasets)
    load.note(f"Each label is dataset:id, with the dataset from {left} or {right}.")


class Identities:
    """Made once for a table, and given its rows in order."""

    def __init__(self, plan: EdgePlan, load: Load) -> None:
        self._plan, self._load, self._bipartite = plan, load, load.bipartite
        self._tables, self._datasets = _Owners(has_sides=False), _Owners(has_sides=self._bipartite)
        self._dataset_numbers = _Numbers()
        # The first number, which is `_NO_OWNER`, goes to a blank.
        self._dataset_numbers.of(pa.array([""], columns.TEXT))
        self._names, self._ids = _Numbers(), _Numbers()

    def labels(self, ends: Ends, read: Callable[[int], columns.Column], places: Places) -> Ends:
        """`read` gives another column of the same rows."""
        plan = self._plan
        if not len(ends[0]):
            return ends
        if plan.sides:
            return with_side(f"{plan.sides[0]}:", ends[0]), with_side(f"{plan.sides[1]}:", ends[1])
        if plan.checked_datasets:
            self._check_datasets(ends, (read(plan.checked_datasets[0]), read(plan.checked_datasets[1])), places)
        if datasets := self._plan.datasets:
            left, right = (_in_dataset(read(i), plan.names[i], ends[end], places) for end, i in enumerate(datasets))
            return left, right
        if plan.ids:
            self._check_ids(ends, (read(plan.ids[0]), read(plan.ids[1])), places)
        if plan.two_tables:
            self._check_tables(ends, places)
        return ends

    def _check_datasets(self, ends: Ends, datasets: Ends, places: Places) -> None:
        """A column of datasets may be a dictionary array."""
        if (found := self._datasets.first_conflict(ends, list(map(self._as_owners, datasets)))) is None:
            return
        if self._plan.may_add_datasets and not self._load.rows:
            self._plan = self._plan._replace(datasets=self._plan.checked_datasets, checked_datasets=None)
            note_datasets(self._plan, self._load)
            return
        row, end = found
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
            f"has the id {show(ends[end][row].as_py())} in the dataset {show(datasets[end][row].as_py())}, and another "
            "dataset has it too. To make each label dataset:id, "
            f"pass source_dataset={left} and target_dataset={right}{others}",
        )
        if not self._plan.doubts_datasets:
            raise error
        self._load.note(f"Equal ids became one vertex: {error.detail}", topic="two sides")

    def _as_owners(self, datasets: pa.Array) -> Numbers | int:
        """Most often one dataset fills a whole batch."""
        import pyarrow.compute as pc

        if datasets.type == columns.TEXT and pc.equal(datasets, datasets[0]).false_count == 0:
            return int(self._dataset_numbers.of(datasets[:1])[0])
        encoded = datasets.dictionary_encode()
        numbers = self._dataset_numbers.of(encoded.dictionary)
        return int(numbers[0]) if len(numbers) == 1 else numbers.take(encoded.indices.to_numpy())

    def _check_tables(self, ends: Ends, places: Places) -> None:
        if (found := self._tables.first_conflict(ends, (1, 2))) is not None:
            row, end = found
            raise places.refusal(
                row,
                f"has the id {show(ends[end][row].as_py())}, which is in both of the tables that the header "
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


def _in_dataset(datasets: columns.Column, name: str, ids: columns.Column, places: Places) -> columns.Column:
    import pyarrow.compute as pc

    datasets = datasets.cast(columns.TEXT)
    if (row := first_true(columns.text_lengths(datasets) == 0)) is not None:
        raise places.refusal(
            row, f"has no dataset in the column {show(name)}. Fill in what is missing, or remove the row."
        )
    colon = pa.scalar(":", columns.TEXT)
    return pc.binary_join_element_wise(datasets, ids.cast(columns.TEXT), colon)
