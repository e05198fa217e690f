"""The labels that start with a prefix, whatever their letter case and accents, among labels that are in label order.

No index is needed. Labels that begin alike lie together, so the search leaps over every run that begins in a way
which cannot match, as it would pass over a branch of a trie. It reads few labels besides those that it finds.
"""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from lca.labels import Label, label_order

# Unicode does not take these letters apart, but to someone who types a name they are a letter with an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ŧ": "t", "æ": "ae", "œ": "oe", "\N{LATIN SMALL LETTER DOTLESS I}": "i"}
)
_START_OF_INTEGER = re.compile(r"-?[1-9][0-9]{0,18}")
_BEYOND_INTEGERS = 2**64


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
    """`count` labels in label order, of which `at` gives one."""

    count: int
    at: Callable[[int], Label]

    def starting_with(self, prefix: str, after: Label | None) -> Iterator[Label]:
        """In label order, and only those that follow the label `after`."""
        first = 0 if after is None else bisect_right(range(self.count), label_order(after), key=self._order)
        prefix = fold(prefix)
        for low, high in _integer_ranges(prefix):
            yield from map(self.at, range(self._position(low, first), self._position(high, first)))
        yield from self._texts(prefix, self._position(_BEYOND_INTEGERS, first))

    def _order(self, position: int) -> tuple[bool, Label]:
        return label_order(self.at(position))

    def _position(self, integer: int, first: int) -> int:
        return bisect_left(range(self.count), label_order(integer), first, key=self._order)

    def _texts(self, prefix: str, position: int) -> Iterator[str]:
        while position < self.count:
            text = str(self.at(position))
            if fold(text).startswith(prefix):
                yield text
                position += 1
            elif (beginning := _hopeless_beginning(text, prefix)) is None:
                position += 1
            else:
                position = self._end_of_run(beginning, position)

    def _end_of_run(self, beginning: str, position: int) -> int:
        """Most runs are short, so the steps double until one passes the end."""

        def is_past(other: int) -> bool:
            return not str(self.at(other)).startswith(beginning)

        step = 1
        while position + step < self.count and not is_past(position + step):
            position, step = position + step, 2 * step
        return bisect_left(range(self.count), True, position + 1, min(position + step, self.count), key=is_past)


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
        others = {"": (-_BEYOND_INTEGERS, _BEYOND_INTEGERS), "-": (-_BEYOND_INTEGERS, 0), "0": (0, 1)}
        return [others[prefix]] if prefix in others else []
    digits = abs(int(prefix))
    ranges = [(digits * 10**power, (digits + 1) * 10**power) for power in range(20 - len(str(digits)))]
    return [(1 - high, 1 - low) for low, high in reversed(ranges)] if prefix.startswith("-") else ranges
