"""Finds the two columns that hold the ends, from the evidence of their names and of their content.

The default is two columns with well-known names, or else the first two. Evidence overrules it only where it shows the
default to be wrong, so a plain edge list is always read the same way.
"""

from typing import NamedTuple

from lca.errors import InvalidFileError
from lca.formats.given import Given
from lca.formats.messages import ColumnGoneError, Notes, counted, listed
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.datasets import splink_columns
from lca.formats.tables.deciding.paired_names import Pair, find_pairs
from lca.formats.tables.deciding.relations import ends_of_triples
from lca.formats.tables.sample import Sample
from lca.labels import show

_NAME_THEM = "Name the two ends with the options source and target."
_ROW_NUMBERS = {"id", "index", "row", "no", "edge", "edgeid", "rowid"}

_IDENTIFIER_WORDS = {"id", "no", "nr", "num", "number", "code", "name", "title", "email", "full", "first", "last"}


class Ends(NamedTuple):
    """`overrules` says that the default was wrong. `ids` are columns that must agree with the ends on who is who."""

    source: int
    target: int
    overrules: bool = False
    pair: Pair | None = None
    ids: Pair | None = None


def find_ends(sample: Sample, free: list[int], given: Given, notes: Notes) -> Ends:
    """For a table of which no option names an end. `free` are the columns that could hold one."""
    known = names.known_ends(sample.names)
    if not known and len(free) < 2:
        raise InvalidFileError(f"the table has {counted(len(free), 'column')} for the two ends of an edge.")
    default = known[:2] if known else (free[0], free[1])
    pairs = [pair for pair in find_pairs(sample.names) if pair.may_be_ends and set(pair.columns) <= {*free, *default}]
    chosen = _as_last_time(sample, free, given) or _Evidence(sample, free, pairs, given, notes).choose(default, known)
    pair = next((pair for pair in pairs if set(pair.columns) == set(chosen)), None)
    overrules = set(chosen) != set(default)
    is_named = known is not None or pair is not None
    return Ends(
        *chosen, overrules, pair, _ids_beside(chosen, pair, pairs, sample) if is_named and not overrules else None
    )


def partner(sample: Sample, column: int) -> int | None:
    """The column whose name surely pairs up with this one's."""
    pairs = (pair for pair in find_pairs(sample.names) if pair.is_sure and column in pair.columns)
    return next((sum(pair.columns) - column for pair in pairs), None)


def _as_last_time(sample: Sample, free: list[int], given: Given) -> tuple[int, int] | None:
    """The columns that the graph's last load chose. A sync guesses anew only where no guess could be wrong."""
    last = given.last
    if last is None or last.source is None or last.target is None or names.is_position(last.source):
        return None
    source, target = names.find(last.source, sample.names), names.find(last.target, sample.names)
    if source is not None and target is not None and source != target:
        return source, target
    if given.is_sync and len(free) > 2 and any(sample.names) and not names.are_surely_names(sample.names):
        gone = last.source if source is None else last.target
        raise ColumnGoneError(f"the column {show(gone)}, from which the graph was last read, has gone. {_NAME_THEM}")
    return None


def _ids_beside(chosen: tuple[int, int], pair: Pair | None, pairs: list[Pair], sample: Sample) -> Pair | None:
    """If the ends are names, the columns of ids that stand beside them."""
    if (pair and pair.has_id) or any(names.normalized(sample.names[i]).endswith("id") for i in chosen):
        return None
    stem = tuple(word for word in pair.stem if word not in ("name", "label")) if pair else ()
    for other in pairs:
        is_id = (other.is_record_id and not other.is_frame_index) or other.stem == (*stem, "id")
        if is_id and set(chosen).isdisjoint(other.columns) and all(map(sample.values, other.columns)):
            return other
    return None


