"""The list of a graph's decisions, a page at a time."""

from contextlib import suppress
from itertools import islice

from lca.engine.decisions import layout
from lca.engine.decisions.layout import COLLECTION, DECISION
from lca.engine.decisions.ledger import InheritedLedger, Ledger, in_steps
from lca.engine.queries.reading_back.pages import Page, PageRequest
from lca.engine.state import GraphState
from lca.errors import InvalidRequestError
from lca.graphs.source import Capability
from lca.models.decisions import DecisionFilter, Decisions

# Keeps an id in a `next` from being read as an integer label.
_ID_PREFIX = "x"


def list_decisions(state: GraphState, wanted: DecisionFilter, asked: PageRequest) -> Decisions:
    v, in_force = wanted.v, wanted.in_force
    state.source().require(Capability.EDITS, "decisions")
    page = Page.open(state, asked, f"decisions {in_force} {v!r}")
    kind = Ledger if COLLECTION in state.manifest.collections else InheritedLedger
    ledger = kind(state, page.version)
    start = max(layout.first_of_id(page.version), _last_id(page) + b"\0" if page.after else b"")
    if v is not None:
        ids = ledger.ids(layout.vertex_prefix(v), start)
        found = list(islice(ledger.keep_in_force(ids) if in_force else ids, page.wanted))
    elif in_force:
        found = ledger.in_force_from(start, page.wanted)
    else:
        found = list(islice(ledger.ids(DECISION, start), page.wanted))
    listed = found[: page.limit]
    standing = set(listed if in_force else ledger.keep_in_force(iter(listed)))
    decisions = [decision for step in in_steps(iter(listed)) for decision in ledger.describe(step, standing)]
    following = page.next(_ID_PREFIX + listed[-1].hex()) if page.overflows(len(found)) else None
    return Decisions(decisions=decisions, version=page.version, next=following)


def _last_id(page: Page) -> bytes:
    with suppress(ValueError):
        return bytes.fromhex(str(page.after[0]).removeprefix(_ID_PREFIX))
    raise InvalidRequestError("after must be the next of an earlier page of the same list.")
