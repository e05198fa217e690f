"""The forests' rows in the table of algorithms."""

from functools import partial

from lca.algorithms.forests.kruskal import spanning_forest
from lca.algorithms.forests.prim import prim_forest
from lca.algorithms.parameters import Seeded
from lca.algorithms.row import UNMARKED, Algorithm
from lca.algorithms.shape import EDGES

_forest = partial(Algorithm, parameters=Seeded, shape=EDGES, edge="the edge is in the forest", ignores_others=True)

ROWS = [
    _forest(
        name="spanning-forest",
        guarantee="A spanning forest of the least weight, by Kruskal's algorithm. The seed breaks ties." + UNMARKED,
        solver=lambda graph, given, deadline: spanning_forest(graph, given.seed, deadline),
        bound=lambda _given, _vertices, edges, size: 2 * size() / max(edges, 1),
    ),
    _forest(
        name="prim-forest",
        guarantee="A spanning forest of the least weight, by Prim's algorithm. Label order breaks ties, "
        "so one removal can change much of it." + UNMARKED,
        solver=lambda graph, _, deadline: prim_forest(graph, deadline),
        ignores_seed=True,
    ),
]
