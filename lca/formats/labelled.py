"""Reading labelled data: pairs, which are read as a graph is, or vertices with their true entities."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats import files
from lca.formats.load import Load
from lca.formats.messages import as_option
from lca.formats.plain_tables import looks_like_header, open_table
from lca.formats.read import read_graph
from lca.formats.sinks import ListSink
from lca.graphs.adjacency import Adjacency
from lca.labels import Label, show
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.settings import Settings

LABEL_WORDS = '{"true": 1, "false": 0, "yes": 1, "no": 0}'
NO_NAME = ("na", "n/a", "nan", "none", "null")

AreVertices = Callable[[columns.Column], NDArray[np.bool_]]


class LabelledPairs(NamedTuple):
    graph: Adjacency
    notes: list[str]


class LabelledVertices(NamedTuple):
    labels: columns.Column
    """None comes twice."""
    entities: NDArray[np.int64]
    """For each label, the number of its entity."""
    notes: list[str]


def defaults_for_pairs(load: LoadReport | None, *, has_labels: bool) -> LoadReport:
    """The pairs have two sides if the graph has. Its own columns are preferred, and for the labels one named so.

    These come as a last load's options, so that a given one overrides them, and data to which they do not apply is
    read without them.
    """
    options: dict[str, bool | str] = {"weight_words": LABEL_WORDS} if has_labels else {}
    if load is not None and load.bipartite:
        options["bipartite"] = True
    ends = {} if load is None else load.model_dump(include={"source", "target"})
    return LoadReport(format="table", rows=0, options=options, weight="label" if has_labels else None, **ends)


def read_pairs(
    data: Any,
    options: LoadOptions,
    settings: Settings,
    progress: Progress | None,
    load: LoadReport,
    are_vertices: AreVertices,
    *,
    has_labels: bool,
) -> LabelledPairs:
    """`load` is the report of the graph that they label. With `has_labels`, each pair must weigh 1 or 0."""
    defaults = defaults_for_pairs(load, has_labels=has_labels)

    def read(data: Any, **changes: Any) -> tuple[Adjacency, LoadReport]:
        reading = options.model_copy(update=changes)
        graph, report = read_graph(data, reading, settings, progress, last=defaults, is_sync=False)
        if isinstance(graph, Torus):
            raise InvalidRequestError("a torus is no labelled data. Give the true pairs.")
        return graph, report

    if files.is_file(data) and not files.folder_of(data):
        with files.opened(data, Load(ListSink(), options, settings)) as file:
            graph, report = _read_file(
                partial(read, file, filename=options.filename or files.name_of(data)), file, are_vertices
            )
    else:
        graph, report = read(data)
    if not graph.edges:
        raise InvalidFileError("the data has no pairs to compare the view with.")
    if has_labels and not report.weighted:
        raise InvalidRequestError("with truth=labels, each pair needs a 1 or a 0. Name that column with weight=COLUMN.")
    weights, notes = graph.edge_weights(), list(report.notes)
    is_label = (weights == 0) | (weights == 1)
    if has_labels and not is_label.all():
        at = int(np.argmin(is_label))
        u, v = map(show, columns.to_labels(graph.labels(np.array([end[at] for end in graph.ends()]))))
        raise InvalidFileError(
            f"the pair ({u}, {v}) has the label {weights[at]:g}, and a label is 1 or 0. "
            "Name the column of the labels with weight=COLUMN."
        )
    if not has_labels and is_label.all() and not weights.all():
        notes.append("Every pair was taken as true, even those that weigh 0. If 0 means false, pass truth=labels.")
    if not has_labels and (column := report.unused_numbers) is not None:
        notes.append(
            f"Every pair was taken as true. If the column {show(column)} says which are, pass truth=labels and "
            f"weight={as_option(column)}."
        )
    elif not has_labels and any("not used" in note for note in report.notes):
        notes.append("Every pair was taken as true. If a column says which are, pass truth=labels and weight=COLUMN.")
    return LabelledPairs(graph, notes)


def _read_file(
    read: Callable[..., tuple[Adjacency, LoadReport]], file: BinaryIO, are_vertices: AreVertices
) -> tuple[Adjacency, LoadReport]:
    """A first line such as `idAbt,idBuy` looks like a pair. Only the graph shows that it names the columns."""
    graph, report = read()
    if not any("header=true" in note for note in report.notes) or graph.edges < 2:
        return graph, report
    labels = graph.labels()
    is_known = are_vertices(labels)
    if not 2 <= np.count_nonzero(~is_known) <= len(labels) // 2:
        return graph, report
    file.seek(0)
    below, report_below = read(header=True)
    others = columns.to_labels(below.labels())
    names = set(columns.to_labels(labels.filter(~is_known))).difference(others)
    if len(names) != 2 or not set(map(_stem, names)).isdisjoint(map(_stem, others)):
        return graph, report
    note = (
        f"The first line was read as a header, since {' and '.join(sorted(map(show, names)))} are not vertices. "
        "Pass header=false if it is a pair."
    )
    return below, report_below.model_copy(update={"notes": [note, *report_below.notes]})


def _stem(v: Label) -> str:
    """What the ids of one table have in common, as `a17` and `a206` do."""
    return re.sub(r"\d+", "0", str(v))


def read_entities(data: Any, options: LoadOptions, settings: Settings, progress: Progress | None) -> LabelledVertices:
    with open_table(data, options, settings, progress, is_header=looks_like_header) as table:
        width = len(table.columns)
        parts = [[batch.labels(column) for column in table.columns] for batch in table.batches()] if width == 2 else []
        notes = list(table.notes)
    if width not in (0, 2):
        raise InvalidFileError(
            "with truth=entities, the table has two columns: a vertex's label, and a name for its entity. "
            f"This one has {width}."
        )
    if not parts:
        raise InvalidFileError("the table has no rows.")
    labels, names = (columns.concatenate(column).dictionary_encode() for column in zip(*parts, strict=True))
    rows, named = labels.indices.to_numpy(), names.indices.to_numpy()
    entities = np.empty(len(labels.dictionary), np.int64)
    entities[rows] = named
    if (differs := entities[rows] != named).any():
        at = int(np.argmax(differs))
        (v,) = columns.to_labels(labels.dictionary.take([rows[at]]))
        one, other = map(show, columns.to_labels(names.dictionary.take([named[at], entities[rows[at]]])))
        raise InvalidFileError(f"{show(v)} is listed in two entities, {one} and {other}. A vertex has one.")
    if word := next((name for name in columns.to_labels(names.dictionary) if str(name).lower() in NO_NAME), None):
        notes.append(f"{show(word)} was taken as the name of one entity. Leave out the vertices that have no label.")
    return LabelledVertices(labels.dictionary, entities, notes)
