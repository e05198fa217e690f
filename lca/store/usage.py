"""What a manifest has a use for. A store frees the rest."""

from lca.graphs.ranking import Ranking
from lca.store.manifest import Manifest


def stored_bases(manifest: Manifest | None) -> set[str]:
    """The ids of the bases that have arrays. A table and a bare torus have none."""
    return {base.id for base in manifest.bases if base.has_arrays} if manifest else set()


def index_rankings(manifest: Manifest | None) -> set[Ranking]:
    return {view.index for view in manifest.views.values() if view.index} if manifest else set()


def view_ids(manifest: Manifest | None) -> set[str]:
    return {view.id for view in manifest.views.values()} if manifest else set()


def collection_ids(manifest: Manifest | None) -> set[str]:
    return set(manifest.collections.values()) if manifest else set()
