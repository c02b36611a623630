"""Feedback on cued trials, from the online loop of Ortiz Ramírez (2021)."""

from dataclasses import dataclass, replace

import numpy as np

from bci_robot.decoders.imagery.online import (
    WINDOW_S,
    Feedback,
    OnlineCsp,
    OnlineLoop,
    online_epoch,
)
from bci_robot.decoders.imagery.paradigm import IMAGERY_CLASSES
from bci_robot.decoders.windows import live_part
from bci_robot.messages.eeg import Chunk

_HALF_WAY_S = sum(WINDOW_S) / 2
_LEAST_SHARE_OF_SAMPLES = 0.9


@dataclass(frozen=True)
class Bar:
    hit: bool
    height: float
    """From 0 to 1. The session's median margin is at 0.5, whichever the classifier."""


@dataclass(frozen=True)
class Bars:
    """All there is to see of the practice."""

    n_trials: int
    trial: int = 0
    half: Bar | None = None
    whole: Bar | None = None
    hit_rate: float = 0.5
    hits: tuple[bool | None, ...] = ()
    """Of each finished trial; None for one that was not judged."""
    warming_up: bool = True


class Practice:
    """Reasons about sample times only. A trial that is dropped teaches nothing."""

    def __init__(self, n_trials: int, task_s: float, model: OnlineCsp) -> None:
        self.scene = Bars(n_trials)
        self._task_s = task_s
        self._loop = OnlineLoop(IMAGERY_CLASSES, model)
        self._margins: list[float] = []
        self._chunks: list[Chunk] = []
        self._cue = ""
        self._onset_s = self._rate_hz = 0.0
        self._half_due = False

    def begin(self, cue: str, onset_s: float, rate_hz: float) -> None:
        self._cue, self._onset_s, self._rate_hz = cue, onset_s, rate_hz
        self._chunks, self._half_due = [], True
        self.scene = replace(self.scene, trial=len(self.scene.hits) + 1, half=None, whole=None)

    def drop(self) -> None:
        self._cue = ""

    def push(self, chunk: Chunk) -> bool:
        """True when these samples end the trial."""
        if not self._cue:
            return False
        self._chunks.append(chunk)
        elapsed_s = chunk.times_s[-1] - self._onset_s
        if self._half_due and elapsed_s >= _HALF_WAY_S:
            self._half_due = False
            if (epoch := self._epoch(_HALF_WAY_S)) is not None:
                self.scene = replace(self.scene, half=self._bar(self._loop.feedback(epoch)))
        if elapsed_s < self._task_s:
            return False
        self._judge()
        self.drop()
        return True

    def summary(self) -> str:
        judged = [hit for hit in self.scene.hits if hit is not None]
        done = f"Practised {len(self.scene.hits)} of {self.scene.n_trials} trials"
        return f"{done}: {sum(judged)} hits in {len(judged)} judged." if judged else f"{done}."

    def _judge(self) -> None:
        epoch = self._epoch(WINDOW_S[1])
        feedback = None if epoch is None else self._loop.step(epoch, self._cue).whole
        if feedback:
            self._margins.append(abs(feedback.margin))
        whole = self._bar(feedback)
        self.scene = replace(
            self.scene,
            whole=whole,
            hit_rate=self._loop.hit_rate,
            hits=(*self.scene.hits, whole.hit if whole else None),
            warming_up=not self._loop.model.ready,
        )

    def _epoch(self, end_s: float) -> np.ndarray | None:
        """With dead channels at zero; None if too much of it was lost."""
        since_s = np.concatenate([chunk.times_s for chunk in self._chunks]) - self._onset_s
        data_uv = np.hstack([chunk.data_uv for chunk in self._chunks])
        window_uv = data_uv[:, (since_s >= 0) & (since_s < end_s)]
        fewest = _LEAST_SHARE_OF_SAMPLES * end_s * self._rate_hz
        if window_uv.shape[1] < fewest:
            return None
        channels, samples = live_part(window_uv, self._rate_hz)
        if samples.sum() < fewest:
            return None
        return online_epoch(np.where(channels[:, None], window_uv[:, samples], 0.0), self._rate_hz)

    def _bar(self, feedback: Feedback | None) -> Bar | None:
        if feedback is None:
            return None
        margin = abs(feedback.margin)
        usual = float(np.median(self._margins or [margin]))
        return Bar(feedback.choice == self._cue, margin / (margin + usual) if margin else 0.0)
