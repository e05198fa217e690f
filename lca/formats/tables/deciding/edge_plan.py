"""The plan for a list of edges: the columns that the options name, and else those that the evidence shows."""

from collections.abc import Sequence

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.given import Given
from lca.formats.messages import ColumnGoneError, Notes, listed
from lca.formats.tables.cells import number
from lca.formats.tables.deciding import datasets, ends, grids, matrices, names
from lca.formats.tables.deciding.delimiters import TITLE_ROWS
from lca.formats.tables.deciding.paired_names import find_pairs
from lca.formats.tables.deciding.plan import Columns, EdgePlan
from lca.formats.tables.deciding.unused_numbers import find_unused_numbers
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
from lca.labels import show

_DATASET_OPTIONS = ("source_dataset", "target_dataset")
_REVIEW_COLUMNS = ["weight", "member", "margin"]


def plan_edges(
    sample: Sample, given: Given, notes: Notes, empty: Sequence[int] = (), *, weights_elsewhere: bool = False
) -> EdgePlan:
    """Each guess is added to `notes`. `empty` lists the columns without values."""
    titles = sample.names
    source, target = _asked("source", given, titles), _asked("target", given, titles)
    wants_column = given.wants_weights and not weights_elsewhere
    weight = _weight_column(given, titles, (source, target)) if wants_column else None
    asked_datasets = _asked_datasets(given, titles)
    padding = {i for i in empty if not titles[i]} | _row_numbers(titles)
    free = [i for i in range(len(titles)) if i not in {source, target, weight, *padding, *(asked_datasets or ())}]
    shown = [name or f"#{i + 1}" for i, name in enumerate(titles)]
    if source is None and target is None and (sides := _sides_of_review(sample, given)):
        plan = EdgePlan(shown, *sides, weight, notes, sides=(titles[sides[0]], titles[sides[1]]))
    elif source is None and target is None:
        if given.options.weight is None and given.last is None and matrices.may_be_matrix(given):
            grids.refuse_unnamed_matrix(sample, given)
        found = ends.find_ends(sample, free, given, notes)
        plan = EdgePlan(shown, found.source, found.target, weight, notes, datasets=asked_datasets)
        plan = _with_evidence(plan, found, sample, given, wants_column)
    else:
        chosen = _with_other_end(sample, free, source, target, notes)
        plan = _with_check_of_datasets(EdgePlan(shown, *chosen, weight, notes, datasets=asked_datasets), sample, given)
    _check(plan, given, titles)
    used = {*plan.ends, plan.weight, *(plan.datasets or ()), *(i for i in empty if not titles[i])}
    unused = [i for i in range(len(titles)) if i not in used]
    plan = plan._replace(unused=tuple(names.describe(titles, i) for i in unused))
    if plan.weight is None and wants_column:
        plan = plan._replace(unused_numbers=find_unused_numbers(sample, [i for i in unused if i not in padding]))
    _note_two_sides(plan, sample, given)
    if source is None and target is None and plan.weight is None:
        grids.note_matrix(sample, plan.ends, given, notes)
    return plan


def _asked(option: str, given: Given, titles: Sequence[str]) -> int | None:
    value = getattr(given.options, option)
    if value is None:
        return None
    if isinstance(value, str) and value and (index := names.find(value, titles)) is not None:
        return index
    if names.is_column_number(value) and 1 <= int(value) <= len(titles):
        return int(value) - 1
    named = f"a name among {listed([show(name) for name in titles if name])}, or " if any(titles) else ""
    raise given.not_found(option, f"is not a column. Give {named}a number from 1 to {len(titles)}.")


def _weight_column(given: Given, titles: Sequence[str], taken: tuple[int | None, ...]) -> int | None:
    if (asked := _asked("weight", given, titles)) is not None:
        return asked
    earlier = names.find(given.last.weight, titles) if given.last and given.last.weight else None
    named = names.weight_column(titles) if earlier is None else earlier
    return None if named in taken else named


def _asked_datasets(given: Given, titles: Sequence[str]) -> Columns | None:
    left, right = (_asked(option, given, titles) for option in _DATASET_OPTIONS)
    if (left is None) != (right is None):
        raise InvalidRequestError("source_dataset and target_dataset go together. Give both, or neither.")
    if left is None and given.last:
        # An edit's file uses the columns of the graph's last load, if it has them.
        earlier = [(given.last.options or {}).get(option) for option in _DATASET_OPTIONS]
        left, right = (names.find(name, titles) if isinstance(name, str) else None for name in earlier)
    return None if left is None or right is None else (left, right)


