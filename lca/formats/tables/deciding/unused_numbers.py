"""Finds the column of numbers that a load without weights passes over. Scored views refuse such a graph."""

from lca.formats.tables import cells
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plan import UnusedNumbers
from lca.formats.tables.sample import Sample

_MOST_SAMPLED = 5


def find_unused_numbers(sample: Sample, unused: list[int]) -> UnusedNumbers | None:
    """The one that is most like a score."""
    titles = sample.names
    unused = [i for i in unused if not titles[i].startswith("__index_level_")]
    numeric = _numeric(sample, unused)
    if not numeric:
        return None
    linkage = names.linkage_score(titles)
    named = [i for i in numeric if names.is_score_name(titles[i])]
    scores = sorted(named, key=lambda i: i != linkage) or [
        i for i in numeric[:_MOST_SAMPLED] if sample.share_of_fractions(i)
    ]
    column = (scores or numeric)[0]
    title = titles[column]
    is_ambiguous = not title or names.is_column_number(title) or titles.count(title) > 1 or title == "none"
    return UnusedNumbers(f"#{column + 1}" if is_ambiguous else title, bool(scores))


def _numeric(sample: Sample, unused: list[int]) -> list[int]:
    titles, typed = sample.names, sample.typed_numbers
    if not typed:
        return [i for i in unused if _holds_numbers(sample, i)]
    found = [i for i in unused if typed[i] or (names.is_score_name(titles[i]) and _holds_numbers(sample, i))]
    if found:
        return found
    # Decoding a typed table's text costs time, so only the likeliest columns are looked at.
    likely = [i for i in unused if i == unused[-1] or names.is_amount_name(titles[i]) or "%" in titles[i]]
    return [i for i in likely if _holds_numbers(sample, i) and not _is_codes(sample, i)]


def _holds_numbers(sample: Sample, column: int) -> bool:
    """A few cells such as `Inf`, `.` or `n.d.` do not make it a column of words."""
    if sample.is_numbers(column):
        return True
    values = [cell for cell in sample.cells(column) if not cells.is_placeholder(cell)]
    if names.is_score_name(sample.names[column]):
        # Also `$12`, `<0.01`, and a column of nothing but a spreadsheet's errors.
        has_errors = any(map(cells.SPREADSHEET_ERROR.fullmatch, sample.values(column)))
        scores = sum(cells.is_quantity(cell) or any(map(str.isdigit, cell[:3])) for cell in values)
        return 2 * scores >= len(values) and (bool(values) or has_errors)
    words = [cell for cell in values if not cells.is_quantity(cell)]
    if not words or 2 * len(words) > len(values):
        return bool(values) and not words
    return any(map(cells.is_fraction, values)) or (len(set(words)) == 1 and 4 * len(words) <= len(values))


def _is_codes(sample: Sample, column: int) -> bool:
    """Digits that were kept as text on purpose, as postcodes are."""
    return all(map(str.isdigit, sample.values(column)))
