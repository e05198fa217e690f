"""An edit, as it is asked for."""

import math
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    field_validator,
)

from lca import labels
from lca.models.base import (
    Edge,
    Label,
    Numeric,
    Request,
    as_label,
    as_number,
)


def _cells(row: Any) -> list[object]:
    """A set has no order, so it can hold two ends but no weight."""
    is_row = isinstance(row, list | tuple) or getattr(row, "ndim", 0) == 1
    return list(row) if is_row or (isinstance(row, set | frozenset) and len(row) == 2) else []


def _removal(row: object) -> list[object]:
    if len(ends := _cells(row)) != 2:
        raise ValueError(f"{labels.show(row)} is not an edge to remove. Give [u, v].")
    return ends


def _addition(row: object) -> tuple[labels.Label, labels.Label, float | None]:
    if len(ends := _cells(row)) not in (2, 3):
        raise ValueError(f"{labels.show(row)} is not an edge. Give [u, v] or [u, v, weight].")
    u, v = as_label(ends[0]), as_label(ends[1])
    if u == v:
        raise ValueError(f"{labels.show(u)} to itself is a self-loop, which a graph cannot hold.")
    if len(ends) == 2:
        return u, v, None
    try:
        weight = float(as_number(ends[2]))  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        weight = math.nan
    if not math.isfinite(weight):
        raise ValueError(f"the weight {labels.show(ends[2])} is not a finite number.")
    return u, v, weight


def _addition_to_json(row: tuple[labels.Label, labels.Label, float | None]) -> list[Any]:
    u, v, weight = row
    return [labels.to_json(u), labels.to_json(v)] + ([] if weight is None else [weight])


Addition = Annotated[
    tuple[Label, Label, float | None],
    PlainValidator(_addition, json_schema_input_type=Edge | tuple[Label, Label, float]),
    PlainSerializer(_addition_to_json, when_used="json"),
]


class Edit(Request):
    """Removals come first, then additions."""

    add: list[Addition] = []
    remove: list[Annotated[Edge, BeforeValidator(_removal)]] = []
    add_vertices: list[Label] = []
    remove_vertices: list[Label] = []
    if_version: Annotated[int, Field(ge=0), Numeric] | str | None = Field(None, description="A version or a cursor.")
    dry_run: bool = False
    views: list[str] | None = Field(None, description="The views to give a difference for. Default: the local ones.")

    @field_validator("add", "remove", "add_vertices", "remove_vertices", mode="before")
    @classmethod
    def _null_is_left_out(cls, given: object) -> object:
        return [] if given is None else given