def _sides_of_review(sample: Sample, given: Given) -> Columns | None:
    """For a review's workbook that comes back to its graph. Each dataset heads its plain ids, and then its fields."""
    titles = sample.names
    if not (given.last and given.last.has_datasets) or given.options.bipartite or "margin" not in titles:
        return None
    second = next((i for i in range(1, len(titles)) if not titles[i].startswith(f"{titles[0]} ")), 0)
    rest = [title for title in titles[second + 1 :] if not title.startswith(f"{titles[second]} ")]
    are_sides = all(titles[i] and not all(":" in v for v in sample.values(i)) for i in (0, second))
    return (0, second) if are_sides and rest[:3] == _REVIEW_COLUMNS else None


def _row_numbers(titles: Sequence[str]) -> set[int]:
    """A data frame's index is written as a first column without a name."""
    is_index = len(titles) > 2 and names.normalized(titles[0]) in ("", "unnamed0") and all(titles[1:3])
    return {0} if is_index else set()


def _with_evidence(plan: EdgePlan, found: ends.Ends, sample: Sample, given: Given, wants_weights: bool) -> EdgePlan:
    """Adds what follows from the ends that were found: Splink's weights, the datasets, and what must be checked."""
    chosen = sample.names[found.source], sample.names[found.target]
    last = given.last if given.last and (given.last.source, given.last.target) == chosen else None
    beside = datasets.datasets_beside(found.pair, sample) if found.pair else None
    were_given = last is not None and not {"source", "target"}.isdisjoint(last.options or ())
    if last and last.has_datasets and not plan.datasets and (were_given or not beside):
        _refuse_plain_ids(sample.values(found.source))
    if were_given:
        # An edit's rows, for a graph whose load was told these ends and so took the ids as they are.
        return plan
    if found.overrules and plan.weight is None and wants_weights:
        plan = plan._replace(weight=names.linkage_score(sample.names))
        if plan.weight is not None:
            column = show(sample.names[plan.weight])
            plan.notes.add(f"The column {column} gave the weights. The option weight changes that.")
    plan = plan._replace(overrules=found.overrules)
    if found.ids:
        plan = plan._replace(ids=found.ids.columns, ids_have_sides=found.ids.two_tables)
    if plan.datasets:
        return plan
    if beside and found.pair and found.overrules:
        if datasets.usual_datasets(found.pair, sample) or (last and last.has_datasets):
            return plan._replace(datasets=beside.columns)
        # Under other names, the datasets join the labels only where plain ids would not do.
        if not last and given.options.bipartite is not False:
            if datasets.share_an_id(found.pair, beside, sample, has_sides=bool(given.options.bipartite)):
                return plan._replace(datasets=beside.columns)
            return plan._replace(checked_datasets=beside.columns, may_add_datasets=True)
    plan = _with_check_of_datasets(plan, sample, given)
    is_unsaid = given.options.bipartite is None and (plan.doubts_datasets or not plan.checked_datasets)
    return plan._replace(two_tables=bool(found.pair and found.pair.two_tables and is_unsaid))


def _refuse_plain_ids(labels: list[str]) -> None:
    if not all(":" in v for v in labels):
        raise ColumnGoneError(
            "the graph's labels are dataset:id, and the columns that gave the datasets have gone. Put them back, "
            "or write each label in full. To drop the datasets, name the ends with the options source and target."
        )


def _with_check_of_datasets(plan: EdgePlan, sample: Sample, given: Given) -> EdgePlan:
    """For labels that stay plain. The option bipartite, true or false, says that this is meant."""
    pair = next((pair for pair in find_pairs(sample.names) if set(pair.columns) == set(plan.ends)), None)
    if plan.datasets or pair is None or (beside := datasets.likely_datasets(pair, sample)) is None:
        return plan
    columns = beside.columns if pair.columns == plan.ends else (beside.right, beside.left)
    if given.options.bipartite is None:
        is_sure = beside == datasets.datasets_beside(pair, sample)
        return plan._replace(checked_datasets=columns, doubts_datasets=not is_sure)
    if given.options.bipartite and any(len(set(sample.values(i))) > 1 for i in columns):
        left, right = (show(sample.names[i]) for i in columns)
        plan.notes.add(
            f"One side has ids from several datasets, and equal ids became one vertex. To keep them apart, pass "
            f"source_dataset={left} and target_dataset={right} in place of bipartite."
        )
    return plan


