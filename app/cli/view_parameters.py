"""An algorithm's parameters as options, and back. All that is known of a parameter is its JSON Schema."""

import contextlib
import json
import shlex
from collections.abc import Mapping
from typing import Any

import typer

from lca.labels import show

Schema = Mapping[str, Any]


def option_name(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def is_flag(schema: Schema) -> bool:
    return {choice.get("type") for choice in _choices(schema)} - {"null"} == {"boolean"}


def parse_value(text: str, schema: Schema) -> object:
    """A number or JSON, unless the parameter takes any text, as a label does: `1.5` and `true` can name vertices.

    A list may also be written with commas.
    """
    if any(choice.get("type") == "string" and not choice.keys() & {"enum", "const"} for choice in _choices(schema)):
        return text
    if schema.get("type") == "array" and not text.lstrip().startswith("["):
        return [item.strip() for item in text.split(",")]
    for parse in (int, float, json.loads):
        with contextlib.suppress(ValueError, RecursionError):
            return parse(text)
    if text.lstrip().startswith(("{", "[")):
        raise typer.BadParameter(f"""{show(text)} is not JSON. Quote it whole, and its keys too: '{{"left": 4}}'""")
    return text


def format_options(values: Mapping[str, object], schemas: Mapping[str, Schema]) -> str:
    """The options that would give a view these parameters."""
    words = []
    for name, value in values.items():
        is_off_by_default = value is False and schemas.get(name, {}).get("default", False) is False
        if value in (None, []) or is_off_by_default:
            continue
        words.append(option_name(name))
        if value is not True:
            words.append(shlex.quote(value if isinstance(value, str) else json.dumps(value)))
    return " ".join(words)


def _choices(schema: Schema) -> list[Schema]:
    """The members of a union, however deep, or else the schema itself."""
    members = schema.get("anyOf") or schema.get("oneOf")
    return [choice for member in members for choice in _choices(member)] if members else [schema]
