"""The one way in: anything that describes a graph becomes its arrays and a load report."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats import files, sniff, upload
from lca.formats.finish import finish, torus_report
from lca.formats.load import Load, NoEdgesError, public_errors
from lca.formats.readers import columnar, json_body, metis
from lca.formats.readers.dimacs import read_dimacs
from lca.formats.readers.edge_list import read_edge_list
from lca.formats.readers.gml import read_gml
from lca.formats.readers.graphml import read_graphml
from lca.formats.readers.konect import read_konect
from lca.formats.readers.matrix_market import read_matrix_market
from lca.formats.readers.pajek import read_pajek
from lca.formats.sinks import GraphSink
from lca.formats.text.decoding import TextFile
from lca.graphs.adjacency import Adjacency
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.settings import Settings

_TEXT_READERS: dict[str, Callable[[TextFile, Load], None]] = {
    "csv": read_edge_list,
    "tsv": read_edge_list,
    "edgelist": read_edge_list,
    "konect": read_konect,
    "mtx": read_matrix_market,
    "metis": metis.read_metis,
    "dimacs": read_dimacs,
    "graphml": read_graphml,
    "gml": read_gml,
    "pajek": read_pajek,
}


def read_graph(
    data: Any,
    options: LoadOptions,
    settings: Settings,
    progress: Progress | None = None,
    *,
    last: LoadReport | None = None,
    allow_empty: bool = False,
) -> tuple[Adjacency | Torus, LoadReport]:
    """For a sync, `last` is the report of the load whose options it takes over.

    With `allow_empty`, a file that is empty or has only a header is a graph without edges.
    """
    sink = GraphSink(settings)
    load = Load(sink, options, settings, progress)
    load.sync_with(last)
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
    sniff.asked_format(load.options)
    if not files.is_file(data):
        return upload.read_object(data, load)
    with unpacked(data, load) as (file, name):
        return read_file(file, name, load)


@contextlib.contextmanager
def unpacked(data: Any, load: Load) -> Iterator[tuple[BinaryIO, str]]:
    """The plain bytes of a file, and its name."""
    with files.opened(data, load) as packed, files.decompressed(packed, load) as file:
        yield file, load.options.filename or files.name_of(data) or ""


def read_file(file: BinaryIO, name: str, load: Load) -> Torus | None:
    asked = sniff.asked_format(load.options)
    if asked == "json":
        return json_body.read_json(file, load)
    found = sniff.binary_format(files.start_of(file), asked)
    if found:
        load.format = found
        columnar.read_columnar(file, load)
        return None
    text = TextFile(file, load)
    found = sniff.text_format(text, asked, name)
    if found == "json":
        return _read_json_file(file, load)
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
        raise InvalidFileError(f"{error.detail} {advice}", error.line) from None


def _fall_back_to_metis(text: TextFile, load: Load, likelier: InvalidFileError | None) -> None:
    """`likelier` is the refusal to give if the file is not METIS either."""
    load.restart()
    text.note_encoding(load)
    try:
        metis.read_metis(text, load)
    except (InvalidFileError, InvalidRequestError, TooLargeError) as error:
        raise likelier or error from None
    load.note("The file is not an edge list but is valid METIS, and was read as that. The option format changes that.")
