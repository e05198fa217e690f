"""The options that write a solution or a listing as a file, which several commands share."""

import contextlib
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated, Any, cast, get_args

import typer

from lca.formats.destinations import AnswerFormat, open_atomically

from .files import format_of, standard_output
from .output import format_count, print_json, print_next_page, print_note, progress_bar
from .session import Session

if TYPE_CHECKING:
    from lca.models.listing import Listing
    from lca.results import Solution


@dataclass
class FileOptions:
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write here. A .xlsx, .parquet, .arrow or .json name sets the format."),
    ] = None
    format: Annotated[str | None, typer.Option(metavar="NAME", help="csv, xlsx, json, arrow or parquet.")] = None

    def __post_init__(self) -> None:
        if self.format not in (None, *get_args(AnswerFormat)):
            raise typer.BadParameter("choose csv, xlsx, json, arrow or parquet", param_hint="--format")
        if self.format in ("xlsx", "arrow", "parquet") and self.path is None and sys.stdout.isatty():
            raise typer.BadParameter(f"a terminal cannot show {self.format}. Give --output", param_hint="--format")

    @property
    def path(self) -> Path | None:
        """None for standard output."""
        return None if str(self.output) == "-" else self.output

    def chosen_format(self, session: Session) -> AnswerFormat:
        if self.format is not None:
            return cast(AnswerFormat, self.format)
        if self.path is not None:
            return "xlsx" if self.path.suffix.lower() == ".xlsx" else format_of(self.path)
        return "json" if session.as_json else "csv"

    def open(self) -> contextlib.AbstractContextManager[IO[bytes]]:
        return standard_output() if self.path is None else open_atomically(self.path)


def encode_answer(
    session: Session, graph: str, answer: "Solution | Listing[Any]", format: AnswerFormat
) -> Iterable[bytes]:
    """In any format but JSON."""
    from lca.formats.answer_files import write_answer

    return write_answer(answer, format, session.graph(graph).records)


def deliver(session: Session, graph: str, listing: "Listing[Any]", file: FileOptions) -> bool:
    """Give a listing as --json, --output or --format asks. False if none does, and the command must print it."""
    if file.output is None and file.format is None:
        if session.as_json:
            print_json(listing.model_dump(mode="json"))
        return session.as_json
    format, following = file.chosen_format(session), getattr(listing, "next", None)
    with file.open() as opened, progress_bar("Writing") if file.path else contextlib.nullcontext():
        if format == "json":
            opened.write(listing.model_dump_json().encode() + b"\n")
        else:
            opened.writelines(encode_answer(session, graph, listing, format))
    if file.path and session.as_json:
        print_json({"size": len(listing), "format": format, "next": following})
        return True
    if file.path:
        print_note(f"Wrote {format_count(len(listing), 'item')} to {file.path}, as {format}.")
    print_next_page(following)
    return True
