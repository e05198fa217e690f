"""The end of a load: builds the graph, looks it over, and writes the report."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.given import NO_WEIGHTS
from lca.formats.load import Load, have_sides
from lca.formats.messages import ColumnGoneError, counted, first_true
from lca.formats.sinks import GraphSink
from lca.formats.tables.reading import label_warnings
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.holds import holding
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import show
from lca.models import LoadReport

_KEPT = {"min": "its smallest weight", "max": "its largest weight", "sum": "the sum of its weights"}
# Their labels were typed or pasted by people.
_TYPED_BY_HAND = ("csv", "tsv", "edgelist", "xlsx")


def torus_report() -> LoadReport:
    return LoadReport(format="torus", rows=0, options={})


def finish(load: Load, sink: GraphSink) -> tuple[Adjacency, LoadReport]:
    _refuse_lost_weights(load)
    load.progress("building", 0, None)
    adjacency, duplicates, self_loops = sink.builder.finish()
    found, differing = load.found, sink.builder.differing
    found.bipartite |= load.bipartite
    if load.marks or load.capacities:
        adjacency = adjacency.with_attributes(marks=_marks(adjacency, load), capacities=_capacities(adjacency, load))
    if load.held:
        adjacency = _with_held(adjacency, load)
    if "bipartite" in load.given.inherited and load.given.last and load.given.last.bipartite and not found.bipartite:
        _keep_sides(adjacency, load)
    if differing:
        load.note(
            f"{counted(differing, 'edge was', 'edges were')} repeated with different weights, and each keeps "
            f"{_KEPT[load.options.repeats or 'min']}. The option repeats chooses min, max or sum."
        )
    if differing and load.format == "matrix" and load.options.bipartite is None:
        load.note("The matrix is not symmetric. If its rows and columns are different things, pass bipartite=true.")
    _note_labels(adjacency, self_loops, load)
    weighted = found.weight is not None or bool(len(adjacency.weights))
    fields = found.model_dump(exclude={"columns", "unused_numbers"} if weighted else {"columns"})
    fields |= {"rows": load.rows, "duplicates": duplicates, "self_loops": self_loops}
    return adjacency, LoadReport(format=load.format, notes=load.notes, weighted=weighted, **fields)


def _note_labels(adjacency: Adjacency, self_loops: int, load: Load) -> None:
    if not load.found.columns:
        return
    text = adjacency.text.tobytes()
    label_warnings.note_spreadsheet_damage(adjacency, text, load)
    if load.format in _TYPED_BY_HAND:
        label_warnings.note_similar_labels(adjacency, load)
        label_warnings.note_apostrophes(adjacency, text, load)
    if load.found.source is not None:
        label_warnings.note_lists(adjacency, text, load)
        label_warnings.note_self_loops(adjacency, self_loops, load)


def vertex_numbers(adjacency: Adjacency, labels: columns.Column) -> NDArray[np.int64]:
    """Each of these labels must be a vertex."""
    return ArrayGraph(adjacency).vertices_of(labels)[0].astype(np.int64)


def _marks(adjacency: Adjacency, load: Load) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    ends = [vertex_numbers(adjacency, columns.concatenate(part[i] for part in load.marks)) for i in (0, 1)]
    kinds = np.repeat([kind for *_, kind in load.marks], [len(part[0]) for part in load.marks]).astype(np.int64)
    us, vs, kinds = np.unique(np.stack([np.minimum(*ends), np.maximum(*ends), kinds]), axis=1)
    has_both = np.append((us[1:] == us[:-1]) & (vs[1:] == vs[:-1]), np.zeros(min(len(us), 1), bool))
    if (i := first_true(has_both | (us == vs))) is not None:
        u, v = map(show, columns.to_labels(adjacency.labels(np.array([us[i], vs[i]]))))
        cause = f"{u} and {v} are both pinned and forbidden" if has_both[i] else f"{u} has a mark with itself"
        raise InvalidFileError(f"in the export, {cause}. Remove one.")
    return us, vs, kinds


def _capacities(adjacency: Adjacency, load: Load) -> NDArray[np.int64]:
    labels = columns.concatenate(vertices for vertices, _ in load.capacities)
    vertices, given = vertex_numbers(adjacency, labels), [n for _, part in load.capacities for n in part.tolist()]
    capacities = adjacency.all_capacities()
    capacities[vertices] = given
    if (i := first_true(capacities[vertices] != given)) is not None:
        raise InvalidFileError(f"in the export, {show(labels[i].as_py())} has two capacities. Remove one.")
    return capacities


def _with_held(adjacency: Adjacency, load: Load) -> Adjacency:
    graph = ArrayGraph(adjacency)
    firsts, seconds = (columns.concatenate(part[i] for part in load.held) for i in (0, 1))
    (us, has_u), (vs, has_v) = graph.vertices_of(firsts), graph.vertices_of(seconds)
    known = has_u & has_v
    adjacency = holding(adjacency, us[known], vs[known])
    skipped = ~known
    skipped[known] = ~ArrayGraph(adjacency).are_held(us[known], vs[known])
    if (i := first_true(skipped)) is not None:
        u, v = (show(columns.to_labels(end[i : i + 1])[0]) for end in (firsts, seconds))
        load.note(
            f"In held, {counted(skipped.sum(), 'pair was', 'pairs were')} skipped, such as {u} and {v}. "
            "Only an edge with no mark can be held."
        )
    return adjacency


def _refuse_lost_weights(load: Load) -> None:
    """For a sync of a table to a graph whose weights were found in a table."""
    last, found = load.given.last, load.found
    has_lost_them = found.source is not None and found.weight is None and found.options.get("weight") != NO_WEIGHTS
    if load.given.is_sync and last and last.source and last.weight and has_lost_them and load.rows:
        raise ColumnGoneError(
            f"the column {show(last.weight)}, which gave the graph its weights, has gone. "
            "Name another with the option weight, or pass weight=none to drop the weights."
        )


def _keep_sides(adjacency: Adjacency, load: Load) -> None:
    """A sync has inherited `bipartite`, which cannot apply to its data. The labels may have their sides already."""
    some = np.arange(0, adjacency.vertices, 1 + adjacency.vertices // 1000)
    if len(some) and not have_sides(adjacency.labels(some)):
        raise ColumnGoneError(
            f"the graph has two sides, and {load.format} input has none. Write its labels as left:1 and right:1, "
            "or pass bipartite=false to drop the sides."
        )
    load.found.bipartite = True
