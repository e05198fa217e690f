"""A remote call as a value: a request, and how to read its answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import httpx

from lca.client.uploads import Upload
from lca.formats.destinations import Destination

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Call(Generic[T_co]):
    """Parameters that are None are left out.

    A call is `repeatable` if sending it twice does no more than sending it once. A `long` one may rightly keep the
    service silent for longer than its time limit. `read` gives the result, or the `Next` call on the way to it. With a
    `destination`, the answer's body is written there as it comes, and `read` has only the headers.
    """

    method: str
    path: str
    read: Callable[[httpx.Response], "T_co | Next[T_co]"]
    parameters: Mapping[str, str | int | None] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    body: bytes | Upload | None = None
    repeatable: bool = True
    long: bool = False
    destination: Destination | None = None


@dataclass(frozen=True)
class Next(Generic[T_co]):
    """A call that follows from an answer. Describing it may take long, or raise an error that is not the service's."""

    describe: Callable[[], Call[T_co]]
