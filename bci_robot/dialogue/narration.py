"""Puts errands, their progress and their results into words."""

from bci_robot.dialogue.menus import Errand
from bci_robot.home.home import Home
from bci_robot.home.words import Words
from bci_robot.messages.errands import TaskProgress, TaskResult


class Narrator:
    """A kind of task, phase or reason with no wording of its own gets a general one."""

    def __init__(self, home: Home, words: Words) -> None:
        self._home = home
        self._words = words

    def question(self, errand: Errand) -> str:
        return self._about(errand, f"confirm.{errand.kind}") or f"{errand.label}?"

    def start(self, errand: Errand) -> str:
        return self._about(errand, f"start.{errand.kind}") or errand.label

    def progress(self, errand: Errand, progress: TaskProgress) -> str:
        if progress.phase == "approaching" and errand.target in self._home.people:
            return self._words("phase.approaching.person", label=self._home.label(errand.target))
        if progress.phase == "working":
            return progress.step
        if progress.phase == "approaching" and errand.kind == "skill":
            return ""
        return self._about(errand, f"phase.{progress.phase}", progress.place)

    def result(self, errand: Errand, result: TaskResult) -> str:
        if result.outcome == "succeeded":
            key = ".".join(filter(None, ("done", errand.kind, result.reason)))
            return self._about(errand, key, result.place) or result.message
        if result.outcome == "stopped":
            return self._words("stopped")
        reason = self._about(errand, f"reason.{result.reason}", result.place) or result.message
        if result.reason == "skill_failed":  # the lab's server knows why
            reason = f"{reason} {result.message}"
        return self._words("failed", label=errand.label, reason=reason)

    def failure(self, errand: Errand, reason: str) -> str:
        return self.result(errand, TaskResult("", "failed", reason))

    def _about(self, errand: Errand, key: str, place: str = "") -> str:
        if key not in self._words:
            return ""
        where = self._home.label(place) if place else errand.label
        return self._words(key, label=errand.label, place=where)
