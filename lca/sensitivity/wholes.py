"""Measures an algorithm that is not local, by solving the graph with and without the edges."""

from collections.abc import Iterable, Iterator

import numpy as np

from lca.algorithms.solved import Solved
from lca.algorithms.table import Definition
from lca.graphs.adjacency import Adjacency, pair_codes
from lca.kernel.deadline import Deadline
from lca.sensitivity.population import Ids
from lca.sensitivity.sampler import Seeds


def solved_changes(
    definition: Definition,
    adjacency: Adjacency,
    solved: Solved,
    removals: Iterable[tuple[Seeds, Ids]],
    deadline: Deadline,
) -> Iterator[int]:
    """For each sample, how many elements enter or leave the solution. `solved` is that of the view's own seed."""
    entries = pair_codes(adjacency.owners(), adjacency.neighbors)
    algorithm, view = definition.algorithm, definition
    for seeds, samples in removals:
        for seed, removed in zip(seeds.tolist(), samples, strict=True):
            deadline.check()
            if seed != view.seed and not algorithm.ignores_seed:
                view = definition.with_seed(seed)
                solved = view.solve(adjacency, deadline)
            if algorithm.ignores_others and not solved.edges(*removed.T).any():
                yield 0
                continue
            kept = np.ones(len(entries), bool)
            kept[entries.searchsorted(pair_codes(removed.ravel(), removed[:, ::-1].ravel()))] = False
            after = view.solve(adjacency.with_entries(kept), deadline)
            yield len(np.setxor1d(_elements(solved), _elements(after), assume_unique=True))


def _elements(solved: Solved) -> Ids:
    elements = solved.elements()
    return pair_codes(elements[0], elements[-1])
