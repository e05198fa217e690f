"""Health, metrics, and the description of the interface."""

from fastapi import APIRouter, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import JSONResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from ..openapi import PROBLEMS
from ..responses.answers import respond
from ..responses.security_headers import csp_for_page
from ..schemas import Health
from .parameters import LookupPool, ServiceBackend, service_of

router = APIRouter(tags=["operations"], responses=PROBLEMS)


@router.head("/health", include_in_schema=False)
@router.get("/health", response_model=Health)
async def health(backend: ServiceBackend, pool: LookupPool) -> Response:
    """Whether the store is fit to serve. Needs no key."""
    await pool.run(backend.check_health)
    return respond(Health())


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(request: Request, backend: ServiceBackend, pool: LookupPool) -> Response:
    """The counts of all this server's workers, for Prometheus."""
    await pool.run(backend.flush_counts)
    return Response(await pool.run(generate_latest, service_of(request).metrics), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/openapi.json", include_in_schema=False)
async def openapi(request: Request, pool: LookupPool) -> Response:
    return await pool.run(lambda: JSONResponse(request.app.openapi()))


@router.get("/docs", include_in_schema=False)
async def docs(request: Request) -> Response:
    page = get_swagger_ui_html(
        title=request.app.title,
        openapi_url="openapi.json",
        swagger_js_url="docs/swagger-ui-bundle.js",
        swagger_css_url="docs/swagger-ui.css",
        swagger_favicon_url="docs/favicon.png",
        swagger_ui_parameters={"validatorUrl": None},
    )
    page.headers["Content-Security-Policy"] = csp_for_page(bytes(page.body))
    return page
