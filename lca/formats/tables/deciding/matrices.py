"""Tells a matrix from a list of edges. The sample's first column is the one that would name the rows."""

import math
from collections.abc import Sequence
from enum import Enum

from lca.errors import InvalidFileError
from lca.formats.given import Given
from lca.formats.messages import Notes, as_option, listed
from lca.formats.tables import cells
from lca.formats.tables.cells import is_fraction, number
from lca.formats.tables.deciding import grids, names
from lca.formats.tables.deciding.grids import are_alike_in_size, largest
from lca.formats.tables.deciding.paired_names import find_pairs
from lca.formats.tables.deciding.plan import MatrixPlan
from lca.formats.tables.deciding.series import count_up, is_calendar, is_numbered_series, is_series, stem
from lca.formats.tables.deciding.squares import ends_named_among, is_square_without_row_names
from lca.formats.tables.sample import SAMPLE_ROWS, Sample
from lca.formats.text.fields import is_number
from lca.labels import show

_MOST_SAMPLED = 50
_LARGEST_RATING = 10
_NO_CORNER = ("", "unnamed0", "index", "indexlevel0")
# A table of vertices also has a name and some numbers in each row.
_ATTRIBUTES = {
    *("lat", "lon", "lng", "latitude", "longitude", "height", "width", "size", "age", "price"),
    *("id", "time", "timestamp", "date", "year", "count", "value", "label"),
}


class Verdict(Enum):
    NO = "no"
    MIXED = "mixed"
    YES = "yes"


def may_be_matrix(given: Given) -> bool:
    """Whether the options leave that open."""
    options = given.options
    columns = (options.source, options.target, options.source_dataset, options.target_dataset)
    names_columns = any(column is not None for column in columns) or (options.weight and given.wants_weights)
    return given.format == "matrix" or (
        not names_columns and given.may_guess and given.format not in ("edgelist", "jsonl")
    )


def guess_matrix(sample: Sample, given: Given, *, is_header_sure: bool) -> MatrixPlan | None:
    """None for a list of edges. In text, the sample's names may be the first row of such a list."""
    if is_square_without_row_names(sample):
        return MatrixPlan(None, _guessed(), is_square=True)
    verdict = matrix_verdict(sample, given, is_header_sure=is_header_sure)
    if verdict is Verdict.NO and given.last is None:
        grids.refuse_matrix_of_text(sample)
    was_matrix = given.last is not None and given.last.format == "matrix"
    if verdict is Verdict.MIXED and not (given.options.zeros or was_matrix):
        if given.last is not None and given.last.source is not None:
            return None
        source, target = (as_option(name) for name in sample.names[not _has_corner(sample) :][:2])
        ends = "source=1 and target=2" if is_number(sample.names[1]) else f"source={source} and target={target}"
        raise InvalidFileError(
            f"the table could be a matrix with the columns {listed([show(name) for name in sample.names[1:]])}, or a "
            f"list of edges. Pass format=matrix if it is a matrix, or {ends} if each row is an edge."
        )
    return None if verdict is Verdict.NO else guessed_matrix(sample)


def guessed_matrix(sample: Sample) -> MatrixPlan:
    return _with_remarks(MatrixPlan(0, _guessed()), sample)


def _guessed() -> Notes:
    notes = Notes()
    notes.add(
        "The table was read as a matrix, with an edge for each cell that holds a score. "
        "If each row is an edge, name its ends with the options source and target."
    )
    return notes


def asked_matrix(sample: Sample, given: Given, *, is_header_sure: bool) -> MatrixPlan:
    """For `format=matrix`, under a row of names: only whether the rows have names is left to find."""
    notes = Notes()
    if is_square_without_row_names(sample):
        return MatrixPlan(None, notes, is_square=True)
    is_square = len(sample.cells(0)) == min(len(sample.names), SAMPLE_ROWS - (sample.lines is not None))
    verdict = Verdict.YES
    if matrix_verdict(sample, given, is_header_sure=is_header_sure) is not Verdict.YES:
        verdict = _rows_are_named(sample, given)
    has_names, corner = verdict is Verdict.YES, show(sample.names[0])
    if verdict is Verdict.MIXED:
        has_names = not (is_square and sample.lines is not None) and _are_like_ids(_as_scores(sample, given))
        notes.add(
            f"The numbers under {corner} were read as the names of the rows. If they are scores, put names before them."
            if has_names
            else f"The numbers under {corner} were read as scores. If they name the rows, call that column id."
        )
    # Between two sides, the rows of a data frame keep their own numbers.
    is_square = is_square and not has_names and (sample.lines is not None or not given.options.bipartite)
    return _with_remarks(MatrixPlan(0 if has_names else None, notes, is_square=is_square), sample)