def _with_other_end(sample: Sample, free: list[int], source: int | None, target: int | None, notes: Notes) -> Columns:
    """At least one end is given."""
    if source is not None and target is not None:
        return source, target
    asked = target if source is None else source
    assert asked is not None
    known = names.known_ends(sample.names)
    if (paired := ends.partner(sample, asked)) is not None:
        other = paired
    elif known and source != known.target and target != known.source:
        other = known.source if source is None else known.target
    elif not free:
        raise InvalidFileError("the table has 1 column for the two ends of an edge.")
    else:
        other = free[0]
        if len(free) > 1:
            option = "source" if source is None else "target"
            title = names.describe(sample.names, other)
            notes.add(f"Column {title} was taken as the other end. The option {option} changes that.")
    return (other, asked) if source is None else (asked, other)


def _check(plan: EdgePlan, given: Given, titles: Sequence[str]) -> None:
    chosen, options = (*plan.ends, plan.weight), given.options
    if len(set(chosen)) < 3:
        raise InvalidRequestError("source, target and weight must be different columns.")
    if not set(chosen).isdisjoint(plan.datasets or ()):
        raise InvalidRequestError("source_dataset and target_dataset must be other columns than the ends and weight.")
    if plan.weight is None and options.weight_words and given.wants_weights and "weight_words" not in given.inherited:
        raise InvalidRequestError("weight_words needs a column of words. Name it with the option weight.")
    if options.zeros and "zeros" not in given.inherited:
        raise InvalidRequestError(
            "the option zeros is for a matrix, and this table is read as a list, in which a weight of 0 is an edge "
            "already. Leave it out, or pass format=matrix."
        )
    for column, option in zip(chosen, (options.source, options.target, options.weight), strict=True):
        if column is None or not titles[column] or names.is_column_number(option) or titles.count(titles[column]) < 2:
            continue
        if option is not None or column == plan.weight or names.known_ends(titles):
            raise InvalidFileError(
                f"more than one column is named {show(titles[column])}. Give source, target and weight as numbers."
            )


def _note_two_sides(plan: EdgePlan, sample: Sample, given: Given) -> None:
    """Under `user_id` and `movie_id`, the user 1 is not the movie 1. Nor may it be under `left_id` and `right_id`."""
    titles = [sample.names[i] for i in plan.ends]
    if given.options.bipartite is not None or plan.two_tables or plan.datasets or plan.sides:
        return
    if not all(titles):
        # As recordlinkage's index is saved, whose two levels have no names.
        is_index = plan.ends == (0, 1) and not any(titles) and any(sample.names)
        if is_index and may_share_ids(sample, 0, 1):
            plan.notes.add(two_sides_note("in both of the first two columns"), topic="two sides")
        return
    pairs = find_pairs(titles)
    if any(pair.suggests_two_tables for pair in pairs):
        may_merge = not plan.checked_datasets and may_share_ids(sample, *plan.ends)
    else:
        are_one_kind = names.known_ends(titles) or pairs
        may_merge = not are_one_kind and sample.is_numbers(plan.source) and sample.are_linked(*plan.ends)
    if may_merge:
        plan.notes.add(two_sides_note(f"under {show(titles[0])} and under {show(titles[1])}"), topic="two sides")


def may_share_ids(sample: Sample, one: int, other: int) -> bool:
    """The first rows of a long table may show no id twice, but two tables that both count from 1 have many."""
    if sample.are_linked(one, other):
        return True
    if len(sample.cells(one)) < SAMPLE_ROWS - TITLE_ROWS or not (sample.is_numbers(one) and sample.is_numbers(other)):
        return False
    ids = [list(map(number, sample.values(i))) for i in (one, other)]
    return max(map(min, ids)) <= 2 * min(map(max, ids)) + SAMPLE_ROWS


def two_sides_note(where: str) -> str:
    return (
        f"The same id {where} is one vertex. If they are ids from two tables, pass bipartite=true to keep them apart."
    )
