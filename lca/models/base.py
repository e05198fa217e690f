"""What every model is made of: labels and numbers as fields, and validation that names the wrong field."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    StrictBool,
    ValidationError,
    WithJsonSchema,
)

from lca import labels
from lca.errors import InvalidRequestError
from lca.models.weights import as_weight, is_float32

Progress = Callable[[str, int, int | None], None]
"""Told the stage of some long work, how much of it is done, and the total if that is known."""


def as_label(raw: object) -> labels.Label:
    try:
        return labels.label(raw)
    except InvalidRequestError as error:
        raise ValueError(error.detail) from None


def _plain(value: Any) -> object:
    """Python's own value for a NumPy scalar. pydantic would read a NumPy integer as a float, and so round a seed."""
    if getattr(value, "ndim", None) != 0:
        return value
    return as_weight(value) if is_float32(value) else value.item()


def as_number(raw: object) -> object:
    if isinstance(value := _plain(raw), bool | str | bytes):
        raise ValueError(f"{labels.show(value)} is not a number.")
    return value


Label = Annotated[
    int | str,
    PlainValidator(as_label),
    PlainSerializer(labels.to_json, when_used="json"),
    WithJsonSchema({"anyOf": [{"type": "integer"}, {"type": "string", "minLength": 1}]}),
]
Edge = tuple[Label, Label]
Element = Annotated[Edge | Label, Field(union_mode="left_to_right")]
Numeric = BeforeValidator(as_number)
Flag = Annotated[StrictBool, BeforeValidator(_plain)]
Seed = Annotated[int, Field(ge=0, lt=2**64), Numeric]
VersionOrCursor = Annotated[int, Field(ge=0), Numeric] | str
MarkName = Literal["pinned", "forbidden"]


class Request(BaseModel):
    """Input, in which an unknown field is a mistake."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


_FIELDS_HEADING = "\n\nAttributes:\n"


def _drop_field_list(schema: dict[str, Any]) -> None:
    """A JSON Schema has each description beside its field already."""
    if "description" in schema:
        schema["description"] = schema["description"].partition(_FIELDS_HEADING)[0]


class Result(BaseModel):
    """Output, to which a later release may add fields."""

    model_config = ConfigDict(frozen=True, defer_build=True, json_schema_extra=_drop_field_list)

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Lists the fields' descriptions in the docstring, where `help()` shows them."""
        lines = [f"    {name}: {field.description}" for name, field in cls.model_fields.items() if field.description]
        if cls.__doc__ and lines:
            cls.__doc__ = inspect.cleandoc(cls.__doc__) + _FIELDS_HEADING + "\n".join(lines)

    @classmethod
    def unchecked(cls, fields: dict[str, Any]) -> Self:
        """As `model_construct`, in a tenth of the time. Any field whose default is mutable must be given."""
        model = object.__new__(cls)
        _set_values(model, _defaults(cls) | fields)
        _set_given(model, set(fields))
        _set_extra(model, None)
        _set_private(model, None)
        return model


_set_values, _set_given, _set_extra, _set_private = (
    vars(BaseModel)[slot].__set__
    for slot in ("__dict__", "__pydantic_fields_set__", "__pydantic_extra__", "__pydantic_private__")
)


@functools.cache
def _defaults(model: type[BaseModel]) -> dict[str, Any]:
    """Of every field, so that they also give the order."""
    return {name: field.default for name, field in model.model_fields.items()}


Model = TypeVar("Model", bound=BaseModel)

# In the place of an error, pydantic also names the member of a union that it tried.
_UNION_MEMBER = re.compile(r"<\w+>|function-\w+\[.*|int|str")


def parse(model: type[Model], fields: Mapping[str, object]) -> Model:
    """Validate a user's input, and name the field that is wrong."""
    try:
        return model(**fields)
    except ValidationError as error:
        raise InvalidRequestError(describe(error.errors(), known=list(model.model_fields))) from None


def describe(errors: Sequence[Mapping[str, Any]], known: Sequence[str] = ()) -> str:
    """The first of pydantic's errors, as a sentence."""
    error = errors[0]
    steps = [step for i, step in enumerate(error["loc"]) if not (i and _UNION_MEMBER.fullmatch(str(step)))]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")[:100]
    if error["type"] == "extra_forbidden":
        choices = f" Choose from {', '.join(known)}." if known and len(error["loc"]) == 1 else ""
        return f"{labels.show(place)} is not known here.{choices}"
    message = error["msg"].removeprefix("Value error, ").replace(" after validation", "").rstrip(".")
    return f"{place}: {message}." if place else f"{message}."
