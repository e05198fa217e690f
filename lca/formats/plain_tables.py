"""Any table that a load takes, as plain named columns: for records, ids, capacities and labelled data.

>>> from lca.models import LoadOptions
>>> from lca.formats.load import NO_LIMITS
>>> with open_table(b"ID;zip\\nada;007\\n", LoadOptions(), NO_LIMITS) as table:
...     for batch in table.batches():
...         print(batch.labels(table.find("id")).to_pylist(), batch.values(1), batch.places.name(0))
['ada'] ['007'] line 2
"""

import contextlib
import json
from collections.abc import Collection, Iterator
from typing import Any, BinaryIO

from lca.errors import InvalidFileError
from lca.formats import files, sniff
from lca.formats.load import NO_LIMITS, Load
from lca.formats.messages import NoEdgesError, Notes, public_errors
from lca.formats.read import unpacked
from lca.formats.readers.arrow import arrow_table, refusing_damage
from lca.formats.readers.edge_list import text_table
from lca.formats.readers.json_lines import json_lines_table
from lca.formats.readers.objects.dispatch import plain_table
from lca.formats.readers.objects.frames import as_request
from lca.formats.readers.parquet import folder_table, parquet_table
from lca.formats.readers.workbook import sheet_table
from lca.formats.sinks import ListSink
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.plain_plan import HeaderTest, looks_like_header, plan_plain
from lca.formats.tables.reading.plain import PlainBatch, PlainTable
from lca.formats.tables.text import TextTable
from lca.formats.tables.typed import TypedTable
from lca.formats.text.decoding import HEAD, TextFile
from lca.models import LoadOptions, Progress, parse
from lca.models.tables import Table, with_options_of
from lca.settings import Settings

__all__ = ["PlainBatch", "PlainTable", "encode_table", "looks_like_header", "open_table"]

_DELIMITED = (None, "csv", "tsv", "edgelist")


@contextlib.contextmanager
def open_table(
    data: Any,
    options: LoadOptions,
    settings: Settings,
    progress: Progress | None = None,
    *,
    known_names: Collection[str] = (),
    is_header: HeaderTest | None = None,
    skips_comments: bool = False,
) -> Iterator[PlainTable]:
    """The table can be read within the `with` block. An empty file has no columns and no rows.

    Args:
        data: Text, a workbook, Parquet, Arrow or JSON Lines, as a path, bytes or a file; a data frame; a `Table`; rows
            as tuples or dicts; or a mapping, as two columns.
        options: Those that say how to read it. One that chooses the columns of a graph, such as `source`, is refused.
        settings: For the limits.
        progress: Told how much has been read.
        known_names: In text, a row near the top that has one of these is the header. In a file from pandas, an index
            with one of these is a column.
        is_header: For text that may lack a header, such as `looks_like_header`. By default the first row is one.
        skips_comments: Whether every line that starts with # or % is a comment, even with the columns of a row.
    """
    load = Load(ListSink(), with_options_of(data, options), settings, progress)
    with public_errors(), contextlib.ExitStack() as stack:
        try:
            table = _open(data, load, stack)
        except NoEdgesError:
            table = TypedTable([], lambda column: [], lambda which: [])
        if isinstance(table, TypedTable):
            load.allow_options(*([] if table.names else ["sheet", "delimiter", "header"]))
            if files.is_file(data) and _has_only_in_its_index(table, known_names):
                table = table.with_row_numbers()
            yield PlainTable.of_typed(table, load)
        else:
            load.allow_options("header", "sheet" if load.format == "xlsx" else "delimiter")
            layout = plan_plain(table, load.given, notes := Notes(), known_names, is_header)
            load.take_notes(notes)
            yield PlainTable.of_text(table, layout, load, skips_comments)


def _has_only_in_its_index(table: TypedTable, known_names: Collection[str]) -> bool:
    """As after `set_index("id")`, if the ids are evenly spaced."""

    def has_one(titles: list[str]) -> bool:
        return any(names.find(name, titles) is not None for name in known_names)

    return (
        bool(table.names and table.row_numbers_name) and has_one([table.row_numbers_name]) and not has_one(table.names)
    )


def _open(data: Any, load: Load, stack: contextlib.ExitStack) -> TypedTable | TextTable:
    if isinstance(data, Table):
        from lca.formats.readers.sql_table import sql_table

        return stack.enter_context(sql_table(data, load))
    if folder := files.folder_of(data):
        return folder_table(folder, load)
    if files.is_file(data):
        return _open_file(*stack.enter_context(unpacked(data, load)), load, stack)
    load.format = "table"
    stack.enter_context(as_request())
    return plain_table(data)


def _open_file(file: BinaryIO, name: str, load: Load, stack: contextlib.ExitStack) -> TypedTable | TextTable:
    # A service is told `json` by a Content-Type, which many programs send for JSON Lines too.
    asked = "jsonl" if load.given.format == "json" else load.given.format
    load.format = sniff.binary_format(files.start_of(file), asked) or ""
    if load.format == "xlsx":
        return stack.enter_context(sheet_table(file, load))
    if load.format:
        stack.enter_context(refusing_damage(load.format.title()))
        return (parquet_table if load.format == "parquet" else arrow_table)(file, load)
    text = TextFile(file, load)
    found = sniff.text_format(text, asked, name, names_columns=True)
    if found == "jsonl" or (found == "json" and sniff.starts_with_object(text.head[:HEAD])):
        load.format = "jsonl"
        return json_lines_table(text)
    if found not in _DELIMITED:
        raise InvalidFileError(
            f"the file is {found}, and a table is needed here. Send CSV, a workbook, Parquet, Arrow or JSON Lines."
        )
    return text_table(text, load, has_edges=False)


def encode_table(data: Any, options: LoadOptions) -> tuple[bytes, LoadOptions]:
    """For a client: a file from which `open_table` gets the rows of a table in memory, and the options to send.

    The file is JSON Lines, so each value keeps its type, and a row's number is its line.
    """
    lines = []
    with open_table(data, options, NO_LIMITS) as table:
        keys = [table.names[i] or f"#{i + 1}" for i in table.columns]
        if len(set(keys)) < len(keys):
            raise InvalidFileError("two columns of the table have the same name. Rename one.")
        for batch in table.batches():
            rows = zip(*map(batch.values, table.columns), strict=True)
            lines.append("".join(json.dumps(dict(zip(keys, row, strict=True))) + "\n" for row in rows).encode())
    return b"".join(lines), parse(LoadOptions, {"format": "jsonl"})
