"""The one way in: anything that describes a graph becomes its arrays and a load report."""

import contextlib
import dataclasses
import re
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats import archives, compression, files, sniff
from lca.formats.finish import finish, torus_report
from lca.formats.load import Load
from lca.formats.messages import NoEdgesError, public_errors
from lca.formats.readers import json_body, neighbor_lists
from lca.formats.readers.arrow import read_arrow
from lca.formats.readers.edge_list import read_edge_list
from lca.formats.readers.json_lines import read_json_lines
from lca.formats.readers.nodes.gexf import read_gexf
from lca.formats.readers.nodes.gml import read_gml
from lca.formats.readers.nodes.graphml import read_graphml
from lca.formats.readers.numbering import metis
from lca.formats.readers.numbering.dimacs import read_dimacs
from lca.formats.readers.numbering.konect import read_konect
from lca.formats.readers.numbering.matrix_market import read_matrix_market
from lca.formats.readers.numbering.pajek import read_pajek
from lca.formats.readers.objects.dispatch import read_memory
from lca.formats.readers.parquet import folder_table, read_parquet
from lca.formats.readers.workbook import read_workbook
from lca.formats.sinks import GraphSink
from lca.formats.tables.deciding import names
from lca.formats.tables.reading.typed_rows import read_typed
from lca.formats.text.decoding import HEAD, TextFile
from lca.graphs.adjacency import Adjacency
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.models.tables import Table, with_options_of
from lca.settings import Settings

_TEXT_READERS: dict[str, Callable[[TextFile, Load], None]] = {
    "csv": read_edge_list,
    "tsv": read_edge_list,
    "edgelist": read_edge_list,
    "matrix": read_edge_list,
    "adjacency": neighbor_lists.read_adjacency,
    "sif": neighbor_lists.read_sif,
    "lgl": neighbor_lists.read_lgl,
    "jsonl": read_json_lines,
    "gexf": read_gexf,
    "konect": read_konect,
    "mtx": read_matrix_market,
    "metis": metis.read_metis,
    "dimacs": read_dimacs,
    "graphml": read_graphml,
    "gml": read_gml,
    "pajek": read_pajek,
}
_WITHOUT_SIGNATURE = ("matrix", "adjacency", "sif", "lgl", "metis")
_BINARY_READERS = {"parquet": read_parquet, "arrow": read_arrow, "xlsx": read_workbook}
# Two, as when a browser compresses a file that already was.
_MOST_LAYERS = 2


def read_graph(
    data: Any,
    options: LoadOptions,
    settings: Settings,
    progress: Progress | None = None,
    *,
    last: LoadReport | None = None,
    is_sync: bool = True,
    allow_empty: bool = False,
) -> tuple[Adjacency | Torus, LoadReport]:
    """For a sync, `last` is the report of the load whose options it takes over.

    Without `is_sync`, the columns of that load are only preferred.

    With `allow_empty`, a file that is empty or has only a header is a graph without edges.
    """
    sink = GraphSink(settings)
    load = Load(sink, with_options_of(data, options), settings, progress)
    load.sync_with(last, is_sync=is_sync)
    with public_errors():
        try:
            if torus := read_into(load, data):
                return torus, torus_report()
        except NoEdgesError:
            if not allow_empty:
                raise
        return finish(load, sink)


def read_into(load: Load, data: Any) -> Torus | None:
    """Give the edges to the load's sink. A torus has none to give, and is returned."""
    if isinstance(data, Table):
        from lca.formats.readers.sql_table import read_sql_table

        read_sql_table(data, load)
        return None
    if not files.is_file(data) or files.folder_of(data):
        return read_object(data, load)
    with unpacked(data, load) as (file, name):
        return read_file(file, name, load)


def read_object(data: Any, load: Load) -> Torus | None:
    """All that a client reads itself, and does not send as it is: objects, and folders."""
    if isinstance(data, Torus):
        return data
    if columns.has_fields(data):
        return json_body.read_mapping(data, load)
    if folder := files.folder_of(data):
        read_typed(folder_table(folder, load), load)
    else:
        read_memory(data, load)
    return None