def _are_like_ids(sample: Sample) -> bool:
    """Whether the first column is in order, or its numbers are of another size or kind than the others."""
    first, body = [number(cell) for cell in sample.cells(0)], _body(sample)
    is_sorted = count_up(sample.cells(0)) or (len(first) > 2 and first == sorted(first))
    has_fractions = any(sample.share_of_fractions(i) for i in body)
    return is_sorted or has_fractions or largest(sample, [0]) > 2 * largest(sample, body)


def _rows_are_named(sample: Sample, given: Given) -> Verdict:
    corner, *titles = sample.names
    first = _as_scores(sample, given, first=0)
    if names.normalized(corner) in _NO_CORNER or first.is_words(0) or names.is_kind_name(corner):
        return Verdict.YES
    if is_series(sample.names) or count_up(sample.names):
        return Verdict.NO
    if is_series(titles) or (titles and all(map(is_number, titles))):
        return Verdict.YES
    if first.share_of_fractions(0) or first.has_blanks(0) or not first.is_distinct(0):
        return Verdict.NO
    return Verdict.MIXED


def _remarks(sample: Sample) -> list[int]:
    """In a square matrix, a column of such a name stands for a vertex."""
    named = (i for i, name in enumerate(sample.names) if i and names.is_remark_name(name))
    return [
        i for i in named if not any(map(cells.is_quantity, sample.values(i))) and sample.names[i] not in sample.cells(0)
    ]


def _spacers(sample: Sample) -> list[int]:
    """The empty columns that set the parts of a sheet apart."""
    unnamed = (i for i, name in enumerate(sample.names) if i and not name and sample.lines is not None)
    return [i for i in unnamed if not any(sample.cells(i))]


def _with_remarks(plan: MatrixPlan, sample: Sample) -> MatrixPlan:
    if remarks := _remarks(sample):
        plan.notes.add(f"The remarks under {listed([show(sample.names[i]) for i in remarks])} were left out.")
    return plan._replace(remarks=tuple(remarks), spacers=tuple(_spacers(sample)))


def _as_scores(sample: Sample, given: Given, first: int = 1) -> Sample:
    """From the column `first` on, each cell as the plain number that it stands for, and blank if it is no edge."""
    words = given.options.words

    def score(cell: str) -> str:
        if not words and cell[-1:].isdigit():
            return cell
        if cell.casefold() in words:
            return "" if (weight := words[cell.casefold()]) is None else str(weight)
        return "" if cells.means_no_edge(cell) else cells.without_percent_sign(cell)

    return Sample(sample.names, lambda i: [score(cell) if i >= first else cell for cell in sample.cells(i)])


def matrix_verdict(written: Sample, given: Given, *, is_header_sure: bool) -> Verdict:
    if len(written.names) < 3:
        return Verdict.NO
    remarks = _remarks(written)
    if any(1 < i < len(written.names) - len(remarks) for i in remarks):
        return Verdict.NO
    if left_out := {*remarks, *_spacers(written)}:
        written = written.select([i for i in range(len(written.names)) if i not in left_out])
        if len(written.names) < 3 or names.is_kind_name(written.names[1]):
            return Verdict.NO
    if _names_rule_out_matrix(written.names):
        return Verdict.NO
    sample = _as_scores(written, given)
    if not _has_shape_of_matrix(sample):
        return Verdict.NO
    corner, *titles = sample.names
    rows = sample.cells(0)
    has_header = is_header_sure or not all(map(is_number, titles))
    if given.options.zeros and "zeros" not in given.inherited and has_header and not _names_a_list(sample.names):
        # Only a matrix takes that option.
        return Verdict.YES
    if set(rows) <= set(titles) and (len(rows) == len(titles) or len(rows) > _MOST_SAMPLED):
        # With their index, two edges of a data frame are a square too.
        is_sure = sample.is_words(0) or len(titles) > 2 or _sparse(sample) or names.is_kind_name(corner)
        return Verdict.YES if is_sure else Verdict.NO
    if _name_attributes(titles):
        return Verdict.NO
    if _holds_scores(sample) or (not _known_ends(sample.names) and _has_signs_of_matrix(written, sample)):
        return Verdict.YES
    if all(map(is_number, titles)) and (found := _by_numbered_columns(sample, given, is_header_sure)) is not Verdict.NO:
        return found
    is_grid = not _known_ends(sample.names) and grids.is_wide_grid(written, given)
    return Verdict.MIXED if is_grid or _could_hold_scores(sample, given) else Verdict.NO


