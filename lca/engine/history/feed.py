"""A view's feed. Nothing of it is stored: each entry is worked out from the log when it is asked for."""

from contextlib import suppress

from lca.engine.history.cursors import Cursor
from lca.engine.history.differences import UNSOLVABLE, Transition, no_difference
from lca.engine.queries.solved_graphs import compare
from lca.engine.state import GraphState, KnownView
from lca.errors import VersionConflictError
from lca.kernel.deadline import Deadline
from lca.models import Change, Difference, Feed


def read_feed(state: GraphState, name: str, since: int | str) -> Feed:
    """Stops short of the latest version once it has used the time limit, or has a batch's worth of elements."""
    view, manifest = state.answering(name), state.manifest
    version, deadline = _start(state, view, since), Deadline(state.settings.time_limit)
    changes: list[Change] = []

    def note(difference: Difference) -> int:
        if difference.added or difference.removed or not difference.complete:
            cursor = state.cursor(version, view)
            fields = dict(difference, weight_change=None)
            changes.append(Change.model_construct(**fields, version=version, cursor=cursor))
        return len(difference.added) + len(difference.removed)

    if not view.definition.algorithm.local and version < manifest.version:
        then, version = version, manifest.version
        note(_whole_difference(state, view, then, deadline))
    if version < manifest.oldest:
        version = manifest.oldest
        note(no_difference(view, complete=False))
    elements = 0
    while version < manifest.version:
        version += 1
        elements += note(Transition.logged(state, version).differences({name: view}).changes[name])
        if not deadline.remaining or elements >= state.settings.max_batch_items:
            break
    return Feed.model_construct(changes=changes, version=version, cursor=state.cursor(version, view))


def _whole_difference(state: GraphState, view: KnownView, then: int, deadline: Deadline) -> Difference:
    if then >= state.manifest.oldest:
        with suppress(*UNSOLVABLE):
            if (repaired := state.repaired(view)) is not None:
                return repaired.between(then, state.manifest.version, deadline)
            return compare(state.whole(view, then, deadline), state.whole(view, state.manifest.version, deadline))
    return no_difference(view, complete=False)


def _start(state: GraphState, view: KnownView, since: int | str) -> int:
    """A version that is readable, or one from before a replace that still is."""
    manifest = state.manifest
    if isinstance(since, str) and (cursor := Cursor.parse(since)) is not None:
        if cursor.view not in (None, view.fingerprint):
            raise VersionConflictError("the cursor belongs to a view with another definition. Read the solution again.")
        state.check_history(cursor, "the cursor", "Read the solution again.")
        since = cursor.version
    version = int(since)
    return version if version < manifest.oldest == manifest.replaced else state.readable(version)
