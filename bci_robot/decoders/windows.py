"""The growing-window selector that SSVEP and imagery share."""

from abc import abstractmethod
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, softmax

from bci_robot.decoders.base import Selector
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.recordings.recording import UNKNOWN, Recording
from bci_robot.runtime.errors import BciRobotError

STEP_S = 0.25
LONGEST_TRIAL_S = 60.0
_LATE_NEWS_S = 2.0
_STUCK_S = 0.1
_FLAT_UV = 1e-3
_IMPOSSIBLE_UV = 1e8


def look_times_s(max_s: float) -> list[float]:
    """The window lengths at which a trial is judged."""
    max_s = min(max_s, LONGEST_TRIAL_S)
    return [*(float(each) for each in np.arange(STEP_S, max_s - STEP_S / 4, STEP_S)), max_s]


def labelled_windows(recordings: Sequence[Recording]) -> tuple[list[np.ndarray], np.ndarray]:
    """Each labelled trial's samples, shape (n_channels, n_samples), and the targets."""
    windows, targets = [], []
    for recording in recordings:
        rate_hz = recording.info.rate_hz
        for trial in recording.trials:
            first = int(np.ceil(trial.onset_s * rate_hz - 0.5))
            length = round(min(trial.duration_s, LONGEST_TRIAL_S) * rate_hz)
            window = recording.data_uv[:, first : first + length]
            if trial.target != UNKNOWN and first >= 0 and window.shape[1] >= rate_hz:
                windows.append(np.asarray(window, dtype=float))
                targets.append(trial.target)
    if not windows:
        raise BciRobotError(
            "The recording has no labelled trial of a second or more. "
            "Annotate each as trial/<target>, with its duration."
        )
    return windows, np.array(targets)


