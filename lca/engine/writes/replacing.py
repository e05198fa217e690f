"""What a replace keeps of the graph before it: marks, capacities, held edges and arrivals."""

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.carry_over import carry_over
from lca.graphs.edits.torus_edits import EditedTorus, carry_onto_torus
from lca.graphs.snapshot import Snapshot
from lca.models import Torus

Replacement = Adjacency | Torus | EditedTorus


def replacement(old: Snapshot, new: Adjacency | Torus, version: int, *, own_marks: bool) -> Replacement:
    """With `own_marks`, the new graph has brought its marks, capacities and holds, and takes only the arrivals."""
    if isinstance(new, Torus):
        return carry_onto_torus(old.source.attributes_after(old.patch(), columns.column([])), new)
    before = old.source.attributes_after(old.patch(), new.labels())
    return carry_over(before, new, version, own_marks=own_marks, workspace=old.source.workspace)
