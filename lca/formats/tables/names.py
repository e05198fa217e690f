"""Which columns of a table hold the ends and the weights."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.load import Load, counted, listed
from lca.labels import show
from lca.models import LoadOptions

_FROM_TO = ("source|src|from|origin|orig", "target|tgt|trg|dst|dest|destination|to")
# The first pair that a row has names its ends. The weak pairs are also likely as labels.
_STRONG = (
    ("source|src", "target|tgt|trg|dst|dest|destination"),
    ("from", "to"),
    _FROM_TO,
    ("sender", "receiver|recipient"),
)
_WEAK = (
    *(("u", "v"), ("head", "tail"), ("parent", "child"), ("left", "right"), ("first", "second")),
    *(("subject", "object"), ("follower", "followee|followed"), ("citing", "cited"), ("caller", "callee")),
)
_START_END = ("start", "end")
_NUMBERED = re.compile(
    r"(node|vertex|id|v|user|person|end|endpoint|protein|gene|item|entity|author|name)(?:id)?[1a](?:id)?"
)
_AFFIX = "(?:node|vertex|id|name|label|user){0,2}"
# Any word may go with a strong pair, as in from_city and to_city, unless it tells when or what kind.
_ANY_WORD = r"(?!.*(?:date|time|year|month|day|valid|effective|active|type|kind))\D*?"
_ROW_NUMBERS = {"id", "index", "row", "no", "edge", "edgeid", "rowid"}


class NamedEnds(NamedTuple):
    """The columns whose names make them the ends. Names that are not `strong` are also likely as labels."""

    source: int
    target: int
    strong: bool


class ChosenColumns(NamedTuple):
    source: int
    target: int
    weight: int | None


def normalized(name: str) -> str:
    """A column's name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name[:100].casefold())


def known_ends(names: Sequence[str]) -> NamedEnds | None:
    """The two columns with well-known names, if there are such.

    >>> known_ends(["id", "To Node", "FROM_NODE"])
    NamedEnds(source=2, target=1, strong=True)
    """
    words = [normalized(name) for name in names]
    if all(word.isdigit() for word in words):
        return None
    for pair in _STRONG + _WEAK:
        if ends := _named(words, pair):
            return NamedEnds(*ends, pair in _STRONG)
    # Beside other names for the ends, start and end are likely times.
    ends = _numbered(words) or _named(words, _START_END) or _named_alike(words, _FROM_TO, _ANY_WORD)
    return NamedEnds(*ends, False) if ends else None


def _named(words: list[str], pair: tuple[str, str]) -> tuple[int, int] | None:
    if ends := _named_alike(words, pair, "") or _named_alike(words, pair, _AFFIX):
        return ends
    source, target = (_first(words, f"{_AFFIX}(?:{stem}){_AFFIX}") for stem in pair)
    return None if source is None or target is None else (source, target)


def _named_alike(words: list[str], pair: tuple[str, str], affix: str) -> tuple[int, int] | None:
    """Two names that differ only in the words of the pair, so that source_id is not paired with target_name."""
    matches = re.compile(f"({affix})(?:{pair[0]})({affix})").fullmatch
    for source, match in enumerate(map(matches, words)):
        if match:
            others = {match[1] + stem + match[2] for stem in pair[1].split("|")}
            if not others.isdisjoint(words):
                return source, next(i for i, word in enumerate(words) if word in others)
    return None


def _numbered(words: list[str]) -> tuple[int, int] | None:
    for source, word in enumerate(words):
        if match := _NUMBERED.fullmatch(word):
            target = _first(words, f"{match[1]}(?:id)?[2b](?:id)?")
            return None if target is None else (source, target)
    return None


def _first(words: list[str], pattern: str) -> int | None:
    matches = re.compile(pattern).fullmatch
    return next((i for i, word in enumerate(words) if matches(word)), None)


def weight_column(names: Sequence[str]) -> int | None:
    words = [normalized(re.sub(r"\s*[(\[:].*", "", name[:100])) for name in names]
    exact = _first(words, "weight")
    return _first(words, "(?:edge)?weights?") if exact is None else exact


def is_column_number(option: int | str | None) -> bool:
    return isinstance(option, int) or bool(re.fullmatch(r"-?[0-9]{1,18}", option or ""))


