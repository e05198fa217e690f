"""Which columns of a table to read: those that the options name, and else those that the evidence shows."""

from collections.abc import Sequence
from typing import NamedTuple

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.load import ColumnGoneError, Load, listed
from lca.formats.tables import names
from lca.formats.tables.choosing import ends
from lca.formats.tables.choosing.paired_names import Pair, datasets_beside, find_pairs
from lca.formats.tables.sample import Sample
from lca.labels import show

_MOST_SAMPLED = 5


class Choice(NamedTuple):
    """`overrules` and `ids` are those of `ends.Ends`. `datasets` say which table each end is from."""

    source: int
    target: int
    weight: int | None
    overrules: bool = False
    two_tables: bool = False
    datasets: Pair | None = None
    ids: Pair | None = None

    @property
    def columns(self) -> list[int]:
        """All that must be read."""
        beside = [column for pair in (self.datasets, self.ids) if pair for column in pair.columns]
        return list(dict.fromkeys([self.source, self.target, *([] if self.weight is None else [self.weight]), *beside]))


def choose_columns(load: Load, sample: Sample, empty: Sequence[int] = (), *, weights_elsewhere: bool = False) -> Choice:
    """Pick the columns, and note each guess. `empty` lists those without values."""
    titles = sample.names
    source, target = _asked("source", load, titles), _asked("target", load, titles)
    wants_column = load.wants_weights and not weights_elsewhere
    weight = _weight_column(load, titles, (source, target)) if wants_column else None
    padding = {i for i in empty if not titles[i]} | _row_numbers(titles)
    free = [i for i in range(len(titles)) if i not in {source, target, weight, *padding}]
    if source is None and target is None:
        choice = _by_evidence(load, sample, free, weight, wants_column)
    else:
        choice = Choice(*_with_other_end(load, sample, free, source, target), weight)
    _check(choice, load, titles)
    found = load.found
    found.columns = [name or f"#{i + 1}" for i, name in enumerate(titles)]
    found.source, found.target = found.columns[choice.source], found.columns[choice.target]
    found.weight = None if choice.weight is None else found.columns[choice.weight]
    used = {choice.source, choice.target, choice.weight, *(i for i in empty if not titles[i])}
    used |= set(choice.datasets.columns if choice.datasets and choice.overrules else ())
    unused = [i for i in range(len(titles)) if i not in used]
    load.note_unused("column", [names.describe(titles, i) for i in unused])
    if choice.weight is None and wants_column:
        _note_numbers(load, sample, [i for i in unused if i not in padding])
    _note_two_sides(choice, sample, load)
    if choice[:3] == (0, 1, None) and source is None:
        _note_matrix(sample, load)
    return choice


def _asked(option: str, load: Load, titles: Sequence[str]) -> int | None:
    value = getattr(load.options, option)
    if value is None:
        return None
    if isinstance(value, str) and value and (index := names.find(value, titles)) is not None:
        return index
    if names.is_column_number(value) and 1 <= int(value) <= len(titles):
        return int(value) - 1
    named = f"a name among {listed([show(name) for name in titles if name])}, or " if any(titles) else ""
    raise load.not_found(option, f"is not a column. Give {named}a number from 1 to {len(titles)}.")


def _weight_column(load: Load, titles: Sequence[str], taken: tuple[int | None, ...]) -> int | None:
    if (asked := _asked("weight", load, titles)) is not None:
        return asked
    earlier = names.find(load.last.weight, titles) if load.last and load.last.weight else None
    named = names.weight_column(titles) if earlier is None else earlier
    return None if named in taken else named


def _row_numbers(titles: Sequence[str]) -> set[int]:
    """A data frame's index is written as a first column without a name."""
    is_index = len(titles) > 2 and names.normalized(titles[0]) in ("", "unnamed0") and all(titles[1:3])
    return {0} if is_index else set()


