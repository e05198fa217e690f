"""A table of two ordered columns: a vertex's label, and its id."""

from typing import Any

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.plain_tables import looks_like_header, open_table
from lca.labels import Label, show
from lca.models import LoadOptions, Progress
from lca.settings import Settings


def read_ids(
    data: Any, options: LoadOptions, settings: Settings, progress: Progress | None
) -> tuple[dict[Label, Label], list[str]]:
    """The id of each label, and the notes on how the table was read."""
    ids: dict[Label, Label] = {}
    with open_table(data, options, settings, progress, is_header=looks_like_header) as table:
        if len(table.columns) not in (0, 2):
            raise InvalidFileError(
                f"a table of ids has two columns: a vertex's label, and then its id. This one has {len(table.columns)}."
            )
        for batch in table.batches():
            labels, entities = (columns.to_labels(batch.labels(column)) for column in table.columns)
            for row, (v, entity) in enumerate(zip(labels, entities, strict=True)):
                if v in ids:
                    raise batch.places.refusal(row, f"repeats the label {show(v)}. A vertex has one id.")
                ids[v] = entity
        if not ids:
            raise InvalidFileError("the table of ids has no rows, and nothing was changed.")
        return ids, list(table.notes)
