"""Takes the erased labels out of the table of ids, and out of the stored answers of issues."""

from collections.abc import Iterator
from itertools import islice

from lca.engine.erasing import Erasure, KeptVertices
from lca.engine.ids.blocks import BlockMap
from lca.engine.ids.committing import ISSUE
from lca.engine.ids.table import IDS, Changes, IdTable
from lca.engine.state import GraphState
from lca.engine.writes import receipts
from lca.labels import Label, label_order, show
from lca.store.protocol import Receipt

LABELS_AT_A_TIME = 50_000


def erase_from_ids(state: GraphState, kept: KeptVertices) -> Erasure:
    if IDS not in state.manifest.collections:
        return Erasure()
    table = IdTable(state)
    erased = _erased_among(table.rows, kept)
    items = {IDS: table.items(_without(table, erased))} if erased else {}
    return Erasure(items, list(_answers_without(state, kept)), _notes(_erased_among(table.named_after_vertices, kept)))


def _erased_among(part: BlockMap, kept: KeptVertices) -> set[Label]:
    labels, erased = (v for some, _ in part.blocks() for v in some), set[Label]()
    while some := list(islice(labels, LABELS_AT_A_TIME)):
        erased |= kept.lacking(some)
    return erased


def _without(table: IdTable, erased: set[Label]) -> Changes:
    """An entity keeps its id while it has a vertex left."""
    entities = {row[0] for row in map(table.rows.get, erased) if row}
    left = {entity: [v for v in table.members.get(entity) or () if v not in erased] or None for entity in entities}
    emptied = {entity: [None] for entity, members in left.items() if members is None}
    header = table.header.revised(entities=table.header.entities - len(emptied))
    return Changes(header, dict.fromkeys(erased), left, emptied)


def _stored_issues(state: GraphState) -> Iterator[tuple[Receipt, receipts.KeptAnswer]]:
    return (each for each in receipts.of_writes_without_version(state) if each[1].request.startswith(ISSUE))


def emptied_answers(state: GraphState, table: IdTable) -> Iterator[receipts.Amendment]:
    """For when this table is dropped. No erasure could then tell which ids in the answers are labels too."""
    if any(labels for labels, _ in table.named_after_vertices.blocks()):
        for receipt, (request, result, _) in _stored_issues(state):
            result |= {"assigned": [], "removed": [], "retired": [], "revived": [], "complete": False}
            yield receipts.Amendment(receipt, receipts.encode(request, result, {}))


def _answers_without(state: GraphState, kept: KeptVertices) -> Iterator[receipts.Amendment]:
    for receipt, (request, result, _) in _stored_issues(state):
        if erased := kept.lacking([*(v for v, _ in result["assigned"]), *result["removed"]]):
            result["assigned"] = [row for row in result["assigned"] if row[0] not in erased]
            result["removed"] = [v for v in result["removed"] if v not in erased]
            yield receipts.Amendment(receipt, receipts.encode(request, result, {}))


def _notes(still_ids: set[Label]) -> list[str]:
    if not still_ids:
        return []
    others = f", and so are {len(still_ids) - 1:,} others" if len(still_ids) > 1 else ""
    return [
        f"The erased label {show(min(still_ids, key=label_order))} is still an adopted id{others}. "
        "To erase it, adopt a table without it, with replace=true, and compact again."
    ]
