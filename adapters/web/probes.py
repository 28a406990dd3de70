"""The routes for monitoring. They name no flight, and need no token."""

from typing import Literal

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from adapters.web.dependencies import ServiceDependency

router = APIRouter(tags=["monitoring"])


class Health(BaseModel):
    ok: bool
    problems: list[str] = []


class Readiness(Health):
    role: Literal["leader", "standby"] | None = None
    """Left out by a daemon on a state folder."""


@router.get("/healthz")
@router.head("/healthz", include_in_schema=False)
async def alive() -> Health:
    """Answers as long as the daemon's event loop is running."""
    return Health(ok=True)


@router.get(
    "/readyz",
    response_model_exclude_none=True,
    responses={503: {"model": Readiness, "description": "Not ready, with the reasons"}},
)
@router.head("/readyz", include_in_schema=False)
async def ready(service: ServiceDependency, response: Response) -> Readiness:
    """Whether events are being taken in and plans published."""
    status = service.status()
    response.status_code = 200 if status.ready else 503
    return Readiness(ok=status.ready, problems=status.problems, role=None if status.role == "single" else status.role)


@router.get("/metrics", response_class=Response)
async def metrics(service: ServiceDependency) -> Response:
    """Metrics in Prometheus's text format."""
    return Response(service.metrics(), media_type=CONTENT_TYPE_LATEST)
