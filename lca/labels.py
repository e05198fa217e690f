"""Labels, the names of vertices, and the names of graphs and views."""

import numbers
import re
import reprlib
from collections.abc import Iterable

from lca.errors import InvalidRequestError, TooLargeError

Label = int | str
Edge = tuple[Label, Label]
Element = Label | Edge

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
JSON_INTEGER_LIMIT = 2**53

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 80


def label(raw: object) -> Label:
    """The one spelling of a label: 7 and "7" are one vertex, and "007" is another.

    >>> label("7"), label("007"), label(2**63)
    (7, '007', '9223372036854775808')
    """
    if type(raw) is int and -(2**63) <= raw < 2**63:
        return raw
    if isinstance(raw, str):
        return _from_text(str.__str__(raw))
    if isinstance(raw, numbers.Integral) and not isinstance(raw, bool):
        try:
            return _from_text(str(int(raw)))
        except ValueError:
            raise TooLargeError("an integer label has too many digits to write down.") from None
    raise InvalidRequestError(f"{show(raw)} is not a label. A label is an integer or text.")


def _from_text(text: str) -> Label:
    if not text:
        raise InvalidRequestError("a label is empty. A label is an integer or text.")
    if INTEGER.fullmatch(text) and -(2**63) <= (number := int(text)) < 2**63:
        return number
    if not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError:
            raise InvalidRequestError(f"the label {show(text)} is not valid Unicode.") from None
    return text


def check_length(v: Label, max_label_bytes: int) -> None:
    if isinstance(v, str) and len(v.encode()) > max_label_bytes:
        raise TooLargeError(
            f"the label {show(v)} is longer than the limit of {max_label_bytes:,} bytes (LCA_MAX_LABEL_BYTES)."
        )


def same_key(a: Label, b: Label) -> str:
    """Why two labels cannot be in one graph."""
    return f"the labels {show(a)} and {show(b)} have the same 64-bit key, so one graph cannot hold both. Rename one."


def label_order(v: Label) -> tuple[bool, Label]:
    """Integers by value, then text by code point."""
    return isinstance(v, str), v


def in_label_order(labels: Iterable[Label]) -> list[Label]:
    """Several times as quick as sorting by `label_order`."""
    listed = list(labels)
    return [*sorted([v for v in listed if type(v) is int]), *sorted([v for v in listed if type(v) is str])]


def element_order(element: Label | tuple[Label, ...]) -> tuple[tuple[bool, Label], ...]:
    return tuple(map(label_order, element)) if isinstance(element, tuple) else (label_order(element),)


def edge(u: Label, v: Label) -> Edge:
    """The ends in label order."""
    return (u, v) if label_order(u) <= label_order(v) else (v, u)


def to_json(v: Label) -> Label:
    """Text for the integers that a JavaScript number would round."""
    return str(v) if isinstance(v, int) and abs(v) >= JSON_INTEGER_LIMIT else v


def show(value: object) -> str:
    """A user's value as it appears in a message: quoted, on one line, and short."""
    try:
        return _brief.repr(value)
    except ValueError:
        return "a value with too many digits to write down"


def check_name(name: object, of: str) -> str:
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise InvalidRequestError(
            f"{show(name)} cannot name a {of}. A name has 1 to 64 letters, digits, '_', '-' and '.', "
            "and starts with a letter or digit."
        )
    return name
