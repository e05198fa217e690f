"""What a write asks for: an edit, a sync and a revert all come down to a proposal and its terms."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from lca.engine import arguments
from lca.engine.decisions.recording import Author, Intent
from lca.engine.history.cursors import Cursor
from lca.engine.state import GraphState
from lca.errors import VersionConflictError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.overlay import Overlay
from lca.graphs.oracle import GraphOracle
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import show
from lca.models import LoadReport
from lca.store.manifest import EditCounts
from lca.store.protocol import ItemChanges

# A log entry past this share of the edges would bring on a new base at once. Every process reads an entry whole.
SHARE_LOGGED, MOST_LOGGED = 50, 500_000


class Proposal(NamedTuple):
    """The next version, as a `delta`, or else as the whole `graph` with an `excerpt` of its changes for the log.

    An empty delta makes no version. Even then, `load` takes the place of the graph's load report, each of the staged
    `collections` takes the place of the one of its name, and `items` change.

    The draft records the changes to marks and capacities as decisions, and notes what they overrule. For that, a whole
    `graph` comes with what is `decided`: all those changes, and the removed edges of the pairs that stay pinned. A long
    delta may too, which spares the draft a search.
    With `changes_only_holds`, most views need no difference.
    """

    counts: EditCounts
    delta: Delta | None = None
    graph: Adjacency | None = None
    excerpt: bytes = b""
    load: LoadReport | None = None
    notes: Sequence[str] = ()
    collections: Mapping[str, str] = MappingProxyType({})
    items: ItemChanges = MappingProxyType({})
    intent: Intent = Intent()
    decided: Delta | None = None
    skipped: int = 0
    changes_only_holds: bool = False

    @property
    def makes_version(self) -> bool:
        return self.delta is None or any(self.counts) or len(self.delta) > 0

    @property
    def step(self) -> Delta | Adjacency:
        step = self.graph if self.delta is None else self.delta
        assert step is not None
        return step

    def applied_to(self, latest: GraphOracle) -> GraphOracle:
        """The graph that it would make. Nothing is changed."""
        if not isinstance(step := self.step, Delta):
            return ArrayGraph(step)
        latest.fetch(step.keys())
        (overlay := Overlay()).apply(latest, step)
        return EditedGraph(latest, overlay, overlay.version)


class Terms(NamedTuple):
    """`request` is a digest of what was asked, by which a retry with the same `key` is known.

    `former_request` gives the digest that a receipt of format 1 would hold.
    """

    request: str = ""
    key: str | None = None
    if_version: int | str | None = None
    dry_run: bool = False
    views: Sequence[str] | None = None
    former_request: Callable[[], str] | None = None
    author: Author = Author()

    def has_request(self, digest: str) -> bool:
        return digest == self.request or (self.former_request is not None and digest == self.former_request())

    def check_version(self, graph: str, latest: Cursor) -> None:
        if self.if_version is None:
            return
        point = arguments.version_or_cursor("if_version", self.if_version)
        if isinstance(point, str) and (cursor := Cursor.parse(point)) is not None:
            if cursor.graph != latest.graph or (cursor.version == latest.version and cursor.token != latest.token):
                raise VersionConflictError(
                    f"the cursor belongs to another history of {show(graph)}, and nothing was changed. "
                    "Read the graph again."
                )
            point = cursor.version
        if point != latest.version:
            raise VersionConflictError(
                f"the graph is at version {latest.version}, not {show(point)}, and nothing was changed. Read it again."
            )


def most_logged_items(state: GraphState) -> int:
    """The length of delta past which a proposal should give the whole graph."""
    return min(max(state.settings.max_edit_edges, state.manifest.edges // SHARE_LOGGED), MOST_LOGGED)
