"""The routes for monitoring. They name no flight, and need no token."""

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from adapters.web.dependencies import ServiceDependency

router = APIRouter(tags=["monitoring"])


class Health(BaseModel):
    ok: bool
    problems: list[str] = []


@router.get("/healthz")
@router.head("/healthz", include_in_schema=False)
async def alive() -> Health:
    """Answers as long as the daemon's event loop is running."""
    return Health(ok=True)


@router.get("/readyz", responses={503: {"model": Health, "description": "Not ready, with the reasons"}})
@router.head("/readyz", include_in_schema=False)
async def ready(service: ServiceDependency, response: Response) -> Health:
    """Whether events are being taken in and plans published."""
    status = service.status()
    response.status_code = 200 if status.ready else 503
    return Health(ok=status.ready, problems=status.problems)


@router.get("/metrics", response_class=Response)
async def metrics(service: ServiceDependency) -> Response:
    """Metrics in Prometheus's text format."""
    return Response(service.metrics(), media_type=CONTENT_TYPE_LATEST)
