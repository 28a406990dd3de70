"""The routes under /api. Their docstrings are the text of the OpenAPI document."""

from collections.abc import Awaitable, Sequence
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect

from adapters.web.dependencies import ServiceDependency, require_token
from adapters.web.service import AuditEntry, Service, Status
from dispatcher.commands import Reply
from dispatcher.errors import InputError
from dispatcher.planning import Alternative, Alternatives, Board, Explanation, Plan
from dispatcher.validation import quote

Part = TypeVar("Part")

COMMAND_BODY = {"required": True, "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Command"}}}}


def refusal(status: int, meaning: str) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Reply, "description": meaning}}


NOT_READY = refusal(503, "There is no plan yet, the search is still being compiled, or this is a standby")

router = APIRouter(
    prefix="/api",
    tags=["dispatcher"],
    dependencies=[Depends(require_token)],
    responses=refusal(401, "The token is missing or wrong") | refusal(422, "The request is malformed"),
)


@router.get("/plan", responses=NOT_READY)
async def plan(service: ServiceDependency) -> Plan:
    """The published plan, as on the `plan` topic."""
    return published(service, service.plan())


@router.post(
    "/commands",
    response_model_exclude_none=True,
    responses=refusal(409, "The command is well formed, but was refused"),
    openapi_extra={"requestBody": COMMAND_BODY},
)
async def command(service: ServiceDependency, request: Request, response: Response) -> Reply:
    """Runs a command, as on the `commands` topic. A repeated `request_id` only gets the first reply again."""
    # The one type under which a plain HTML form can send JSON; old browsers do so without naming their origin.
    if request.headers.get("content-type", "").lower().startswith("text/plain"):
        raise HTTPException(415, "send the command as application/json")
    origin = f"http {request.client.host}" if request.client else "http"
    try:
        reply = await service.command(await request.body(), origin)
    except InputError as error:
        raise HTTPException(422, str(error)) from error
    except ClientDisconnect as error:
        raise HTTPException(400, "the connection ended in the middle of the command") from error
    response.status_code = 200 if reply.ok else 409
    return reply


@router.get("/alternatives", responses=NOT_READY)
async def alternatives(service: ServiceDependency) -> Alternatives:
    """The published alternatives, as on the `alternatives` topic."""
    return published(service, service.alternatives())


@router.get("/alternatives/preview", responses=NOT_READY)
async def preview(
    service: ServiceDependency, weight: Annotated[float, Query(ge=0, le=1, allow_inf_nan=False)]
) -> Alternative:
    """The plan that any weight would give. Nothing changes until `select` names its `revision` and `id`."""
    published(service, service.plan())
    return await _when_ready(service.preview_weight(weight))


@router.get("/flights/{id:path}/why", responses=NOT_READY | refusal(404, "The flight is not in the plan"))
async def why_here(service: ServiceDependency, id: str) -> Explanation:
    """What each carousel would change for this flight, or what forbids it. This is also the cost of a pin."""
    plan = published(service, service.plan())
    if id not in [each.id for each in plan.assignments] + [each.id for each in plan.unassigned]:
        raise HTTPException(404, f"flight {quote(id)} is not in the plan")
    return await _when_ready(service.explain(id))


@router.get("/board", responses=NOT_READY)
async def board(service: ServiceDependency) -> Board:
    """The plan with its flights' details, each carousel's predicted fill, the closures and the warnings."""
    return published(service, await service.board())


@router.get("/status")
async def status(service: ServiceDependency) -> Status:
    """The dispatcher's clock and health."""
    return service.status()


@router.get("/audit", responses=NOT_READY)
async def audit(
    service: ServiceDependency, limit: Annotated[int, Query(ge=1, le=10_000)] = 100
) -> Sequence[AuditEntry]:
    """The latest commands from HTTP and MQTT with their answers, newest first."""
    return await _when_ready(service.audit(limit))


@router.get("/stream", response_class=StreamingResponse, responses={200: {"content": {"text/event-stream": {}}}})
async def stream(request: Request) -> StreamingResponse:
    """Server-sent events: `airport` once, `board` and `alternatives` as they change, `status` every few seconds."""
    events = request.app.state.stream.events()
    return StreamingResponse(events, media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


def published(service: Service, part: Part | None) -> Part:
    """Answers 503 until the first plan is published."""
    if part is None:
        status = service.status()
        cause = status.problems[0] if status.role == "standby" else "the first plan is still being made"
        raise HTTPException(503, cause, headers={"Retry-After": "1"})
    return part


async def _when_ready(result: Awaitable[Part]) -> Part:
    """Answers 503 if the service cannot work the result out yet."""
    try:
        return await result
    except InputError as error:
        raise HTTPException(503, str(error), headers={"Retry-After": "1"}) from error
