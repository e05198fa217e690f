"""The stable s-t cut: the t-side T minimises cut(T) + eta * tau * |T|, with eta = n^(-1/3) and a uniform tau.

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 5, solve the cut's linear program with a quadratic
regulariser of weight eta, and round it at the level tau. The result is the set above, so one maximum flow finds it
(st_flow.pyx), in which each vertex of T has the price eta * tau. `equivalent_price` keeps that flow in exact integers.
"""

from fractions import Fraction

import numpy as np

from lca import columns
from lca.algorithms.cuts.solved import Cut
from lca.algorithms.cuts.st_flow import source_side
from lca.errors import VertexNotFoundError
from lca.graphs.adjacency import Adjacency
from lca.kernel import ranks
from lca.kernel.deadline import Deadline
from lca.labels import Label, show


def st_cut(adjacency: Adjacency, seed: int, s: Label, t: Label, deadline: Deadline) -> Cut:
    """The s-side."""
    source, sink = _vertex_number(adjacency, "s", s), _vertex_number(adjacency, "t", t)
    n = adjacency.vertices
    price = equivalent_price(Fraction(n ** (-1 / 3) * ranks.uniform(seed, ranks.ROUNDING_TAG)), n)
    return Cut(source_side(adjacency, source, sink, price.numerator, price.denominator, deadline))


def equivalent_price(price: Fraction, n: int) -> Fraction:
    """A fraction with a denominator of at most 2n that compares as `price` does with all those of at most n.

    Two sides tie at a difference of cuts over a difference of sizes, so both prices choose the same side.

    >>> equivalent_price(Fraction(0.3333), 10)
    Fraction(4, 13)
    """
    nearest = price.limit_denominator(n)
    if nearest == price:
        return price
    a, b = nearest.as_integer_ratio()
    sign = 1 if price > nearest else -1
    # The fraction at a distance of 1 / (b * d), with d > n, is nearer than any other of those.
    d = n + 1 + (-sign * pow(a, -1, b) - n - 1) % b
    return Fraction((a * d + sign) // b, d)


def _vertex_number(adjacency: Adjacency, name: str, label: Label) -> int:
    found = np.flatnonzero(adjacency.keys == ranks.key(label))
    if columns.to_labels(adjacency.labels(found)) != [label]:
        raise VertexNotFoundError(f"the cut's {name}, {show(label)}, is not a vertex of the graph.")
    return int(found[0])
