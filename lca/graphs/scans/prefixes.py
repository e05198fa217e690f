"""The labels that start with a prefix, whatever their letter case and accents, among labels that are in label order.

No index is needed. Labels that begin alike lie together, so the search leaps over every run that begins in a way
which cannot match, as it would pass over a branch of a trie. It reads few labels besides those that it finds.
"""

import itertools
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from lca.labels import Label, label_order

# Unicode does not take these letters apart, but to someone who types a name they are a letter with an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ŧ": "t", "æ": "ae", "œ": "oe", "\N{LATIN SMALL LETTER DOTLESS I}": "i"}
)
_START_OF_INTEGER = re.compile(r"-?[1-9][0-9]{0,18}")
_FIRST_INTEGER, _FIRST_TEXT, _LAST_CHARACTER = -(2**63), "\0", "\U0010ffff"

LABELS_PER_READ = 512


def fold(text: str) -> str:
    """Without letter case and accents.

    >>> fold("Łódź"), fold("STRAẞE")
    ('lodz', 'strasse')
    """
    return text.lower() if text.isascii() else "".join(map(_fold_character, text))


@lru_cache(maxsize=2**14)
def _fold_character(character: str) -> str:
    apart = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    return "".join(part for part in apart if not unicodedata.combining(part)).translate(_PLAIN_LETTERS)


@dataclass(frozen=True)
class SortedLabels:
    """`count` labels in label order. Each call of `between` or `places` may cost a round trip."""

    count: int
    between: Callable[[int, int], list[Any]]
    """The labels from one position up to another."""
    places: Callable[[list[Label]], list[int]]
    """How many labels come before each of these."""

    @classmethod
    def of(cls, labels: Iterable[Label]) -> "SortedLabels":
        held = sorted(labels, key=label_order)
        return cls(
            len(held),
            lambda start, end: held[start:end],
            lambda asked: [bisect_left(held, label_order(v), key=label_order) for v in asked],
        )

    def starting_with(self, prefix: str, after: Label | None) -> Iterator[Label]:
        """In label order, and only those that follow the label `after`."""
        prefix = fold(prefix)
        bounds = [_as_label(bound) for both in _integer_ranges(prefix) for bound in both]
        first, first_text, *places = self.places([_FIRST_INTEGER if after is None else after, _FIRST_TEXT, *bounds])
        runs = zip(places[::2], places[1::2], strict=True)
        integers = (v for start, end in runs for v in self._all(max(start, first), end))
        return (v for v in itertools.chain(integers, self._texts(prefix, max(first_text, first))) if v != after)

    def _all(self, start: int, end: int) -> Iterator[Label]:
        for position in range(start, end, LABELS_PER_READ):
            yield from self.between(position, min(position + LABELS_PER_READ, end))

    def _texts(self, prefix: str, position: int) -> Iterator[str]:
        while position < self.count:
            texts: list[str] = self.between(position, min(position + LABELS_PER_READ, self.count))
            at, end_of_run = 0, None
            while at < len(texts):
                text, at, end_of_run = texts[at], at + 1, None
                if fold(text).startswith(prefix):
                    yield text
                elif (beginning := _hopeless_beginning(text, prefix)) is not None:
                    end_of_run = beginning + _LAST_CHARACTER
                    at = bisect_left(texts, end_of_run, at)
            position += len(texts)
            if end_of_run is not None:
                position = max(position, self.places([end_of_run])[0])


def _as_label(bound: int) -> Label:
    """A label that has the same place as an integer of any size."""
    return _FIRST_TEXT if bound >= 2**63 else max(bound, _FIRST_INTEGER)


def _hopeless_beginning(text: str, prefix: str) -> str | None:
    """The shortest beginning of a text that does not match with which no match begins. None if it is only too short."""
    folded = ""
    for length, character in enumerate(text, 1):
        folded += _fold_character(character)
        if not prefix.startswith(folded):
            return text[:length]
    return None


def _integer_ranges(prefix: str) -> list[tuple[int, int]]:
    """The integers that are written with this prefix, as rising ranges that leave out their ends.

    >>> _integer_ranges("12")[:3]
    [(12, 13), (120, 130), (1200, 1300)]
    """
    if not _START_OF_INTEGER.fullmatch(prefix):
        others = {"": (_FIRST_INTEGER, 2**63), "-": (_FIRST_INTEGER, 0), "0": (0, 1)}
        return [others[prefix]] if prefix in others else []
    digits = abs(int(prefix))
    ranges = [(digits * 10**power, (digits + 1) * 10**power) for power in range(20 - len(str(digits)))]
    return [(1 - high, 1 - low) for low, high in reversed(ranges)] if prefix.startswith("-") else ranges
