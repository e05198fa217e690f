import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lca import columns
from lca.graphs.build.builder import Builder
from tests import reference
from tests.formats.test_round_trip import LABELS, QUICK


@QUICK
@given(st.lists(st.lists(st.tuples(LABELS, LABELS, st.none() | st.integers(0, 3)), min_size=1), max_size=5))
def test_the_builder_agrees_with_a_dictionary_however_the_edges_arrive(parts):
    wanted, builder = {}, Builder()
    builder._merge_at = 3
    for part in parts:
        us, vs, weights = zip(*part, strict=True)
        given_weights = None if None in weights else np.array(weights, float)
        builder.add_edges(columns.column(us), columns.column(vs), given_weights)
        for u, v, weight in part:
            weight = 1 if given_weights is None else weight
            wanted[u, v] = wanted[v, u] = min(wanted.get((u, v), weight), weight)
    adjacency, duplicates, self_loops = builder.finish()
    labels = columns.to_labels(adjacency.labels())
    assert labels == sorted({u for u, _ in wanted}, key=reference.label_order)
    weights = adjacency.weights.tolist() or [1] * len(adjacency.neighbors)
    rows = list(zip(adjacency.owners().tolist(), adjacency.neighbors.tolist(), weights, strict=True))
    assert rows == sorted((labels.index(u), labels.index(v), w) for (u, v), w in wanted.items() if u != v)
    assert self_loops == sum(u == v for part in parts for u, v, _ in part)
    assert duplicates == sum(map(len, parts)) - self_loops - adjacency.edges
