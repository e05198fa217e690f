"""A load of records. The records, and the version that adds or removes their vertices, are one commit."""

import heapq
import itertools
from collections.abc import Iterator
from contextlib import ExitStack
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.history.segments import counts_of
from lca.engine.records.stored import RECORDS, are_vertices, has_records
from lca.engine.state import GraphState
from lca.engine.sync.moving import latest_whole, move, terms_of
from lca.engine.writes.proposals import Proposal
from lca.engine.writes.resolving import resolve
from lca.graphs.edits.carry_over import carry_over, with_lone_vertices
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.subgraphs import induced
from lca.graphs.source import Capability
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from lca.labels import label, show
from lca.models import Edit, LoadOptions, Progress, parse
from lca.models.records import RecordsOptions, RecordsResult
from lca.store.items import ITEMS_PER_STEP, every_item
from lca.store.manifest import EditCounts
from lca.store.protocol import Item

if TYPE_CHECKING:
    from lca.formats.record_tables import RecordTable

# A table within both goes into the commit itself, at a cost that grows with neither the graph nor its other records.
FEW_RECORDS, FEW_BYTES = 20_000, 2**24
# So many ids, of which none is a vertex, are more likely misspelt than new.
MANY_STRANGERS = 10


def load_records(
    engine: Engine,
    graph: str,
    data: Any,
    reading: LoadOptions,
    options: RecordsOptions,
    idempotency_key: str | None,
    progress: Progress | None = None,
    key_name: str | None = None,
) -> RecordsResult:
    from lca.formats.record_tables import read_records

    key = arguments.idempotency_key(idempotency_key)
    engine.read(graph, lambda state: state.source().require(Capability.EDITS, "records"))
    with read_records(data, reading, options, engine.settings, progress) as table, ExitStack() as staging:
        if progress:
            progress("storing", 0, None)
        staged: dict[object, str] = {}

        def stage(state: GraphState) -> str:
            """A second proposal, after an edit got in first, takes the collection that the first one staged."""
            manifest = state.manifest
            old = (manifest.collections[RECORDS], manifest.item_commits) if has_records(state) else None
            if old not in staged:
                staged[old] = staging.enter_context(state.store.stage_items(_merged(state, table)))
            return staged[old]

        def propose(state: GraphState) -> Proposal:
            proposal = _vertices_for(state, table.labels, options)
            notes = [*table.notes, *proposal.notes, *_about_strangers(state, table.labels, proposal, options)]
            proposal = proposal._replace(notes=notes)
            if options.dry_run or not len(table.labels):
                return proposal
            if len(table.labels) <= FEW_RECORDS and table.size_bytes <= FEW_BYTES:
                return proposal._replace(items={**proposal.items, RECORDS: dict(table.records)})
            return proposal._replace(collections={**proposal.collections, RECORDS: stage(state)})

        terms = terms_of(options, key, {RECORDS: np.frombuffer(table.digest, np.uint8)}, key_name)
        return RecordsResult.model_construct(
            **dict(engine.commit_proposal(graph, propose, terms)), records=len(table.labels)
        )


def _merged(state: GraphState, table: "RecordTable") -> Iterator[Item]:
    """The old records and the new, in order. Of two with one key the new comes last, and so it counts."""
    items, cancellable = iter(table.records), Deadline()
    if has_records(state):
        items = iter(heapq.merge(every_item(state.store, state.manifest, RECORDS), items, key=itemgetter(0)))
    while step := list(itertools.islice(items, ITEMS_PER_STEP)):
        cancellable.check()
        yield from step


def _vertices_for(state: GraphState, labels: columns.Column, options: RecordsOptions) -> Proposal:
    """The version in which each label is a vertex, and with `remove_missing` no other is."""
    version = state.manifest.version
    if len(labels) <= FEW_RECORDS and not options.remove_missing:
        listed = columns.to_labels(labels)
        new = [v for v, is_vertex in zip(listed, are_vertices(state, listed), strict=True) if not is_vertex]
        with state.snapshot(version).oracle() as graph:
            delta = resolve(
                parse(Edit, {"add_vertices": new}), graph, state.settings.max_label_bytes, version + 1
            ).delta
        return Proposal(counts_of(delta), delta)
    old, workspace = latest_whole(state), state.store.workspace
    numbers, is_vertex = ArrayGraph(old).vertices_of(labels)
    stays = ~_on_side(old.verified().labels(), options.side) if options.remove_missing else np.ones(old.vertices, bool)
    stays[numbers[is_vertex]] = True
    if stays.all() and is_vertex.all():
        return Proposal(EditCounts(), Delta())
    whole = old if stays.all() else induced(old, stays, workspace)
    if not is_vertex.all():
        whole = carry_over(
            old, with_lone_vertices(whole, labels.filter(~is_vertex), workspace), version + 1, own_marks=True
        )
    return move(state, old, whole)


def _on_side(labels: columns.Column, side: str | None) -> NDArray[np.bool_]:
    """Without a side, all are."""
    import pyarrow.compute as pc

    if side is None:
        return np.ones(len(labels), bool)
    return np.array(pc.starts_with(labels.cast(columns.TEXT), f"{side}:"), bool)


def _about_strangers(
    state: GraphState, labels: columns.Column, proposal: Proposal, options: RecordsOptions
) -> list[str]:
    if not len(labels) or proposal.counts.vertices_added < len(labels) or not state.manifest.vertices:
        return []
    first, load = columns.to_labels(labels[:MANY_STRANGERS]), state.manifest.load
    example = first[0]
    stems = [label(v.removesuffix(".0")) for v in first if isinstance(v, str) and v.endswith(".0") and v != ".0"]
    if (load.bipartite or load.has_datasets) and ":" not in str(example):
        advice = "The graph's labels have sides. Say which this table is, as in side=left."
    elif stems and any(are_vertices(state, stems)):
        advice = "Some match a vertex but for their .0, so write the ids without it."
    elif len(labels) >= MANY_STRANGERS:
        advice = f"If they should be, check the option {'id' if options.side is None else 'side'}."
    else:
        return []
    return [f"None of the ids, such as {show(example)}, was a vertex, so each became a new one. {advice}"]
