import itertools
import math
from collections import defaultdict
from unittest.mock import patch

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lca import columns
from lca.errors import InvalidRequestError
from lca.graphs.build.builder import Builder
from lca.graphs.workspace import Workspace
from tests import reference
from tests.formats.test_round_trip import LABELS, QUICK

KEEP = {"min": min, "max": max, "sum": math.fsum}
WEIGHTS = st.none() | st.sampled_from([0.0, -0.0, 0.1, 0.2, 3.0, 1e100, -1e100])
ENDS = st.sampled_from([0, 1, 2, "a"]) | LABELS


@QUICK
@given(
    st.lists(st.lists(st.tuples(ENDS, ENDS, WEIGHTS), min_size=1), max_size=5),
    st.sampled_from(list(KEEP)),
    st.sampled_from([1, math.inf]),
)
def test_the_builder_agrees_with_a_dictionary_however_the_edges_arrive(parts, repeats, work_bytes):
    listed, builder = defaultdict(list), Builder(repeats, Workspace(work_bytes))
    with patch("lca.graphs.build.gathered.SHORTEST_RUN", 3), patch("lca.graphs.workspace.SMALLEST_SPILL_BYTES", 1):
        for part in parts:
            us, vs, weights = zip(*part, strict=True)
            given_weights = None if None in weights else np.array(weights, float)
            builder.add_edges(columns.column(us), columns.column(vs), given_weights)
            for u, v, weight in part:
                for ends in (u, v), (v, u):
                    listed[ends].append(1 if given_weights is None else weight)
        adjacency, duplicates, self_loops = builder.finish()
    labels = columns.to_labels(adjacency.labels())
    assert labels == sorted({u for u, _ in listed}, key=reference.label_order)
    weights = adjacency.weights.tolist() or [1] * len(adjacency.neighbors)
    rows = list(zip(adjacency.owners().tolist(), adjacency.neighbors.tolist(), weights, strict=True))
    entries = {(labels.index(u), labels.index(v)): each for (u, v), each in listed.items() if u != v}
    assert rows == sorted((u, v, KEEP[repeats](each)) for (u, v), each in entries.items())
    assert self_loops == sum(u == v for part in parts for u, v, _ in part)
    assert duplicates == sum(map(len, parts)) - self_loops - adjacency.edges
    assert builder.differing == sum(len(set(each)) > 1 for each in entries.values()) // 2


@pytest.mark.parametrize("spell", [lambda v: v, lambda v: v * 3, lambda v: v * -(2**40), lambda v: v.astype(str)])
def test_a_graph_built_on_disk_has_the_same_arrays(spell):
    random = np.random.default_rng(0)
    us, vs = (pa.array(spell(ends)) for ends in random.zipf(1.2, (2, 40_000)) % 3000)
    weights = random.random(len(us))
    graphs = []
    for builder in Builder("sum"), Builder("sum", Workspace(2**16)):
        builder.add_edges(columns.column(us), columns.column(vs), weights)
        graphs.append(builder.finish().adjacency.arrays())
    np.testing.assert_equal(*graphs)


def summed(weights):
    builder = Builder("sum")
    builder.add_edges(columns.column(["a"] * len(weights)), columns.column([7] * len(weights)), np.array(weights))
    return builder.finish().adjacency.weights[0]


def test_a_sum_is_refused_only_if_the_whole_of_it_is_too_large():
    assert {summed(order) for order in itertools.permutations([1e308, 1e308, -1e308])} == {1e308}
    for weights in [1e308, 1e308], [-1e308, -1.1e308, 1.0]:
        with pytest.raises(InvalidRequestError, match="between 7 and 'a' add up"):
            summed(weights)
