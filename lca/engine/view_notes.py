"""The notes of a new view, which warn that it cannot mean what its maker wants. They solve nothing."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.solvers.candidates import candidate_entries
from lca.algorithms.odd_cycles import describe_odd_cycle
from lca.algorithms.search_trees import breadth_first_trees
from lca.algorithms.table import Definition
from lca.algorithms.weight_use import WeightRange, WeightUse, weight_use
from lca.engine.core import Engine
from lca.engine.state import GraphState
from lca.errors import Error
from lca.graphs.adjacency import Adjacency
from lca.graphs.snapshot import Snapshot
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.models import LoadReport

# A larger graph is judged by a sample. A view that needs two sides reads the whole graph anyway, so it gets more.
MOST_EDGES, MOST_EDGES_FOR_SIDES = 200_000, 10_000_000
SAMPLED_VERTICES, SAMPLED_PER_VERTEX, FIRST_ROWS = 500, 100, 10_000
# Below this, billionths keep no more than three digits of a weight.
SMALL_WEIGHT = 1e-6

_COST_WORDS = {"distance", "distances", "dist", "cost", "costs"}
_REVERSING_WORDS = {"inverse", "inv", "negative", "negated", "neg", "saving", "savings", "similarity"}

Weights = NDArray[np.float64]


class _Seen(NamedTuple):
    weights: Weights
    """Each edge may be there from both ends."""
    subject: str
    """How a message names them."""
    most_chosen: int
    """About how many of them a solution could hold."""


def view_notes(engine: Engine, graph: str, definition: Definition) -> list[str]:
    """The view stands by now, so a graph that cannot be read only gives fewer notes."""
    notes = list(_about_minimums(definition.parameters))
    if (use := weight_use(definition)) is not None:
        with suppress(Error):
            notes += _about_load(engine.state(graph).manifest.load, use)
            notes += engine.read(graph, lambda state: list(_about_edges(state, use)))
    return notes


def _about_minimums(given: object) -> Iterator[str]:
    if not isinstance(given, Assignment):
        return
    for side in given.sides() or ("",):
        if (least := given.minimum_of(f"{side}:")) > (most := given.capacity_of(f"{side}:")):
            whose = f"of the side {show(side)}" if side else "of this view"
            yield (
                f"The minimum {whose} is {least:,}, but its capacity of {most:,} caps that. "
                "Raise the capacity, unless the vertices have capacities of their own."
            )


def _about_load(load: LoadReport, use: WeightUse) -> Iterator[str]:
    if load.weighted and load.weight and _names_a_cost(load.weight) and not use.prefers_low:
        advice = "set prefer to low" if use.can_prefer_low else "load a similarity instead, such as 1 - distance"
        yield (
            f"The weights are from the column {show(load.weight)}, and this view takes the highest for the best. "
            f"If lower is better, {advice}."
        )
    if use.prefers_low and load.zeros_left_out and "zeros" not in (load.options or {}):
        yield (
            f"This view prefers low weights, and the load left out the matrix's zeros ({load.zeros_left_out:,}), which "
            "would be the best pairs. If 0 is a cost, load or sync the matrix with zeros=true."
        )


def _names_a_cost(column: str) -> bool:
    words = {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", column)}
    return bool(words & _COST_WORDS) and not words & _REVERSING_WORDS


def _about_edges(state: GraphState, use: WeightUse) -> Iterator[str]:
    version = state.manifest.version
    snapshot = state.snapshot(version)
    if state.manifest.bases[-1].live:
        first = snapshot.source.first_weights(FIRST_ROWS)
        subject = f"those of the table's first {FIRST_ROWS:,} rows" if len(first) == FIRST_ROWS else "the table's"
        yield from _about_weights(_Seen(first, subject, len(first)), use)
    elif snapshot.edges > (MOST_EDGES_FOR_SIDES if use.needs_two_sides else MOST_EDGES):
        sample = _sampled_weights(snapshot)
        yield from _about_weights(_Seen(sample, f"those of a sample of {len(sample):,} edges", len(sample)), use)
    else:
        whole = state.segment(version).whole(version).verified()
        yield from _about_weights(_Seen(whole.entry_weights(), "the graph's", whole.vertices), use)
        if use.needs_two_sides:
            yield from _about_sides(whole, use.ranges[0], Deadline(state.settings.time_limit))


def _sampled_weights(snapshot: Snapshot) -> Weights:
    random = np.random.default_rng(0)
    with snapshot.oracle() as graph:
        drawn = {graph.some_vertex(random) for _ in range(SAMPLED_VERTICES)}
        rows = [graph.weighted_neighbors(v)[1][:SAMPLED_PER_VERTEX].copy() for v in drawn if v is not None]
    return np.concatenate([np.empty(0), *rows])


def _is_within(weights: Weights, allowed: WeightRange) -> NDArray[np.bool_]:
    return (weights >= allowed.least) & (weights <= allowed.most)


def _about_weights(seen: _Seen, use: WeightUse) -> Iterator[str]:
    if not len(weights := seen.weights):
        return
    for allowed in use.ranges:
        if not len(within := weights[_is_within(weights, allowed)]):
            least, most = weights.min(), weights.max()
            span = f"are all {least:g}" if least == most else f"run from {least:g} to {most:g}"
            limited = " within its limits" if len(weights) < len(seen.weights) else ""
            yield (
                f"No weight can be chosen: this view takes only {allowed.rule}, and {seen.subject}{limited} {span}. "
                f"{allowed.advice}"
            )
            return
        weights = within
    if use.counts_billionths:
        yield from _about_precision(_best(weights, seen.most_chosen, use.prefers_low))


def _best(weights: Weights, count: int, prefers_low: bool) -> Weights:
    if count >= len(weights):
        return weights
    return np.partition(weights, count)[:count] if prefers_low else np.partition(weights, -count)[-count:]


def _about_precision(best: Weights) -> Iterator[str]:
    """Tiny weights do no harm among those that would not be chosen anyway."""
    sizes = np.abs(best[best != 0])
    if len(sizes) and (typical := np.median(sizes)) < SMALL_WEIGHT:
        billionths = 1e9 * sizes[sizes < SMALL_WEIGHT]
        if not np.allclose(billionths, np.rint(billionths), rtol=1e-6, atol=0):
            yield (
                f"The weights are as small as {typical:.2g}, and this view counts them in whole billionths, so it "
                "loses their differences. Scale them up before loading, or take their logarithms."
            )


def _about_sides(whole: Adjacency, limits: WeightRange, deadline: Deadline) -> Iterator[str]:
    candidates = whole.with_entries(candidate_entries(whole, limits.least, limits.most))
    if (trees := breadth_first_trees(candidates, deadline)).odd_edge is not None:
        yield (
            "This view needs two sides, so it will refuse every question: the edges that it may choose have "
            f"{describe_odd_cycle(candidates, trees, deadline)}. If the two columns name different things, load them "
            "with bipartite=true. Otherwise use weighted-matching."
        )
