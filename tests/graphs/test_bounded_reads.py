"""What must stay bounded: a read of arrays that change under it, and work on pairs that Python hashes alike."""

import itertools

import networkx as nx
import pytest

import lca
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.net_edges import salted_pair
from lca.graphs.edits.overlay import Overlay
from lca.graphs.sources.arrays import ArrayGraph
from tests.behaviour import expected
from tests.graphs.holding import scored_adjacency


@pytest.mark.parametrize("zeroed", [3, 998])
def test_marks_that_outgrow_their_room_are_damage(zeroed):
    """The guard puts zeros in the place of a file that was cut short, which gives vertex 0 the marks of others."""
    adjacency = scored_adjacency(expected.edited(nx.empty_graph(501), pin=[(v, v + 1) for v in range(499)]))
    base, overlay = ArrayGraph(adjacency), Overlay()
    # The overlay notes now how much room the marks of vertex 0 need: 3.
    overlay.apply(base, Delta(marks=[(0, 400, 0, 2), (0, 500, 0, 2)]))
    adjacency.mark_owners[:zeroed] = 0
    with pytest.raises(lca.StoreUnavailableError, match="contradict"):
        EditedGraph(base, overlay, 1).marks(0)


def colliding_pairs():
    """CPython's hash of a tuple is xxHash's, so the second item can cancel the first."""
    size, (first, second, fifth) = 2**64, (11400714785074694791, 14029467366897019727, 2870177450012600261)
    for u in itertools.count(1):
        state = (fifth + u * second) % size
        v = -(state << 31 | state >> 33) * first * pow(second, -1, size) % size
        if u < v < 2**61 - 1:
            yield u, v


def test_pairs_that_collide_as_tuples_do_not_as_keys():
    pairs = list(itertools.islice(colliding_pairs(), 500))
    assert len(set(map(hash, pairs))) == 1
    assert len({hash(salted_pair(v, u)) for u, v in pairs}) > 490
    assert [salted_pair(v, u)[:2] for u, v in pairs] == pairs
