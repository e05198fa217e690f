"""The JSON body: `{"edges": […], "vertices": […]}`, or a generator and its shape."""

import codecs
import contextlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, BinaryIO

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.formats import files, sniff
from lca.formats.load import Load
from lca.formats.messages import CutShortError
from lca.formats.readers import json_export
from lca.formats.readers.nodes import node_link
from lca.formats.readers.objects import pairs
from lca.formats.text.json_stream import JsonError, JsonStream
from lca.labels import show
from lca.models import Torus

_LISTS = ("edges", "vertices")
_NODE_LINK = re.compile(r'"(?:nodes"\s*:|(?:links|edges)"\s*:\s*\[\s*\{)')
_SHAPE = 'A graph is {"edges": [[u, v], …]}, with "vertices" optional, or {"generator": "torus", "shape": […]}.'


def read_json(file: BinaryIO, load: Load) -> Torus | None:
    """Also an export, which is streamed at any size, and node-link JSON."""
    start = files.start_of(file)
    encoding = json.detect_encoding(start)
    try:
        if sniff.is_export(start):
            json_export.read_export(_fields(_decoded(file, encoding, load), json_export.LISTS, load), load)
            return None
        _check_size(file, load)
        text = "".join(_decoded(file, encoding, load))
        if load.given.format == "node-link" or _NODE_LINK.search(text):
            node_link.read_node_link(_fields([text], node_link.LISTS, load), load)
            return None
        return _read_fields(_fields([text], _LISTS, load), load)
    except UnicodeError:
        raise InvalidRequestError("the JSON is not UTF-8 text.") from None


def _check_size(file: BinaryIO, load: Load) -> None:
    if files.size_of(file) > (limit := load.settings.max_body_bytes):
        raise TooLargeError(
            f"the JSON is larger than the limit of {limit:,} bytes (LCA_MAX_BODY_BYTES). "
            "Send the edges as CSV, Parquet, Arrow or JSON Lines."
        )


def _decoded(file: BinaryIO, encoding: str, load: Load) -> Iterator[str]:
    decoder, size = codecs.getincrementaldecoder(encoding)(), files.size_of(file)
    while chunk := file.read(files.CHUNK):
        yield decoder.decode(chunk)
        load.progress("reading", file.tell(), size)
    yield decoder.decode(b"", not load.is_start)


def is_export(body: object) -> bool:
    """Whether this is the JSON of an export, parsed."""
    return isinstance(body, Mapping) and columns.has_fields(body) and next(iter(body), None) == "export"


def read_mapping(body: Mapping[Any, Any], load: Load) -> Torus | None:
    def fields(lists: tuple[str, ...]) -> Iterator[tuple[Any, Any]]:
        for key, value in body.items():
            yield key, pairs.batches(value) if columns.is_list(value) and key in lists else value

    edges = body.get("edges", body.get("links"))
    if is_export(body):
        json_export.read_export(fields(json_export.LISTS), load)
    elif "nodes" in body or (isinstance(edges, list) and edges and isinstance(edges[0], dict)):
        node_link.read_node_link(fields(node_link.LISTS), load)
    else:
        return _read_fields(fields(_LISTS), load)
    return None


def _read_fields(fields: Iterator[tuple[Any, Any]], load: Load) -> Torus | None:
    """The lists of edges and vertices come as iterators over their parts."""
    load.format = "json"
    load.allow_options("bipartite")
    seen: dict[str, Any] = {}
    for key, value in fields:
        if key not in ("edges", "vertices", "generator", "shape"):
            raise InvalidRequestError(f"{show(key)} is not known here. {_SHAPE}")
        if key in seen:
            raise InvalidRequestError(f"{show(key)} is given twice.")
        seen[key] = value
        if key in _LISTS and (key, value) != ("vertices", None):
            if not isinstance(value, Iterator):
                raise InvalidRequestError(f"{key} must be a list, not {show(value)}.")
            (pairs.add_pairs if key == "edges" else pairs.add_vertices)(value, load)
    if seen.keys() == {"generator", "shape"}:
        if seen["generator"] != "torus":
            raise InvalidRequestError(f'{show(seen["generator"])} is not a generator. The only one is "torus".')
        if not isinstance(seen["shape"], list | tuple):
            raise InvalidRequestError(f"shape must be a list, not {show(seen['shape'])}.")
        return Torus(seen["shape"])
    if seen.keys() - {"vertices"} != {"edges"}:
        raise InvalidRequestError(f"the JSON has {' and '.join(seen) or 'no fields'}. {_SHAPE}")
    return None


def _fields(blocks: Iterable[str], lists: tuple[str, ...], load: Load) -> Iterator[tuple[str, Any]]:
    """The values of the keys in `lists` come as iterators over their parts."""

    def parts() -> Iterator[list[Any]]:
        with _refusing_syntax(load):
            yield from stream.batches()

    stream = JsonStream(blocks)
    with _refusing_syntax(load):
        if stream.peek() == "[":
            raise InvalidRequestError(f"the JSON is a list, and must be an object. {_SHAPE}")
        for key in stream.members():
            yield key, parts() if key in lists and stream.peek() == "[" else stream.value()
        stream.expect_end()


@contextlib.contextmanager
def _refusing_syntax(load: Load) -> Iterator[None]:
    try:
        yield
    except JsonError as error:
        if error.is_at_end and load.is_start:
            raise CutShortError(str(error), error.line) from None
        advice = "It may be cut short." if load.format in ("export", "node-link") else _SHAPE
        raise InvalidRequestError(f"{error} {advice}", error.line) from None
