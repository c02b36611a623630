"""A real person in the loop: their recorded EEG, answering the live dialogue."""

import math
from collections import Counter, deque
from pathlib import Path
from typing import Any

import numpy as np

from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.paradigm.replay import Replay
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash, Onset, Round
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Recording, Trial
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

    The round's paradigm says which trials will do, and which flashes go with them.
    What leaves here is EEG, onsets and flashes: never a label.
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
        self._replays: dict[str, Replay] = {}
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
        if round_.paradigm not in self._replays:
            paradigm = paradigm_named(round_.paradigm)
            self._replays[paradigm.name] = paradigm.replay(self._recording, self._random)
        replay = self._replays[round_.paradigm]
        trial, onset_s = None, now_s + RUN_IN_S
        shift_s = onset_s
        if candidates := replay.candidates(round_, target):
            trial = self._least_used(candidates)
            shift_s = self.tape.jump(trial.onset_s - RUN_IN_S)
            onset_s = trial.onset_s + shift_s
        elif target:
            raise BciRobotError(
                f"The person's test recording has no labelled trial for {target!r}. "
                "It needs trial/<target> annotations for the targets of the training one."
            )
        lit = [(f.onset_s + shift_s, f.items) for f in replay.flashes(round_, target, trial)]
        return min([onset_s, *(at_s for at_s, _ in lit)]), lit

    def _least_used(self, trials: list[Trial]) -> Trial:
        fewest = min(self.uses[trial] for trial in trials)
        fresh = [trial for trial in trials if self.uses[trial] == fewest]
        trial = fresh[self._random.integers(len(fresh))]
        self.uses[trial] += 1
        return trial
