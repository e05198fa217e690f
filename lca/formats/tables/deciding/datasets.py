"""The columns that say which table each end is from, as Splink's `source_dataset_l` and `source_dataset_r` do."""

from collections.abc import Sequence

from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.paired_names import Pair, find_pairs
from lca.formats.tables.sample import Sample

_USUAL_STEMS = (("source", "dataset"), ("dataset",))
_DATASET_WORDS = {"dataset", "source", "src", "system", "origin", "table", "file", "db", "database", "ds", "set"}


def usual_datasets(ends: Pair, sample: Sample) -> Pair | None:
    """Those with their usual names."""
    return next((pair for pair in _beside(ends, sample) if pair.stem in _USUAL_STEMS), None)


def datasets_beside(ends: Pair, sample: Sample) -> Pair | None:
    """Those of Splink under any name, or any that have the usual names."""
    splink = splink_columns(sample)
    return splink[0] if splink and splink[1] == ends else usual_datasets(ends, sample)


def likely_datasets(ends: Pair, sample: Sample) -> Pair | None:
    """Also such as `system_l`, which may be a mere attribute. One record has one value there in either case."""
    return datasets_beside(ends, sample) or next(filter(_is_named_as_dataset, _beside(ends, sample)), None)


def share_an_id(ends: Pair, datasets: Pair, sample: Sample, *, has_sides: bool) -> bool:
    """Whether one label would stand for the records of two datasets."""
    records = {
        (end if has_sides else 0, *record)
        for end in (0, 1)
        for record in sample.pairs(ends.columns[end], datasets.columns[end])
    }
    return len({record[:2] for record in records}) < len(records)


def _beside(ends: Pair, sample: Sample) -> list[Pair]:
    return [pair for pair in find_pairs(sample.names) if pair.side == ends.side and pair != ends]


def _is_named_as_dataset(pair: Pair) -> bool:
    return bool(pair.stem) and set(pair.stem) <= _DATASET_WORDS | {"name"} and pair.stem != ("name",)


def is_from_splink(titles: Sequence[str]) -> bool:
    return not {"matchprobability", "matchweight"}.isdisjoint(map(names.normalized, titles))


def splink_columns(sample: Sample) -> tuple[Pair, Pair] | None:
    """The datasets and the ids, if this is what Splink predicts for several tables.

    It writes its scores, then the datasets if there are several, then the ids, and then the attributes that it
    compared. The user names all but the scores, so the first pair of columns may be datasets or ids.
    """
    if not is_from_splink(sample.names):
        return None
    pairs = [pair for pair in find_pairs(sample.names) if pair.side == "l"]
    if len(pairs) < 2:
        return None
    first, second = pairs[:2]
    compared = {names.words(name)[1:] for name in sample.names if names.words(name)[:1] == ("gamma",)}
    if first.stem in compared or second.stem in compared or second.stem[:1] == ("tf",) or first.is_record_id:
        return None
    if first.stem in _USUAL_STEMS or _is_named_as_dataset(first):
        return first, second
    # Splink pairs no id with itself, and lists no pair twice.
    rows = list(zip(*map(sample.cells, (*first.columns, *second.columns)), strict=True))
    are_no_ids = any(row[0] == row[1] for row in rows) or len({row[:2] for row in rows}) < len(set(rows))
    if _is_named_as_dataset(second):
        # The user has put the ids first, unless this is a mere attribute.
        return (second, first) if are_no_ids else None
    return (first, second) if are_no_ids or (second.is_record_id and not first.has_id) else None
