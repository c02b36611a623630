"""Which of the open pages is the stimulus, and whether it is fit to be."""

from bci_robot.display.page.requests import Report
from bci_robot.messages.stimulus import Device, DisplayStatus

SILENCE_S = 2.0
_PROBLEMS = {
    "measuring": "Measuring the screen's refresh rate.",
    "hidden": "The page is hidden. Bring its tab to the front.",
    "no_vsync": "The browser's frames do not follow the screen. Turn on vsync and hardware "
    "acceleration, and avoid remote desktops.",
    "slow": "The screen refreshes too slowly. Plug the computer in and turn off power saving.",
    "dropping": "The browser drops most frames. Close other programs, or make the window smaller.",
    "silent": "The page does not hear the dialogue. Check that bci-robot is still running.",
    "cut_short": "The flashing was interrupted. It starts again in a moment.",
}


class Display:
    def __init__(self) -> None:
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
            return DisplayStatus(device, False, "No page shows the menu. Open the Person view.")
        report = self.reports[self.stimulus]
        problem = _PROBLEMS.get(report.trouble, "")
        if report.trouble != "hidden" and self._is_silent(self.stimulus, now_s):
            problem = "The page has stopped answering. Reload it."
        elif not self.consent:
            problem = "Flashing is off until the seizure warning is acknowledged on the page."
        return DisplayStatus(device, not problem, problem, report.refresh_hz, report.dropped_frames)

    def _is_silent(self, page: int, now_s: float) -> bool:
        return now_s - self._heard_s[page] > SILENCE_S
