"""Calls a carer when the dialogue node, which sounds every other alarm, will not come back."""

import math
from pathlib import Path

from bci_robot.config.settings import Settings
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import Jobs
from bci_robot.runtime.terminal import tell
from bci_robot.stack.run_memory import RunMemory


class LastResort:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._due_s = -math.inf

    def call(self, now_s: float) -> None:
        """Call this after each failure, while no dialogue node runs."""
        memory = RunMemory(Path(self._settings.run_folder))
        setup = memory.read("decoder")
        if setup.in_use and now_s >= self._due_s:
            self._due_s = now_s + self._settings.alarm.repeat_s
            # A dialogue that does come back sounds on, until a carer ends the alarm.
            memo = memory.read("dialogue")
            causes = tuple(dict.fromkeys((*memo.causes, "node")))
            memory.write("dialogue", memo.model_copy(update={"causes": causes}))
            Jobs().start(self._tell_carer, causes, setup.user)

    def _tell_carer(self, causes: tuple[str, ...], user: str) -> None:
        from bci_robot.dialogue.remote_alarm import call_carer
        from bci_robot.home.home import load_home
        from bci_robot.home.words import Words

        try:
            words = Words(load_home(self._settings.home).language)
        except BciRobotError:  # a broken home file may be the very cause
            words = Words()
        text = f"{words('alarm')} {words('alarm.node')}"
        tell(text)
        if problem := call_carer(self._settings.alarm, "alarm", text, causes, user):
            self._due_s = -math.inf
            tell(problem)
