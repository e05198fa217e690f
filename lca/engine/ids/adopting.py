"""Takes another system's ids as the ids last issued."""

from contextlib import ExitStack
from typing import Any

import orjson
import xxhash

from lca import columns
from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.ids.committing import Plan, commit_ids
from lca.engine.ids.erasing import emptied_answers
from lca.engine.ids.table import Changes, IdTable
from lca.engine.state import GraphState
from lca.engine.writes.proposals import Terms
from lca.errors import AlreadyExistsError
from lca.graphs.scans.vertices import are_vertices
from lca.labels import Label, in_label_order, show
from lca.models import LoadOptions, Progress
from lca.models.ids import AdoptedIds


def adopt_ids(
    engine: Engine,
    graph: str,
    data: Any,
    reading: LoadOptions,
    replace: bool,
    idempotency_key: str | None,
    progress: Progress | None = None,
) -> AdoptedIds:
    from lca.formats.id_tables import read_ids

    key = arguments.idempotency_key(idempotency_key)
    engine.read(graph, IdTable)
    given, notes = read_ids(data, reading, engine.settings, progress)
    labels = in_label_order(given)
    members: dict[Label, list[Label]] = {}
    for v in labels:
        members.setdefault(given[v], []).append(v)
    digest = xxhash.xxh3_128_hexdigest(orjson.dumps([replace, list(members.items())]))

    def plan(state: GraphState, table: IdTable) -> Plan[AdoptedIds]:
        old = table.header
        if old.revision and not replace:
            raise AlreadyExistsError(
                f"the graph {show(graph)} has ids already, and nothing was changed. To drop them, pass replace=true."
            )
        highest = max([old.highest, *(entity for entity in members if isinstance(entity, int))])
        header = old.revised(entities=len(members), highest=highest, version=state.manifest.version, issued_from=None)
        named = {*_vertices_among(state, list(members)), *(entity for entity in members if entity in given)}
        changes = Changes(header, {v: [given[v]] for v in labels}, members, {}, dict.fromkeys(named, True))
        items = IdTable(state, empty=True).items(changes)
        answer = AdoptedIds(
            vertices=len(labels),
            entities=len(members),
            revision=header.revision,
            previous=old.revision,
            notes=[*notes, *_about_strangers(state, labels)],
        )
        staged = staging.enter_context(state.store.stage_items(items.items()))
        return Plan(answer, {}, staged, list(emptied_answers(state, table)))

    with ExitStack() as staging:
        return commit_ids(engine.catalog(graph), graph, Terms(f"adoption {digest}", key), AdoptedIds, plan)


def _vertices_among(state: GraphState, labels: list[Label]) -> list[Label]:
    column = columns.column(labels)
    return columns.to_labels(column.filter(are_vertices(state.snapshot(state.manifest.version), column)))


def _about_strangers(state: GraphState, labels: list[Label]) -> list[str]:
    vertices = set(_vertices_among(state, labels))
    if not (strangers := [v for v in labels if v not in vertices]):
        return []
    return [
        f"{len(strangers):,} of the {len(labels):,} labels are not vertices, such as {show(strangers[0])}, so the next "
        "issue will remove them. The first column must have each vertex's full label, with any side."
    ]
