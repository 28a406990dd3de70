"""Keeps other sites' pages from sending commands, and from reading, framing or scripting the console."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from adapters.web.access import Access

CONTENT_SECURITY_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    # The browser then refuses to turn any string into markup, so no slip in the console can run feed text.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
)
HEADERS = {
    "Content-Security-Policy": "; ".join(CONTENT_SECURITY_POLICY),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """ASGI middleware that refuses foreign hosts and cross-site API requests, and sets the security headers."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app = app
        self.access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(HEADERS)
                headers["Cache-Control"] = "no-store" if scope["path"].startswith("/api/") else "no-cache"
            await send(message)

        refusal = self._refusal(scope)
        app = JSONResponse({"ok": False, "error": refusal}, 403) if refusal else self.app
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "localhost")
        if not self.access.answers_to(host if host.endswith("]") else host.rsplit(":", 1)[0]):
            return "without a token, the dispatcher answers only to localhost and loopback addresses"
        if scope["path"].startswith("/api/") and _is_from_another_site(headers) and not _follows_link(scope, headers):
            return "requests from another site's page are refused"
        return None


def _is_from_another_site(headers: Headers) -> bool:
    """Judges by Sec-Fetch-Site, or else by Origin, which is all that a browser may send over plain HTTP.

    A page can forge neither header, and a program such as curl sends neither.
    """
    if (site := headers.get("sec-fetch-site", "none")) != "none":
        return site != "same-origin"  # holds behind a proxy that rewrites Host, too
    try:
        return "origin" in headers and urlsplit(headers["origin"]).netloc.lower() != headers.get("host", "").lower()
    except ValueError:
        return True


def _follows_link(scope: Scope, headers: Headers) -> bool:
    """Whether the browser opens the address as a page of its own, which the linking site cannot read."""
    return bool(scope["method"] == "GET" and headers.get("sec-fetch-dest") == "document")
