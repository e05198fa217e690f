"""Long answers, streamed in the format that the request chose."""

from collections.abc import Iterator

from fastapi import Request
from fastapi.responses import StreamingResponse

from lca.engine.serving import ExportStream
from lca.formats.destinations import FileFormat
from lca.formats.write import write_solution
from lca.results import Solution

from ..media import ARROW, CSV, JSON, PARQUET, negotiate
from ..scheduling.pools import Place
from .answers import solution_json

MEDIA_TYPES: dict[FileFormat, str] = {"json": JSON, "csv": CSV, "arrow": ARROW, "parquet": PARQUET}
FORMATS = {media_type: name for name, media_type in MEDIA_TYPES.items()}


def accepted_format(request: Request) -> FileFormat:
    return FORMATS[negotiate(request, list(FORMATS))]


async def solution_response(solution: Solution, name: str, format: FileFormat, place: Place) -> StreamingResponse:
    chunks = solution_json(solution) if format == "json" else write_solution(solution.to_arrow(), format)
    response = await _download(chunks, solution, name, format, place)
    if solution.next is not None:
        response.headers["LCA-Next"] = solution.next
    return response


async def export_response(
    export: ExportStream, name: str, format: FileFormat, whole: bool, place: Place
) -> StreamingResponse:
    return await _download(await place.run(export.write, format, whole), export, name, format, place)


async def _download(
    chunks: Iterator[bytes], of: Solution | ExportStream, name: str, format: FileFormat, place: Place
) -> StreamingResponse:
    """The first chunk is made before the answer begins, so that an error there still has its own status."""
    headers = {"LCA-Version": str(of.version), "LCA-Cursor": of.cursor, "Vary": "Accept"}
    if format != "json":
        headers["Content-Disposition"] = f'attachment; filename="{name}.{format}"'
    first = await place.run(lambda: next(chunks, b""))
    return StreamingResponse(place.iterate(first, chunks), headers=headers, media_type=MEDIA_TYPES[format])
