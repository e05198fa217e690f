"""Views and algorithms, as they are described."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import ConfigDict, Field, model_validator

from lca.models.base import Label, Result, Seed


class ViewInfo(Result):
    """A view. The algorithm's parameters follow as further fields."""

    model_config = ConfigDict(extra="allow")

    name: str = Field(description="The view's name.")
    algorithm: str = Field(description="The name of its algorithm.")
    seed: Seed = Field(description="Chooses the randomness.")
    local: bool = Field(description="Whether an answer reads only the part of the graph near the question.")
    guarantee: str = Field(description="What the solution is proven to be, and what the algorithm ignores.")
    notes: list[str] = Field(
        default=[], description="Why it may not do what was meant. Only the answer that creates the view has any."
    )
    # The parameters that are labels are declared, so that they are written and read as labels.
    s: Label | None = Field(None, exclude_if=lambda v: v is None, description="In a cut, the vertex on one side.")
    t: Label | None = Field(None, exclude_if=lambda v: v is None, description="In a cut, the vertex on the other.")

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        return ((name, value) for name, value in super().__repr_args__() if value is not None or name not in ("s", "t"))


class AlgorithmInfo(Result):
    """An algorithm that a view can have."""

    name: str = Field(description="What to pass as a view's `algorithm`.")
    local: bool = Field(description="Whether it answers without solving the whole graph.")
    element: Literal["edge", "vertex", "cluster"] = Field(description="What its solution is a set of.")
    fields: list[str] = Field(description="What an answer about a vertex has besides `member`, such as `partner`.")
    guarantee: str = Field(description="What the solution is proven to be, and what the algorithm ignores.")
    parameters: dict[str, Any] = Field(description="A JSON Schema.")
    edge: str | None = Field(description="What `member` means for an edge. Null where that is unsupported.")
    vertex: str | None = Field(description="What `member` means for a vertex. Null where that is unsupported.")

    @model_validator(mode="before")
    @classmethod
    def _fill_in_fields(cls, given: Any) -> Any:
        """A service of release 0.1.0 does not list them."""
        if isinstance(given, dict) and "fields" not in given:
            field = {"edge": "partner", "cluster": "cluster"}.get(str(given.get("element")))
            return {**given, "fields": [field] if field and given.get("vertex") else []}
        return given
