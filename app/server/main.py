"""The service as an ASGI application."""

import functools
from typing import Any, cast

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

import lca
from lca.engine.database import Database

from .. import dashboard
from .metrics import Metrics
from .middleware import ServiceMiddleware
from .openapi import build_document
from .responses.problems import problem_response
from .routes import edits, graphs, history, ids, operations, queries, reading_back, records, reviewing, views, workloads
from .service import Service
from .settings import ServerSettings
from .shared_counters import CountersFile

ROUTERS = [
    part.router
    for part in (
        queries,
        graphs,
        views,
        edits,
        history,
        reading_back,
        workloads,
        reviewing,
        records,
        ids,
        operations,
        dashboard,
    )
]
ROUTES = [route for router in ROUTERS for route in router.routes if isinstance(route, APIRoute)]


class _App(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        """Without FastAPI's outer layers. They cost a tenth of a query, and `ServiceMiddleware` does their work."""
        stack: Any = super().build_middleware_stack()
        while not isinstance(stack, tuple(each.cls for each in self.user_middleware)):  # type: ignore[misc]
            stack = stack.app
        return cast("ASGIApp", stack)


def create_app(
    db: Database | None = None, settings: ServerSettings | None = None, counters: CountersFile | None = None
) -> FastAPI:
    """Serve `db`, or else open `settings.store` on start-up. Workers that share `counters` add up."""
    settings = settings or ServerSettings.read(**({} if db is None else dict(db.settings)))
    metrics = Metrics([route.name for route in ROUTES if route.include_in_schema], counters)
    service = Service(db, settings, metrics)
    app = _App(
        title="lca",
        version=lca.__version__,
        description="Ask about a graph's matching, cover or clustering without solving it.",
        lifespan=service.running,
        openapi_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        exception_handlers={HTTPException: _refuse, RequestValidationError: _refuse},
        # Merely looking for an OpenTelemetry provider would take as long as a query.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.service, app.state.routes = service, ROUTES
    app.openapi = functools.cache(lambda: build_document(app))  # type: ignore[method-assign]
    app.add_middleware(ServiceMiddleware, service=service)
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/docs", StaticFiles(packages=[("fastapi_offline", "static")]))
    return app


async def _refuse(request: Request, exception: Exception) -> Response:
    """Takes the place of FastAPI's own handlers. Every other exception reaches `ServiceMiddleware`."""
    return problem_response(request, exception)
