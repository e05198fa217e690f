"""What the lists that come in pages share: where a page starts, and the `next` that leads to the one after it.

A `next` holds the cursor of the first page, the question, and the labels of the last item that was given. So the
service keeps nothing between pages, and any worker can give the next one.
"""

import base64
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import orjson
import xxhash

from lca.engine.history.cursors import Cursor
from lca.engine.state import GraphState, KnownView
from lca.errors import InvalidRequestError, TooLargeError, UnsupportedError, VersionConflictError
from lca.labels import Label, label, show


class PageRequest(NamedTuple):
    """As a user gave them. Without a `limit`, the page is the whole rest of the list."""

    version: int | None = None
    limit: int | None = None
    after: str | None = None


@dataclass(frozen=True)
class Page:
    """The `limit` items of one version's list that follow the item `after`, which is empty on the first page."""

    version: int
    cursor: str
    limit: int | None
    after: tuple[Label, ...]
    question: str

    @classmethod
    def open(cls, state: GraphState, asked: PageRequest, question: str, view: KnownView | None = None) -> "Page":
        """`question` says which list this is, so that the `next` of another list is refused."""
        question = xxhash.xxh3_64_hexdigest(question.encode(errors="surrogatepass"))
        if asked.after is None:
            version, after = state.readable(asked.version), tuple[Label, ...]()
        else:
            cursor, after = _decode(asked.after, question)
            if asked.version not in (None, cursor.version):
                raise InvalidRequestError(
                    f"after goes on with version {cursor.version}, not {show(asked.version)}. Leave version out."
                )
            version = _pinned_version(state, cursor, view)
        limit = None if asked.limit is None else min(asked.limit, state.settings.max_batch_items)
        return cls(version, state.cursor(version, view), limit, after, question)

    @property
    def wanted(self) -> int | None:
        """How many items to look for: one more than fit, which shows whether another page follows."""
        return None if self.limit is None else self.limit + 1

    def overflows(self, found: int) -> bool:
        return self.limit is not None and found > self.limit

    def next(self, *last: Label) -> str:
        """Leads to the items after the one with these labels."""
        return encode_next([self.cursor, self.question, *last])


def refuse_attached(state: GraphState, purpose: str) -> None:
    if state.manifest.bases[-1].live:
        raise UnsupportedError(
            f"an attached graph may change between two requests, so it has no {purpose}. "
            "Load it with create_graph for that."
        )


def encode_next(fields: list[object]) -> str:
    return base64.urlsafe_b64encode(orjson.dumps(fields)).decode().rstrip("=")


def decode_next(text: str) -> Any:
    """Raises `ValueError` for what `encode_next` cannot have given."""
    return orjson.loads(base64.b64decode(text + "=" * (-len(text) % 4), b"-_", validate=True))


def not_a_next(text: str) -> InvalidRequestError:
    return InvalidRequestError(f"after must be the next of an earlier page of the same list, not {show(text)}.")


def _decode(text: str, question: str) -> tuple[Cursor, tuple[Label, ...]]:
    with suppress(ValueError, InvalidRequestError, TooLargeError):
        match decode_next(text):
            case [str(written), asked, *last] if last and asked == question and (cursor := Cursor.parse(written)):
                return cursor, tuple(map(label, last))
    raise not_a_next(text)


def _pinned_version(state: GraphState, cursor: Cursor, view: KnownView | None) -> int:
    if cursor.view != (view.fingerprint if view else None):
        raise VersionConflictError("after belongs to a view with another definition. Start from the first page.")
    state.check_history(cursor, "after", "Start from the first page.")
    return state.readable(cursor.version)
