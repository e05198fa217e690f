"""What the names of a table's columns mean."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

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
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_LATIN_LETTER = re.compile("[A-Za-z]")
_LETTERS = re.compile(r"[^\W\d_]+")
_SCORE_WORDS = {
    *("score", "probability", "prob", "similarity", "sim", "confidence", "affinity", "strength", "rating", "weight"),
    *("distance", "dist", "cost", "cosine", "jaccard", "correlation", "likelihood"),
}
# Words for the things that people pair. Such a word heads a column of labels.
_KIND_WORDS = {
    *("id", "name", "who", "row", "label", "vertex", "node", "record", "no", "number", "code", "key"),
    *("person", "people", "user", "member", "reviewer", "referee", "judge", "author", "student", "pupil", "teacher"),
    *("worker", "employee", "staff", "agent", "driver", "rider", "nurse", "doctor", "patient", "volunteer", "mentor"),
    *("candidate", "applicant", "customer", "client", "supplier", "player", "team", "group", "company", "school"),
    *("item", "product", "movie", "film", "book", "song", "paper", "submission", "proposal", "project", "topic"),
    *("task", "job", "role", "course", "class", "shift", "slot", "room", "event", "order", "account"),
    *("machine", "vehicle", "car", "truck", "site", "store", "depot", "warehouse", "plant", "city", "location"),
}
_AMOUNT_WORDS = {
    *("n", "w", "count", "total", "amount", "quantity", "qty", "value", "price", "star", "vote", "point", "mark"),
    *("grade", "rank", "priority", "preference", "bid", "hour", "minute", "second", "duration", "time", "year"),
    *("length", "size", "capacity", "frequency", "freq", "click", "view", "play", "visit", "level", "credit"),
    *("match", "fit", "percent", "percentage", "pct", "share", "overlap", "p"),
}
_REMARK_WORDS = {
    *("remark", "note", "comment", "observation", "memo"),
    *("bemerkung", "bemerkungen", "anmerkung", "kommentar", "notiz", "remarque", "commentaire", "nota", "comentario"),
}
_SUMMARY_WORDS = {
    *("total", "subtotal", "sum", "average", "avg", "mean", "all", "overall"),
    *("summe", "gesamt", "gesamtergebnis", "mittelwert", "somme", "moyenne", "totale", "totaal", "suma", "soma"),
    *("итого", "всего", "合計", "合计", "总计"),
}
_RELATION_WORDS = {"relation", "relationship", "rel", "predicate", "interaction", "verb"}


class NamedEnds(NamedTuple):
    """The columns whose names make them the ends. Names that are not `strong` are also likely as labels."""

    source: int
    target: int
    strong: bool


def normalized(name: str) -> str:
    """A column's name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name[:100].casefold())


def words(name: str) -> tuple[str, ...]:
    """
    >>> words("tableA.rec_ID2")
    ('table', 'a', 'rec', 'id', '2')
    """
    return tuple(word.casefold() for word in _WORD.findall(name[:100]))


def is_score_name(name: str) -> bool:
    """Such as `match_probability` or `score (0-1)`, but not `cost_centre`."""
    return not _SCORE_WORDS.isdisjoint(words(_without_unit(name))[-1:])


def _singular_words(name: str) -> set[str]:
    return {form for word in words(_without_unit(name)) for form in (word, word.removesuffix("s"))}


def is_kind_name(name: str) -> bool:
    """Such as `Reviewer`, `task name` or `paper #`, but not `task 7` or `Task B`."""
    parts = words(_without_unit(name))
    is_one_of_them = len(parts) > 1 and (len(parts[-1]) == 1 or parts[-1].isdigit())
    return not is_one_of_them and not _KIND_WORDS.isdisjoint(_singular_words(" ".join(parts[-1:])))


def is_amount_name(name: str) -> bool:
    return is_score_name(name) or not _AMOUNT_WORDS.isdisjoint(_singular_words(name))


def is_remark_name(name: str) -> bool:
    return not _REMARK_WORDS.isdisjoint(_singular_words(name))


def is_summary_name(name: str) -> bool:
    """Whether a row or a column of a matrix may hold totals or averages. Only its numbers can prove that."""
    return not _SUMMARY_WORDS.isdisjoint(word.removesuffix("s") for word in _LETTERS.findall(name[:100].casefold()))


