"""Saves the picture of each found object, where the settings ask for that."""

import base64
import re
import time
from pathlib import Path

from bci_robot.config.private_files import write_private
from bci_robot.messages.pictures import FoundPicture
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import OrderedJobs
from bci_robot.runtime.terminal import tell


class PictureKeeper(Component):
    subscribes = (FoundPicture,)

    def __init__(self, folder: Path, jobs: OrderedJobs) -> None:
        self._folder = folder
        self._jobs = jobs

    def handle(self, message: FoundPicture, now_s: float) -> Messages:
        self._jobs.add(lambda: self._save(message))
        return ()

    def close(self, now_s: float) -> Messages:
        self._jobs.wait(2.0)
        return ()

    def _save(self, picture: FoundPicture) -> None:
        name = re.sub(r"[^\w-]", "_", picture.object)[:50]
        path = self._folder / f"{time.strftime('%Y-%m-%d-%H%M%S')}-{name}.jpg"
        try:
            write_private(path, base64.b64decode(picture.jpeg))
        except (BciRobotError, ValueError) as error:
            tell(f"A picture was not kept. {error}")