def _names_a_list(all_names: Sequence[str]) -> bool:
    return bool(_known_ends(all_names)) or _name_attributes(all_names[1:]) or names.is_kind_name(all_names[1])


def _name_attributes(titles: Sequence[str]) -> bool:
    return any(
        names.is_score_name(title) or not _ATTRIBUTES.isdisjoint(names.words(title)[-1:]) for title in titles[:3]
    )


def _known_ends(all_names: Sequence[str]) -> names.NamedEnds | None:
    return ends_named_among(all_names[1:] if is_numbered_series(all_names[1:]) else all_names)


def _names_rule_out_matrix(all_names: Sequence[str]) -> bool:
    corner, *titles = all_names
    known = _known_ends(all_names)
    if (known and known.strong) or not all(titles) or len(set(titles)) < len(titles):
        return True
    return is_number(corner) or any(map(is_fraction, titles)) or any(pair.is_sure for pair in find_pairs(titles))


def _body(sample: Sample) -> range:
    return range(1, min(len(sample.names), _MOST_SAMPLED))


def _has_corner(sample: Sample) -> bool:
    return names.normalized(sample.names[0]) not in _NO_CORNER


def _has_shape_of_matrix(sample: Sample) -> bool:
    """A matrix with a flaw is still one. Its reader names the flaw, where that of edges would join the scores."""
    if not _is_mostly_numbers(sample):
        return False
    rows = sample.cells(0)
    if not rows or not all(rows) or sample.share_of_fractions(0) or any(map(cells.INFINITY.fullmatch, rows)):
        return False
    may_repeat_one = not _has_corner(sample) and sample.is_words(0) and 3 * len(set(rows)) >= 2 * len(rows)
    return sample.is_distinct(0) or may_repeat_one


