"""Puts the routes, the guard and the console's files together."""

import asyncio
import mimetypes
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.middleware.body_limit import RequestBodyLimitMiddleware

from adapters.web import api, probes
from adapters.web.access import Access
from adapters.web.guard import Guard
from adapters.web.screens import routes as screens
from adapters.web.service import Service
from adapters.web.stream import EventStream
from dispatcher.commands import COMMAND

CONSOLE = Path(__file__).parent / "console"
SCREENS = ("", "hall", "belt", "handlers")
MAX_BODY_BYTES = 64 * 1024


def create_app(service: Service, access: Access, closing: asyncio.Event) -> FastAPI:
    """The ASGI app, for HTTP only: no lifespan, no WebSockets. Setting `closing` ends the open event streams."""
    app = FastAPI(
        title="Baggage dispatcher",
        version=version("baggage-dispatcher"),
        openapi_url=None,  # Also turns off /docs and /redoc, which load their scripts from an outside host.
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.access, app.state.stream = service, access, EventStream(service, closing)
    app.include_router(api.router)
    app.include_router(screens.router)
    app.include_router(probes.router)
    _add_console(app)
    _add_error_handlers(app)
    _add_openapi(app)
    app.add_middleware(RequestBodyLimitMiddleware, max_body_size=MAX_BODY_BYTES)
    app.add_middleware(Guard, access=access)
    return app


def _add_console(app: FastAPI) -> None:
    # Browsers run a module only under this type, and some systems map the suffix to another.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/console", StaticFiles(directory=CONSOLE))

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def console() -> FileResponse:
        return FileResponse(CONSOLE / "index.html")

    async def screen() -> FileResponse:
        return FileResponse(CONSOLE / "screens" / "index.html")

    for name in SCREENS:
        app.add_api_route(f"/screens/{name}", screen, methods=["GET", "HEAD"], include_in_schema=False)

    @app.get("/screens", include_in_schema=False)
    async def to_screens() -> RedirectResponse:
        return RedirectResponse("screens/")  # relative, so that it holds behind a proxy


def _add_openapi(app: FastAPI) -> None:
    @cache
    def describe() -> dict[str, Any]:
        """The commands' route takes raw bytes, as MQTT does, so FastAPI does not know their schema."""
        document = app.openapi()
        command = COMMAND.json_schema(ref_template="#/components/schemas/{model}")
        document["components"]["schemas"] |= command.pop("$defs") | {"Command": command}
        return document

    @app.get("/api", include_in_schema=False)
    @app.get("/api/", include_in_schema=False)
    @app.get("/api/openapi.json", include_in_schema=False)
    async def openapi() -> JSONResponse:
        return JSONResponse(describe())


def _add_error_handlers(app: FastAPI) -> None:
    """Every refusal has the shape of a command's reply."""

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> JSONResponse:
        return JSONResponse({"ok": False, "error": error.detail}, error.status_code, error.headers)

    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> JSONResponse:
        causes = "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
        return JSONResponse({"ok": False, "error": causes}, 422)
