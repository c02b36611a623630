"""The routes by which the page reads the present user's log, and nobody else's."""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from aiohttp import web

from bci_robot.messages.setup import SetupStatus
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile
from bci_robot.study.history import history_before, training_days
from bci_robot.study.log_reader import read_sessions

_DAY_S = 86_400.0


class LogRoutes(Component):
    """With no `profile`, it follows the set-up."""

    def __init__(self, profile: Profile | None = None) -> None:
        self._profile = profile
        self.subscribes = () if profile else (SetupStatus,)

    def handle(self, message: SetupStatus, now_s: float) -> Messages:
        self._profile = Profile.of(message.user)
        return ()

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/history", self._history),
            web.post("/history", self._history),
            web.get("/training-days", self._training),
        ]

    async def _history(self, request: web.Request) -> web.Response:
        """A POST's body is the Unix time before which to look."""
        latest_s = time.time() + _DAY_S
        try:
            before_s = float(await request.read() or latest_s)
        except ValueError:
            raise web.HTTPBadRequest from None
        if not _DAY_S <= before_s <= latest_s:
            before_s = latest_s
        nothing = {"entries": [], "more": False}
        return await self._answer(lambda profile: history_before(profile.log, before_s), nothing)

    async def _training(self, _: web.Request) -> web.Response:
        def read(profile: Profile) -> Any:
            return training_days(read_sessions([profile.log]))

        return await self._answer(read, [])

    async def _answer(self, read: Callable[[Profile], Any], nothing: Any) -> web.Response:
        profile = self._profile
        try:
            return web.json_response(await asyncio.to_thread(read, profile) if profile else nothing)
        except (OSError, BciRobotError):
            raise web.HTTPServiceUnavailable(text="The log cannot be read.") from None
