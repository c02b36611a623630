"""Who may talk to the server, and how much."""

import asyncio
import http.client
import json
import socket
import tracemalloc
import webbrowser
from urllib.parse import urlsplit

import aiohttp
import pytest

from bci_robot.config.sections.page import PageSettings
from bci_robot.display.page.component import PageComponent
from bci_robot.display.page.hub import MAX_PAGES, MAX_WAITING, Hub
from bci_robot.display.page.requests import MAX_MESSAGE_BYTES
from bci_robot.home.home import load_home
from bci_robot.messages.decoding import Quality, Verdict
from bci_robot.messages.dialogue import Cell, Offer, Speech
from bci_robot.messages.errands import Stop
from bci_robot.runtime.errors import BciRobotError
from tests.display.page.rig import Rig, home_with_photo, wait_for

STOP = '{"type": "Stop"}'
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def rig(tmp_path):
    with Rig(home=home_with_photo(tmp_path)) as running:
        yield running


def token_of(rig):
    return urlsplit(rig.component.url).fragment


def get(rig, path, query=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(rig.component.url).netloc, timeout=30)
    try:
        query = token_of(rig) if query is None else query
        upgrade = UPGRADE if path == "/socket" else {}
        connection.request("GET", f"{path}?{query}", headers={**upgrade, **headers})
        with connection.getresponse() as response:
            response.body = response.read()
            return response
    finally:
        connection.close()


def talk(rig, conversation):
    """Runs `conversation(connect)`, where `connect()` opens a socket as a page would."""

    async def run():
        address = f"ws://{urlsplit(rig.component.url).netloc}/socket?{token_of(rig)}"
        async with aiohttp.ClientSession() as session:
            return await asyncio.wait_for(conversation(lambda: session.ws_connect(address)), 60)

    return asyncio.run(run())


async def first(link, kind):
    async for frame in link:
        for message in json.loads(frame.data):
            if message["type"] == kind:
                return message
    raise AssertionError(f"closed before any {kind}")


def test_it_listens_on_loopback_and_prints_its_address(capsys):
    with Rig() as rig:
        assert rig.component.url.startswith("http://127.0.0.1:")
        assert capsys.readouterr().err == f"The page is at {rig.component.url}\n"
        with Rig() as other:
            assert token_of(other) != token_of(rig)


def test_it_opens_the_browser_when_asked(monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda url: opened.append(url) or True)
    component = PageComponent(PageSettings(port=0), load_home(), ())
    component.start(0.0)
    try:
        assert wait_for(lambda: opened) == [component.url]
    finally:
        component.close(0.0)


def test_a_busy_port_is_one_line_and_a_closed_server_frees_its_port():
    with Rig() as rig:
        port = urlsplit(rig.component.url).port
        assert get(rig, "/").status == 200
        second = PageComponent(PageSettings(port=port, open_browser=False), load_home(), ())
        with pytest.raises(BciRobotError, match=rf"^Port {port} is busy\. [^\n]*--port\.$"):
            second.start(0.0)
    second.start(0.0)
    second.close(0.0)


@pytest.mark.parametrize("path", ["/socket", "/scene", "/boards", "/menu", "/private/photo/0"])
def test_all_but_the_shipped_files_need_the_token(rig, path):
    for query in ("", "token=", "token=wrong", "token=%C3%A9%FF", token_of(rig)[:-1]):
        assert get(rig, path, query).status == 403
    assert get(rig, path).status in (101, 200)


@pytest.mark.parametrize("path", ["/", "/socket", "/scene"])
def test_another_web_site_or_host_name_is_refused_even_with_the_token(rig, path):
    own = urlsplit(rig.component.url).netloc
    for origin in ("http://site.example", "null", "http://127.0.0.1:1", f"http://{own}.example"):
        assert get(rig, path, Origin=origin).status == 403
    for host in ("site.example", "localhost.example", "site.example@localhost", "[", "192.0.2.1"):
        assert get(rig, path, Host=host, Origin=f"http://{host}").status == 403
    assert get(rig, path, Origin=f"http://{own}").status in (101, 200)
    assert get(rig, path, Host="localhost:9", Origin="http://localhost:9").status in (101, 200)


def test_the_page_may_run_only_its_own_scripts_and_cannot_be_framed(rig):
    policy = get(rig, "/", "").headers["Content-Security-Policy"]
    for rule in ("default-src 'none'", "script-src 'self';", "frame-ancestors 'none'"):
        assert rule in policy
    assert "unsafe" not in policy


