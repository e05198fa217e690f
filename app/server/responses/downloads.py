"""Long answers, streamed in the format that the request chose."""

from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from fastapi import Request
from fastapi.responses import StreamingResponse

from lca.engine.queries.reading_back.exporting import ExportStream
from lca.formats.answer_files import write_answer
from lca.formats.destinations import AnswerFormat, FileFormat
from lca.models.listing import Listing
from lca.results import Solution

from ..media import ARROW, CSV, JSON, PARQUET, XLSX, negotiate
from ..scheduling.pools import Place
from .answers import solution_json

MEDIA_TYPES: dict[AnswerFormat, str] = {"json": JSON, "csv": CSV, "arrow": ARROW, "parquet": PARQUET, "xlsx": XLSX}
HEADERS = {"version": "LCA-Version", "cursor": "LCA-Cursor", "next": "LCA-Next"}
"""For each attribute that an answer may have, the header that carries it beside a file."""

EXPORT_FORMATS: tuple[FileFormat, ...] = get_args(FileFormat)
ANSWER_FORMATS: tuple[AnswerFormat, ...] = get_args(AnswerFormat)
Format = TypeVar("Format", bound=AnswerFormat)


def accepted_format(request: Request, offers: tuple[Format, ...]) -> Format:
    by_media_type = {MEDIA_TYPES[format]: format for format in offers}
    return by_media_type[negotiate(request, list(by_media_type))]


async def solution_response(
    request: Request, solution: Solution, name: str, format: AnswerFormat, place: Place
) -> StreamingResponse:
    if format == "json":
        return await _download(solution_json(solution), solution, name, format, place)
    return await file_response(request, solution, name, format, place)


async def file_response(
    request: Request, answer: Solution | Listing[Any], name: str, format: AnswerFormat, place: Place
) -> StreamingResponse:
    """In any format but JSON."""
    db, graph = request.app.state.service.backend.db, request.path_params["graph"]
    chunks = write_answer(answer, format, lambda labels: db.graph(graph).records(labels))
    return await _download(chunks, answer, name, format, place)


async def export_response(
    export: ExportStream, name: str, format: FileFormat, whole: bool, place: Place
) -> StreamingResponse:
    return await _download(await place.run(export.write, format, whole), export, name, format, place)


async def _download(
    chunks: Iterator[bytes], of: object, name: str, format: AnswerFormat, place: Place
) -> StreamingResponse:
    """The first chunk is made before the answer begins, so that an error there still has its own status."""
    values = {header: getattr(of, attribute, None) for attribute, header in HEADERS.items()}
    headers = {header: str(value) for header, value in values.items() if value is not None} | {"Vary": "Accept"}
    if format != "json":
        headers["Content-Disposition"] = f'attachment; filename="{name}.{format}"'
    first = await place.run(lambda: next(chunks, b""))
    return StreamingResponse(place.iterate(first, chunks), headers=headers, media_type=MEDIA_TYPES[format])
