"""A difference as plain tuples, for keeping.

No user can change it, and the cycle collector soon stops visiting it. Thousands of models would make its pauses long.
"""

from typing import Any

from lca.engine.shared_results import Parts, SharedResults
from lca.labels import Element
from lca.models import Difference
from lca.models.differences import ClusterEvent

MOST_BYTES, BYTES_PER_DIFFERENCE, BYTES_PER_ELEMENT = 32 * 2**20, 700, 150

FrozenDifference = tuple[
    tuple[Element, ...], tuple[Element, ...], bool, tuple[tuple[Any, ...], ...] | None, float | None
]
"""The fields of a `Difference`, in their order."""


def freeze(difference: Difference) -> FrozenDifference:
    events = None
    if difference.events is not None:
        events = tuple((event.kind, tuple(event.before), tuple(event.after)) for event in difference.events)
    return tuple(difference.added), tuple(difference.removed), difference.complete, events, difference.weight_change


def thaw(frozen: FrozenDifference) -> Difference:
    added, removed, complete, frozen_events, weight_change = frozen
    events = None
    if frozen_events is not None:
        events = [
            ClusterEvent.model_construct(kind=kind, before=list(before), after=list(after))
            for kind, before, after in frozen_events
        ]
    return Difference.model_construct(
        added=list(added), removed=list(removed), complete=complete, events=events, weight_change=weight_change
    )


def kept_differences() -> SharedResults[FrozenDifference | str | None]:
    """Text says why a version has no solution. None stands for a search that failed, and is not kept."""
    return SharedResults(MOST_BYTES, _measure)


def _measure(frozen: FrozenDifference | str | None) -> Parts | None:
    if frozen is None:
        return None
    if isinstance(frozen, str):
        return ((id(frozen), BYTES_PER_DIFFERENCE + len(frozen)),)
    added, removed, *_ = frozen
    return ((id(frozen), BYTES_PER_DIFFERENCE + BYTES_PER_ELEMENT * (len(added) + len(removed))),)
