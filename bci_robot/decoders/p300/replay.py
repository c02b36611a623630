"""A recorded person's flashes, relabelled so that the item they attended is the wanted one."""

import numpy as np

from bci_robot.decoders.p300.schedule import PAUSE, FlashSchedule, Pattern
from bci_robot.decoders.paradigm.replay import Replay
from bci_robot.messages.stimulus import Flash, Round
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.errors import BciRobotError


class RelabellingReplay(Replay):
    """A person who wants nothing is their EEG under a fresh flash schedule."""

    def __init__(self, recording: Recording, random: np.random.Generator) -> None:
        super().__init__(recording)
        self._random = random
        self._items = sorted({item for flash in recording.flashes for item in flash.items})
        self._cued = [t for t in recording.trials if t.target.isdigit() and recording.flashes_in(t)]

    def candidates(self, round_: Round, target: str) -> list[Trial]:
        return self._cued if target else []

    def flashes(self, round_: Round, target: str, trial: Trial | None) -> list[Flash]:
        if trial is None:
            return self._fresh_flashes(round_)
        label = self._relabelling(int(trial.target), int(target), round_)
        return [
            Flash(flash.onset_s, tuple(sorted(label[item] for item in flash.items)))
            for flash in self.recording.flashes_in(trial)
        ]

    def _relabelling(self, attended: int, wanted: int, round_: Round) -> dict[int, int]:
        """Shifts the grid round, so that rows stay rows and columns stay columns."""
        n_items = len(self._items)
        if n_items != len(round_.options):
            raise BciRobotError(
                f"The test recording flashes {n_items} items and the training one "
                f"{len(round_.options)}. Use two recordings of the same menu."
            )
        columns = round_.columns if n_items % round_.columns == 0 else n_items
        grid = np.array(self._items).reshape(-1, columns)
        shift = np.subtract(divmod(wanted, columns), divmod(self._items.index(attended), columns))
        moved = np.roll(grid, tuple(shift), axis=(0, 1))
        return {int(item): index for index, item in enumerate(moved.flat)}

    def _fresh_flashes(self, round_: Round) -> list[Flash]:
        recorded = self.recording.flashes
        period_s = float(np.median(np.diff([flash.onset_s for flash in recorded[:50]])))
        pattern: Pattern = "single" if len(recorded[0].items) == 1 else "rows_columns"
        schedule = FlashSchedule(len(round_.options), round_.columns, pattern, self._random)
        slots = schedule.repetition()
        while len(slots) * period_s < round_.max_s:
            slots += schedule.repetition(slots[-1])
        shown = enumerate(slots[: int(round_.max_s / period_s)])
        return [Flash(index * period_s, slot) for index, slot in shown if slot != PAUSE]
