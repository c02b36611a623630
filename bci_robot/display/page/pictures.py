"""The robot's pictures on their way to pages. They are held in memory alone."""

import base64
import hashlib
from contextlib import suppress
from typing import Any

from bci_robot.display.page.files import Files
from bci_robot.display.page.hub import Hub
from bci_robot.messages.pictures import (
    SEEN_PICTURE,
    CameraAudience,
    CameraView,
    FoundPicture,
    SeenObjects,
)
from bci_robot.runtime.component import Component, Messages


class PagePictures(Component):
    subscribes = (CameraView, FoundPicture, SeenObjects)
    publishes = (CameraAudience,)

    def __init__(self, hub: Hub, files: Files, show: bool) -> None:
        self._hub = hub
        self._files = files
        self._show = files.scene["camera"] = show

    def start(self, now_s: float) -> Messages:
        return (CameraAudience(self._show),)

    def handle(self, message: Any, now_s: float) -> Messages:
        if not self._show:
            return ()
        if not isinstance(message, SeenObjects):
            self._hub.send(message, latest_only=True)
            return ()
        pictures = {}
        for each in message.objects:
            with suppress(ValueError):
                if each.jpeg:
                    name = hashlib.sha256(each.id.encode()).hexdigest()[:12]
                    pictures[SEEN_PICTURE + each.id] = name, base64.b64decode(each.jpeg)
        self._files.hold_pictures(pictures)
        return ()
