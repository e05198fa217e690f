"""The row of `optimal-assignment` in the table of algorithms."""

from lca.algorithms.matching.assignment.optimal import optimal_assignment
from lca.algorithms.matching.rows import SCORED_SHAPE
from lca.algorithms.matching.scored_parameters import Assignment
from lca.algorithms.row import Algorithm

ROWS = [
    Algorithm(
        name="optimal-assignment",
        parameters=Assignment,
        shape=SCORED_SHAPE,
        guarantee="The pins, and the best total weight that the capacities allow, on a graph with two sides. "
        "With most_pairs, the best among those with the most pairs.",
        solver=optimal_assignment,
        edge="the pair is in the assignment",
        vertex="the vertex has a partner",
        reads_weights=True,
    ),
]
