"""An issue: brings the table of ids up to a view's clusters, and says what changed."""

from functools import partial

import xxhash

from lca.engine import arguments
from lca.engine.core import Engine
from lca.engine.ids.committing import ISSUE, Plan, commit_ids
from lca.engine.ids.parts import changed_part
from lca.engine.ids.rule import reissue
from lca.engine.ids.table import Changes, IdTable
from lca.engine.queries.view_queries import require_clusters
from lca.engine.state import GraphState
from lca.engine.writes.proposals import Terms
from lca.labels import in_label_order
from lca.models.ids import IssuedIds, IssueRequest


def issue_ids(engine: Engine, graph: str, view: str, request: IssueRequest, idempotency_key: str | None) -> IssuedIds:
    digest = xxhash.xxh3_128_hexdigest(f"{view} {request.model_dump_json(exclude_defaults=True)}".encode())
    terms = Terms(ISSUE + digest, arguments.idempotency_key(idempotency_key), request.if_version, request.dry_run)
    return commit_ids(engine.catalog(graph), graph, terms, IssuedIds, partial(_plan, view, request.dry_run))


def _plan(view: str, dry_run: bool, state: GraphState, table: IdTable) -> Plan[IssuedIds]:
    require_clusters(state, view)
    version, header = state.manifest.version, table.header
    part = changed_part(state, view, table)
    old, new = part.old, reissue(part, header.highest)
    rows = {v: row for v, row in new.rows.items() if old.get(v) != row} if old else new.rows
    assigned = [v for v, row in rows.items() if v not in old or old[v][0] != row[0]]
    removed = [v for v in old if v not in new.rows]
    cursor = state.cursor(version, state.view(view))
    header = header._replace(version=version, issued_from=cursor)
    if rows or removed:
        entities = header.entities + len(new.members) - len({row[0] for row in old.values()})
        header = header.revised(entities=entities, highest=new.highest)

    listed = len(assigned) + len(removed) + len(new.retired) + len(new.revived)
    complete = listed <= state.settings.max_batch_items
    answer = IssuedIds.model_construct(
        assigned=[(v, rows[v][0]) for v in in_label_order(assigned)] if complete else [],
        removed=in_label_order(removed) if complete else [],
        retired=[(entity, new.retired[entity]) for entity in in_label_order(new.retired)] if complete else [],
        revived=in_label_order(new.revived) if complete else [],
        complete=complete,
        entities=header.entities,
        revision=header.revision,
        previous=table.header.revision,
        version=version,
        cursor=cursor,
    )
    if dry_run:
        return Plan(answer, {})
    changes = Changes(
        header,
        rows={**rows, **dict.fromkeys(removed)},
        members={**new.members, **dict.fromkeys(new.retired)},
        successors={**{entity: [to] for entity, to in new.retired.items()}, **dict.fromkeys(new.revived)},
    )
    return Plan(answer, table.items(changes))
