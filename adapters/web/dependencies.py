"""The routes' FastAPI dependencies. All are coroutines, so that they stay on the daemon's event loop."""

from collections.abc import Awaitable, Callable
from typing import Annotated, cast

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from adapters.web.access import ScreenKind
from adapters.web.service import Service

_bearer = HTTPBearer(auto_error=False, scheme_name="token", description="Needed when the daemon was given a token.")


async def _service(request: Request) -> Service:
    return cast(Service, request.app.state.service)


async def require_token(
    request: Request, offered: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> None:
    """Answers 401 if the daemon has a token and the request does not carry it."""
    if not request.app.state.access.admits(offered.credentials if offered else None):
        cause = "the token is wrong" if offered else "send the token as `Authorization: Bearer TOKEN`"
        raise HTTPException(401, cause, headers={"WWW-Authenticate": "Bearer"})


def require_screen_token(screen: ScreenKind) -> Callable[..., Awaitable[None]]:
    """The like for a screen, which has a token of its own."""
    setting = "http.screen_token" if screen == "hall" else "http.handler_token"

    async def check(
        request: Request, offered: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
    ) -> None:
        if not request.app.state.access.shows(screen, offered.credentials if offered else None):
            cause = f"it needs the daemon's {setting}, as #token=... at the end of the page's address"
            raise HTTPException(401, cause, headers={"WWW-Authenticate": "Bearer"})

    return check


ServiceDependency = Annotated[Service, Depends(_service)]
