"""Works out the net effect of an edit on one version."""

import numpy as np

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.graphs.edits.delta import Delta
from lca.graphs.oracle import GraphOracle
from lca.kernel import ranks
from lca.labels import Edge, Label, check_length, edge, same_key
from lca.models import Edit
from lca.settings import Settings


def check_size(edit: Edit, settings: Settings) -> None:
    most = settings.max_edit_edges
    for count, kind in (
        (len(edit.add) + len(edit.remove), "edges"),
        (len(edit.add_vertices) + len(edit.remove_vertices), "vertices"),
    ):
        if count > most:
            raise TooLargeError(
                f"the edit lists {count:,} {kind}, and the limit is {most:,} (LCA_MAX_EDIT_EDGES). Split it."
            )


def resolve(edit: Edit, graph: GraphOracle, max_label_bytes: int) -> Delta:
    wanted = dict.fromkeys([*(v for row in edit.add for v in row[:2]), *edit.add_vertices])
    named = {*wanted, *(v for pair in edit.remove for v in pair), *edit.remove_vertices}
    graph.fetch(np.array([ranks.key(v) for v in named], np.uint64))
    ids = {v: vertex for v in named if (vertex := graph.vertex(v)) is not None}

    def weight(u: Label, v: Label) -> float | None:
        return graph.weight(ids[u], ids[v]) if u in ids and v in ids else None

    leaving = [v for v in dict.fromkeys(edit.remove_vertices) if v in ids]
    gone = dict.fromkeys(edge(u, v) for u, v in edit.remove if weight(u, v) is not None)
    for v in leaving:
        gone |= dict.fromkeys(edge(v, w) for w in columns.to_labels(graph.labels(graph.neighbors(ids[v]))))

    delta = Delta(add_vertices=[v for v in wanted if v not in ids])
    _check_new(delta.add_vertices, graph, max_label_bytes)
    for pair, given in _last_weights(edit).items():
        old = weight(*pair)
        new = given if given is not None else 1.0 if old is None or pair in gone else old
        gone.pop(pair, None)
        if new != old:
            (delta.add if old is None else delta.reweigh).append((*pair, new))
    delta.remove.extend(gone)
    delta.remove_vertices.extend(v for v in leaving if v not in wanted)
    return delta


def _last_weights(edit: Edit) -> dict[Edge, float | None]:
    weights: dict[Edge, float | None] = {}
    for u, v, weight in edit.add:
        pair = edge(u, v)
        weights[pair] = weights.get(pair) if weight is None else weight
    return weights


def _check_new(labels: list[Label], graph: GraphOracle, max_label_bytes: int) -> None:
    by_key: dict[int, Label] = {}
    for v in labels:
        check_length(v, max_label_bytes)
        key = ranks.key(v)
        for holder in (by_key.setdefault(key, v), graph.holder(key)):
            if holder is not None and holder != v:
                raise InvalidRequestError(same_key(holder, v))
