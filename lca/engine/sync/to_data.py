"""A sync. The data is read first, and then compared with whichever version is the latest, so no edit is half undone."""

from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any

from lca import columns
from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.decisions.notes import kept_vertices_notes, labels_only_in
from lca.engine.decisions.recording import Intent
from lca.engine.records.keeping import with_recorded_vertices
from lca.engine.state import GraphState
from lca.engine.sync.moving import latest_whole, move, terms_of
from lca.engine.writes.proposals import Proposal
from lca.errors import InvalidFileError, InvalidRequestError
from lca.graphs.adjacency import Adjacency
from lca.graphs.edits.carry_over import carry_over
from lca.graphs.sides import SIDES
from lca.graphs.source import Capability
from lca.graphs.sources.computed import TorusSource
from lca.labels import show
from lca.models import EditResult, LoadOptions, LoadReport, Progress, Torus
from lca.models.history import SyncOptions

# About what a whole graph takes, with weights.
BYTES_PER_EDGE, BYTES_PER_VERTEX = 24, 48
# The share of LCA_WORK_BYTES that building the fresh graph leaves free.
READ_AHEAD_SHARE = 1 / 3


def sync(
    engine: Engine,
    graph: str,
    data: Any,
    reading: LoadOptions,
    options: SyncOptions,
    idempotency_key: str | None,
    progress: Progress | None = None,
    key_name: str | None = None,
) -> EditResult:
    key = arguments.idempotency_key(idempotency_key)
    engine.read(graph, lambda state: state.source().require(Capability.EDITS, "sync"))
    with ThreadPoolExecutor(1, "lca-sync") as reader:
        # While this holds the stored graph, `_propose` shares it. If the read fails, `_propose` tries for itself.
        _held = reader.submit(copy_context().run, engine.read, graph, _read_ahead)
        fresh, report = _read(engine.state(graph), data, reading, progress)
    if not fresh.edges and not options.allow_empty:
        raise InvalidFileError(
            "the data has no edges, as after an export that failed, and nothing was changed. "
            "To empty the graph, pass allow_empty=true."
        )
    if progress:
        progress("comparing", 0, None)
    terms = terms_of(options, key, fresh.arrays(), key_name)
    return engine.commit_proposal(graph, lambda state: _propose(state, fresh, report, options.keep_vertices), terms)


def _read_ahead(state: GraphState) -> Adjacency | None:
    """The stored graph, if there is room for it while the data is being read."""
    size = BYTES_PER_EDGE * state.manifest.edges + BYTES_PER_VERTEX * state.manifest.vertices
    return latest_whole(state) if size <= READ_AHEAD_SHARE * state.settings.work_bytes else None


def _read(
    state: GraphState, data: Any, reading: LoadOptions, progress: Progress | None
) -> tuple[Adjacency, LoadReport]:
    from lca.formats.read import read_graph

    fresh, report = read_graph(data, reading, state.settings, progress, last=state.manifest.load, allow_empty=True)
    if isinstance(fresh, Torus):
        return TorusSource(fresh, state.settings.max_computed_edges).adjacency(), report
    return fresh, report


def _propose(state: GraphState, fresh: Adjacency, report: LoadReport, keep_vertices: bool) -> Proposal:
    manifest, is_export = state.manifest, report.format == "export"
    old = latest_whole(state)
    if is_export:
        report = _with_remembered_options(report, manifest.load)
    elif manifest.load.options is None and fresh.edges:
        _refuse_forgotten_options(old, fresh, report)
    elif manifest.load.format == "export" and len(old.weights):
        _refuse_unread_weights(report)
    fresh, recorded = (fresh, []) if keep_vertices else with_recorded_vertices(state, fresh)
    new = carry_over(
        old,
        fresh,
        manifest.version + 1,
        keep_vertices=keep_vertices,
        own_marks=is_export,
        workspace=state.store.workspace,
    )
    kept = [] if keep_vertices else kept_vertices_notes(labels_only_in(new, fresh), "the data")
    return move(state, old, new)._replace(load=report, notes=[*report.notes, *recorded, *kept], intent=Intent("sync"))


def _with_remembered_options(export: LoadReport, last: LoadReport) -> LoadReport:
    """An export says nothing of how to read tomorrow's file, except whether the graph has two sides."""
    kept = last.options and {name: value for name, value in last.options.items() if name != "bipartite"}
    return export.model_copy(update={"options": kept})


def _refuse_unread_weights(report: LoadReport) -> None:
    """A graph that was loaded from an export does not know which column gave its weights."""
    if (column := report.unused_numbers) is None:
        return
    from lca.formats.messages import as_option

    raise InvalidRequestError(
        f"this sync would drop all the graph's weights, though the column {show(column)} holds numbers, and nothing "
        f"was changed. Pass weight={as_option(column)} to read them, or weight=none to drop the weights."
    )


def _refuse_forgotten_options(old: Adjacency, new: Adjacency, report: LoadReport) -> None:
    """Format 1 recorded no options, so only the graph itself can show that one is lacking."""
    given, losses, advice = report.options or {}, [], []
    if len(old.weights) and not report.weighted and "weight" not in given:
        losses.append("weights")
        advice.append("Pass weight=COLUMN to read the weights, or weight=none to drop them.")
    if "bipartite" not in given and _has_sides(old) and not _has_sides(new):
        losses.append("sides")
        advice.append("Pass bipartite=true to keep the sides, or bipartite=false to drop them.")
    if losses:
        raise InvalidRequestError(
            f"this sync would drop all the graph's {' and '.join(losses)}, and nothing was changed. The release that "
            f"loaded the graph did not record its options. {' '.join(advice)}"
        )


def _has_sides(graph: Adjacency) -> bool:
    import pyarrow.compute as pc

    labels = graph.labels()
    return labels.type == columns.TEXT and all(pc.starts_with(labels, side).true_count for side in SIDES)
