"""A difference as plain tuples, for keeping.

No user can change it, and the cycle collector soon stops visiting it. Thousands of models would make its pauses long.
"""

from typing import Any

from lca.engine.shared_results import Parts, SharedResults
from lca.labels import Element
from lca.models import Difference
from lca.models.differences import ClusterEvent

MOST_BYTES, BYTES_PER_DIFFERENCE, BYTES_PER_ELEMENT = 32 * 2**20, 700, 150

FrozenDifference = tuple[tuple[Element, ...], tuple[Element, ...], bool, tuple[tuple[Any, ...], ...] | None]
"""The fields of a `Difference`, in their order."""


def freeze(difference: Difference) -> FrozenDifference:
    events = None
    if difference.events is not None:
        events = tuple((event.kind, tuple(event.before), tuple(event.after)) for event in difference.events)
    return tuple(difference.added), tuple(difference.removed), difference.complete, events


def thaw(frozen: FrozenDifference) -> Difference:
    added, removed, complete, frozen_events = frozen
    events = None
    if frozen_events is not None:
        events = [
            ClusterEvent.model_construct(kind=kind, before=list(before), after=list(after))
            for kind, before, after in frozen_events
        ]
    return Difference.model_construct(added=list(added), removed=list(removed), complete=complete, events=events)


def kept_differences() -> SharedResults[FrozenDifference | None]:
    """None stands for a search that failed, and is not kept."""
    return SharedResults(MOST_BYTES, _measure)


def _measure(frozen: FrozenDifference | None) -> Parts | None:
    if frozen is None:
        return None
    added, removed, _, _ = frozen
    return ((id(frozen), BYTES_PER_DIFFERENCE + BYTES_PER_ELEMENT * (len(added) + len(removed))),)
