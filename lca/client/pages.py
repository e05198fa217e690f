"""Lists that the service gives a page at a time."""

from collections.abc import Mapping
from typing import Any, TypeVar

import httpx

from lca.client import wire
from lca.client.calls import Call, Next
from lca.engine.queries.reading_back.pages import PageRequest
from lca.labels import Label
from lca.models import History, VersionInfo
from lca.models.listing import Listing

# Far more than the service's default, which suits a screen, since each page costs a round trip.
ITEMS_PER_REQUEST = 100_000

Paged = TypeVar("Paged", bound=Listing[Any])


def listing(path: str, kind: type[Paged], field: str, asked: Mapping[str, Label], page: PageRequest) -> Call[Paged]:
    """One page if there is a limit. Otherwise every page, as one answer with all their items in its list `field`."""
    read_page = wire.model_reader(kind)
    if page.limit is not None:
        return Call("GET", path, read_page, {**asked, **page._asdict()})
    items: list[Any] = []

    def ask(after: str | None) -> Call[Paged]:
        return Call("GET", path, read, {**asked, "version": page.version, "limit": ITEMS_PER_REQUEST, "after": after})

    def read(response: httpx.Response) -> Paged | Next[Paged]:
        latest = read_page(response)
        items.extend(latest)
        following: str | None = vars(latest)["next"]
        return latest.model_copy(update={field: items}) if following is None else Next(lambda: ask(following))

    return ask(page.after)


def history(path: str, since: int | str | None, limit: int | None) -> Call[History]:
    """One page if there is a limit. Otherwise every version up to the one that was the latest at the first page."""
    read_page = wire.model_reader(History)
    if limit is not None:
        return Call("GET", path, read_page, {"since": since, "limit": limit})

    def ask(since: int | str | None, earlier: list[VersionInfo], last: int | None) -> Call[History]:
        def read(response: httpx.Response) -> History | Next[History]:
            page = read_page(response)
            versions, until = earlier + page.versions, page.version if last is None else last
            if page.versions and versions[-1].version < until:
                return Next(lambda: ask(versions[-1].cursor, versions, until))
            return History(versions=versions, version=page.version)

        return Call("GET", path, read, {"since": since})

    return ask(since, [], None)
