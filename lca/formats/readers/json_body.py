"""The JSON body: `{"edges": […], "vertices": […]}`, or a generator and its shape."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.formats.load import Load
from lca.formats.readers import memory
from lca.formats.text.json_stream import JsonError, JsonStream
from lca.labels import show
from lca.models import Torus

_SHAPE = 'A graph is {"edges": [[u, v], …]}, with "vertices" optional, or {"generator": "torus", "shape": […]}.'


def read_json(file: BinaryIO, load: Load) -> Torus | None:
    limit = load.settings.max_body_bytes
    size = file.seek(0, 2)
    if size > limit:
        raise TooLargeError(
            f"the JSON is larger than the limit of {limit:,} bytes (LCA_MAX_BODY_BYTES). "
            "Send the edges as CSV, Parquet or Arrow."
        )
    file.seek(0)
    body = file.read(size)
    try:
        return _read_fields(_fields(JsonStream([body.decode(json.detect_encoding(body))])), load)
    except JsonError as error:
        raise InvalidRequestError(f"{error} {_SHAPE}", error.line) from None
    except UnicodeError:
        raise InvalidRequestError("the JSON is not UTF-8 text.") from None


def read_mapping(body: Mapping[Any, Any], load: Load) -> Torus | None:
    def fields() -> Iterator[tuple[Any, Any]]:
        for key, value in body.items():
            yield key, memory.batches(value) if columns.is_list(value) and key in ("edges", "vertices") else value

    return _read_fields(fields(), load)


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
        if key in ("edges", "vertices") and (key, value) != ("vertices", None):
            if not isinstance(value, Iterator):
                raise InvalidRequestError(f"{key} must be a list, not {show(value)}.")
            (memory.add_pairs if key == "edges" else memory.add_vertices)(value, load)
    if seen.keys() == {"generator", "shape"}:
        if seen["generator"] != "torus":
            raise InvalidRequestError(f'{show(seen["generator"])} is not a generator. The only one is "torus".')
        if not isinstance(seen["shape"], list | tuple):
            raise InvalidRequestError(f"shape must be a list, not {show(seen['shape'])}.")
        return Torus(seen["shape"])
    if seen.keys() - {"vertices"} != {"edges"}:
        raise InvalidRequestError(f"the JSON has {' and '.join(seen) or 'no fields'}. {_SHAPE}")
    return None


def _fields(stream: JsonStream) -> Iterator[tuple[str, Any]]:
    if stream.peek() == "[":
        raise InvalidRequestError(f"the JSON is a list, and must be an object. {_SHAPE}")
    for key in stream.members():
        is_long_list = key in ("edges", "vertices") and stream.peek() == "["
        yield key, stream.batches() if is_long_list else stream.value()
    stream.expect_end()
