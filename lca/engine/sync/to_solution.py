"""A hold: the held edges become those of a view's solution."""

import numpy as np

from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.state import GraphState
from lca.engine.sync.moving import move, terms_of
from lca.engine.writes.proposals import Proposal
from lca.errors import UnsupportedError
from lca.graphs.edits.holds import holding
from lca.kernel.deadline import Deadline
from lca.labels import check_name, show
from lca.models import EditResult
from lca.models.history import Hold


def hold(engine: Engine, graph: str, view: str, request: Hold, idempotency_key: str | None) -> EditResult:
    name = np.frombuffer(check_name(view, "view").encode(), np.uint8)
    terms = terms_of(request, arguments.idempotency_key(idempotency_key), {"held view": name})
    return engine.commit_proposal(graph, lambda state: _propose(state, view), terms)


def _propose(state: GraphState, name: str) -> Proposal:
    view = state.view(name)
    if (algorithm := view.definition.algorithm).shape.element != "edge":
        raise UnsupportedError(
            f"only edges can be held, and the view {show(name)} is of {algorithm.name}, which does not choose edges. "
            "Hold a matching."
        )
    whole = state.whole(view, state.manifest.version, Deadline(state.settings.time_limit))
    return move(state, whole.adjacency, holding(whole.adjacency, *whole.solved.elements()))
