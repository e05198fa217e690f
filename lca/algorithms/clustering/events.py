"""The shape of a clustering's answers, and what a difference means for the names of its clusters."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from lca.algorithms.shape import AnswerShape
from lca.labels import Label, label_order
from lca.models import Difference
from lca.models.differences import ClusterEvent

Kind = Literal["renamed", "merged", "split", "regrouped"]

# By whether there are several clusters before, and several after.
KINDS: dict[tuple[bool, bool], Kind] = {
    (False, False): "renamed",
    (True, False): "merged",
    (False, True): "split",
    (True, True): "regrouped",
}


class _ClusterShape(AnswerShape):
    def difference(self, added: list[Any], removed: list[Any]) -> Difference:
        events = cluster_events(before=dict(removed), after=dict(added))
        return Difference.model_construct(added=added, removed=removed, complete=True, events=events)


CLUSTERS = _ClusterShape("cluster", first="cluster")


def cluster_events(before: Mapping[Label, Label], after: Mapping[Label, Label]) -> list[ClusterEvent]:
    """Old and new clusters that share a vertex belong to one event.

    The mappings need only hold the vertices whose cluster changed. A cluster is named after one of its members, so
    some of its members kept their cluster exactly if that one did.
    """
    moves = [(name, after[v]) for v, name in before.items() if v in after]
    names = {name for move in moves for name in move}
    moves += [(name, name) for name in names if name not in before and name not in after]
    events = [
        ClusterEvent.model_construct(kind=KINDS[len(old) > 1, len(new) > 1], before=old, after=new)
        for old, new in _overlapping(moves)
    ]
    return sorted(events, key=lambda event: label_order(event.before[0]))


def _overlapping(moves: list[tuple[Label, Label]]) -> Iterator[tuple[list[Label], list[Label]]]:
    """The old and the new names in each connected part of the graph that the moves make."""
    went_to: defaultdict[Label, set[Label]] = defaultdict(set)
    came_from: defaultdict[Label, set[Label]] = defaultdict(set)
    for source, target in moves:
        went_to[source].add(target)
        came_from[target].add(source)
    for first in list(went_to):
        old, new, pending = [], [], [first]
        while pending:
            if (source := pending.pop()) in went_to:
                old.append(source)
                targets = [target for target in went_to.pop(source) if target in came_from]
                new += targets
                pending += [other for target in targets for other in came_from.pop(target)]
        if old:
            yield sorted(old, key=label_order), sorted(new, key=label_order)