def _is_mostly_numbers(sample: Sample) -> bool:
    flaws = 0
    for column in _body(sample):
        odd = [cell for cell in set(sample.values(column)) if not cells.is_quantity(cell)]
        if odd and not sample.is_flags(column):
            if not grids.holds_scores(sample, column):
                return False
            flaws += len(odd)
    return flaws <= max(1, len(_body(sample)) * len(sample.cells(0)) // 3)


def _sparse(sample: Sample) -> list[int]:
    """The columns that have fractions or blanks, as a column of labels has not."""
    return [i for i in _body(sample) if sample.share_of_fractions(i) or sample.has_blanks(i)]


def _holds_scores(sample: Sample) -> bool:
    """Whether the cells are fractions, blanks, flags or small ratings, or the columns a series."""
    titles, body, sparse, rows = sample.names[1:], _body(sample), _sparse(sample), len(sample.cells(0))
    known, has_words = _known_ends(sample.names), sample.is_words(0)
    are_flags = all(sample.is_flags(i) or not sample.values(i) for i in body)
    are_series = has_words and is_numbered_series(titles)
    if has_words and not _has_corner(sample):
        has_zeros = any(number(cell) == 0 for i in body for cell in set(sample.values(i)))
        return bool(sparse) or are_flags or (not known and (len(titles) > 2 or has_zeros))
    if known and not are_series:
        return False
    fractions = [i for i in sparse if sample.share_of_fractions(i)]
    if len(sparse) > 1 and (fractions or len(titles) > 2) and len(body) - len(sparse) < (1 + len(body)) // 2:
        full = [i for i in body if i not in sparse]
        return largest(sample, full) <= math.ceil(min(largest(sample, sparse), 1e18)) or are_series
    if len(titles) < 3 or rows < 2 or (not has_words and rows < 3):
        return False
    are_ratings = has_words and largest(sample, body) <= _LARGEST_RATING and not any(map(is_number, titles))
    return are_flags or are_ratings or (has_words and is_series(titles) and not is_series(sample.names))


def _has_signs_of_matrix(written: Sample, sample: Sample) -> bool:
    """An infinity where a list would have none, a corner such as `worker/task`, or totals that add up."""
    if any(is_number(title) for title in sample.names[1:]):
        return _has_total_row(sample)
    may_be_end = len(sample.names) < 4 or len(sample.names[1]) < 3 or names.is_kind_name(sample.names[1])
    scores = [1] if may_be_end else _body(sample)
    if _has_corner(sample) and any(any(map(cells.INFINITY.fullmatch, written.cells(i))) for i in scores):
        return True
    if any(names.is_kind_name(name) or names.is_amount_name(name) for name in sample.names[1:3]):
        return _has_total_row(sample)
    if sample.is_words(0) and grids.names_two_kinds(sample.names[0]) and are_alike_in_size(sample, _body(sample)):
        return True
    return _has_total_row(sample) or _has_total_column(sample)


def _adds_up(row: Sequence[str]) -> bool:
    """Whether the last cell is the sum of the others."""
    *parts, total = (number(cell) if is_number(cell) else 0 for cell in row)
    return math.isclose(sum(parts), total, rel_tol=0.02)


def _has_total_row(sample: Sample) -> bool:
    rows = sample.cells(0)
    return len(rows) > 2 and names.is_summary_name(rows[-1]) and all(_adds_up(sample.cells(i)) for i in _body(sample))


def _has_total_column(sample: Sample) -> bool:
    if not 3 < len(sample.names) <= _MOST_SAMPLED or not names.is_summary_name(sample.names[-1]):
        return False
    return all(map(_adds_up, zip(*map(sample.cells, _body(sample)), strict=True)))


def _by_numbered_columns(sample: Sample, given: Given, is_header_sure: bool) -> Verdict:
    """`reviewer,101,102,103` may head a matrix, and `ana,101,5,3` is an edge."""
    titles = sample.names[1:]
    if not _has_corner(sample):
        # pandas numbers the columns of a list from 0 if they have no names, and a first edge may lack its source.
        if titles[:2] == ["0", "1"]:
            return Verdict.MIXED if sample.is_words(0) and given.options.bipartite else Verdict.NO
        return Verdict.YES if len(titles) > 2 or count_up(titles) or is_header_sure else Verdict.NO
    signs = (count_up(titles), _stand_apart(sample))
    is_in_order = any(signs) or (len(titles) > 2 and sorted(titles, key=number) == titles)
    if is_header_sure or (is_in_order and may_number_columns(sample) and _corner_names_rows(sample)):
        return Verdict.YES
    is_likely = (any(signs) or not sample.is_words(0)) if len(titles) > 2 else all(signs)
    return Verdict.MIXED if may_number_columns(sample) and is_likely else Verdict.NO


def numbers_are_header(written: Sample, given: Given) -> Verdict:
    """For a table that is surely a matrix, and whose first row `may_number_columns`."""
    sample = _as_scores(written, given)
    titles = list(sample.names[1:])
    is_above_series = len(sample.cells(0)) > 1 and is_numbered_series(sample.cells(0))
    if _corner_names_rows(sample) or _stand_apart(sample) or is_above_series or names.is_score_name(sample.names[0]):
        return Verdict.YES
    if not count_up(titles) or len(titles) < 2:
        return Verdict.NO
    rows = [list(row) for row in zip(*map(sample.cells, _body(sample)), strict=True)]
    if any(map(count_up, rows)):
        return Verdict.NO
    # Each row may rank the columns.
    return Verdict.MIXED if all(sorted(row) == sorted(titles[: len(row)]) for row in rows) else Verdict.YES


def may_number_columns(sample: Sample) -> bool:
    """Whether the first row is a word unlike the names below it, and then whole numbers that all differ."""
    corner, *titles = sample.names
    if is_number(corner) or len(set(titles)) < len(titles) or any(number(title) % 1 != 0 for title in titles):
        return False
    own = stem(corner)
    return bool(sample.cells(0)) and (own == corner or own not in map(stem, sample.cells(0)))


def _corner_names_rows(sample: Sample) -> bool:
    return names.is_kind_name(sample.names[0]) and not any(map(names.is_kind_name, sample.cells(0)))


def _stand_apart(sample: Sample) -> bool:
    """Whether the numbers of the first row are unlike those below: whole above fractions, or far larger."""
    body = _body(sample)
    if all(sample.share_of_fractions(i) >= 0.5 for i in body) and len(body) > 1:
        return True
    return min(map(number, sample.names[1:])) > 2 * largest(sample, body) > 0 and len(body) > 1


def _could_hold_scores(sample: Sample, given: Given) -> bool:
    """For whole numbers under words, which a list of edges has too."""
    titles = sample.names[1:]
    if _known_ends(sample.names) or any(map(is_number, titles)) or not all(map(sample.values, _body(sample))):
        return False
    if is_calendar(titles):
        return True
    if not _has_corner(sample):
        if not sample.is_words(0):
            # pandas and R number the rows of a list too, and R calls its columns V1, V2 and V3.
            return len(titles) > 2 and is_series(titles) and names.is_kind_name(stem(titles[0]))
        are_ends = any(map(names.is_kind_name, titles)) or (find_pairs(titles) and not given.options.bipartite)
        return not are_ends
    is_wide_enough = len(titles) > 2 or (sample.is_words(0) and bool(given.options.bipartite))
    return is_series(titles) and not is_series(sample.names) and len(sample.cells(0)) > 1 and is_wide_enough
