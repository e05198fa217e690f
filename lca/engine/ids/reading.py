"""The ids as they were last issued: all of them, a page at a time, or one entity."""

from contextlib import suppress
from itertools import islice

from lca.engine.ids.table import IdTable, read_one_revision
from lca.engine.queries.reading_back.pages import PageRequest, decode_next, encode_next, not_a_next
from lca.engine.state import GraphState
from lca.errors import EntityNotFoundError, InvalidRequestError, TooLargeError, VersionConflictError
from lca.labels import Label, label, show
from lca.models.ids import Entity, Ids


def list_ids(state: GraphState, retired: bool, page: PageRequest) -> Ids:
    limit = None if page.limit is None else min(page.limit, state.settings.max_batch_items)
    stamp, after = (None, None) if page.after is None else _decode(page.after, retired)

    def read(table: IdTable) -> Ids:
        header = table.header
        if stamp not in (None, header.stamp):
            raise VersionConflictError("the ids have changed since the first page. Start from it again.")
        blocks = (table.successors if retired else table.rows).blocks(after)
        pairs = ((v, value[0]) for labels, values in blocks for v, value in zip(labels, values, strict=True))
        ids = list(islice(pairs, limit))
        following = encode_next([header.stamp, retired, ids[-1][0]]) if next(pairs, None) else None
        if retired:
            ids = [(entity, None if to is None else table.live_id(to)) for entity, to in ids]
        return Ids.model_construct(
            ids=ids, retired=retired, next=following, revision=header.revision, version=header.version
        )

    return read_one_revision(state, read)


def _decode(text: str, retired: bool) -> tuple[str, Label]:
    with suppress(ValueError, InvalidRequestError, TooLargeError):
        match decode_next(text):
            case [str(stamp), bool(was_retired), last] if was_retired == retired:
                return stamp, label(last)
    raise not_a_next(text)


def find_entity(state: GraphState, v: Label | None, asked_id: Label | None) -> Entity:
    """One of the two is given."""

    def read(table: IdTable) -> Entity | EntityNotFoundError:
        if table.header.version is None:
            return EntityNotFoundError(f"the graph {show(state.manifest.name)} has no ids yet. Issue them from a view.")
        if v is not None:
            entity = (table.rows.get(v) or [None])[0]
            missing = f"{show(v)} had no id at the last issue, of version {table.header.version}."
        else:
            assert asked_id is not None
            entity = table.live_id(asked_id)
            is_retired = entity is None and table.successors.get(asked_id) is not None
            missing = f"the id {show(asked_id)} " + (
                "is retired, and has no vertex left." if is_retired else "is not known."
            )
        if entity is None:
            return EntityNotFoundError(missing)
        return Entity.model_construct(id=entity, members=table.members.get(entity), version=table.header.version)

    if isinstance(found := read_one_revision(state, read), EntityNotFoundError):
        raise found
    return found
