import random

import networkx as nx
import pytest

from lca import Torus, columns
from lca.graphs.edits.carry_over import carry_over
from lca.graphs.edits.delta import Delta, combine
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.edits.patched import patched
from lca.graphs.edits.torus_edits import EditedTorus, attributes_alone, carry_onto_torus, read_edits
from lca.graphs.sources.torus import TorusGraph
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds, held_edit, random_held_edit
from tests.graphs.holding import assert_oracle_holds, scored_adjacency
from tests.graphs.test_holds import contents, held_pairs

TORUS = Torus([3, 4])


def edited_graph(edits):
    overlay = Overlay()
    overlay.apply(TorusGraph(TORUS), edits)
    return EditedGraph(TorusGraph(TORUS), overlay, 1)


@pytest.mark.parametrize("seed", range(8))
def test_the_stored_edits_give_the_same_graph_again(seed):
    chance, whole, edits = random.Random(seed), expected.edited(expected.torus(3, 4)), Delta()
    fresh = scored_adjacency(nx.Graph([(0, 1), (1, 2), (4, 5), (5, 9), (11, "new"), (7, 99)]))
    for version in range(1, 13):
        edit = random_held_edit(whole, chance)
        if version % 4 == 0:
            edit = {"add_vertices": range(12), "add": [(0, 1, 1), (4, 5, 1)]}
        base = EditedTorus.of(TORUS, combine([edits, held_edit(edited_graph(edits), edit, version)]))
        whole, edits = edited_with_holds(whole, version=version, **edit), read_edits(TORUS, base.stored)
        assert (base.vertices, base.edges) == (len(whole), whole.number_of_edges())
        assert_oracle_holds(edited_graph(edits), whole)
        assert contents(patched(TorusGraph(TORUS).adjacency(), edits)) == contents(scored_adjacency(whole))
        part = attributes_alone(TORUS, edits, fresh.labels())
        assert contents(carry_over(part, fresh, 99)) == contents(carry_over(scored_adjacency(whole), fresh, 99))


def test_a_torus_that_replaces_a_graph_keeps_its_marks_and_the_holds_on_its_own_edges():
    old = edited_with_holds(
        nx.Graph([(0, 1), (0, 5), (1, "a"), (2, "b")]), hold=[(0, 1), (0, 5), (2, "b")], pin=[(1, "a")]
    )
    new = patched(
        TorusGraph(TORUS).adjacency(), read_edits(TORUS, carry_onto_torus(scored_adjacency(old), TORUS).stored)
    )
    assert (held_pairs(new), columns.to_labels(new.labels()), len(new.marks()[0])) == ([(0, 1)], [*range(12), "a"], 1)
    assert carry_onto_torus(scored_adjacency(nx.path_graph(3)), TORUS) is TORUS
