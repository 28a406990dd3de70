"""The screens' data. The docstrings are the text of the OpenAPI document."""

from fastapi import APIRouter, Depends

from adapters.web.api import NOT_READY, published, refusal
from adapters.web.dependencies import ServiceDependency, require_screen_token
from adapters.web.screens.handlers import HandlersScreen, jobs_by_infeed
from adapters.web.screens.passengers import HallScreen, public_flights

router = APIRouter(
    prefix="/api/screens",
    tags=["screens"],
    responses=NOT_READY | refusal(401, "The token is missing or wrong, or is the one that can send commands"),
)


@router.get("/hall", dependencies=[Depends(require_screen_token("hall"))])
async def hall_screen(service: ServiceDependency) -> HallScreen:
    """What passengers may read. It leaves out `do_not_display` flights, and every carousel that may still change."""
    board, status = published(service, await service.board()), service.status()
    flights = public_flights(board, status.now, service.flight)
    return HallScreen.of(service.airport, status, board, carousels=service.airport.carousel_ids, flights=flights)


@router.get("/handlers", dependencies=[Depends(require_screen_token("handlers"))])
async def handlers_screen(service: ServiceDependency) -> HandlersScreen:
    """For each infeed, the flights that are on their stand or due there within 45 minutes."""
    board, status = published(service, await service.board()), service.status()
    return HandlersScreen.of(service.airport, status, board, infeeds=jobs_by_infeed(service.airport, board, status.now))
