"""What a load would read, from all the data or from the start of a text file."""

import itertools
from typing import Any

import numpy as np

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats import files, read, sniff
from lca.formats.finish import finish, torus_report, vertex_numbers
from lca.formats.load import Load
from lca.formats.messages import CutShortError, NoEdgesError, public_errors
from lca.formats.sinks import GraphSink
from lca.graphs.adjacency import Adjacency
from lca.labels import Label
from lca.models import LoadOptions, Progress, Torus
from lca.models.loading import Preview, noting_ignored_weights
from lca.models.tables import with_options_of
from lca.settings import Settings

EDGES_SHOWN = 20
# Some of the first rows may be repeats or self-loops.
_ROWS_KEPT = 2**12


def preview(data: Any, options: LoadOptions, settings: Settings, progress: Progress | None = None) -> Preview:
    sink = GraphSink(settings, keep=_ROWS_KEPT)
    load = Load(sink, with_options_of(data, options), settings, progress)
    load.is_preview = True
    with public_errors():
        if _read_all_or_start(load, data):
            return Preview(load=torus_report(), columns=[], source=None, target=None, weight=None, edges=[])
        adjacency, report = finish(load, sink)
    report = noting_ignored_weights(report)
    chosen = {"source": report.source, "target": report.target, "weight": report.weight}
    return Preview(load=report, columns=load.found.columns, edges=_first_edges(sink, adjacency), **chosen)


def _read_all_or_start(load: Load, data: Any) -> Torus | None:
    if not files.is_file(data) or files.folder_of(data):
        return read.read_into(load, data)
    with read.unpacked(data, load) as (file, name):
        try:
            return read.read_file(file, name, load)
        except (InvalidFileError, InvalidRequestError) as error:
            if sniff.binary_format(files.start_of(file), load.given.format):
                raise
            as_whole = error
        load.restart()
        load.is_start = True
        try:
            read.read_file(file, name, load)
        except CutShortError:
            pass
        except NoEdgesError:
            raise as_whole from None
    load.note(f"The data was read as the start of a file. If it is the whole file, a load fails: {as_whole.detail}")
    return None


def _first_edges(sink: GraphSink, adjacency: Adjacency) -> list[tuple[Label, Label, float]]:
    """In the order of the data, each with the weight that the graph keeps."""
    pairs: dict[frozenset[Label], tuple[Label, Label]] = {}
    for sources, targets, _ in sink.first:
        for u, v in zip(columns.to_labels(sources), columns.to_labels(targets), strict=True):
            if u != v:
                pairs.setdefault(frozenset((u, v)), (u, v))
    shown = list(itertools.islice(pairs.values(), EDGES_SHOWN))
    if not len(adjacency.weights):
        return [(u, v, 1.0) for u, v in shown]
    ends = vertex_numbers(adjacency, columns.column([end for pair in shown for end in pair])).reshape(-1, 2)
    offsets, neighbors = adjacency.offsets, adjacency.neighbors
    entries = [offsets[u] + np.searchsorted(neighbors[offsets[u] : offsets[u + 1]], v) for u, v in ends]
    return [(u, v, float(adjacency.weights[entry])) for (u, v), entry in zip(shown, entries, strict=True)]
