"""Single queries and edits, recognised without the router, which would take longer than they do.

Only a plain, well-formed request is taken. Anything else is left to the ordinary route, which gives the same bytes.
"""

import re
from functools import lru_cache
from urllib.parse import unquote_plus

from starlette.types import Scope

from lca.engine.serving import SingleQuery
from lca.labels import NAME

_PATH = re.compile(rf"/v1/graphs/({NAME.pattern})/views/({NAME.pattern})/(edge|vertex)")
_EDITS = re.compile(rf"/v1/graphs/({NAME.pattern})/edits")
_REST = "v=([^&]+)(?:&version=([0-9]{1,18}))?(?:&budget=([0-9]{1,18}))?"
_QUERIES = {"edge": re.compile(f"u=([^&]+)&{_REST}"), "vertex": re.compile(f"(){_REST}")}


def parse_single_query(scope: Scope) -> SingleQuery | None:
    if scope["method"] != "GET" or len(path := scope["path"]) > 200 or (target := _target(path)) is None:
        return None
    graph, view, route = target
    text = scope["query_string"].decode("latin-1")
    if (found := _QUERIES[route].fullmatch(text)) is None:
        return None
    u, v, version, budget = found.groups()
    if "%" in text or "+" in text:
        u, v = unquote_plus(u), unquote_plus(v)
    scope["lca.route"] = route
    return SingleQuery(graph, view, u or None, v, int(version) if version else None, int(budget) if budget else None)


def edited_graph(scope: Scope) -> str | None:
    """The name of the graph, if the request is an edit."""
    if scope["method"] != "POST" or scope["query_string"] or (found := _EDITS.fullmatch(scope["path"])) is None:
        return None
    scope["lca.route"] = "edit"
    return found[1]


@lru_cache(1024)
def _target(path: str) -> tuple[str, str, str] | None:
    found = _PATH.fullmatch(path)
    return (found[1], found[2], found[3]) if found else None
