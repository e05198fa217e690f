"""Commits a version that takes long to work out, such as a sync's or a revert's, while edits go on."""

from collections.abc import Callable
from contextlib import ExitStack, suppress

from lca.engine import arguments
from lca.engine.catalog import Catalog
from lca.engine.state import GraphState
from lca.engine.writes.committed import Answered, Committed
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.drafts import Draft
from lca.engine.writes.loading import staged
from lca.engine.writes.proposals import Proposal, Terms
from lca.kernel.deadline import Deadline
from lca.models import EditResult
from lca.store.protocol import new_id


class _OvertakenError(Exception):
    """The graph has left the version for which the proposal was made."""


def commit_proposal(
    catalog: Catalog, compactor: Compactor, name: str, propose: Callable[[GraphState], Proposal], terms: Terms
) -> EditResult:
    """`propose` runs outside the turn. If an edit gets in first, it runs again inside, so that it cannot starve."""
    arguments.idempotency_key(terms.key)

    def attempt(state: GraphState) -> Committed:
        draft = Draft(catalog, state, [terms.key])
        if isinstance(views := draft.admit(terms), Committed):
            return views
        proposal = propose(state)
        if terms.dry_run:
            return Answered(draft.rehearse(proposal, views))
        return _stage_and_commit(catalog, compactor, state, proposal, terms)

    run = catalog.read
    while True:
        with suppress(_OvertakenError):
            return run(name, attempt).answer()
        run = catalog.write


def _stage_and_commit(
    catalog: Catalog, compactor: Compactor, made_from: GraphState, proposal: Proposal, terms: Terms
) -> Committed:
    then, base = made_from.manifest, None

    def commit(state: GraphState) -> Committed:
        Deadline().check_cancelled()
        if (state.manifest.token, state.manifest.load) != (then.token, then.load):
            raise _OvertakenError
        draft = Draft(catalog, state, [terms.key])
        if isinstance(views := draft.admit(terms), Committed):
            return views
        committed = draft.add(proposal, terms, views, base)
        draft.commit(compactor)
        return committed

    with ExitStack() as stack:
        if proposal.delta is None and proposal.graph is not None:
            base = stack.enter_context(
                staged(catalog.store, then.name, proposal.graph, then.version + 1, new_id(), then)
            )
        return catalog.write(then.name, commit)
