"""Sorting a command's words into options and arguments, where Typer alone would surprise.

Typer takes the label -1 for an option, takes an option for the value that `--add 1 --dry-run` lacks, and cannot
repeat an option of several values.
"""

import re
import shlex
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import typer
from typer.core import TyperCommand, TyperOption

_OPTION = re.compile(r"--?[^\d.].*", re.DOTALL)
_FLAGS = "header|bipartite|zeros|replace|allow_empty|keep_vertices|keep_decisions|remove_missing"
_OPTION_OR_QUOTED = re.compile(
    rf"""(?<!\w)(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|(?P<flag>{_FLAGS})=(?P<state>true|false)"""
    r"""|weight_words=(?P<words>\{(?:"(?:\\.|[^"\\])*"|[^"}])*\})"""
    r"|(?P<option>format|filename|delimiter|(?:source|target)(?:_dataset)?"
    r"|weight|encoding|repeats|labels|sheet|id|side)=)"
)
_SHARED_VALUE_COUNTS = {"--json": 0, "--store": 1, "--url": 1, "--api-key": 1}


def respell_options(message: str) -> str:
    """Spell the load options that a message advises as this program takes them. Quoted text stays as it is."""

    def spell(found: re.Match[str]) -> str:
        if found["flag"]:
            flag = found["flag"].replace("_", "-")
            return f"--{flag}" if found["state"] == "true" else f"--no-{flag}"
        if found["words"]:
            return f"--weight-words {shlex.quote(found['words'])}"
        return f"--{found['option'].replace('_', '-')} " if found["option"] else found[0]

    return _OPTION_OR_QUOTED.sub(spell, message)


def move_command_first(words: Sequence[str]) -> list[str]:
    """Let the shared options come before the command too, as in `lca --store data list`."""
    at = 0
    while at < len(words) and (name := words[at].partition("=")[0]) in _SHARED_VALUE_COUNTS:
        at += 1 if "=" in words[at] else 1 + _SHARED_VALUE_COUNTS[name]
    return [*words[at : at + 1], *words[:at], *words[at + 1 :]]


class Command(TyperCommand):
    multi_value_options: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """The options that take several values, with their names. Their function gets one flat list."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        counts = self._value_counts(ctx)
        rest, options, arguments = deque(args), list[str](), list[str]()
        while rest and (word := rest.popleft()) != "--":
            name, equals, value = word.partition("=")
            if not _OPTION.fullmatch(word):
                arguments.append(word)
            elif name not in counts:
                options.append(self.rewrite_unknown_option(word, rest))
            elif not counts[name]:
                options.append(word)
            else:
                values = [value] if equals else []
                while len(values) < counts[name]:
                    if not rest or rest[0].startswith("--"):
                        needs = " ".join(self.multi_value_options.get(name, ["a value"]))
                        raise typer.BadParameter(f"it needs {needs}", ctx, param_hint=name)
                    values.append(rest.popleft())
                options += [f"{name}={value}" for value in values]
        return super().parse_args(ctx, [*options, "--", *arguments, *rest])

    def rewrite_unknown_option(self, word: str, rest: deque[str]) -> str:
        """What to give Typer in its place."""
        return word

    def _value_counts(self, ctx: Any) -> dict[str, int]:
        return {
            name: 0
            if option.is_flag
            else len(self.multi_value_options[name])
            if name in self.multi_value_options
            else 1
            for option in self.get_params(ctx)
            if isinstance(option, TyperOption)
            for name in (*option.opts, *option.secondary_opts)
        }
