"""What a record has a use for. A store frees the rest."""

from lca.graphs.ranking import Ranking
from lca.store.protocol import GraphRecord


def stored_bases(record: GraphRecord | None) -> set[str]:
    """The ids of the bases that have arrays. A table and a bare torus have none."""
    return {base.id for base in record.bases if base.has_arrays} if record else set()


def index_rankings(record: GraphRecord | None) -> set[Ranking]:
    return {view.index for view in record.views.values() if view.index} if record else set()


def view_ids(record: GraphRecord | None) -> set[str]:
    return {view.id for view in record.views.values()} if record else set()
