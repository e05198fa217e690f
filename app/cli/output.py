"""What the command prints. Results go to standard output; notes and progress bars go to standard error.

No text passes through a markup parser, and no control character reaches the terminal.
"""

import contextlib
import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from lca.labels import Element, Label

from .parsing import respell_options

if TYPE_CHECKING:
    from lca.models import Progress

_PLAIN_WORD = re.compile(r"[\w.:/@+-]+")


def escape_controls(text: str) -> str:
    """The text on one line, with escapes for the characters that a terminal would act on or hide."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def print_line(line: str = "") -> None:
    print(escape_controls(line), flush=True)


def print_lines(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{escape_controls(line)}\n" for line in lines)
    sys.stdout.flush()


def print_note(line: str) -> None:
    print(escape_controls(line), file=sys.stderr, flush=True)


def print_notes(sentences: Iterable[str]) -> None:
    """The notes of a load or an edit."""
    for sentence in sentences:
        print_note(f"note: {respell_options(sentence)}")


def print_next_page(after: str | None) -> None:
    if after is not None:
        print_note(f"There is more. For the next page: --after {after}")


def print_json(value: object) -> None:
    print(json.dumps(value), flush=True)


def print_table(rows: Sequence[Sequence[str]], *, right: Sequence[int] = ()) -> None:
    """Aligned columns, never wrapped or cut. Those numbered in `right` hold numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(row: Sequence[str]) -> str:
        cells = (cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(row))
        return "  ".join(cells).rstrip()

    print_lines(map(line, rows))


def format_element(element: Element) -> str:
    """A label, in quotes unless it is plainly one word, or a pair of labels."""
    if isinstance(element, tuple):
        return format_labels(element)
    return str(element) if _PLAIN_WORD.fullmatch(str(element)) else repr(element)


def format_labels(labels: Iterable[Label]) -> str:
    return " ".join(map(format_element, labels))


def format_weight(weight: float) -> str:
    """Exactly, so that two weights that differ never look alike."""
    return repr(weight).removesuffix(".0")


def format_count(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


@contextlib.contextmanager
def progress_bar(work: str) -> Iterator["Progress"]:
    """A bar while the block runs, if standard error is a terminal. It pulses until it is told a total."""
    if not sys.stderr.isatty():
        yield lambda stage, done, total: None
        return
    from rich import console, progress

    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn()
    with progress.Progress(
        *columns,
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task, current = bar.add_task(escape_controls(work), total=None), ""

        def report(stage: str, done: int, total: int | None) -> None:
            nonlocal task, current
            if stage != current:
                # A task that once had a total cannot go back to pulsing.
                bar.remove_task(task)
                task, current = bar.add_task(escape_controls(f"{work}: {stage}"), total=total), stage
            bar.update(task, completed=done, total=total)

        yield report
