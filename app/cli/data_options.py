"""The options that say where data is and how to read it, which several commands share."""

import sys
from dataclasses import asdict, dataclass
from typing import Annotated, Any, BinaryIO

import typer

import lca

_COLUMN = "a name, or a number from 1"

DataFile = Annotated[
    str | None,
    typer.Argument(metavar="FILE", help="A file, a folder of Parquet parts, or - for standard input."),
]
Source = Annotated[str | None, typer.Option(metavar="COLUMN", help=f"One end: {_COLUMN}.")]
Target = Annotated[str | None, typer.Option(metavar="COLUMN", help=f"The other end: {_COLUMN}.")]
Weight = Annotated[str | None, typer.Option(metavar="COLUMN", help=f"The weights: {_COLUMN}.")]
Bipartite = Annotated[bool | None, typer.Option(help="The two ends number different things.")]
Repeats = Annotated[
    str | None, typer.Option(metavar="RULE", help="The weight of a repeated edge: min (default), max or sum.")
]


@dataclass
class ReadingOptions:
    """Those of `LoadOptions`, under the same names."""

    format: Annotated[str | None, typer.Option(metavar="NAME", help="Default: found from the content.")] = None
    filename: Annotated[str | None, typer.Option(metavar="NAME", help="A hint at the format of a pipe.")] = None
    delimiter: Annotated[str | None, typer.Option(metavar="TEXT", help="What separates the columns.")] = None
    header: Annotated[bool | None, typer.Option(help="Whether the first row names the columns.")] = None
    source: Source = None
    target: Target = None
    weight: Weight = None
    bipartite: Bipartite = None
    repeats: Repeats = None
    zeros: Annotated[bool | None, typer.Option(help="In a matrix, whether a 0 is an edge. Default: no.")] = None
    weight_words: Annotated[
        str | None, typer.Option(metavar="JSON", help='The weights of words, as in \'{"yes": 2, "no": null}\'.')
    ] = None
    source_dataset: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Which table each source is from. Labels become dataset:id.")
    ] = None
    target_dataset: Annotated[str | None, typer.Option(metavar="COLUMN", help="Which table each target is from.")] = (
        None
    )
    labels: Annotated[
        str | None, typer.Option(metavar="WHICH", help="In a file that lists its nodes: id (default) or name.")
    ] = None
    sheet: Annotated[str | None, typer.Option("--sheet", metavar="SHEET", help=f"Of a workbook: {_COLUMN}.")] = None
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The encoding of a text file.")] = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass
class TableOptions:
    database: Annotated[
        str | None, typer.Option(metavar="NAME", help="In place of a file, the database that LCA_DATABASE_NAME gives.")
    ] = None
    table: Annotated[str | None, typer.Option("--table", metavar="TABLE", help="Its table, as in public.pairs.")] = None


def choose_data(file: str | None, table: TableOptions, reading: ReadingOptions) -> tuple[object, dict[str, Any]]:
    """The data of a load or a sync, and the options to pass with it."""
    options = reading.given()
    if file is not None and table == TableOptions():
        return path_or_stdin(file), options
    if file is not None or table.database is None or table.table is None:
        raise typer.BadParameter("give either a FILE, or --database and --table")
    columns = {name: options.pop(name) for name in ("source", "target", "weight") if name in options}
    return lca.Table(table.database, table.table, **columns), options


def path_or_stdin(file: str) -> str | BinaryIO:
    return sys.stdin.buffer if file == "-" else file
