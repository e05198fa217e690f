"""Names that form a series, as the columns of a matrix often do."""

import itertools
import re
from collections.abc import Sequence

from lca.formats.tables.cells import number

_CALENDAR = re.compile(
    r"""
    \d{4}-\d\d(?:-\d\d)?(?:[T\ ]\d\d:.*)? | \d\d?[./]\d\d?[./]\d{2,4}          # 2024-03-01, 1/3/24
    | \d\d?:\d\d.{0,12} | \d\d?\ ?[ap]m                                         # 8:00-9:00, 9am
    | (?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b.{0,12}  # Monday, Tue AM
    """,
    re.VERBOSE | re.IGNORECASE,
)


def stem(name: str) -> str:
    """Without the number or the lone letter that ends it."""
    return re.sub(r"(?:[0-9]+|(?<![^\W_])[A-Za-z])$", "", name)


def is_numbered_series(titles: Sequence[str]) -> bool:
    """As p1, p2 and p3 are."""
    stems = {title.rstrip("0123456789") for title in titles}
    return len(stems) == 1 and stems != {""}


def is_calendar(titles: Sequence[str]) -> bool:
    """Dates, times or days of the week. No column of labels has such a name."""
    return all(map(_CALENDAR.fullmatch, titles))


def is_series(titles: Sequence[str]) -> bool:
    """Also Task A, Task B and Task C, or Mon, Tue and Wed."""
    if len(titles) < 2:
        return False
    are_lettered = all(title[-1:].lower() == chr(ord("a") + i) for i, title in enumerate(titles))
    return is_numbered_series(titles) or is_calendar(titles) or (are_lettered and len(set(map(stem, titles))) == 1)


def count_up(written: Sequence[str]) -> bool:
    return len(written) > 1 and all(number(b) - number(a) == 1 for a, b in itertools.pairwise(written))
