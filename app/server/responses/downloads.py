"""Long answers, streamed in the format that the request chose."""

from typing import Literal

from fastapi import Request
from fastapi.responses import StreamingResponse

from lca.formats.write import write_solution
from lca.results import Solution

from ..media import ARROW, CSV, JSON, PARQUET, negotiate
from ..pools import Place
from .answers import solution_json

Format = Literal["json", "csv", "arrow", "parquet"]
MEDIA_TYPES: dict[Format, str] = {"json": JSON, "csv": CSV, "arrow": ARROW, "parquet": PARQUET}
FORMATS = {media_type: name for name, media_type in MEDIA_TYPES.items()}


def accepted_format(request: Request) -> Format:
    return FORMATS[negotiate(request, list(FORMATS))]


def solution_response(solution: Solution, name: str, format: Format, place: Place) -> StreamingResponse:
    headers = {"LCA-Version": str(solution.version), "LCA-Cursor": solution.cursor, "Vary": "Accept"}
    if format != "json":
        headers["Content-Disposition"] = f'attachment; filename="{name}.{format}"'
    chunks = solution_json(solution) if format == "json" else write_solution(solution.to_arrow(), format)
    return StreamingResponse(place.iterate(chunks), headers=headers, media_type=MEDIA_TYPES[format])
