"""A real person in the loop: their recorded EEG, answering the live dialogue."""

import math
from collections import Counter, deque
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.display.schedule import PAUSE, FlashSchedule
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash, Onset, Round
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, Recording, Trial
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.person.faults import weakened
from bci_robot.sim.person.simulated import Intent

RUN_IN_S = 0.7
"""Of real EEG before each trial, so that filters have settled from the splice."""
_LEVEL_FADE_S = 120.0


def person_recording(folder: str, half: str) -> Recording:
    """A real person's "train" or "test" recording."""
    path = Path(folder) / f"{half}_raw.fif"
    if not path.is_file():
        raise BciRobotError(
            f"There is no {path}. A person is a folder with train_raw.fif and test_raw.fif."
        )
    return read_recording(path)


class Tape(Source):
    """Plays a recording for ever, and can jump to any place in it without a step in the signal."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self.rate_hz = recording.info.rate_hz
        self.start_s = 0.0
        self.n_played = 0
        self._position = 0
        self._level_uv = np.zeros(len(recording.info.channels))

    def jump(self, to_s: float) -> float:
        """Go on from `to_s`; returns what to add to the recording's times to get the stream's."""
        data_uv = self._recording.data_uv
        position = min(max(round(to_s * self.rate_hz), 0), data_uv.shape[1] - 1)
        if self.n_played:
            self._level_uv += np.nan_to_num(data_uv[:, self._position - 1] - data_uv[:, position])
        self._position = position
        return self.start_s + (self.n_played - position) / self.rate_hz

    def weaken(self, share: float) -> None:
        """From now on, responses have this share of their size."""
        self._recording = weakened(self._recording, share)

    def open(self, now_s: float) -> StreamInfo:
        self.start_s, self.n_played = now_s, 0
        return self._recording.info

    def read(self, now_s: float) -> list[Chunk]:
        chunks = []
        while (n_due := int((now_s - self.start_s) * self.rate_hz) - self.n_played) > 0:
            if self._position >= self._recording.data_uv.shape[1]:
                self.jump(0.0)
            block = self._recording.data_uv[:, self._position : self._position + n_due]
            count = np.arange(block.shape[1] + 1)
            # Without the fade, the levels of a day's splices would add up to a railed channel.
            level = np.outer(self._level_uv, np.exp(-count / (_LEVEL_FADE_S * self.rate_hz)))
            times_s = self.start_s + (self.n_played + count[:-1]) / self.rate_hz
            chunks.append(Chunk(block + level[:, :-1], times_s))
            self._level_uv = level[:, -1]
            self._position += block.shape[1]
            self.n_played += block.shape[1]
        return chunks


class RecordedPerson(Component):
    """Plays, for each round, a recorded trial in which the person attended the wanted target.

    P300 items are relabelled to make that so, and the flashes are the recording's own. A person who
    wants nothing is their EEG under a fresh flash schedule (P300), an idle trial, or failing that
    any trial. What leaves here is EEG, onsets and flashes: never a label.
    """

    subscribes = (Round,)
    publishes = (Onset, Flash)

    def __init__(
        self, recording: Recording, intent: Intent, seed: int = 0, period_s: float = 0.05
    ) -> None:
        self.period_s = period_s
        self.tape = Tape(recording)
        self.uses: Counter[Trial] = Counter()
        self._recording = recording
        self._intent = intent
        self._random = np.random.default_rng(seed)
        self._flashes = {trial: recording.flashes_in(trial) for trial in recording.trials}
        self._items = sorted({item for flash in recording.flashes for item in flash.items})
        self._notice_s = 1.5 * period_s
        self._round = Round(0)
        self._splice_s = math.inf
        self._coming: deque[tuple[float, Onset | Flash]] = deque()

    def notes(self) -> list[str]:
        played, different = self.uses.total(), len(self.uses)
        reuse = "so trials were reused" if played > different else "none of them twice"
        return [f"Replayed {played} recorded trials, {different} different ones, {reuse}."]

    def handle(self, message: Any, now_s: float) -> Messages:
        self._round = message
        self._coming.clear()
        self._splice_s = now_s + message.lead_s - RUN_IN_S if message.options else math.inf
        return ()

    def tick(self, now_s: float) -> Messages:
        if now_s >= self._splice_s:
            self._splice_s = math.inf
            onset_s, flashes = self._play(self._round, self._intent(self._round), now_s)
            self._coming.append((onset_s, Onset(self._round.id, onset_s)))
            self._coming.extend((at_s, Flash(at_s, lit, self._round.id)) for at_s, lit in flashes)
        due = []
        while self._coming and self._coming[0][0] <= now_s + self._notice_s:
            due.append(self._coming.popleft()[1])
        return due

    def _play(
        self, round_: Round, target: str, now_s: float
    ) -> tuple[float, list[tuple[float, tuple[int, ...]]]]:
        if round_.paradigm == "p300" and not target:
            return now_s + RUN_IN_S, self._fresh_flashes(round_, now_s + RUN_IN_S)
        trial = self._least_used(self._candidates(round_, target))
        shift_s = self.tape.jump(trial.onset_s - RUN_IN_S)
        if round_.paradigm != "p300":
            return trial.onset_s + shift_s, []
        label = self._relabelling(int(trial.target), int(target), round_)
        flashes = self._flashes[trial]
        lit = [(f.onset_s + shift_s, tuple(sorted(label[i] for i in f.items))) for f in flashes]
        return min(trial.onset_s + shift_s, lit[0][0]), lit

    def _candidates(self, round_: Round, target: str) -> list[Trial]:
        trials = self._recording.trials
        if round_.paradigm == "p300":
            found = [trial for trial in trials if trial.target.isdigit() and self._flashes[trial]]
        else:
            found = [trial for trial in trials if trial.target == (target or IDLE)]
        if not found and not target:
            return list(trials)
        if not found:
            raise BciRobotError(
                f"The person's test recording has no labelled trial for {target!r}. "
                "It needs trial/<target> annotations for the targets of the training one."
            )
        return found

    def _least_used(self, trials: list[Trial]) -> Trial:
        fewest = min(self.uses[trial] for trial in trials)
        fresh = [trial for trial in trials if self.uses[trial] == fewest]
        trial = fresh[self._random.integers(len(fresh))]
        self.uses[trial] += 1
        return trial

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

    def _fresh_flashes(self, round_: Round, onset_s: float) -> list[tuple[float, tuple[int, ...]]]:
        recorded = self._recording.flashes
        period_s = float(np.median(np.diff([flash.onset_s for flash in recorded[:50]])))
        single = len(recorded[0].items) == 1
        schedule = FlashSchedule(
            len(round_.options),
            round_.columns,
            "single" if single else "rows_columns",
            self._random,
        )
        slots = schedule.repetition()
        while len(slots) * period_s < round_.max_s:
            slots += schedule.repetition(slots[-1])
        shown = enumerate(slots[: int(round_.max_s / period_s)])
        return [(onset_s + index * period_s, slot) for index, slot in shown if slot != PAUSE]
