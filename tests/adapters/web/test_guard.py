"""Who gets through to the dispatcher, tried on the real app in this process. No request leaves it."""

import asyncio
from functools import cache

import httpx
import pytest

from adapters.web.access import Access
from adapters.web.app import create_app
from dispatcher.commands import Reply
from dispatcher.errors import InputError

TOKEN = "a-token-for-the-tests!~"


class Service:
    """Stands behind the app, and counts the commands that reach it."""

    commands = 0

    async def command(self, payload, origin):
        self.commands += 1
        return Reply(ok=True)

    async def audit(self, limit):
        return []


@cache
def app_with(token):
    return create_app(Service(), Access(token=token), asyncio.Event())


async def request(method, path, headers=None, token=None):
    """A header whose value is None is left out."""
    transport = httpx.ASGITransport(app_with(token))
    async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8080") as client:
        built = client.build_request(method, path, headers={k: v for k, v in (headers or {}).items() if v is not None})
        for name in [name for name, value in (headers or {}).items() if value is None]:
            built.headers.pop(name, None)
        return await client.send(built)


async def command(headers, token=None):
    """The status of a command, which must reach the service if it is 200, and else be refused with a reason."""
    service = app_with(token).state.service
    before = service.commands
    response = await request("POST", "/api/commands", headers, token)
    reply = Reply.model_validate_json(response.content)
    assert service.commands - before == response.is_success == reply.ok == (not reply.error)
    return response.status_code


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.7", "belts.example", "127.0.0.1.example"])
def test_any_address_but_loopback_needs_a_token(host):
    for token in (None, ""):
        with pytest.raises(InputError, match=f" {host or '0.0.0.0'} .*needs a token.*DISPATCHER_HTTP__TOKEN"):
            Access(host, token)
    assert not Access(host, TOKEN).admits(None)


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0.0.2", "::1", "[::1]", "localhost"])
def test_loopback_needs_none(host):
    assert Access(host).admits(None)


@pytest.mark.parametrize("token", ["two words", "wörds", "words\n"])
def test_a_token_that_no_header_could_carry_is_refused_unseen(token):
    with pytest.raises(InputError, match="printable ASCII") as refusal:
        Access("127.0.0.1", token)
    assert token not in str(refusal.value)
    assert TOKEN not in repr(Access("127.0.0.1", TOKEN))


@pytest.mark.parametrize(
    ("offered", "screens"),
    [("public", ["hall"]), ("handler", ["hall", "handlers"]), (TOKEN, []), ("other", []), (None, [])],
)
def test_each_token_opens_its_own_screens_and_only_one_the_api(offered, screens):
    access = Access(token=TOKEN, screen_token="public", handler_token="handler")
    assert [screen for screen in ("hall", "handlers") if access.shows(screen, offered)] == screens
    assert access.admits(offered) == (offered == TOKEN)
    assert Access().shows("handlers", offered)


@pytest.mark.parametrize("name", ["screen_token", "handler_token"])
@pytest.mark.parametrize(
    ("token", "cause"), [(None, "^a screen's token needs http.token"), (TOKEN, "must all differ$")]
)
def test_a_screens_token_that_could_command_is_refused(name, token, cause):
    with pytest.raises(InputError, match=cause):
        Access(token=token, **{name: TOKEN})


@pytest.mark.parametrize(
    "offered", [None, "Bearer wrong", f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}", b"Bearer \xe9"]
)
async def test_every_api_route_needs_the_token(offered):
    paths = (await request("GET", "/api/openapi.json", token=TOKEN)).json()["paths"]
    routes = [(method, path) for path, methods in paths.items() for method in methods if path.startswith("/api")]
    assert ("post", "/api/commands") in routes
    for method, path in routes:
        response = await request(method, path, {"Authorization": offered}, TOKEN)
        assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer"), path


async def test_a_missing_token_is_told_from_a_wrong_one():
    missing = await request("GET", "/api/audit", token=TOKEN)
    wrong = await request("GET", "/api/audit", {"Authorization": "Bearer other"}, TOKEN)
    assert "Authorization: Bearer" in missing.json()["error"]
    assert "wrong" in wrong.json()["error"]


async def test_the_token_admits_under_any_host_name_but_not_from_another_site():
    headers = {"Authorization": f"Bearer {TOKEN}", "Host": "belts.example"}
    assert await command(headers, TOKEN) == 200
    assert await command(headers | {"Origin": "http://elsewhere.example"}, TOKEN) == 403


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://elsewhere.example", "Sec-Fetch-Site": "none"}, 403),
        ({"Origin": "http://elsewhere.example", "Host": None}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://["}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Host": "rebound.example", "Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Content-Type": "Text/Plain; charset=utf-8"}, 415),
    ],
)
async def test_another_sites_request_cannot_command(headers, status):
    assert await command(headers) == status


@pytest.mark.parametrize(
    "headers",
    [
        pytest.param({"Content-Type": "application/x-www-form-urlencoded"}, id="curl -d"),
        pytest.param({"Host": "LocalHost:8080", "Origin": "http://localhost:8080"}, id="own page"),
        pytest.param({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, id="behind a proxy"),
        pytest.param({"Sec-Fetch-Site": "none"}, id="started by the user"),
        pytest.param({"Host": "[::1]:8080"}, id="IPv6"),
        pytest.param({"Host": "[::1]"}, id="IPv6 on port 80"),
        pytest.param({"Host": "localhost."}, id="fully qualified"),
        pytest.param({"Host": None}, id="HTTP/1.0"),
    ],
)
async def test_programs_and_the_consoles_own_page_can_command(headers):
    assert await command(headers) == 200


@pytest.mark.parametrize("host", ["127.0.0.1.rebound.example:8080", "localhost.example", "[2001:db8::1]"])
@pytest.mark.parametrize("path", ["/", "/api/audit"])
async def test_without_a_token_a_foreign_host_name_reads_nothing(path, host):
    assert (await request("GET", path, {"Host": host})).status_code == 403


@pytest.mark.parametrize(
    ("path", "destination", "status"),
    [
        ("/api/audit", "document", 200),
        ("/api/audit", "empty", 403),
        ("/api/audit", "iframe", 403),
        ("/healthz", "empty", 200),
    ],
)
async def test_another_site_may_link_to_the_api_but_not_fetch_it(path, destination, status):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": destination}
    assert (await request("GET", path, headers)).status_code == status


@pytest.mark.parametrize(
    ("path", "headers", "caching"),
    [("/", {}, "no-cache"), ("/api/audit", {}, "no-store"), ("/api/audit", {"Origin": "null"}, "no-store")],
)
async def test_no_response_can_be_framed_scripted_embedded_or_served_stale(path, headers, caching):
    sent = (await request("GET", path, headers)).headers
    assert set(sent["content-security-policy"].split("; ")) >= {
        *(f"{directive} 'none'" for directive in ("default-src", "base-uri", "form-action", "frame-ancestors")),
        "script-src 'self'",
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
    }
    assert sent["cross-origin-resource-policy"] == sent["referrer-policy"] == "same-origin"
    assert (sent["x-content-type-options"], sent["cache-control"]) == ("nosniff", caching)
    assert "access-control-allow-origin" not in sent
