"""The label that a user probably meant, where one is not a vertex and it is cheap to tell."""

import unicodedata
from collections.abc import Callable
from itertools import compress
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lca import columns
from lca.engine.queries.answers import NotBriefError, did_you_mean
from lca.errors import Error
from lca.graphs.oracle import GraphOracle
from lca.graphs.scans.prefixes import fold
from lca.graphs.sides import LEFT, SIDES, side_of
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import Capability
from lca.labels import Label, label, show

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
    if likely := _likely_spellings(graph, v):
        return likely[0]
    if not graph.has_text or base.vertices > MOST_VERTICES or base.edges > MOST_EDGES:
        return None
    if brief and base.owner not in _folded:
        raise NotBriefError
    return _folds_alike(graph, v, base)


def similar_in_snapshot(snapshot: Snapshot, graph: GraphOracle, v: Label, brief: bool) -> Label | None:
    source = snapshot.source
    try:
        source.require(Capability.EDITS)
    except Error:
        return None  # An attached graph is a user's own code or table, which is asked nothing in vain.
    base = Base(source, snapshot.vertices, snapshot.edges, lambda: source.adjacency().labels())
    return similar_label(graph, v, base, brief)


def label_hint(graph: GraphOracle, v: Label, two_sided: bool) -> str:
    """The end of a message about a label that is no vertex: a sentence after a space, or nothing. It reads no list."""
    if likely := _likely_spellings(graph, v):
        return did_you_mean(*likely[:2])
    if two_sided and side_of(v) is None:
        return f" The graph was loaded with bipartite, so a label has its side, as in {show(f'{LEFT}{v}')}."
    return ""


def _fold(v: Label) -> str:
    """As a search by prefix sees it, and without spaces."""
    return "".join(fold(str(v)).split())


def _likely_spellings(graph: GraphOracle, v: Label) -> list[Label]:
    """Those that are vertices. It takes a few lookups, and one round trip."""
    tidy = " ".join(str(v).split())
    if not tidy or (isinstance(v, int) and not graph.has_text):
        return []
    cased = [tidy, tidy.lower(), tidy.upper(), tidy.capitalize(), tidy.title(), tidy.replace(" ", "")]
    spellings = [unicodedata.normalize(form, text) for text in cased for form in ("NFC", "NFD", "NFKC")]
    spellings += [f"{tidy} ", f" {tidy}", *(side + tidy for side in SIDES)]
    candidates = [each for each in dict.fromkeys(map(label, spellings)) if each != v]
    _, found = graph.vertices_of(columns.column(candidates))
    return list(compress(candidates, found))


def _folds_alike(graph: GraphOracle, v: Label, base: Base) -> Label | None:
    if (by_folded := _folded.get(base.owner)) is None:
        texts = [each for each in columns.to_labels(base.labels()) if isinstance(each, str)]
        by_folded = _folded[base.owner] = {_fold(each): each for each in reversed(texts)}
    similar = by_folded.get(_fold(v))
    return similar if similar is not None and graph.vertex(similar) is not None else None