class _Evidence:
    def __init__(self, sample: Sample, free: list[int], pairs: list[Pair], given: Given, notes: Notes) -> None:
        self._sample, self._names, self._free, self._pairs = sample, sample.names, free, pairs
        self._given, self._notes = given, notes

    def choose(self, default: tuple[int, int], known: names.NamedEnds | None) -> tuple[int, int]:
        if known and not self._are_attributes(default):
            return default
        if by_names := self._by_names(default):
            return by_names
        if known:
            if len(self._names) > 3 and all(map(self._sample.is_dates, default)):
                # The columns from and to may say when an edge held, beside two that say who it joins.
                raise self._not_a_vertex(default[0])
            return default
        if len(self._free) == 2:
            if default != (0, 1):
                self._note_taken(default)
            return default
        if not self._given.may_guess:
            raise InvalidFileError(
                f"the columns {show(self._names)} do not say which are the two ends. Name them source and target."
            )
        chosen = self._by_measures(default) or self._by_relation(default) or default
        if names.normalized(self._names[chosen[0]]) in _ROW_NUMBERS:
            raise InvalidFileError(
                f"the column {show(self._names[chosen[0]])} may number the rows or hold one end of each edge. "
                f"{_NAME_THEM} If the table is a matrix of scores, pass format=matrix."
            )
        if self._are_one_thing(*chosen):
            first, second = (show(self._names[i]) for i in chosen)
            raise InvalidFileError(f"the columns {first} and {second} seem to describe the same thing. {_NAME_THEM}")
        self._note_taken(chosen)
        return chosen

    def _are_one_thing(self, first: int, second: int) -> bool:
        """As `member #` and `member name` are: by their names, and since each value goes with only one other."""
        sample = self._sample
        pairs = sample.pairs(first, second)
        if not pairs or not len(pairs) == len(set(sample.cells(first))) == len(set(sample.cells(second))):
            return False
        one, other = (set(names.words(self._names[i])) for i in (first, second))
        if not one or not other or one == other:
            return False
        stems = one - _IDENTIFIER_WORDS, other - _IDENTIFIER_WORDS
        if all(stems):
            return stems[0] == stems[1]
        # `author` and `name` may be two things, unless the same author comes again and again with the same name.
        is_description = "id" in one or not other.isdisjoint({"name", "email"})
        return is_description and 1 < len(pairs) < len(sample.cells(first))

    def _note_taken(self, chosen: tuple[int, int]) -> None:
        source, target = (names.describe(self._names, i) for i in chosen)
        self._notes.add(
            f"Columns {source} and {target} were taken as the ends of each edge. "
            "The options source and target change that."
        )

    def _are_attributes(self, known: tuple[int, int]) -> bool:
        """Whether two well-known names mean something else here, as `origin_l` and `destination_l` do."""
        partners = [pair for pair in self._pairs if pair.is_sure and known[0] in pair.columns]
        if any(known[1] not in pair.columns for pair in partners):
            return True
        return len(self._names) > 3 and all(map(self._sample.is_measure, known))

    def _by_names(self, default: tuple[int, int]) -> tuple[int, int] | None:
        """The pair of columns that holds the ends, unless the default may well be right."""
        if splink := splink_columns(self._sample):
            return self._noted(splink[1].columns)
        candidates = [pair for pair in self._pairs if self._holds_labels(pair)]
        if own := next((pair for pair in candidates if set(pair.columns) == set(default)), None):
            if len(candidates) == 1 or not self._holds_few_words(own):
                return own.columns if own.is_sure else self._noted(default)
            candidates.remove(own)
        else:
            is_doubtful = self._given.may_guess and self._is_doubtful(default)
            candidates = [pair for pair in candidates if pair.is_sure or (is_doubtful and pair.stem)]
        return self._noted(self._best(candidates).columns) if candidates else None

    def _noted(self, chosen: tuple[int, int]) -> tuple[int, int]:
        if len(self._free) > 2:
            self._note_taken(chosen)
        return chosen

    def _holds_labels(self, pair: Pair) -> bool:
        sample = self._sample
        if pair.is_record_id or not sample.cells(pair.left):
            return True
        return all(sample.values(i) and not sample.is_measure(i) for i in pair.columns)

    def _holds_few_words(self, pair: Pair) -> bool:
        """As two columns do that name the tables which were linked."""
        rows = len(self._sample.cells(pair.left))
        return not pair.has_id and len(self._sample.pairs(*pair.columns)) <= min(2, rows - 2)

    def _is_doubtful(self, default: tuple[int, int]) -> bool:
        """Whether one of the two is half of a pair, a row number, or no label."""
        sample, (first, second) = self._sample, default
        paired = {column for pair in find_pairs(self._names) for column in pair.columns}
        if first in paired or names.normalized(self._names[first]) in _ROW_NUMBERS:
            return True
        if second in paired:
            # Unless it is an adjacency list, as under person, friend_1, friend_2.
            return not (sample.is_words(first) and sample.are_linked(first, second))
        return any(
            self._is_no_label(i) or sample.is_flags(i) or names.is_relation_name(self._names[i]) for i in default
        )

    def _best(self, pairs: list[Pair]) -> Pair:
        # Splink writes its scores, then the ids under any name, and then the attributes that it compared.
        is_splink = names.linkage_score(self._names) is not None
        for is_best in (
            lambda pair: pair.stem == ("unique", "id"),
            lambda pair: is_splink and pair == pairs[0] and (pair.has_id or not any(p.is_record_id for p in pairs)),
            lambda pair: pair.is_record_id and not pair.is_frame_index,
            lambda pair: pair.has_id,
            lambda pair: not self._holds_few_words(pair) or len(pairs) == 1,
        ):
            if best := list(filter(is_best, pairs)):
                break
        if len(best) != 1:
            choices = [" and ".join(show(self._names[i]) for i in pair.columns) for pair in best or pairs]
            raise InvalidFileError(f"several pairs of columns could hold the ends: {listed(choices)}. {_NAME_THEM}")
        return best[0]

    def _is_no_label(self, column: int) -> bool:
        sample = self._sample
        return sample.is_measure(column) or (names.is_score_name(self._names[column]) and sample.is_numbers(column))

    def _by_measures(self, default: tuple[int, int]) -> tuple[int, int] | None:
        """If one of the default holds scores or dates, the only two columns that do not."""
        sample = self._sample
        unfit = [i for i in default if self._is_no_label(i)]
        shares = [sample.share_of_fractions(i) for i in default]
        # Labels may be spelled like fractions, as the sections 2 and 2.1 are.
        are_labels = max(shares) > 0 and (max(shares) < 0.5 or min(shares) >= 0.5) and sample.are_linked(*default)
        if not unfit or (are_labels and not any(names.is_score_name(self._names[i]) for i in default)):
            return None
        fit = [i for i in self._free if not self._is_no_label(i) and sample.values(i)]
        if len(fit) == 2:
            has_dates = any(map(sample.is_dates, unfit))
            if sample.is_words(fit[0]) == sample.is_words(fit[1]) or (any(self._names) and not has_dates):
                return fit[0], fit[1]
        raise self._not_a_vertex(unfit[0])

    def _not_a_vertex(self, column: int) -> InvalidFileError:
        cause = (
            f"has {show(self._sample.cells(column)[0])} in column {names.describe(self._names, column)}, which looks "
            f"like a date or a weight, not a vertex. {_NAME_THEM} If it is a matrix of scores, pass format=matrix."
        )
        return self._sample.refusal(0, cause)

    def _by_relation(self, default: tuple[int, int]) -> tuple[int, int] | None:
        last = self._free[2]
        if self._is_no_label(last) or not self._sample.values(last):
            return None
        return ends_of_triples(self._sample, *default, last, self._notes)
