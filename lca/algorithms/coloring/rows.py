"""The colourings' rows in the table of algorithms."""

from lca.algorithms.coloring.two_colors import two_coloring
from lca.algorithms.parameters import Seeded
from lca.algorithms.row import UNWEIGHTED, Algorithm
from lca.algorithms.shape import VERTICES

ROWS = [
    Algorithm(
        name="two-coloring",
        parameters=Seeded,
        shape=VERTICES,
        guarantee="Every edge has one end of each colour. A graph with an odd cycle is refused." + UNWEIGHTED,
        solver=lambda graph, _, deadline: two_coloring(graph, deadline),
        ignores_seed=True,
        vertex="the vertex has colour 0",
    ),
]
