"""Commits a version that takes long to work out, such as a sync's or a revert's, while edits go on."""

from collections.abc import Callable
from contextlib import ExitStack, suppress

from lca.engine import arguments
from lca.engine.catalog import Catalog
from lca.engine.state import GraphState
from lca.engine.writes.compaction import Compactor
from lca.engine.writes.drafts import Draft
from lca.engine.writes.late_answers import Answer, Retry, awaited
from lca.engine.writes.loading import staged
from lca.engine.writes.proposals import Proposal, Terms
from lca.kernel.deadline import Deadline
from lca.models import EditResult
from lca.store.manifest import Manifest, new_id


class _OvertakenError(Exception):
    """The graph has left the version for which the proposal was made."""


def commit_proposal(
    catalog: Catalog, compactor: Compactor, name: str, propose: Callable[[GraphState], Proposal], terms: Terms
) -> EditResult:
    """`propose` runs outside the turn. If an edit gets in first, it runs again inside, so that it cannot starve."""
    arguments.idempotency_key(terms.key)

    def attempt(state: GraphState) -> Answer:
        with Draft(catalog, state, [terms.key]) as draft:
            if isinstance(views := draft.admit(terms), Retry):
                return views
            proposal = propose(state)
            if terms.dry_run:
                return draft.rehearse(proposal, views)
        return _stage_and_commit(catalog, compactor, state, proposal, terms)

    run = catalog.read
    while True:
        with suppress(_OvertakenError):
            return awaited(run(name, attempt))
        run = catalog.write


def _basis(manifest: Manifest) -> object:
    """All that a proposal may rest on. With no new version, a sync's records can change and a revert's target go."""
    return manifest.token, manifest.oldest, manifest.load, manifest.collections, manifest.item_commits


def _stage_and_commit(
    catalog: Catalog, compactor: Compactor, made_from: GraphState, proposal: Proposal, terms: Terms
) -> Answer:
    then, base = made_from.manifest, None

    def commit(state: GraphState) -> Answer:
        Deadline().check_cancelled()
        if _basis(state.manifest) != _basis(then):
            raise _OvertakenError
        with Draft(catalog, state, [terms.key]) as draft:
            if isinstance(views := draft.admit(terms), Retry):
                return views
            draft.add(proposal, terms, views, base)
            (answer,) = draft.commit(compactor)
        return answer

    with ExitStack() as stack:
        if proposal.delta is None and proposal.graph is not None:
            base = stack.enter_context(
                staged(catalog.store, then.name, proposal.graph, then.version + 1, new_id(), then)
            )
        return catalog.write(then.name, commit)
