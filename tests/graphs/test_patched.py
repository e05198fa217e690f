import random

from hypothesis import given
from hypothesis import strategies as st

from lca.engine.writes.resolving import resolve
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.patched import patched
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.torus import TorusGraph
from lca.models import Edit, Torus
from tests.algorithms.graphs import adjacency_of, graphs
from tests.behaviour import expected
from tests.graphs.holding import scored_adjacency


def contents(adjacency):
    return {name: array.tolist() for name, array in adjacency.arrays().items()}


@given(graphs(weights=st.sampled_from([1, 1, 0, -2.5])), st.integers(0, 1000))
def test_edits_give_the_very_arrays_that_a_load_of_their_result_would(whole, seed):
    chance, deltas = random.Random(seed), []
    first = latest = adjacency_of(whole)
    for version in range(1, 5):
        edit = expected.random_scored_edit(whole, chance)
        deltas.append(Delta.decode(resolve(Edit(**edit), ArrayGraph(latest), 100, version).delta.encode()))
        whole, latest = expected.edited(whole, version=version, **edit), patched(latest, deltas[-1])
        assert contents(latest) == contents(patched(first, combine(deltas))) == contents(scored_adjacency(whole))


@given(st.lists(st.integers(3, 5), min_size=1, max_size=3))
def test_a_torus_has_the_arrays_of_its_edges(shape):
    assert contents(TorusGraph(Torus(shape)).adjacency()) == contents(adjacency_of(expected.torus(*shape)))
