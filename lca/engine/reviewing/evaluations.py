"""A view's score against labelled data, at its own threshold and at others. Nothing is stored."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from lca import columns
from lca.algorithms.solved import Flags, Solved
from lca.algorithms.table import Definition
from lca.engine.core import Engine
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.reviewing.thresholds import Threshold
from lca.engine.reviewing.truths import Counts, EntityTruth, PairTruth, Truth
from lca.engine.state import GraphState
from lca.graphs.adjacency import pair_codes
from lca.graphs.oracle import Mark
from lca.graphs.scans.vertices import are_vertices
from lca.kernel.deadline import Deadline
from lca.labels import show
from lca.models import LoadOptions, Progress
from lca.models.reviews import Evaluation, EvaluationRequest, EvaluationRow

MakeTruth = Callable[[SolvedGraph], Truth]


def evaluate(
    engine: Engine,
    graph: str,
    view: str,
    data: Any,
    reading: LoadOptions,
    request: EvaluationRequest,
    version: int | None,
    progress: Progress | None = None,
) -> Evaluation:
    """The data is read once, though `Engine.read` may start its work again."""
    state = engine.state(graph)
    state.readable(version)
    threshold = Threshold(state.view(view).definition)
    if request.thresholds:
        threshold.check(request.thresholds)
    make_truth, notes = _read_truth(engine, state, data, reading, request, progress)
    if progress:
        progress("solving", 0, None)
    return engine.read(graph, lambda state: _evaluation(state, view, make_truth, notes, request.thresholds, version))


def _read_truth(
    engine: Engine,
    state: GraphState,
    data: Any,
    reading: LoadOptions,
    request: EvaluationRequest,
    progress: Progress | None,
) -> tuple[MakeTruth, list[str]]:
    from lca.formats.labelled import read_entities, read_pairs

    if request.truth == "entities":
        labels, entities, notes = read_entities(data, reading, state.settings, progress)
        return lambda whole: EntityTruth(labels, entities, whole.graph, whole.adjacency.vertices), notes

    def are_known(labels: columns.Column) -> Flags:
        return engine.read(state.manifest.name, lambda now: are_vertices(now.snapshot(now.manifest.version), labels))

    has_labels, load = request.truth == "labels", state.manifest.load
    listed, notes = read_pairs(data, reading, state.settings, progress, load, are_known, has_labels=has_labels)
    return lambda whole: PairTruth(listed, whole.graph, has_labels), notes


def _evaluation(
    state: GraphState,
    view: str,
    make_truth: MakeTruth,
    notes: list[str],
    thresholds: list[float] | None,
    version: int | None,
) -> Evaluation:
    known, version, deadline = state.view(view), state.readable(version), Deadline(state.settings.time_limit)
    whole, threshold = state.whole(known, version, deadline), Threshold(known.definition)
    truth, values = make_truth(whole), thresholds or threshold.defaults(whole.adjacency)
    count_at = _counter(known.definition, threshold, values, whole, truth, deadline)
    sweep = [_row(value, count_at(value), truth) for value in values]
    return Evaluation.model_construct(
        own=_row(threshold.own, _count(known.definition, whole.solved, truth), truth),
        best=max(sweep, key=lambda row: row.f1),
        sweep=sweep,
        true_pairs=truth.true_pairs,
        unknown=len(truth.unknown),
        notes=[*notes, *_about_unknown(truth)],
        version=version,
    )


def _counter(
    definition: Definition,
    threshold: Threshold,
    values: list[float],
    whole: SolvedGraph,
    truth: Truth,
    deadline: Deadline,
) -> Callable[[float], Counts]:
    """Gives the counts at each of these thresholds."""

    def solve(value: float) -> Solved:
        return whole.solved if value == threshold.own else threshold.set_to(value).solve(whole.adjacency, deadline)

    if not definition.algorithm.limit_only_removes(definition.parameters):
        return cache(lambda value: _count(definition, solve(value), truth))
    sign = -1 if threshold.is_ceiling else 1
    loosest = sign * min(sign * value for value in values)
    solved = whole.solved if threshold.own is None or sign * threshold.own <= sign * loosest else solve(loosest)
    (us, vs), weights = solved.elements(), solved.weights()
    assert weights is not None
    is_pin = np.isin(pair_codes(us, vs), pair_codes(*whole.adjacency.marked(Mark.PINNED)))
    merits = np.where(is_pin, np.inf, sign * weights)
    found, right = (merits[flags] for flags in truth.judge_pairs(us, vs))
    return lambda value: Counts(*(int(np.count_nonzero(each >= sign * value)) for each in (found, right)))


def _count(definition: Definition, solved: Solved, truth: Truth) -> Counts:
    if definition.algorithm.element == "cluster":
        return truth.judge_clusters(solved.elements()[1])
    return Counts(*(int(np.count_nonzero(flags)) for flags in truth.judge_pairs(*solved.elements())))


def _row(threshold: float | None, counts: Counts, truth: Truth) -> EvaluationRow:
    found, right = counts
    return EvaluationRow(
        threshold=threshold,
        found=found,
        right=right,
        precision=right / max(found, 1),
        recall=right / max(truth.true_pairs, 1),
        f1=2 * right / max(found + truth.true_pairs, 1),
    )


def _about_unknown(truth: Truth) -> list[str]:
    """A few are to be expected, as the records that got no candidate."""
    if 2 * len(truth.unknown) <= truth.labels:
        return []
    (example,) = columns.to_labels(truth.unknown[:1])
    return [
        f"{len(truth.unknown):,} of the data's {truth.labels:,} labels are not vertices, such as {show(example)}. "
        "Check the order of its columns, and whether its labels need a side."
    ]
