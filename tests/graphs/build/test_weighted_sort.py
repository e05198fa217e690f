import numpy as np
import pytest

from lca.graphs.adjacency import pair_codes
from lca.graphs.build.weighted_sort import sort_with_weights


@pytest.mark.parametrize("count", [0, 1, 2, 100, 70_000])
@pytest.mark.parametrize("vertices", [1, 2, 1000, 2**17, 2**21 + 1, 2**32 - 2])
def test_the_order_is_that_of_a_stable_argsort(count, vertices):
    random = np.random.default_rng(count)
    pairs, weights = pair_codes(*random.integers(vertices, size=(2, count))), random.random(count)
    order = np.argsort(pairs, kind="stable")
    expected_pairs, expected_weights = pairs[order], weights[order]
    sort_with_weights(pairs, weights)
    assert np.array_equal(pairs, expected_pairs)
    assert np.array_equal(weights, expected_weights)
