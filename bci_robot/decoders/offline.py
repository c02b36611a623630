"""Feeding a recording to a selector as the live stack would: the one causal path."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from bci_robot.decoders.caution import CERTAINTY
from bci_robot.decoders.paradigm.base import Calibrated
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.decoders.selector import Selector
from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash, Frames
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.errors import BciRobotError

# How long an open question may run into the next. Selectors take news up to a second late.
_OVERLAP_S = 0.95


class Decodable(Calibrated, Protocol):
    """What decoding needs of a `Model`."""

    @property
    def paradigm(self) -> str: ...

    def selector(self, info: StreamInfo) -> Selector: ...


@dataclass(frozen=True)
class Row:
    """What became of one trial."""

    onset: float
    choice: str | None
    """None for an abstention."""
    seconds: float
    """From the onset to the last sample used."""
    probability: float


def decode(
    model: Decodable,
    recording: Recording,
    forced: bool = False,
    caution: str = "balanced",
    *,
    chunk_samples: int = 256,
) -> list[Row]:
    """One row for each of `trials_for(model, recording)`. Their targets are never read."""
    return [row for row, _ in decode_with_fit(model, recording, forced, caution, chunk_samples)]


def decode_with_fit(
    model: Decodable, recording: Recording, forced: bool, caution: str, chunk_samples: int = 256
) -> list[tuple[Row, bool]]:
    """Each row, and whether the model still seemed to fit after it."""
    if caution not in CERTAINTY:
        raise BciRobotError(f"There is no caution {caution!r}. Choose {', '.join(CERTAINTY)}.")
    trials = trials_for(model, recording)
    # A live recording is played at the very times the live decoder saw.
    played = recording.as_live()
    timed = trials_for(model, played)
    selector = model.selector(recording.info)
    player = _Player(selector, played, chunk_samples)
    sample_s = 1 / recording.info.rate_hz
    rows = []
    for index, question in enumerate(_questions(model, recording, trials)):
        trial = timed[index]
        certainty = CERTAINTY[caution] or question.certainty
        question = replace(question, onset_s=trial.onset_s, certainty=certainty)
        if forced:
            max_s = min(question.max_s, trial.duration_s) if trial.question else question.max_s
            question = replace(question, forced=True, max_s=max_s)
        withdrawn = trial.withdrawn and not forced
        until_s = timed[index + 1].onset_s + _OVERLAP_S if index + 1 < len(timed) else np.inf
        if trial.question:  # the stimulation ended with the trial, which may be before `max_s`
            late_s = paradigm_named(model.paradigm).response_s or sample_s
            until_s = min(until_s, trial.onset_s + trial.duration_s + (0 if withdrawn else late_s))
        player.play_until(trial.onset_s - sample_s / 2)
        decision = player.ask(question, played.flashes_in(trial), trial.frames, until_s)
        decision = decision or player.close(withdrawn)
        rows.append((_row(trials[index].onset_s, trial, decision), selector.fits()))
    return rows


def trials_for(model: Decodable, recording: Recording) -> list[Trial]:
    """The trials in order of time, less those that were asked live in another paradigm."""
    trials = [
        trial
        for trial in sorted(recording.trials, key=lambda trial: trial.onset_s)
        if trial.question is None or trial.question.paradigm == model.paradigm
    ]
    if any(trial.question for trial in recording.trials):
        held = "" if trials else "only trials of another paradigm"
    else:
        held = paradigm_named(model.paradigm).misfit(recording)
    if held:
        raise BciRobotError(
            f"The model is for {model.paradigm}, but the recording has {held}. "
            "Use a model of the recording's paradigm."
        )
    return trials


def _questions(model: Decodable, recording: Recording, trials: list[Trial]) -> Iterator[Question]:
    """What each trial asks. What a file's end has cut off is taken from the trial before."""
    targets, usual_s = model.targets, model.trial_s
    for trial in trials:
        if trial.question:
            yield trial.question
            continue
        targets = paradigm_named(model.paradigm).offered(recording, trial, targets)
        spare_s = recording.duration_s - trial.onset_s - trial.duration_s
        cut_short = spare_s < 1.01 / recording.info.rate_hz or not trial.duration_s
        usual_s = max(usual_s, trial.duration_s) if cut_short else trial.duration_s
        yield Question(trial.onset_s, targets, usual_s, paradigm=model.paradigm, codes=trial.codes)


def _row(onset_s: float, trial: Trial, decision: Decision | None) -> Row:
    onset = round(onset_s, 6)
    if decision is None:
        return Row(onset, None, round(trial.duration_s, 6), 0.0)
    seconds = round(max(0.0, float(decision.time_s) - trial.onset_s), 6)
    return Row(onset, decision.choice or None, seconds, round(float(decision.probability), 9))


class _Player:
    """Plays a recording's samples to a selector, and each flash as its time comes."""

    def __init__(self, selector: Selector, recording: Recording, chunk_samples: int) -> None:
        self._selector = selector
        self._chunks = recording.chunks(chunk_samples)
        self._ahead = next(self._chunks, None)
        self._sample_s = 1 / recording.info.rate_hz

    def play_until(self, until_s: float) -> None:
        while chunk := self._take(until_s):
            self._selector.push(chunk)

    def ask(
        self, question: Question, flashes: tuple[Flash, ...], frames: Frames, until_s: float
    ) -> Decision | None:
        self._selector.begin(question)
        self._selector.frames(frames)
        waiting = deque(sorted(flashes, key=lambda flash: flash.onset_s))
        while chunk := self._take(until_s):
            while waiting and waiting[0].onset_s <= chunk.times_s[-1] + self._sample_s:
                self._selector.flash(replace(waiting.popleft(), round_id=question.round_id))
            if decision := self._selector.push(chunk):
                return decision
        return None

    def close(self, withdrawn: bool) -> Decision | None:
        """End a question that is still open."""
        decision = None if withdrawn else self._selector.finish()
        self._selector.cancel()
        return decision

    def _take(self, until_s: float) -> Chunk | None:
        """The next chunk, or its part before `until_s`."""
        chunk = self._ahead
        if chunk is None or chunk.times_s[0] >= until_s:
            return None
        if chunk.times_s[-1] < until_s:
            self._ahead = next(self._chunks, None)
            return chunk
        n = int(np.searchsorted(chunk.times_s, until_s))
        self._ahead = Chunk(chunk.data_uv[:, n:], chunk.times_s[n:])
        return Chunk(chunk.data_uv[:, :n], chunk.times_s[:n], chunk.lost_before)
