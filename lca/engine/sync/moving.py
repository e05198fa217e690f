"""The version that takes a graph to another: a delta where they differ little, and else the other graph itself."""

from collections.abc import Mapping
from typing import Any

import xxhash
from numpy.typing import NDArray

from lca import columns
from lca.engine.decisions.recording import Author
from lca.engine.state import GraphState
from lca.engine.writes.proposals import Proposal, Terms, most_logged_items
from lca.graphs.adjacency import Adjacency
from lca.graphs.comparison.graphs import Comparison
from lca.graphs.edits.delta import Delta
from lca.graphs.oracle import Mark
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Edge
from lca.models.history import MOST_LISTED, Hold, Revert, SyncOptions
from lca.models.records import RecordsOptions
from lca.store.manifest import EditCounts

_COUNTED_PARTS = ("add", "remove", "add_vertices", "remove_vertices", "reweigh", "marks", "capacities")


def terms_of(
    request: SyncOptions | Revert | Hold | RecordsOptions,
    key: str | None,
    data: Mapping[str, NDArray[Any]],
    key_name: str | None = None,
) -> Terms:
    """A retry is known by its options and by the arrays of its data, so its rows may come in another order."""
    digest = xxhash.xxh3_128(request.model_dump_json(exclude_defaults=True).encode())
    if key is not None:
        for name, array in data.items():
            digest.update(f"{name} {len(array)}".encode())
            digest.update(array.data)
    author = Author.of(request, key_name)
    return Terms(digest.hexdigest(), key, request.if_version, request.dry_run, request.views, author=author)


def latest_whole(state: GraphState) -> Adjacency:
    version = state.manifest.version
    return state.segment(version).whole(version)


def move(state: GraphState, old: Adjacency, new: Adjacency) -> Proposal:
    """`old` is the latest version."""
    most = most_logged_items(state)
    comparison = Comparison(old, new, max(most, MOST_LISTED + 1))
    holds = comparison.count("hold") + comparison.count("release")
    counts = EditCounts._make([*map(comparison.count, _COUNTED_PARTS), holds])
    if len(comparison) <= most and can_be_logged(state, listed := comparison.delta()):
        proposal = Proposal(counts, delta=listed)
    else:
        # One more than the history lists, by which it knows that there were more.
        proposal = Proposal(counts, graph=new, excerpt=comparison.delta(MOST_LISTED + 1).encode())
        listed = comparison.delta(max(counts.marks_changed, counts.capacities_changed))
    decided = Delta(remove=_lost_pinned_edges(old, new), marks=listed.marks, capacities=listed.capacities)
    return proposal._replace(decided=decided, changes_only_holds=len(comparison) == holds)


def _lost_pinned_edges(old: Adjacency, new: Adjacency) -> list[Edge]:
    """The pinned pairs of `new` that are edges only in `old`."""
    us, vs = new.marked(Mark.PINNED)
    if not len(us):
        return []
    lacking = ~ArrayGraph(new).are_edges(us.astype("uint64"), vs.astype("uint64"))
    firsts, seconds, before = new.labels(us[lacking]), new.labels(vs[lacking]), ArrayGraph(old)
    (old_us, has_u), (old_vs, has_v) = before.vertices_of(firsts), before.vertices_of(seconds)
    was_edge = has_u & has_v
    was_edge[was_edge] = before.are_edges(old_us[was_edge], old_vs[was_edge])
    return list(zip(*(columns.to_labels(ends.filter(was_edge)) for ends in (firsts, seconds)), strict=True))


def can_be_logged(state: GraphState, delta: Delta) -> bool:
    """An overlay knows a vertex by its key, so no newcomer in it may take the key of another label, even a lost one."""
    with state.snapshot(state.manifest.version).oracle() as graph:
        keys = columns.keys(columns.column(delta.add_vertices))[0]
        graph.fetch(keys)
        return all(graph.holder(key) in (None, v) for key, v in zip(keys.tolist(), delta.add_vertices, strict=True))