def asked_names(options: LoadOptions) -> list[str]:
    """The column names that the options ask for."""
    asked = (options.source, options.target, None if options.weight == "none" else options.weight)
    return [name for name in asked if isinstance(name, str) and not is_column_number(name)]


def find(name: str, names: Sequence[str]) -> int | None:
    if name in names:
        return names.index(name)
    return next((i for i, other in enumerate(names) if other.strip().casefold() == name.strip().casefold()), None)


def _asked(option: str, load: Load, names: Sequence[str]) -> int | None:
    value = getattr(load.options, option)
    if value is None:
        return None
    if isinstance(value, str) and value and (index := find(value, names)) is not None:
        return index
    if is_column_number(value) and 1 <= int(value) <= len(names):
        return int(value) - 1
    named = f"a name among {listed([show(name) for name in names if name])}, or " if any(names) else ""
    raise load.not_found(option, f"is not a column. Give {named}a number from 1 to {len(names)}.")


def choose(
    load: Load, names: Sequence[str], empty: Sequence[int] = (), *, weights_elsewhere: bool = False
) -> ChosenColumns:
    """Pick the columns, and note each guess. A column without a name has "", and `empty` lists those without values."""
    options = load.options
    source, target = _asked("source", load, names), _asked("target", load, names)
    weight = None
    if load.wants_weights and not weights_elsewhere:
        weight = _asked("weight", load, names)
        if weight is None and (named := weight_column(names)) not in (source, target):
            weight = named
    if source is None or target is None:
        source, target = _guess_ends(load, names, empty, source, target, weight)
    if len({source, target, weight}) < 3:
        raise InvalidRequestError("source, target and weight must be different columns.")
    for column, option in ((source, options.source), (target, options.target), (weight, options.weight)):
        by_name = not is_column_number(option) and (option is not None or column == weight or known_ends(names))
        if column is not None and names[column] and by_name and names.count(names[column]) > 1:
            raise InvalidFileError(
                f"more than one column is named {show(names[column])}. Give source, target and weight as numbers."
            )
    found = load.found
    found.columns = [name or f"#{i + 1}" for i, name in enumerate(names)]
    found.source, found.target = found.columns[source], found.columns[target]
    found.weight = None if weight is None else found.columns[weight]
    used = {source, target, weight, *(i for i in empty if not names[i])}
    load.note_unused("column", [describe(names, i) for i in range(len(names)) if i not in used])
    return ChosenColumns(source, target, weight)


def _guess_ends(
    load: Load, names: Sequence[str], empty: Sequence[int], source: int | None, target: int | None, weight: int | None
) -> tuple[int, int]:
    known = known_ends(names)
    if known and source != known.target and target != known.source:
        return known.source if source is None else source, known.target if target is None else target
    # A data frame's index is written as a first column without a name.
    index = len(names) > 2 and normalized(names[0]) in ("", "unnamed0") and all(names[1:3])
    taken = {source, target, weight, 0 if index else None, *(i for i in empty if not names[i])}
    free = [i for i in range(len(names)) if i not in taken]
    if len(free) < [source, target].count(None):
        raise InvalidFileError(f"the table has {counted(len(free), 'column')} for the two ends of an edge.")
    if source is None and target is None and len(free) > 2 and normalized(names[free[0]]) in _ROW_NUMBERS:
        raise InvalidFileError(
            f"the column {show(names[free[0]])} may number the rows or hold one end of each edge. "
            "Name the two ends with the options source and target."
        )
    if not load.may_guess and len(free) > 2:
        raise InvalidRequestError(
            f"the columns {show(names)} do not say which are the two ends. Name them source and target."
        )
    choices = len(free) > [source, target].count(None)
    source = free.pop(0) if source is None else source
    target = free.pop(0) if target is None else target
    if choices or index or (weight is not None and weight < max(source, target)):
        load.note(
            f"Columns {describe(names, source)} and {describe(names, target)} were taken as the ends of each edge. "
            "The options source and target change that."
        )
    return source, target


def describe(names: Sequence[str], column: int) -> str:
    return show(names[column]) if names[column] else str(column + 1)
