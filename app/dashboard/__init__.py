"""The dashboard: static pages that use the public routes."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.staticfiles import StaticFiles

router = APIRouter(include_in_schema=False)

_pages = StaticFiles(directory=Path(__file__).with_name("static"))
_plotly = StaticFiles(packages=[("plotly", "package_data")])


@router.get("/")
async def dashboard(request: Request) -> Response:
    return await _send(_pages, "index.html", request)


@router.get("/favicon.ico")
async def icon(request: Request) -> Response:
    return await _send(_pages, "icon.svg", request)


@router.get("/static/plotly.min.js")
async def plotly(request: Request) -> Response:
    return await _send(_plotly, "plotly.min.js", request)


@router.get("/static/{path:path}")
async def static(path: str, request: Request) -> Response:
    return await _send(_pages, path, request)


async def _send(files: StaticFiles, path: str, request: Request) -> Response:
    response = await files.get_response(path, request.scope)
    # The browser asks each time whether a file has changed, so it never mixes the modules of two releases.
    response.headers["Cache-Control"] = "no-cache"
    return response
