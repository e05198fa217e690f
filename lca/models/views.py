"""Views and algorithms, as they are described."""

from typing import Any, Literal

from pydantic import (
    ConfigDict,
    Field,
)

from lca.models.base import Label, Result, Seed


class ViewInfo(Result):
    """A view. The algorithm's parameters follow as further fields."""

    model_config = ConfigDict(extra="allow")

    name: str
    algorithm: str
    seed: Seed
    local: bool
    guarantee: str
    # The parameters that are labels are declared, so that they are written and read as labels.
    s: Label | None = Field(None, exclude_if=lambda v: v is None)
    t: Label | None = Field(None, exclude_if=lambda v: v is None)


class AlgorithmInfo(Result):
    name: str
    local: bool
    element: Literal["edge", "vertex", "cluster"]
    guarantee: str
    parameters: dict[str, Any] = Field(description="A JSON Schema.")
    edge: str | None = Field(description="What `member` means for an edge. Null where that is unsupported.")
    vertex: str | None = Field(description="What `member` means for a vertex. Null where that is unsupported.")
