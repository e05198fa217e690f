"""The JSON body: `{"edges": […], "vertices": […]}`, or a generator and its shape."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.formats.load import Load
from lca.formats.readers import memory
from lca.labels import show
from lca.models import Torus

_SHAPE = 'A graph is {"edges": [[u, v], …]}, with "vertices" optional, or {"generator": "torus", "shape": […]}.'
_SPACE = re.compile(r"[ \t\r\n]*")
_STRETCH = 2**17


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
        return _read_fields(_Parser(body.decode(json.detect_encoding(body))).fields(), load)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").lower()
        raise InvalidRequestError(
            f"line {error.lineno} is not valid JSON: {cause} at column {error.colno}. {_SHAPE}", error.lineno
        ) from None
    except UnicodeError:
        raise InvalidRequestError("the JSON is not UTF-8 text.") from None
    except RecursionError:
        raise InvalidRequestError(f"the JSON nests too deeply: a graph needs 3 levels. {_SHAPE}") from None
    except ValueError:
        raise InvalidRequestError("the JSON has a number with too many digits.") from None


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


class _Parser:
    """Walks the outer object, and gives the json module a stretch of each long list at a time.

    Parsing a large body in one call would hold the GIL for seconds, and take twenty times its size in memory.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._at = 0
        self._decoder = json.JSONDecoder()

    def fields(self) -> Iterator[tuple[Any, Any]]:
        if self._peek() == "[":
            raise InvalidRequestError(f"the JSON is a list, and must be an object. {_SHAPE}")
        self._expect("{")
        more = not self._take("}")
        while more:
            key = self._value()
            self._expect(":")
            if key in ("edges", "vertices") and self._take("["):
                yield key, self._parts("]," if key == "edges" else ",")
            else:
                yield key, self._value()
            more = self._expect(",}") == ","
        if self._peek():
            raise json.JSONDecodeError("Extra data", self._text, self._at)

    def _parts(self, between: str) -> Iterator[list[Any]]:
        more = not self._take("]")
        while more:
            stop = self._at + _STRETCH
            items = self._stretch(self._text.rfind(between, self._at, stop) + len(between) - 1)
            if not items:
                while more and self._at < stop:
                    items.append(self._value())
                    more = self._expect(",]") == ","
            yield items

    def _stretch(self, comma: int) -> list[Any]:
        """The items before this comma, or none if it is inside a string, inside an item or past the list."""
        try:
            items: list[Any] = json.loads(f"[{self._text[self._at : max(comma, 0)]}]")
        except json.JSONDecodeError:
            return []
        if items:
            self._at = comma + 1
        return items

    def _value(self) -> Any:
        if self._peek() in ("[", "{"):
            # No item of a graph is long, so a long one is refused without building it.
            return self._short_value()
        value, self._at = self._decoder.raw_decode(self._text, self._at)
        return value

    def _short_value(self) -> Any:
        for size in (2**8, _STRETCH):
            try:
                value, length = self._decoder.raw_decode(self._text[self._at : self._at + size])
            except json.JSONDecodeError as error:
                cause, position = error.msg, self._at + error.pos
            else:
                self._at += length
                return value
        if position - self._at > _STRETCH - 2**12:
            raise InvalidRequestError(f"the JSON has an item that is too long to be an edge or a shape. {_SHAPE}")
        raise json.JSONDecodeError(cause, self._text, position)

    def _peek(self) -> str:
        self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
        return self._text[self._at : self._at + 1]

    def _take(self, mark: str) -> bool:
        found = self._peek() == mark
        self._at += found
        return found

    def _expect(self, marks: str) -> str:
        for mark in marks:
            if self._take(mark):
                return mark
        raise json.JSONDecodeError(f"Expecting {' or '.join(map(repr, marks))}", self._text, self._at)
