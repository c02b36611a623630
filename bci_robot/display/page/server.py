"""HTTP and the WebSocket, in a thread of their own."""

import asyncio
import errno
import logging
import os
import socket
import threading
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from aiohttp import WSCloseCode, WSMsgType, web
from aiohttp.http import HttpProcessingError

from bci_robot.display.page import requests
from bci_robot.display.page.access import FILE_POLICY, HEADERS, Access
from bci_robot.display.page.files import CONTENT_TYPES, Files
from bci_robot.display.page.hub import Hub, encode, plain
from bci_robot.eeg.electrodes import standard_electrode, suggest_electrode
from bci_robot.runtime.errors import BciRobotError

_BATCH_S = 0.01
_SEND_TIMEOUT_S = 5.0

# A malformed request is answered with 400; it is no fault of ours, so it gets no traceback.
_LOG = logging.getLogger(__name__)
_LOG.addFilter(lambda record: not isinstance((record.exc_info or (0, 0))[1], HttpProcessingError))


@dataclass(frozen=True)
class Pong:
    sent_ms: float
    server_s: float


class Server:
    def __init__(
        self,
        host: str,
        port: int,
        hub: Hub,
        files: Files,
        token: str = "",
        routes: Sequence[web.RouteDef] = (),
    ) -> None:
        self._routes = routes
        self._listener = _listen(host, port)
        self.port: int = self._listener.getsockname()[1]
        self.access = Access(host, token)
        self._hub = hub
        self._files = files
        self._sockets: set[web.WebSocketResponse] = set()
        self._last_words: object = None
        self._ending = asyncio.Event()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._run, name="page", daemon=True)
        self._thread.start()

    def close(self, last_words: object = None) -> None:
        self._last_words = last_words
        self._loop.call_soon_threadsafe(self._ending.set)
        self._thread.join(timeout=5)

    def _run(self) -> None:
        try:
            self._loop.run_until_complete(self._serve())
            self._loop.run_until_complete(self._loop.shutdown_default_executor())
        finally:
            self._loop.close()

    async def _serve(self) -> None:
        @web.middleware
        async def guard(
            request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
        ) -> web.StreamResponse:
            self.access.check_site(request)
            if request.match_info.route.name not in ("shipped", "words"):
                self.access.check_token(request)
            return await handler(request)

        app = web.Application(middlewares=[guard], client_max_size=requests.MAX_MESSAGE_BYTES)
        app.on_response_prepare.append(_add_headers)
        app.on_shutdown.append(self._close_sockets)
        app.router.add_get("/socket", self._socket)
        app.router.add_get("/scene", self._scene)
        app.router.add_get("/boards", self._boards)
        app.router.add_post("/electrodes", _doubtful_electrodes)
        app.router.add_get("/words.json", self._words, name="words")
        app.add_routes(self._routes)
        app.router.add_get("/private/{name:.+}", self._private)
        app.router.add_get("/{name:.*}", self._shipped, name="shipped")
        runner = web.AppRunner(app, access_log=None, logger=_LOG, shutdown_timeout=0.5)
        await runner.setup()
        await web.SockSite(runner, self._listener).start()
        await self._ending.wait()
        await runner.cleanup()

    async def _close_sockets(self, _: web.Application) -> None:
        async def take_leave(link: web.WebSocketResponse) -> None:
            if self._last_words:
                with suppress(ConnectionError, asyncio.TimeoutError):
                    await asyncio.wait_for(link.send_str(encode([self._last_words])), 0.5)
            await _close(link, WSCloseCode.GOING_AWAY)

        await asyncio.gather(*map(take_leave, self._sockets))

    async def _shipped(self, request: web.Request) -> web.Response:
        if not (path := self._files.shipped.get(request.match_info["name"] or "index.html")):
            raise web.HTTPNotFound
        return web.Response(body=path.read_bytes(), content_type=CONTENT_TYPES[path.suffix])

    async def _private(self, request: web.Request) -> web.StreamResponse:
        if picture := self._files.pictures.get(request.match_info["name"]):
            headers = {"Content-Security-Policy": FILE_POLICY}
            return web.Response(body=picture, content_type="image/jpeg", headers=headers)
        path = self._files.private.get(request.match_info["name"])
        if not path or not path.is_file():
            raise web.HTTPNotFound
        kind = CONTENT_TYPES[path.suffix.lower()]
        return web.FileResponse(
            path, headers={"Content-Security-Policy": FILE_POLICY, "Content-Type": kind}
        )

    async def _scene(self, _: web.Request) -> web.Response:
        return web.json_response(plain(self._files.scene))

    async def _words(self, _: web.Request) -> web.Response:
        return web.json_response(self._files.words)

    async def _boards(self, _: web.Request) -> web.Response:
        return web.json_response(plain(await asyncio.to_thread(_board_choices)))

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        link = web.WebSocketResponse(
            max_msg_size=requests.MAX_MESSAGE_BYTES, compress=False, heartbeat=20, timeout=0.5
        )
        waiting = asyncio.Event()
        page = self._hub.join(lambda: self._loop.call_soon_threadsafe(waiting.set))
        if page is None:
            raise web.HTTPServiceUnavailable(text="Too many pages are open. Close one.")
        try:
            await link.prepare(request)
            self._sockets.add(link)
            jobs = [
                asyncio.ensure_future(self._read(link, page)),
                asyncio.ensure_future(self._write(link, page, waiting)),
            ]
            try:
                await asyncio.wait(jobs, return_when=asyncio.FIRST_COMPLETED)
            finally:
                for job in jobs:
                    job.cancel()
                await asyncio.wait(jobs)
        except ConnectionError:
            pass
        finally:
            self._sockets.discard(link)
            self._hub.leave(page)
            if link.prepared and request.transport:
                # A page that does not read would keep its buffers for ever.
                request.transport.abort()
        return link

    async def _read(self, link: web.WebSocketResponse, page: int) -> None:
        # A burst of a few seconds' worth is what a stalled network delivers at once.
        allowance = burst = 3.0 * requests.MAX_MESSAGES_PER_S
        last_s = time.perf_counter()
        with suppress(ValueError, ConnectionError):
            async for frame in link:
                now_s = time.perf_counter()
                earned = (now_s - last_s) * requests.MAX_MESSAGES_PER_S
                allowance, last_s = min(burst, allowance + earned) - 1, now_s
                if frame.type != WSMsgType.TEXT or allowance < 0:
                    break
                message = requests.parse(frame.data)
                if isinstance(message, requests.Ping):
                    await link.send_str(encode([Pong(message.sent_ms, now_s)]))
                else:
                    self._hub.deliver(page, message)
        await _close(link, WSCloseCode.POLICY_VIOLATION)

    async def _write(self, link: web.WebSocketResponse, page: int, waiting: asyncio.Event) -> None:
        with suppress(ConnectionError, asyncio.TimeoutError):
            while await waiting.wait():
                waiting.clear()
                if (messages := self._hub.take(page)) is None:
                    return
                await asyncio.wait_for(link.send_str(encode(messages)), _SEND_TIMEOUT_S)
                await asyncio.sleep(_BATCH_S)


async def _close(link: web.WebSocketResponse, code: WSCloseCode) -> None:
    with suppress(asyncio.TimeoutError):
        await asyncio.wait_for(link.close(code=code), 1.0)


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)


async def _doubtful_electrodes(request: web.Request) -> web.Response:
    """Of the names that are sent, those of no electrode, with the one that may be meant."""
    try:
        names = requests.ELECTRODE_NAMES.validate_json(await request.read())
    except ValueError:
        raise web.HTTPBadRequest from None
    doubtful = (name for name in names if name != "-" and not standard_electrode(name))
    return web.json_response(
        [{"name": name, "meant": suggest_electrode(name)} for name in doubtful]
    )


def _board_choices() -> object:
    from bci_robot.eeg.board_choices import board_choices  # loads BrainFlow

    return board_choices()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None)
        if number == errno.EADDRINUSE:
            raise BciRobotError(
                f"Port {port} is busy. End the program that uses it, or choose another with --port."
            ) from error
        cause = os.strerror(number) if number and number > 0 else "no such address"
        raise BciRobotError(
            f"Cannot serve the page on {host}:{port}: {cause}. "
            "Set page.host to an address of this machine, and page.port above 1023."
        ) from error
