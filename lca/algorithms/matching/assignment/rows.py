"""The row of `optimal-assignment` in the table of algorithms."""

from lca.algorithms.matching.assignment.kept import KeptAssignment
from lca.algorithms.matching.assignment.optimal import optimal_assignment
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.review import closest_calls
from lca.algorithms.matching.rows import SCORED_SHAPE
from lca.algorithms.row import Algorithm

ROWS = [
    Algorithm(
        name="optimal-assignment",
        parameters=Assignment,
        shape=SCORED_SHAPE,
        guarantee="The pins, and the best total weight that the capacities allow, on a graph with two sides. "
        "It meets the minimums first, as far as they can be met, and with most_pairs then makes the most pairs.",
        solver=optimal_assignment,
        keeper=KeptAssignment,
        closest_calls=closest_calls,
        edge="the pair is in the assignment",
        vertex="the vertex has a partner",
        reads_weights=True,
    ),
]
