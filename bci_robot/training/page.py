"""The page, opened on its training view."""

import time

from bci_robot.config.sections.page import PageSettings
from bci_robot.display.page import requests
from bci_robot.display.page.component import PageComponent
from bci_robot.display.page.display import SILENCE_S
from bci_robot.home.home import Home
from bci_robot.messages.stimulus import DisplayStatus
from bci_robot.runtime.component import Messages
from bci_robot.training.plan import AfterResult
from bci_robot.training.trainer import SCENES

_OUT_OF_SIGHT = "Paused until the Training view is in sight."


class TrainingPage(PageComponent):
    """Nothing flashes and no frame is timed, so the screen is ready whenever it is in sight."""

    subscribes = (*PageComponent.subscribes, *SCENES)
    publishes = (*PageComponent.publishes, AfterResult)

    def __init__(self, settings: PageSettings, home: Home, profile: str) -> None:
        super().__init__(settings, home, (), "training")
        self._files.scene["profile"] = profile
        self._seen_s = float("-inf")

    def tick(self, now_s: float) -> Messages:
        messages = super().tick(now_s)
        # Pages live in real time, however fast the stack's clock runs.
        in_sight = time.perf_counter() - self._seen_s < SILENCE_S
        return (*messages, DisplayStatus("screen", in_sight, "" if in_sight else _OUT_OF_SIGHT))

    def _hear(self, page: int, message: requests.PageMessage | None, now_s: float) -> Messages:
        if isinstance(message, requests.TrainingInSight):
            self._seen_s = time.perf_counter()
        elif isinstance(message, requests.TrainingChoice):
            return (AfterResult(message.again),)
        return super()._hear(page, message, now_s)
