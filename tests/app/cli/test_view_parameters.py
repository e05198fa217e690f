"""Kinds of parameter that a new algorithm may bring."""

import shlex
from typing import Literal

import pytest
from lca.app.cli.view_parameters import format_options, is_flag, parse_value
from pydantic import BaseModel


class Parameters(BaseModel):
    side: Literal["high", "low"] = "high"
    rounds: int | Literal["all"] = 1
    floor: float | None = None
    places: int | dict[str, int] = 1
    root: int | str = 0
    greedy: bool | None = None
    quick: bool = False
    sides: tuple[str, ...] = ()


SCHEMAS = Parameters.model_json_schema()["properties"]


@pytest.mark.parametrize(
    ("name", "value"),
    [("side", "low"), ("rounds", 3), ("rounds", "all"), ("floor", -0.5), ("places", {"a b": 4}), ("root", "1.5")],
)
def test_a_value_is_read_as_it_is_printed(name, value):
    option, text = shlex.split(format_options({name: value}, SCHEMAS))
    assert (option, parse_value(text, SCHEMAS[name])) == (f"--{name}", value)


def test_a_list_is_json_or_has_commas_and_is_not_printed_when_empty():
    _, printed = shlex.split(format_options({"sides": ["a,b", "7"]}, SCHEMAS))
    assert [parse_value(text, SCHEMAS["sides"]) for text in (printed, "a, 7", "7")] == [["a,b", "7"], ["a", "7"], ["7"]]
    assert format_options({"sides": []}, SCHEMAS) == ""


def test_a_flag_is_printed_where_it_matters():
    assert [name for name, schema in SCHEMAS.items() if is_flag(schema)] == ["greedy", "quick"]
    assert format_options({"greedy": False, "quick": False}, SCHEMAS) == "--greedy false"
    assert format_options({"greedy": None, "quick": True}, SCHEMAS) == "--quick"