def live_part(window_uv: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """Masks of the channels that carry a signal, and of the samples that all of those hold.

    A channel is out if it is flat, or missing or stuck for a quarter of the window.
    """
    good = np.abs(window_uv) < _IMPOSSIBLE_UV
    arrived = good.any(axis=0)
    span = max(4, round(_STUCK_S * rate_hz))
    still = np.abs(np.diff(np.where(good, window_uv, np.nan), axis=1)) < _FLAT_UV
    if still.shape[1] >= span and still.sum(axis=1).max() >= span:
        from scipy.ndimage import binary_opening

        stuck = binary_opening(still, np.ones((1, span), dtype=bool))
        good[:, 1:] &= ~stuck
        good[:, :-1] &= ~stuck
    channels = good.sum(axis=1) > 0.75 * arrived.sum()
    return channels, good[channels].all(axis=0) & arrived & channels.any()


def posterior(log_ratios: np.ndarray, prior: Sequence[float], idle_prior: float) -> np.ndarray:
    """Probabilities of the targets and, last, of idleness, from log-likelihood ratios to idle."""
    weights = np.asarray(prior, dtype=float) if len(prior) else np.ones(len(log_ratios))
    with np.errstate(divide="ignore"):
        log_prior = np.log(np.r_[(1 - idle_prior) * weights / weights.sum(), idle_prior])
    return softmax(log_prior + np.r_[log_ratios, 0.0])


@dataclass(frozen=True)
class StoppingRule:
    """A method's own rule, for questions that name no certainty."""

    certainty: float
    idle_prior: float
    last_certainty: float | None = None
    """At the trial's end. As it nears, waiting can add less and less, so the bar falls."""

    def bar(self, share: float) -> float:
        """The probability that selects, once this share of the trial has passed."""
        if self.last_certainty is None:
            return self.certainty
        first, last = logit([self.certainty, self.last_certainty])
        return float(expit(first + (last - first) * min(share, 1.0) ** 2))


class WindowSelector(Selector):
    """Judges the samples since the onset every quarter of a second, and stops when sure.

    Each look starts from the raw samples of its window, so neither the chunk size nor anything
    before the onset can reach it, and a push between two looks only stores its chunk.
    """

    def __init__(self, rate_hz: float, rule: StoppingRule, earliest_s: float = 0.0) -> None:
        self._earliest_s = earliest_s - 2 / rate_hz
        self._put_off_s: float | None = None
        self._rate_hz = rate_hz
        self._rule = rule
        self._chunks: deque[Chunk] = deque()
        self._question: Question | None = None
        self._looks_s: deque[float] = deque()
        self._log_ratios = np.empty(0)

    @abstractmethod
    def log_ratios(self, window_uv: np.ndarray, question: Question) -> np.ndarray | None:
        """Each target's log-likelihood ratio to idleness; None if the window says nothing.

        The window, shape (n_channels, n_samples), starts at the onset. Lost samples are NaN.
        """

    def check(self, question: Question) -> None:
        """Refuse a question that this decoder cannot answer."""

    def learn(self) -> None:
        """The window last weighed has settled its question."""

    def idle_prior(self, question: Question) -> float:
        return self._rule.idle_prior

    def answered(self, question: Question, decision: Decision) -> None:
        """The question has ended so."""

    def begin(self, question: Question) -> None:
        self._question = None
        prior = np.array(question.prior or [1.0] * len(question.targets))
        if len(prior) != len(question.targets) or not (np.all(prior >= 0) and prior.sum() > 0):
            raise BciRobotError("A question needs targets, and one prior weight for each or none.")
        self.check(question)
        self._question, self._idle_prior = question, self.idle_prior(question)
        self._looks_s = deque(look_times_s(question.max_s))
        self._put_off_s, self._log_ratios = None, np.zeros(len(question.targets))

    def cancel(self) -> None:
        self._question = None

    def evidence(self) -> Evidence | None:
        return self._evidence(self._question) if self._question else None

    def push(self, chunk: Chunk) -> Decision | None:
        if not len(chunk.times_s):
            return None
        stepped_back = bool(self._chunks) and chunk.times_s[0] <= self._chunks[-1].times_s[-1]
        if stepped_back:
            self._chunks.clear()
        self._chunks.append(chunk)
        question = self._question
        keep_from_s = chunk.times_s[0] - _LATE_NEWS_S
        if question:
            keep_from_s = min(keep_from_s, question.onset_s - 1 / self._rate_hz)
        while self._chunks[0].times_s[-1] < keep_from_s:
            self._chunks.popleft()
        if question and stepped_back:
            self._put_off_s, self._log_ratios = None, np.zeros(len(question.targets))
            return self._answer(question, float(chunk.times_s[0]), choose=question.forced)
        return self._catch_up(question) if question else None

    def finish(self) -> Decision | None:
        question = self._question
        if question is None:
            return None
        if not self._chunks:
            return self._answer(question, question.onset_s, choose=question.forced)
        last_s = max(float(self._chunks[-1].times_s[-1]), question.onset_s)
        return self._catch_up(question) or self._look(question, last_s, final=True)

    def _catch_up(self, question: Question) -> Decision | None:
        while self._looks_s:
            due_s = question.onset_s + self._looks_s[0] - 1.5 / self._rate_hz
            if self._chunks[-1].times_s[-1] < due_s:
                break
            self._looks_s.popleft()
            final = not self._looks_s
            times_s = next(each.times_s for each in self._chunks if each.times_s[-1] >= due_s)
            last_s = float(times_s[np.searchsorted(times_s, due_s)])
            if last_s - due_s < 1.5 / self._rate_hz:
                if decision := self._look(question, last_s, final):
                    return decision
            elif final:
                # The trial ended in a gap: what came before it is stale, unless we must choose.
                return self._answer(question, last_s, choose=question.forced)
        return None

    def _look(self, question: Question, last_s: float, final: bool) -> Decision | None:
        may_stop = not question.forced and last_s - question.onset_s >= self._earliest_s
        if not (may_stop or final):
            self._put_off_s = last_s  # it can decide nothing, so it waits for `evidence`
            return None
        sure = self._weigh(question, last_s) and may_stop
        best = posterior(self._log_ratios, question.prior, self._idle_prior)[:-1].max()
        share = 1.0 if final else (last_s - question.onset_s) / min(question.max_s, LONGEST_TRIAL_S)
        sure = sure and best >= (question.certainty or self._rule.bar(share))
        if not (sure or final):
            return None
        self.learn()
        return self._answer(question, last_s, choose=sure or question.forced)

    def _weigh(self, question: Question, last_s: float) -> bool:
        """Renew the evidence, and say whether there is any."""
        self._put_off_s, self._log_ratios = None, np.zeros(len(question.targets))
        found = self.log_ratios(self._window(question.onset_s, last_s), question)
        if found is None or not np.isfinite(found).all():
            return False
        self._log_ratios = found
        return True

    def _window(self, onset_s: float, last_s: float) -> np.ndarray:
        times_s = np.concatenate([each.times_s for each in self._chunks])
        inside = (times_s >= onset_s - 0.5 / self._rate_hz) & (times_s <= last_s)
        data_uv = np.concatenate([each.data_uv for each in self._chunks], axis=1)[:, inside]
        if not inside.any():
            return data_uv
        steps = np.rint(np.diff(times_s[inside]) * self._rate_hz).clip(min=1)
        first = max(0, np.floor((times_s[inside][0] - onset_s) * self._rate_hz + 0.25))
        places = (first + np.r_[0, np.cumsum(steps)]).astype(int)
        window_uv = np.full((len(data_uv), places[-1] + 1), np.nan)
        window_uv[:, places] = data_uv
        return window_uv

    def _evidence(self, question: Question) -> Evidence:
        if self._put_off_s is not None:
            self._weigh(question, self._put_off_s)
        *targets, idle = posterior(self._log_ratios, question.prior, self._idle_prior).tolist()
        return Evidence(tuple(targets), idle, question.round_id)

    def _answer(self, question: Question, time_s: float, choose: bool) -> Decision:
        self._question = None
        evidence = self._evidence(question)
        # A forced question takes for granted that the person attends.
        idle_prior = 0.0 if question.forced else self._idle_prior
        chances = posterior(self._log_ratios, question.prior, idle_prior)[:-1]
        best = int(np.argmax(chances))
        choice = question.targets[best] if choose else ""
        decision = Decision(choice, float(chances[best]), time_s, evidence, question.round_id)
        self.answered(question, decision)
        return decision
