"""An edit, as it is asked for."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo, field_validator

from lca import labels
from lca.models.base import Edge, Flag, Label, VersionOrCursor, as_label, as_number
from lca.models.decisions import Attributed

LISTS_OF_PAIRS = ("add", "update", "remove", "pin", "forbid", "unmark", "hold", "release")
LISTS_OF_LABELS = ("add_vertices", "remove_vertices", "remove_edges_of")
_PLAIN_FIELDS = frozenset({"add", "remove", "bipartite"})


def _cells(row: Any) -> list[Any] | tuple[Any, ...]:
    """A set has no order, so it can hold two ends but no weight."""
    if type(row) is tuple or type(row) is list:
        return row
    is_row = isinstance(row, list | tuple) or getattr(row, "ndim", 0) == 1
    return list(row) if is_row or (isinstance(row, set | frozenset) and len(row) == 2) else []


def _end(raw: Any) -> labels.Label:
    """Most labels of a long edit are plain integers, which need no more than this."""
    return raw if type(raw) is int and -(2**63) <= raw < 2**63 else as_label(raw)


def _removal(row: object) -> labels.Edge:
    if len(ends := _cells(row)) != 2:
        raise ValueError(f"{labels.show(row)} is not an edge to remove. Give [u, v].")
    return _end(ends[0]), _end(ends[1])


def _addition(row: object, info: ValidationInfo) -> tuple[labels.Label, labels.Label, float | None]:
    if len(ends := _cells(row)) not in (2, 3):
        raise ValueError(f"{labels.show(row)} is not an edge. Give [u, v] or [u, v, weight].")
    u, v = _end(ends[0]), _end(ends[1])
    if u == v and not info.data.get("bipartite"):
        raise ValueError(f"{labels.show(u)} to itself is a self-loop, which a graph cannot hold.")
    if len(ends) == 2:
        return u, v, None
    return u, v, _weight(ends[2])


def _update(row: object) -> tuple[labels.Label, labels.Label, float]:
    if len(cells := _cells(row)) != 3:
        raise ValueError(f"{labels.show(row)} is not an edge with its new weight. Give [u, v, weight].")
    return _end(cells[0]), _end(cells[1]), _weight(cells[2])


def _weight(raw: Any) -> float:
    try:
        weight = raw if type(raw) is float else float(as_number(raw))  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        weight = math.nan
    if not math.isfinite(weight):
        raise ValueError(f"the weight {labels.show(raw)} is not a finite number.")
    return weight


def _pair(row: object) -> labels.Edge:
    if len(ends := _cells(row)) != 2:
        raise ValueError(f"{labels.show(row)} is not a pair of vertices. Give [u, v].")
    return _end(ends[0]), _end(ends[1])


def _marked_pair(row: object, info: ValidationInfo) -> labels.Edge:
    u, v = _pair(row)
    if u == v and not info.data.get("bipartite"):
        raise ValueError(f"a mark is about two vertices, and this names {labels.show(u)} twice.")
    return u, v


def _capacity(row: object) -> tuple[labels.Label, int | None]:
    if isinstance(row, set | frozenset) or len(cells := _cells(row)) != 2:
        raise ValueError(
            f"{labels.show(row)} is not a vertex with its capacity. Give [v, n], or [v, null] to clear it."
        )
    v, given = _end(cells[0]), as_number(cells[1])
    if given is None:
        return v, None
    if not (isinstance(given, int | float) and 0 <= given <= labels.JSON_INTEGER_LIMIT and given % 1 == 0):
        raise ValueError(f"the capacity {labels.show(given)} of {labels.show(v)} is not a whole number from 0 to 2^53.")
    return v, int(given)


def _addition_to_json(row: tuple[labels.Label, labels.Label, float | None]) -> list[Any]:
    u, v, weight = row
    return [labels.to_json(u), labels.to_json(v)] + ([] if weight is None else [weight])


def _pair_to_json(row: labels.Edge) -> list[Any]:
    return [labels.to_json(row[0]), labels.to_json(row[1])]


_PAIR_TO_JSON = PlainSerializer(_pair_to_json, when_used="json")

Addition = Annotated[
    tuple[Label, Label, float | None],
    PlainValidator(_addition, json_schema_input_type=Edge | tuple[Label, Label, float]),
    PlainSerializer(_addition_to_json, when_used="json"),
]
Update = Annotated[
    tuple[Label, Label, float],
    PlainValidator(_update, json_schema_input_type=tuple[Label, Label, float]),
    PlainSerializer(_addition_to_json, when_used="json"),
]
Pair = Annotated[Edge, PlainValidator(_pair, json_schema_input_type=Edge), _PAIR_TO_JSON]
Removal = Annotated[Edge, PlainValidator(_removal, json_schema_input_type=Edge), _PAIR_TO_JSON]
MarkedPair = Annotated[Edge, PlainValidator(_marked_pair, json_schema_input_type=Edge), _PAIR_TO_JSON]
Capacity = Annotated[
    tuple[Label, int | None],
    PlainValidator(_capacity, json_schema_input_type=tuple[Label, Annotated[int, Field(ge=0)] | None]),
    PlainSerializer(lambda row: [labels.to_json(row[0]), row[1]], when_used="json"),
]


def _empty_list(description: str | None = None) -> Any:
    """pydantic would make a deep copy of a plain `[]` for every edit."""
    return Field(default_factory=list, description=description, json_schema_extra={"default": []})


class Edit(Attributed):
    """Removals come first, then additions and updates, then marks and capacities, and held edges last."""

    # It comes before the lists because their validators read it: with two sides, [1, 1] is no self-loop.
    bipartite: Flag = Field(
        False, description="Each pair means `left:u` and `right:v`. Single labels stay as they are."
    )
    add: list[Addition] = _empty_list()
    update: list[Update] = _empty_list("New weights for edges that exist. Any other pair is skipped.")
    remove: list[Removal] = _empty_list()
    add_vertices: list[Label] = _empty_list()
    remove_vertices: list[Label] = _empty_list()
    remove_edges_of: list[Label] = _empty_list("Vertices that lose their edges, and keep their marks and capacities.")
    pin: list[MarkedPair] = _empty_list("Pairs that the scored algorithms must keep together.")
    forbid: list[MarkedPair] = _empty_list("Pairs that the scored algorithms must keep apart.")
    unmark: list[MarkedPair] = _empty_list("Pairs to be neither pinned nor forbidden.")
    capacities: list[Capacity] = _empty_list("The most partners of a vertex, or null for the view's.")
    add_missing: Flag = Field(False, description="A label that a mark or a capacity names becomes a vertex.")
    hold: list[Pair] = _empty_list("Edges to hold. A pair that is no edge, or has a mark, is skipped.")
    release: list[Pair] = _empty_list("Edges to stop holding. Pairs are skipped as for `hold`.")
    unchanged_since: VersionOrCursor | None = Field(
        None, description="A version or a cursor. The edit is refused if anything that it names is not as it was then."
    )
    if_version: VersionOrCursor | None = Field(None, description="A version or a cursor.")
    dry_run: bool = False
    views: list[str] | None = Field(None, description="The views to give a difference for. Default: the local ones.")

    @property
    def is_plain(self) -> bool:
        """Whether it is sure to do no more than add and remove edges, on no terms. Most edits are."""
        return self.__pydantic_fields_set__ <= _PLAIN_FIELDS

    def pairs(self) -> list[list[Any]]:
        """Its lists whose items start with two labels."""
        return [getattr(self, name) for name in LISTS_OF_PAIRS]

    def singles(self) -> list[labels.Label]:
        """The labels that it names outside any pair."""
        return [*self.add_vertices, *self.remove_vertices, *self.remove_edges_of, *(v for v, _ in self.capacities)]

    @field_validator(*LISTS_OF_PAIRS, *LISTS_OF_LABELS, mode="before")
    @classmethod
    def _null_is_left_out(cls, given: object) -> object:
        return [] if given is None else given

    @field_validator("capacities", mode="before")
    @classmethod
    def _mapping_as_rows(cls, given: object) -> object:
        return [] if given is None else list(given.items()) if isinstance(given, Mapping) else given

    @field_validator("bipartite", "add_missing", mode="before")
    @classmethod
    def _null_is_false(cls, given: object) -> object:
        return False if given is None else given
