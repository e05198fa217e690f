from collections.abc import Callable, Mapping

from lca.engine.history.cursors import Cursor
from lca.engine.history.segments import Segment
from lca.engine.state import GraphState, KnownView
from lca.engine.writes.late_answers import Answer
from lca.engine.writes.proposals import Proposal, Terms
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.models import Difference, Edit, EditResult
from lca.store.protocol import LogEntry, Receipt

class Write:
    """One that a draft has taken."""

    views: Mapping[str, KnownView]
    step: Delta | bytes | Adjacency
    changes_only_holds: bool
    notes: list[str]
    cursor: Cursor
    touched: Touched | None
    found: dict[str, Difference]
    receipt: Receipt | None

    def __init__(self, proposal: Proposal, terms: Terms, views: Mapping[str, KnownView], cursor: Cursor) -> None: ...
    def result(self, changes: dict[str, Difference]) -> EditResult:
        """Its answer."""

    def keep(self, result: EditResult, to_redo: dict[str, str]) -> None:
        """Makes its `receipt`, if it has a key. `to_redo` has the ids of the views whose differences are lacking."""

class Versions:
    """The writes of one draft, which are made at `now`. `segment` holds the latest version of `state`.

    A difference is brief if its delta has `brief_items` at most, and its walk takes `brief_probes` at most.
    """

    latest: Cursor
    has_extended: bool
    """Whether the segment may have more than the log."""

    def __init__(
        self, state: GraphState, segment: Segment, now: float, deadline: Deadline, brief_items: int, brief_probes: int
    ) -> None: ...
    def graph(self) -> GraphOracle:
        """At `latest`."""

    def check_rows(self) -> None:
        """Raises if anything was read from a file that changed meanwhile."""

    def add(self, proposal: Proposal, terms: Terms, views: Mapping[str, KnownView], token: str) -> Write:
        """`token` names its version, if it makes one. Raises `LostRaceError` if the segment has moved on."""

    def add_plain(self, edit: Edit, key: str | None) -> bool:
        """As `add`, for an edit that `is_plain`, with no proposal.

        False, and nothing is done, if the edit is to be refused or may bear on a decision.
        """

    def finish(
        self, answer_late: Callable[[Write], Answer], settled: dict[str, Difference]
    ) -> tuple[list[Answer], list[LogEntry], list[Receipt]]:
        """The answers in order, the entries of the log, and the receipts that no entry carries.

        `answer_late` answers for a write that lacks the difference of some view, and calls its `keep`.
        `settled` has the differences that some views get whatever the write, by their names.
        """
