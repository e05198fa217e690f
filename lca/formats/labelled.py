"""Reading labelled data: pairs, which are read as a graph is, or vertices with their true entities."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.messages import as_option
from lca.formats.plain_tables import looks_like_header, open_table
from lca.formats.read import read_graph
from lca.graphs.adjacency import Adjacency
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.settings import Settings

LABEL_WORDS = '{"true": 1, "false": 0, "yes": 1, "no": 0}'
NO_NAME = ("na", "n/a", "nan", "none", "null")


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
    """The pairs have two sides if the graph has, and a label may be a word. Its own columns are preferred.

    These come as a last load's options, so that a given one overrides them, and data to which they do not apply is
    read without them.
    """
    options: dict[str, bool | str] = {"weight_words": LABEL_WORDS} if has_labels else {}
    if load is not None and load.bipartite:
        options["bipartite"] = True
    ends = {} if load is None else load.model_dump(include={"source", "target"})
    return LoadReport(format="table", rows=0, options=options, **ends)


def read_pairs(
    data: Any,
    options: LoadOptions,
    settings: Settings,
    progress: Progress | None,
    load: LoadReport,
    *,
    has_labels: bool,
) -> LabelledPairs:
    """`load` is the report of the graph that they label. With `has_labels`, each pair must weigh 1 or 0."""
    graph, report = read_graph(data, options, settings, progress, last=defaults_for_pairs(load, has_labels=has_labels))
    if isinstance(graph, Torus):
        raise InvalidRequestError("a torus is no labelled data. Give the true pairs.")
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