def _by_evidence(load: Load, sample: Sample, free: list[int], weight: int | None, wants_weights: bool) -> Choice:
    found = ends.find_ends(sample, free, load)
    chosen = sample.names[found.source], sample.names[found.target]
    last = load.last if load.last and (load.last.source, load.last.target) == chosen else None
    if last and not {"source", "target"}.isdisjoint(last.options or ()):
        # An edit's rows, for a graph whose load was told these ends and so took the ids as they are.
        return Choice(found.source, found.target, weight)
    if found.overrules and weight is None and wants_weights:
        weight = names.linkage_score(sample.names)
        if weight is not None:
            load.note(f"The column {show(sample.names[weight])} gave the weights. The option weight changes that.")
    datasets = datasets_beside(found.pair, find_pairs(sample.names)) if found.pair else None
    if last and last.has_datasets and not datasets and not all(":" in v for v in sample.values(found.source)):
        raise ColumnGoneError(
            "the graph's labels are dataset:id, and the columns that gave the datasets have gone. Put them back, "
            "or write each label in full. To drop the datasets, name the ends with the options source and target."
        )
    if datasets and found.overrules:
        load.found.has_datasets = True
        left, right = (show(sample.names[i]) for i in datasets.columns)
        load.note(f"Each label is dataset:id, with the dataset from {left} or {right}.")
    elif load.options.bipartite is not None:
        datasets = None
    two_tables = bool(found.pair and found.pair.two_tables and load.options.bipartite is None and not datasets)
    return Choice(found.source, found.target, weight, found.overrules, two_tables, datasets, found.ids)


def _with_other_end(
    load: Load, sample: Sample, free: list[int], source: int | None, target: int | None
) -> tuple[int, int]:
    """At least one end is given."""
    if source is not None and target is not None:
        return source, target
    given = target if source is None else source
    assert given is not None
    known = names.known_ends(sample.names)
    if (paired := ends.partner(sample, given)) is not None:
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
            load.note(f"Column {title} was taken as the other end. The option {option} changes that.")
    return (other, given) if source is None else (given, other)


def _check(choice: Choice, load: Load, titles: Sequence[str]) -> None:
    if len(set(choice[:3])) < 3:
        raise InvalidRequestError("source, target and weight must be different columns.")
    options = load.options
    for column, option in zip(choice[:3], (options.source, options.target, options.weight), strict=True):
        if column is None or not titles[column] or names.is_column_number(option) or titles.count(titles[column]) < 2:
            continue
        if option is not None or column == choice.weight or names.known_ends(titles):
            raise InvalidFileError(
                f"more than one column is named {show(titles[column])}. Give source, target and weight as numbers."
            )


def _note_numbers(load: Load, sample: Sample, unused: list[int]) -> None:
    """Points out the column of numbers that is most like a score."""
    titles, typed = sample.names, sample.typed_numbers
    unused = [i for i in unused if not titles[i].startswith("__index_level_")]
    # Text is seldom numbers in a typed table, and reading it to see costs time.
    numeric = [
        i
        for i in unused
        if (typed and typed[i]) or ((not typed or names.is_score_name(titles[i])) and sample.is_numbers(i))
    ]
    linkage = names.linkage_score(titles)
    named = [i for i in numeric if names.is_score_name(titles[i])]
    scores = sorted(named, key=lambda i: i != linkage) or [
        i for i in numeric[:_MOST_SAMPLED] if sample.share_of_fractions(i)
    ]
    if numeric:
        column = (scores or numeric)[0]
        is_ambiguous = names.is_column_number(titles[column]) or titles.count(titles[column]) > 1
        name = f"#{column + 1}" if is_ambiguous or titles[column] == "none" else load.found.columns[column]
        load.note_unused_numbers("column", name, bool(scores))


def _note_matrix(sample: Sample, load: Load) -> None:
    """A name and several whole numbers in each row may be a matrix, or edges with more columns."""
    titles, typed = sample.names, sample.typed_numbers
    if len(titles) < 4 or not all(titles) or names.known_ends(titles) or (typed and not all(typed[1:])):
        return
    columns = range(1, min(len(titles), _MOST_SAMPLED))
    if sample.is_words(0) and sample.is_distinct(0) and all(map(sample.is_numbers, columns)):
        load.note("Each row has its own name, and then only numbers. If the table is a matrix, pass format=matrix.")


def _note_two_sides(choice: Choice, sample: Sample, load: Load) -> None:
    """Under `user_id` and `movie_id`, the user 1 is not the movie 1."""
    if load.options.bipartite is not None or choice.two_tables or (choice.datasets and choice.overrules):
        return
    titles = [sample.names[i] for i in choice[:2]]
    pairs = find_pairs(titles)
    are_one_kind = (names.known_ends(titles) or pairs) and not any(pair.two_tables for pair in pairs)
    if all(titles) and not are_one_kind and sample.is_numbers(choice.source) and sample.are_linked(*choice[:2]):
        load.note(
            f"The same id under {show(titles[0])} and under {show(titles[1])} is one vertex. If they are ids from two "
            "tables, pass bipartite=true to keep them apart.",
            topic="two sides",
        )
