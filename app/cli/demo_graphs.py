"""The demo's graphs. All are built in or generated, so nothing is downloaded."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from lca.models import Torus

from .demo_jobs import product_decisions, product_pairs, product_records, reviewer_bids, reviewer_decisions


def power_law(vertices: int, edges: int) -> NDArray[np.int64]:
    """Exactly `edges` edges of a Chung-Lu graph whose degrees follow a power law of exponent 2.5."""
    generator = np.random.default_rng(0)
    codes = np.empty(0, np.int64)
    while (lacking := edges - len(codes)) > 0:
        # The cube of a uniform number picks vertex i with a probability in proportion to i^(-2/3).
        us, vs = (vertices * generator.random((2, lacking)) ** 3).astype(np.int64)
        drawn = (np.minimum(us, vs) * vertices + np.maximum(us, vs))[us != vs]
        codes = np.sort(np.concatenate([codes, drawn]), kind="stable")
        codes = codes[np.diff(codes, prepend=-1) > 0]
    return np.column_stack(np.divmod(codes, vertices))


@dataclass(frozen=True)
class Example:
    """`views` maps a name to the arguments of `create_view`.

    `records` gives the columns of a table, and `decisions` the arguments of each edit.
    """

    name: str
    make: Callable[[], object]
    views: dict[str, dict[str, Any]] = field(default_factory=dict)
    records: Callable[[], dict[str, list[str]]] | None = None
    decisions: Callable[[], list[dict[str, Any]]] = list


REVIEW_CAPACITIES = {"reviewer": 4, "paper": 2}

EXAMPLES = [
    Example(
        "products",
        product_pairs,
        {
            "links": {"algorithm": "weighted-matching", "min_weight": 0.4},
            "entities": {"algorithm": "average-clustering", "threshold": 0.55},
        },
        product_records,
        product_decisions,
    ),
    Example(
        "reviews",
        reviewer_bids,
        {
            "plan": {"algorithm": "optimal-assignment", "capacity": REVIEW_CAPACITIES, "minimum": {"paper": 2}},
            "greedy": {"algorithm": "weighted-matching", "capacity": REVIEW_CAPACITIES},
        },
        decisions=reviewer_decisions,
    ),
    Example("karate", nx.karate_club_graph, {"clusters": {"algorithm": "pivot-clustering"}}),
    Example(
        "les-miserables",
        nx.les_miserables_graph,
        {"better": {"algorithm": "augmenting-matching", "phases": 3}, "forest": {"algorithm": "spanning-forest"}},
    ),
    Example(
        "power-law",
        lambda: power_law(200_000, 1_000_000),
        {"indexed": {"algorithm": "greedy-matching", "index": True}},
    ),
    Example("torus", lambda: Torus([1_000_000, 500_000])),
]
