"""The label that a user probably meant, where one is not a vertex and it is cheap to tell."""

import unicodedata
from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lca import columns
from lca.engine.queries.answers import NotBriefError
from lca.graphs.oracle import GraphOracle
from lca.graphs.scans.prefixes import fold
from lca.labels import Label, label

# A graph up to this size has all its labels compared. In a larger one, only the likely spellings are looked up.
MOST_VERTICES, MOST_EDGES = 50_000, 500_000

# For each base that was asked about, its text labels by their folded form.
_folded: "WeakKeyDictionary[object, dict[str, Label]]" = WeakKeyDictionary()


class Base(NamedTuple):
    """Where all the labels can be read. What is learned from them is kept as long as `owner` is."""

    owner: object
    vertices: int
    edges: int
    labels: Callable[[], columns.Column]


def similar_label(graph: GraphOracle, v: Label, base: Base, brief: bool) -> Label | None:
    """A `brief` query cannot wait for the labels to be read."""
    if (likely := _likely_spelling(graph, v)) is not None:
        return likely
    if not graph.has_text or base.vertices > MOST_VERTICES or base.edges > MOST_EDGES:
        return None
    if brief and base.owner not in _folded:
        raise NotBriefError
    return _folds_alike(graph, v, base)


def _fold(v: Label) -> str:
    """As a search by prefix sees it, and without spaces."""
    return "".join(fold(str(v)).split())


def _likely_spelling(graph: GraphOracle, v: Label) -> Label | None:
    """Takes a few lookups, and one round trip."""
    tidy = " ".join(str(v).split())
    if not tidy or (isinstance(v, int) and not graph.has_text):
        return None
    cased = [tidy, tidy.lower(), tidy.upper(), tidy.capitalize(), tidy.title(), tidy.replace(" ", "")]
    spellings = [unicodedata.normalize(form, text) for text in cased for form in ("NFC", "NFD", "NFKC")]
    spellings += [f"{tidy} ", f" {tidy}", f"left:{tidy}", f"right:{tidy}"]
    candidates = [each for each in dict.fromkeys(map(label, spellings)) if each != v]
    _, found = graph.vertices_of(columns.column(candidates))
    return candidates[found.argmax()] if found.any() else None


def _folds_alike(graph: GraphOracle, v: Label, base: Base) -> Label | None:
    if (by_folded := _folded.get(base.owner)) is None:
        texts = [each for each in columns.to_labels(base.labels()) if isinstance(each, str)]
        by_folded = _folded[base.owner] = {_fold(each): each for each in reversed(texts)}
    similar = by_folded.get(_fold(v))
    return similar if similar is not None and graph.vertex(similar) is not None else None