def is_relation_name(name: str) -> bool:
    return not _RELATION_WORDS.isdisjoint(words(name)[:1]) or name.upper() == ":TYPE"


def _without_unit(name: str) -> str:
    return re.sub(r"\s*[(\[:].*", "", name[:100])


def has_two_words(cells: Sequence[str]) -> bool:
    """A quick test that most rows of numbers fail, and that any two names for the ends pass."""
    return len(list(itertools.islice(filter(_LATIN_LETTER.search, cells), 2))) == 2


def known_ends(names: Sequence[str]) -> NamedEnds | None:
    """The two columns with well-known names, if there are such.

    >>> known_ends(["id", "To Node", "FROM_NODE"])
    NamedEnds(source=2, target=1, strong=True)
    """
    if not has_two_words(names):
        return None
    plain = [normalized(name) for name in names]
    # Most rows that are asked about are data, and one search rules out most pairs.
    joined = " ".join(plain)
    for pair in _STRONG + _WEAK:
        if re.search(pair[0], joined) and re.search(pair[1], joined) and (ends := _named(plain, pair)):
            return NamedEnds(*ends, pair in _STRONG)
    # Beside other names for the ends, start and end are likely times.
    ends = _numbered(plain) or _named(plain, _START_END) or _named_alike(plain, _FROM_TO, _ANY_WORD)
    return NamedEnds(*ends, False) if ends else None


def are_surely_names(names: Sequence[str]) -> bool:
    """Whether two of them are well-known names for the ends, and unlikely as labels."""
    known = known_ends(names)
    return known is not None and known.strong


def _named(plain: list[str], pair: tuple[str, str]) -> tuple[int, int] | None:
    if ends := _named_alike(plain, pair, "") or _named_alike(plain, pair, _AFFIX):
        return ends
    source, target = (_first(plain, f"{_AFFIX}(?:{stem}){_AFFIX}") for stem in pair)
    return None if source is None or target is None else (source, target)


def _named_alike(plain: list[str], pair: tuple[str, str], affix: str) -> tuple[int, int] | None:
    """Two names that differ only in the words of the pair, so that source_id is not paired with target_name."""
    matches = re.compile(f"({affix})(?:{pair[0]})({affix})").fullmatch
    for source, match in enumerate(map(matches, plain)):
        if match:
            others = {match[1] + stem + match[2] for stem in pair[1].split("|")}
            if not others.isdisjoint(plain):
                return source, next(i for i, word in enumerate(plain) if word in others)
    return None


def _numbered(plain: list[str]) -> tuple[int, int] | None:
    for source, word in enumerate(plain):
        if match := _NUMBERED.fullmatch(word):
            target = _first(plain, f"{match[1]}(?:id)?[2b](?:id)?")
            return None if target is None else (source, target)
    return None


def _first(plain: list[str], pattern: str) -> int | None:
    matches = re.compile(pattern).fullmatch
    return next((i for i, word in enumerate(plain) if matches(word)), None)


def weight_column(names: Sequence[str]) -> int | None:
    plain = [normalized(_without_unit(name)) for name in names]
    exact = _first(plain, "weight")
    return _first(plain, "(?:edge)?weights?") if exact is None else exact


def linkage_score(names: Sequence[str]) -> int | None:
    """The column `match_probability`, which Splink writes."""
    return _first([normalized(name) for name in names], "matchprobability")


def is_column_number(option: int | str | None) -> bool:
    return isinstance(option, int) or bool(re.fullmatch(r"-?[0-9]{1,18}", option or ""))


def is_position(column: str) -> bool:
    """Whether a report gives this column by its number, for lack of a name."""
    return bool(re.fullmatch(r"#[0-9]+", column))


def asked_names(options: LoadOptions) -> list[str]:
    """The column names that the options ask for."""
    weight = None if options.weight == "none" else options.weight
    asked = (options.source, options.target, weight, options.source_dataset, options.target_dataset)
    return [name for name in asked if isinstance(name, str) and not is_column_number(name)]


def find(name: str, names: Sequence[str]) -> int | None:
    if name in names:
        return names.index(name)
    return next((i for i, other in enumerate(names) if other.strip().casefold() == name.strip().casefold()), None)


def describe(names: Sequence[str], column: int) -> str:
    return show(names[column]) if names[column] else str(column + 1)
