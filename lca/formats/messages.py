"""The refusals of the readers, and the wording that their messages share."""

import contextlib
import errno
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lca.errors import InvalidFileError, StoreUnavailableError
from lca.labels import show

Lines = NDArray[np.int64]


class NoEdgesError(InvalidFileError):
    """The file is empty, or has only a header. A sync may allow that."""


class CutShortError(InvalidFileError):
    """The file ends too early. A preview allows that."""


class ColumnGoneError(InvalidFileError):
    """A sync's data lacks what the last load read."""


@contextlib.contextmanager
def public_errors() -> Iterator[None]:
    """Only the readers' callers tell the three errors above apart. Users get the one class that a client gives too.

    A reader writes only temporary files, so those are what a full disk is about.
    """
    try:
        yield
    except (NoEdgesError, CutShortError, ColumnGoneError) as error:
        raise InvalidFileError(error.detail, error.line) from None
    except OSError as error:
        if not is_disk_full(error):
            raise
        raise StoreUnavailableError(
            f"the folder for temporary files could not take the data: {error.strerror}. "
            "Make room there, or set TMPDIR to another folder."
        ) from None


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def refusal(line: int | np.integer, cause: str) -> InvalidFileError:
    """`cause` goes on from "line 12"."""
    return InvalidFileError(f"line {line} {cause}", int(line))


def cut_short(line: int, cause: str) -> CutShortError:
    """`cause` goes on from "line 12"."""
    return CutShortError(f"line {line} {cause}", line)


def same_name(name: str, one: object, other: object, line: int | None) -> InvalidFileError:
    place = "" if line is None else f"on line {line}, "
    return InvalidFileError(
        f"{place}the nodes {show(one)} and {show(other)} have the same name, {show(name)}. "
        "Rename one, or pass labels=id.",
        line,
    )


class Places:
    """Where the rows of one batch stand: at their `lines` in a text file, or else at their `numbers`, from 1."""

    def __init__(self, numbers: Lines | range, *, are_lines: bool) -> None:
        self._numbers, self._are_lines = numbers, are_lines

    @classmethod
    def of(cls, lines: Lines | None, rows_before: int = 0, count: int = 2**62) -> "Places":
        if lines is None:
            return cls(range(rows_before + 1, rows_before + 1 + count), are_lines=False)
        return cls(lines, are_lines=True)

    @property
    def lines(self) -> Lines | None:
        return np.asarray(self._numbers) if self._are_lines else None

    def take(self, rows: NDArray[np.int64]) -> "Places":
        numbers = self._numbers
        return Places(numbers.start + rows if isinstance(numbers, range) else numbers[rows], are_lines=self._are_lines)

    def name(self, row: int) -> str:
        return f"{'line' if self._are_lines else 'row'} {self._numbers[row]}"

    def refusal(self, row: int, cause: str) -> InvalidFileError:
        """`cause` goes on from "line 12", or from "row 12"."""
        return InvalidFileError(f"{self.name(row)} {cause}", int(self._numbers[row]) if self._are_lines else None)


def first_true(mask: NDArray[np.bool_]) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def counted(count: int | np.integer, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: list[str]) -> str:
    """At most a dozen, for a message."""
    return ", ".join(names[:12]) + (f" and {len(names) - 12:,} more" if len(names) > 12 else "")


def not_used(kind: str, names: list[str]) -> str:
    """A sentence without its full stop."""
    return f"The {kind} {names[0]} was not used" if len(names) == 1 else f"The {kind}s {listed(names)} were not used"


def as_option(name: str) -> str:
    """A column as a user would type it after `weight=`."""
    if re.fullmatch(r"#[0-9]+", name):
        return name[1:]
    return name if re.fullmatch(r"[\w.-]{1,80}", name) else show(name)


class Notes:
    """What was guessed or passed over. Only the first sentence on a topic is kept."""

    def __init__(self) -> None:
        self.by_topic: dict[str, str] = {}

    def add(self, sentence: str, topic: str = "") -> None:
        self.by_topic.setdefault(topic or sentence, sentence)

    def extend(self, others: "Notes") -> None:
        for topic, sentence in others.by_topic.items():
            self.add(sentence, topic)

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_topic.values())
