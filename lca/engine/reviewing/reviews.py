"""A view's closest calls, in labels."""

from lca.algorithms.table import ALGORITHMS
from lca.engine.state import GraphState
from lca.errors import TooLargeError, UnsupportedError
from lca.kernel.deadline import Deadline
from lca.models.reviews import Review, ReviewPair


def review(state: GraphState, view: str, limit: int, version: int | None) -> Review:
    known, version = state.view(view), state.readable(version)
    algorithm, most = known.definition.algorithm, state.settings.max_batch_items
    if algorithm.closest_calls is None:
        choices = ", ".join(name for name, other in ALGORITHMS.items() if other.closest_calls)
        raise UnsupportedError(f"{algorithm.name} has no margins to review. Make a view with one of {choices}.")
    deadline = Deadline(state.settings.time_limit)
    whole = state.whole(known, version, deadline)
    calls = algorithm.closest_calls(
        whole.adjacency, known.definition.parameters, whole.solved, min(limit, most + 1), deadline
    )
    if len(calls) > most:
        raise TooLargeError(f"a review lists at most {most:,} pairs (LCA_MAX_BATCH_ITEMS). Give a smaller limit.")
    label = whole.graph.label
    pairs = [
        ReviewPair.model_construct(
            u=label(call.u),
            v=label(call.v),
            weight=call.weight,
            member=call.member,
            margin=call.margin,
            instead=[(label(u), label(v), weight) for u, v, weight in call.instead],
        )
        for call in calls
    ]
    return Review.model_construct(pairs=pairs, version=version)