def test_only_the_homes_own_photos_are_served(rig, tmp_path):
    (tmp_path / "other.png").write_bytes(b"private")
    own = rig.home.menu[-1].icon
    rig.publish(Offer(1, cells=(Cell("a", "A", own), Cell("b", "B", str(tmp_path / "other.png")))))

    async def conversation(connect):
        async with connect() as link:
            return await first(link, "Offer")

    photo, other = (cell["icon"] for cell in talk(rig, conversation)["cells"])
    assert get(rig, f"/{photo}").body == (tmp_path / "la abuela.svg").read_bytes()
    assert other == ""
    for path in ("/private/photo/../other.png", "/../homes/flat.yaml", "/%2e%2e/words/en.yaml"):
        assert get(rig, path).status == 404


def test_a_report_is_served_in_a_sandbox(rig, tmp_path):
    (tmp_path / "report.html").write_text("<h1>Report</h1>")
    assert get(rig, "/private/report/p300").status == 404
    rig.publish(Verdict("p300", Quality(True, 1.0, 3.0, 8), str(tmp_path / "report.html")))
    wait_for(lambda: get(rig, "/private/report/p300").status == 200)
    assert (
        get(rig, "/private/report/p300").headers["Content-Security-Policy"].startswith("sandbox;")
    )
    assert get(rig, "/private/report/p300", "").status == 403


@pytest.mark.parametrize(
    "bad",
    [
        ['{"type": "TaskRequest", "id": "1", "kind": "go", "target": "kitchen"}'],
        ['{"type": "Stop"'],
        [STOP.encode()],
        ["[" * 5000],
        [STOP + " " * MAX_MESSAGE_BYTES],
        ['{"type": "TakeOver"}'] * 20_000,
    ],
    ids=["foreign", "broken", "binary", "nested", "too large", "too many"],
)
def test_a_bad_message_closes_that_socket_and_no_other(rig, bad):
    async def conversation(connect):
        async with connect() as good, connect() as link:
            try:
                for message in [*bad, STOP]:
                    await (link.send_bytes if isinstance(message, bytes) else link.send_str)(
                        message
                    )
            except ConnectionError:
                pass
            async for _ in link:
                pass
            await good.send_str(STOP)
            await asyncio.to_thread(wait_for, lambda: rig.of(Stop))

    talk(rig, conversation)
    assert rig.of(Stop) == [Stop("page")]


def test_a_malformed_request_leaves_no_traceback(rig, caplog):
    assert get(rig, "/", Long="x" * 20_000).status == 400
    assert not caplog.records


def test_only_so_many_pages_may_be_open(rig):
    async def conversation(connect):
        links = [await connect() for _ in range(MAX_PAGES)]
        refused = await asyncio.to_thread(get, rig, "/socket")
        for link in links:
            await link.close()
        return refused.status

    assert talk(rig, conversation) == 503
    wait_for(lambda: get(rig, "/socket").status == 101)


def test_a_page_that_stops_reading_costs_no_memory_and_is_dropped():
    component = PageComponent(PageSettings(port=0, open_browser=False), load_home(), ())
    component.start(0.0)
    url = urlsplit(component.url)
    headers = "".join(f"{name}: {value}\r\n" for name, value in UPGRADE.items())
    request = f"GET /socket?{url.fragment} HTTP/1.1\r\nHost: {url.netloc}\r\n{headers}\r\n"

    def is_dropped():
        for _ in range(20):
            component.handle(Speech(f"{len(component.url)} " * 3000), 0.0)
        return deaf.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) or not component._hub._outboxes

    tracemalloc.start()
    try:
        with socket.create_connection((url.hostname, url.port)) as deaf:
            deaf.sendall(request.encode())
            assert b"101" in deaf.recv(20)
            wait_for(is_dropped, 90)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
        component.close(0.0)


def test_state_waits_once_and_too_many_events_end_the_page():
    hub = Hub()
    page = hub.join(lambda: None)
    for number in range(3 * MAX_WAITING):
        hub.keep(Offer(number))
    assert hub.take(page) == [Offer(3 * MAX_WAITING - 1)]
    for _ in range(MAX_WAITING + 1):
        hub.send(Stop())
    assert hub.take(page) is None
