"""Tables of plain numbers, which may be a matrix or a list of edges, and whose names do not say which.

A list has labels in its first two columns, and other things after them. A matrix has the same kind of number all along
each row. The more columns are alike, the less likely a list is: a few get a note, and many are refused.
"""

import re
import statistics
from collections.abc import Iterable, Sequence

from lca.errors import InvalidFileError
from lca.formats.given import Given
from lca.formats.messages import Notes
from lca.formats.tables.cells import has_unit, is_placeholder, is_quantity, number
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.paired_names import find_pairs
from lca.formats.tables.deciding.series import count_up, is_series
from lca.formats.tables.deciding.squares import ends_named_among
from lca.formats.tables.sample import Sample
from lca.formats.text.fields import WHOLE, is_number
from lca.labels import show

# People write such a cost for a pair that must not be chosen.
_PROHIBITIVE = {10.0**power - less for power in range(3, 19) for less in (0, 1)}
# A list may have a few columns of like numbers by chance. Each further sign of a matrix counts as one column.
_WIDE, _NARROWEST = 5, 3
_COMPARED_COLUMNS, _LIKE_SIZES = 4, 5
_FEW_WORDS = 8
_ANSWERS = {"yes", "no", "maybe", "conflict", "coi", "x", "-", "✓", "✔"}
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+")
_TWO_KINDS = re.compile(r"\w\s*[/\\]\s*\w")


def _sizes(written: Iterable[str]) -> list[float]:
    sizes = [abs(number(cell)) for cell in set(written) if is_number(cell)]
    return [size for size in sizes if size not in _PROHIBITIVE] or sizes


def largest(sample: Sample, columns: Sequence[int]) -> float:
    """Of their sizes, without a cost such as 9999."""
    return max((size for i in columns for size in _sizes(sample.values(i))), default=0)


def _without_groups(cell: str) -> str:
    return cell.replace(",", "") if _THOUSANDS.fullmatch(cell) else cell


def are_alike_in_size(sample: Sample, columns: Sequence[int]) -> bool:
    """By their largest numbers or their middle ones, since either may be far out by chance."""
    sizes = [_sizes(map(_without_groups, sample.values(i))) or [0] for i in columns[:_COMPARED_COLUMNS]]
    measures = list(map(max, sizes)), list(map(statistics.median, sizes))
    return any(max(measure) <= _LIKE_SIZES * min(measure) for measure in measures)


def holds_scores(sample: Sample, column: int) -> bool:
    """Whether it is mostly numbers, or has one word such as `x` among them."""
    values = sample.values(column)
    odd = {cell for cell in set(values) if not is_quantity(cell) and not is_placeholder(cell)}
    words = sum(cell in odd for cell in values)
    return 2 * words <= len(values) or (len(odd) == 1 and words < len(values))


def names_two_kinds(corner: str) -> bool:
    """As `worker/task` does."""
    return bool(_TWO_KINDS.search(corner))


def _has_only_integers(sample: Sample, column: int) -> bool:
    return all(map(WHOLE.fullmatch, set(sample.cells(column))))


def _names_no_score(title: str) -> bool:
    """Such a column holds a second end, or a count of something."""
    return title.endswith("s") or names.is_kind_name(title) or names.is_amount_name(title)


def is_wide_grid(sample: Sample, given: Given) -> bool:
    """Whether so many columns after the first are alike that the table cannot be taken for a list."""
    corner, *titles = sample.names
    body = range(1, len(sample.names))
    if len(titles) < _NARROWEST or len(sample.cells(0)) < 2:
        return False
    if names.is_kind_name(titles[0]) or 4 * sum(map(_names_no_score, titles)) >= len(titles):
        return False
    signs = (
        bool(given.options.bipartite),
        sample.is_words(0),
        names.is_score_name(corner) or names_two_kinds(corner),
        not _has_only_integers(sample, 1),
    )
    # Such names fit the columns of a list as well.
    says_nothing = any(len(title) < 3 or is_number(title) for title in titles)
    if len(titles) < max(_WIDE - sum(signs), _NARROWEST) + says_nothing or find_pairs(sample.names):
        return False
    return all(sample.values(i) and holds_scores(sample, i) for i in body[:_WIDE]) and are_alike_in_size(sample, body)


def refuse_unnamed_matrix(sample: Sample, given: Given) -> None:
    """For a table without a header, as NumPy's `savetxt` and MATLAB write one."""
    if any(sample.names) or not sample.values(0) or not holds_scores(sample, 0):
        return
    width = len(sample.names)
    # Labels may be spelled like fractions, as the sections 2.1 and 2.2 are, but have no exponent.
    are_fractions = all(sample.share_of_fractions(i) >= 0.5 for i in range(min(width, _COMPARED_COLUMNS)))
    if (are_fractions and (width > 3 or "e" in sample.cells(0)[0])) or is_wide_grid(sample, given):
        raise sample.refusal(
            0,
            "starts what looks like a matrix of scores without names. If it is one, pass format=matrix. "
            "If each row is an edge, pass source=1 and target=2.",
        )


