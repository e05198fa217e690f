"""Health, metrics, and the description of the interface."""

from fastapi import APIRouter, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import JSONResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from ..callers import key_name, may_write
from ..metrics import StoreGauges
from ..openapi import PROBLEMS
from ..responses.answers import respond
from ..responses.security_headers import csp_for_page
from ..schemas import Health, Rights
from .parameters import HealthPlace, LookupPlace, ServiceBackend, service_of

router = APIRouter(tags=["operations"], responses=PROBLEMS)


@router.get("/health", response_model=Health)
async def health(backend: ServiceBackend, place: HealthPlace) -> Response:
    """Whether the store is fit to serve. Needs no key."""
    await place.run(backend.engine.store.check)
    return respond(Health())


@router.get("/v1/access", response_model=Rights)
async def access(request: Request) -> Response:
    """What the key of this request may do, and its name."""
    has_keys = service_of(request).settings.has_keys
    return respond(Rights(write=may_write(request), keys=has_keys, name=key_name(request)))


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(request: Request, backend: ServiceBackend, place: LookupPlace) -> Response:
    """The counts of all this server's workers, and the state of its store, for Prometheus."""
    await place.run(backend.engine.flush_counts)
    parts = [await place.run(generate_latest, each) for each in (service_of(request).metrics, StoreGauges(backend))]
    return Response(b"".join(parts), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/openapi.json", include_in_schema=False)
async def openapi(request: Request, place: LookupPlace) -> Response:
    return await place.run(lambda: JSONResponse(request.app.openapi()))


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
