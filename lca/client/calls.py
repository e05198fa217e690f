"""A remote call as a value: a request, and how to read its answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import httpx

from lca.client.uploads import Upload

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Call(Generic[T_co]):
    """Parameters that are None are left out.

    A call is `repeatable` if sending it twice does no more than sending it once. A `long` one may rightly keep the
    service silent for longer than its time limit.
    """

    method: str
    path: str
    read: Callable[[httpx.Response], T_co]
    parameters: Mapping[str, str | int | None] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    body: bytes | Upload | None = None
    repeatable: bool = True
    long: bool = False
