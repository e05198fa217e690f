"""Media types, and the choice among them."""

from collections.abc import Sequence
from email.message import Message

import mimeparse
from fastapi import Request

JSON = "application/json"
ARROW = "application/vnd.apache.arrow.stream"
CSV = "text/csv"
PARQUET = "application/vnd.apache.parquet"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORM = "application/x-www-form-urlencoded"
EVENTS = "text/event-stream"


def content_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def charset(request: Request) -> str | None:
    headers = Message()
    headers["content-type"] = request.headers.get("content-type", "")
    return headers.get_content_charset()


def is_json(request: Request) -> bool:
    given = content_type(request)
    return given == JSON or given.endswith("+json")


def negotiate(request: Request, offers: Sequence[str]) -> str:
    """The offer that `Accept` likes best. The first stands when it has no preference, or likes none."""
    try:
        # Among equals, best_match takes the last.
        return str(mimeparse.best_match(offers[::-1], request.headers.get("accept", "").lower()) or offers[0])
    except ValueError:
        return offers[0]
