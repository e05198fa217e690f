"""The table of commands, and the one place where a failure becomes a line and an exit status."""

import contextlib
import functools
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import lca

from .commands import (
    demo,
    edits,
    graphs,
    history,
    ids,
    loading,
    queries,
    reading_back,
    records,
    reports,
    reviewing,
    service,
    views,
    workloads,
)
from .output import print_line, print_note
from .parsing import Command, move_command_first, respell_options
from .session import with_session

program = typer.Typer(
    add_completion=False, rich_markup_mode=None, context_settings={"help_option_names": ["-h", "--help"]}
)


@program.callback(invoke_without_command=True)
def _overview(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Show the release.")] = False
) -> None:
    """Ask about a graph's matching, cover or clustering without solving it. To see how, run `lca demo`."""
    if version:
        print_line(f"lca {lca.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())


program.command("demo", cls=Command)(demo.demo)
program.command("serve", cls=Command)(service.serve)
program.command("load", cls=Command)(with_session(loading.load))
program.command("attach", cls=Command)(with_session(loading.attach))
program.command("list", cls=Command)(with_session(graphs.list_graphs))
program.command("delete", cls=Command)(with_session(graphs.delete))
program.command("view", cls=views.ViewCommand)(with_session(views.create_view))
program.command("ask", cls=Command)(with_session(queries.ask))
program.command("solve", cls=Command)(with_session(queries.solve))
program.command("estimate", cls=Command)(with_session(reports.estimate))
program.command("workloads", cls=Command)(with_session(workloads.workloads))
program.command("review", cls=Command)(with_session(reviewing.review))
program.command("evaluate", cls=Command)(with_session(reviewing.evaluate))
program.command("clusters", cls=Command)(with_session(reading_back.clusters))
program.command("neighbors", cls=Command)(with_session(reading_back.neighbors))
program.command("find", cls=Command)(with_session(reading_back.find))
program.command("export", cls=Command)(with_session(reading_back.export))
program.command("edit", cls=edits.EditCommand)(with_session(edits.edit))
program.command("sync", cls=Command)(with_session(history.sync))
program.command("issue-ids", cls=Command)(with_session(ids.issue_ids))
program.command("ids", cls=Command)(with_session(ids.ids))
program.command("entity", cls=Command)(with_session(ids.entity))
program.command("records", cls=Command)(with_session(records.records))
program.command("history", cls=Command)(with_session(history.history))
program.command("revert", cls=Command)(with_session(history.revert))
program.command("hold", cls=Command)(with_session(history.hold))
program.command("decisions", cls=Command)(with_session(history.decisions))
program.command("changes", cls=Command)(with_session(edits.changes))
program.command("compact", cls=Command)(with_session(edits.compact))
program.command("copy", cls=Command)(graphs.copy)
program.command("sensitivity", cls=Command)(with_session(reports.sensitivity))
program.command("reproduce", cls=Command)(reports.reproduce)


@functools.cache
def _parser() -> Any:
    return typer.main.get_command(program)


def main(words: Sequence[str] | None = None) -> int:
    """Run one command. The status is 1 after an error, 2 after a misused option, and 130 after Ctrl-C."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        # Python has no stream for a descriptor that was closed, as by `>&-`.
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open(mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A label need not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    words = move_command_first(sys.argv[1:] if words is None else words)
    try:
        return _parser().main(words, "lca", standalone_mode=False) or 0
    except lca.Error as error:
        print_note(f"error ({error.code}): {respell_options(error.detail)}")
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        message = error.format_message()
        stop = "" if message.endswith((".", "?")) else "."
        print_note(f"error: {message}{stop} See `{context.command_path if context else 'lca'} --help`.")
        return error.exit_code
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_note(f"error: {place}{error.strerror or error}.")
        _discard_unwritable_output()
    return 1


def _discard_unwritable_output() -> None:
    """On a full disk, Python would try the write again as it exits, and print the failure a second time."""
    try:
        sys.stdout.flush()
    except OSError:
        with contextlib.suppress(OSError):
            sys.stdout.close()
