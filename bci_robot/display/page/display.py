"""Which of the open pages is the stimulus, and whether it is fit to be."""

from dataclasses import replace

from bci_robot.display.page.requests import Report
from bci_robot.home.words import Words
from bci_robot.messages.stimulus import Device, DisplayStatus

SILENCE_S = 2.0
_NO_FAULTS = ("lights_off", "no_page", "hidden")


class Display:
    def __init__(self, words: Words) -> None:
        self._words = words
        self.stimulus: int | None = None
        self.consent = False
        self.reports: dict[int, Report] = {}
        self._heard_s: dict[int, float] = {}

    def hear(self, page: int, report: Report, now_s: float) -> None:
        self.reports[page] = report
        self._heard_s[page] = now_s

    def drop(self, page: int) -> None:
        self.reports.pop(page, None)
        self._heard_s.pop(page, None)

    def take_over(self, page: int) -> None:
        if page in self.reports and self.reports[page].stage:
            self.stimulus = page

    def elect(self, now_s: float) -> None:
        """The stimulus stays so until it is gone, or out of sight while another is in sight."""
        able = [page for page, report in self.reports.items() if report.stage]
        in_sight = [
            page
            for page in able
            if self.reports[page].trouble != "hidden" and not self._is_silent(page, now_s)
        ]
        candidates = in_sight or able
        if self.stimulus not in candidates:
            self.stimulus = next(iter(candidates), None)

    def status(self, device: Device, now_s: float) -> DisplayStatus:
        if self.stimulus not in self.reports:
            return self.unready(device, "no_page")
        report = self.reports[self.stimulus]
        trouble: str = report.trouble
        if trouble != "hidden" and self._is_silent(self.stimulus, now_s):
            trouble = "frozen"
        elif not self.consent:
            trouble = "lights_off"
        status = self.unready(device, trouble) if trouble else DisplayStatus(device, True)
        return replace(status, refresh_hz=report.refresh_hz, dropped_frames=report.dropped_frames)

    def unready(self, device: Device, trouble: str) -> DisplayStatus:
        # The page draws the LEDs where there is no board, so their faults are the screen's.
        cause = trouble if trouble in _NO_FAULTS else "screen"
        return DisplayStatus(device, False, self._words(f"page.screen.{trouble}"), cause=cause)

    def _is_silent(self, page: int, now_s: float) -> bool:
        return now_s - self._heard_s[page] > SILENCE_S