def refuse_matrix_of_text(sample: Sample) -> None:
    """For a matrix whose cells are no numbers: prices as a sheet shows them, or bids that say yes and maybe."""
    titles, body = sample.names[1:], range(1, min(len(sample.names), _WIDE))
    if len(titles) < 2 or not all(titles) or ends_named_among(sample.names) or not sample.is_distinct(0):
        return
    # Two times may be a slot and its end.
    if all(_has_units(sample, i) for i in body) and (len(titles) > 2 or ":" not in sample.values(1)[0]):
        raise InvalidFileError(
            f"the table looks like a matrix, and cells such as {show(next(filter(has_unit, sample.values(1))))} are "
            "not numbers. Save them as plain numbers, without a unit. "
            "If each row is an edge, pass source=1 and target=2."
        )
    words = _few_words(sample, body)
    are_answers = (words <= _ANSWERS or words == {"y", "n"}) and words.isdisjoint(map(str.casefold, titles))
    # pandas numbers the columns of a list too, but then writes no word in the corner.
    are_numbered = all(map(is_number, titles)) and names.is_kind_name(sample.names[0])
    if words and (are_answers or are_numbered):
        raise InvalidFileError(
            f"the table looks like a matrix of words, such as {show(min(words))}. Pass format=matrix, and say what "
            'each stands for, as in weight_words={"yes": 2, "maybe": 1, "no": null}. '
            "If each row is an edge, pass source=1 and target=2."
        )


def _has_units(sample: Sample, column: int) -> bool:
    values = [cell for cell in sample.values(column)[:_FEW_WORDS] if not is_placeholder(cell)]
    return bool(values) and all(map(has_unit, values))


def _few_words(sample: Sample, columns: range) -> set[str]:
    """Empty if the columns hold many words, or any number."""
    words: set[str] = set()
    for column in columns:
        words.update(map(str.casefold, sample.values(column)))
        if len(words) > _FEW_WORDS or any(map(is_quantity, words)):
            return set()
    return words


def note_matrix(sample: Sample, ends: tuple[int, int], given: Given, notes: Notes) -> None:
    """For a table that was read as a list without weights, from these ends, on little evidence."""
    titles, width = sample.names, len(sample.names)
    source, target = ends
    if ends == (1, 2) and titles[0] and is_series(titles[1:]):
        source, target = 0, 1
    elif source > 1 or ends_named_among(titles[source:]):
        return
    if all(sample.share_of_fractions(i) >= 0.5 for i in ends):
        notes.add("The ends are fractions, and were kept as text. If the table is a matrix, pass format=matrix.")
        return
    is_adjacent = target == source + 1
    scores = range(source + 1, min(width if is_adjacent else target, source + _WIDE))
    if not scores or not all(sample.values(i) and holds_scores(sample, i) for i in scores):
        return
    if all(titles) and len(scores) > 1 and sample.is_words(source) and sample.is_distinct(source):
        is_list = width == 3 and (names.is_kind_name(titles[1]) or names.is_amount_name(titles[2]))
        if not is_adjacent and sample.is_words(target):
            notes.add(f"If the table is a matrix, remove the column {show(titles[target])} and pass format=matrix.")
        elif not is_list:
            notes.add("Each row has its own name, and then only numbers. If the table is a matrix, pass format=matrix.")
    elif is_adjacent and holds_scores(sample, source) and _may_be_grid(sample, source, given):
        notes.add("The table has only numbers. If it is a matrix, pass format=matrix.")


def _may_be_grid(sample: Sample, source: int, given: Given) -> bool:
    """For a table of numbers, in which `source` is the first column after any that numbers the rows."""
    titles, width, rows = sample.names, len(sample.names), sample.cells(source)
    if len(rows) == width > 2 or (width > 3 and (is_series(titles[source:]) or (len(rows) > 2 and count_up(rows)))):
        return True
    second = titles[source + 1]
    if names.is_kind_name(second) or any(pair.has_id for pair in find_pairs(titles)):
        return False
    if given.options.bipartite and (len(second) > 2 or second[-1:].isdigit()):
        return True
    signs = bool(given.options.bipartite) + (not _has_only_integers(sample, source + 1)) + is_series(titles[1:])
    return len(rows) > 1 and width > 2 and width + signs > 3 and are_alike_in_size(sample, range(1, width))
