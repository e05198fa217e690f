"""Triples, in which a relation stands between the two ends or before them, as in `ana knows bo`."""

import re

from lca.formats.messages import Notes
from lca.formats.tables.deciding import names
from lca.formats.tables.sample import Sample

_FEW_WORDS = 12
_RELATION = re.compile(
    r"""
    p[pdrc] | gl                                          # SIF's codes
    | \w+[-_\ ](?i:of|to|in|by|with|at|on|for|from)       # part_of
    | (?:is|has|was)[_\ ]\w+ | [a-z]+(?:[A-Z][a-z]+)+     # has_part, worksFor
    | [A-Z]+_[A-Z_]+                                      # as Neo4j writes them
    | <https?://.*> | [a-z]+:[a-z]\w+ | _[a-z_]+          # as RDF and WordNet do
    | (?i:
        (?:know|like|love|follow|cite|own|call|manage|activate|inhibit|bind|interact|regulate|contain)s
        | friend | enemy | spouse | parent | child | sibling | colleague | neighbou?r | married | related | same
    )
    """,
    re.VERBOSE,
)
# It may be a verb, or the name of a town.
_VERB = re.compile(r"[a-z]{2,}(?:s|ed)")


def ends_of_triples(sample: Sample, first: int, middle: int, last: int, notes: Notes) -> tuple[int, int] | None:
    """None unless one of the first two columns is surely a relation. A doubt is noted."""
    titles = sample.names
    is_first = names.is_relation_name(titles[first]) or (not titles[first] and _are_relations(sample, first))
    if is_first and sample.is_words(middle) == sample.is_words(last) and sample.are_linked(middle, last):
        return middle, last
    are_alike = sample.is_words(first) == sample.is_words(last)
    if names.is_relation_name(titles[middle]) and (are_alike or sample.is_words(last)):
        return first, last
    is_apart = not (sample.are_linked(middle, first) or sample.are_linked(middle, last))
    if not (are_alike and is_apart and sample.is_words(middle)):
        return None
    if not titles[middle] and _are_relations(sample, middle) and not _are_relations(sample, first):
        return first, last
    is_linked = sample.are_linked(first, last)
    cells = sample.values(middle)
    kinds = set(cells)
    is_few = len(kinds) < len(cells) and len(kinds) <= max(_FEW_WORDS, len(cells) // 4)
    are_verbs = 2 * sum(bool(_RELATION.fullmatch(word) or _VERB.fullmatch(word)) for word in kinds) > len(kinds)
    if titles[middle]:
        # Under a name such as `city`, a few words are more likely the second end.
        is_type = names.words(titles[middle])[-1:] in (("type",), ("kind",))
        is_sure = is_linked and (is_type or (are_verbs and is_few) or _are_relations(sample, middle))
    else:
        has_digits = bool(re.search(r"\d", "".join(kinds)))
        is_sure = is_linked and (are_verbs or (is_few and sample.is_words(first) and not has_digits))
    if is_sure:
        return first, last
    if is_few and (is_linked or len(kinds) < len(set(sample.values(last)))):
        notes.add(
            f"Column {names.describe(titles, middle)} has few values, and was read as an end. If it names a "
            f"relation, pass source={first + 1} and target={last + 1}."
        )
    return None


def _are_relations(sample: Sample, column: int) -> bool:
    """Whether it has few words, and at least half of them read as relations."""
    kinds = set(sample.values(column))
    return 0 < len(kinds) <= min(_FEW_WORDS, 2 * sum(bool(_RELATION.fullmatch(word)) for word in kinds))