@contextlib.contextmanager
def unpacked(data: Any, load: Load) -> Iterator[tuple[BinaryIO, str]]:
    """The plain bytes of a file, and its name. The only zip file that is left as it is, is a workbook."""
    name = load.options.filename or files.name_of(data) or ""
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(files.opened(data, load))
        for layers in range(_MOST_LAYERS + 1):
            start = files.start_of(file)
            member = archives.data_file(file, load) if archives.is_zip(start) else None
            kind = compression.kind_of(start)
            if not (member or kind):
                break
            if layers == _MOST_LAYERS:
                raise InvalidFileError("the file is compressed more than twice. Unpack it, and send what it holds.")
            if member:
                file, name = files.spooled(archives.content(file, member, load), stack), member.filename
            elif kind:
                file = files.spooled(compression.expanded(file, kind, load), stack)
        yield file, name


def read_file(file: BinaryIO, name: str, load: Load) -> Torus | None:
    asked, options = load.given.format, load.options
    if asked == "json" and sniff.is_json_lines(files.start_of(file, HEAD)):
        # A service is told `json` by a Content-Type, which many programs send for JSON Lines too.
        asked = "jsonl"
    if asked == "json":
        return json_body.read_json(file, load)
    if found := sniff.binary_format(files.start_of(file), asked):
        load.format = found
        _BINARY_READERS[found](file, load)
        return None
    if asked is None and sniff.is_export(files.start_of(file)):
        return _read_json_file(file, load)
    text = TextFile(file, load)
    names_columns = options.source is not None and "source" not in load.given.inherited
    found = sniff.text_format(text, asked, name, names_columns)
    if found in ("json", "node-link"):
        return _read_json_file(file, load)
    if found is None and not names_columns:
        found = _as_last_time(text, load) or _lgl_or_note(text, load)
    if found:
        load.format = found
        _TEXT_READERS[found](text, load)
    else:
        _read_without_signature(text, sniff.suggests_metis(name), load)
    return None


def _read_json_file(file: BinaryIO, load: Load) -> Torus | None:
    try:
        return json_body.read_json(file, load)
    except InvalidRequestError as error:
        raise InvalidFileError(f"the file is JSON, and {error.detail}", error.line) from None


def _as_last_time(text: TextFile, load: Load) -> str | None:
    """The format that a sync's last load had to be told, unless this file has the header of a table of edges."""
    last = load.given.last
    if last is None or not load.given.hint("format") or last.format not in _WITHOUT_SIGNATURE:
        return None
    if names.are_surely_names(re.split(r"[\s,;|]+", text.head.partition(b"\n")[0][:1000].decode(errors="ignore"))):
        return None
    load.note(f"The file was read as {last.format}, like the last one. The option format changes that.")
    load.given = dataclasses.replace(load.given, format=last.format)
    return last.format


def _lgl_or_note(text: TextFile, load: Load) -> str | None:
    is_lgl = neighbor_lists.resembles_lgl(text)
    if is_lgl is None:
        load.note(
            "Lines that start with # were skipped as comments. If each names a vertex, as in LGL, pass format=lgl."
        )
    elif is_lgl:
        load.note("The file was read as LGL, in which `# name` starts a vertex. The option format changes that.")
    return "lgl" if is_lgl else None


def _read_without_signature(text: TextFile, named_metis: bool, load: Load) -> None:
    """Neither an edge list nor METIS has a signature, so only reading the file tells them apart."""
    options = load.options
    is_table = any(option is not None for option in (options.source, options.target, options.delimiter, options.header))
    header = None if is_table else metis.find_header(text)
    if header is None:
        read_edge_list(text, load)
    elif named_metis and metis.has_room(text, header):
        _read_named_metis(text, load)
    else:
        try:
            read_edge_list(text, load)
        except InvalidFileError as error:
            _fall_back_to_metis(text, load, None if named_metis or metis.resembles(text, header) else error)
        else:
            if metis.is_also_valid(text, header, load):
                load.note(
                    "The file is valid METIS too, and was read as an edge list. Pass format=metis if it is METIS."
                )
            elif named_metis:
                load.note("The name suggests METIS, but the file is not valid METIS. It was read as format=edgelist.")


def _read_named_metis(text: TextFile, load: Load) -> None:
    try:
        metis.read_metis(text, load)
    except InvalidFileError as error:
        advice = "The file's name suggests METIS; if it is an edge list, pass format=edgelist."
        raise type(error)(f"{error.detail} {advice}", error.line) from None


def _fall_back_to_metis(text: TextFile, load: Load, likelier: InvalidFileError | None) -> None:
    """`likelier` is the refusal to give if the file is not METIS either."""
    load.restart()
    text.note_encoding(load)
    try:
        metis.read_metis(text, load)
    except (InvalidFileError, InvalidRequestError, TooLargeError) as error:
        raise likelier or error from None
    load.note("The file is not an edge list but is valid METIS, and was read as that. The option format changes that.")
