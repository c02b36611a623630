"""A calibration's verdict: how held-out trials fare under the rule that stops live rounds."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from bci_robot.decoders.cvep import posterior
from bci_robot.decoders.cvep.codes import GRID_HZ, edge_trains
from bci_robot.decoders.cvep.matching import MOST_SHIFT, Match, expected_sources, match
from bci_robot.decoders.cvep.noise import whiten
from bci_robot.decoders.cvep.paradigm import ROUND_S
from bci_robot.decoders.cvep.reader import with_decoys
from bci_robot.decoders.cvep.response import EdgeResponse, Moments, Sums, fit_response
from bci_robot.decoders.cvep.selector import next_look
from bci_robot.decoders.cvep.trials import CuedCodes
from bci_robot.messages.decoding import Quality

FEWEST_TRIALS = 4
USABLE = 0.6
_FOLDS = 5
_EVERY = 30
_MOST_JUDGED = 40


def judge(
    trials: Sequence[CuedCodes], parts: Sequence[Moments], noise: np.ndarray, delay_s: float
) -> Quality:
    if len(trials) < FEWEST_TRIALS:
        cause = f"only {len(trials)} cued trials: record at least a minute of them"
        return Quality(False, 0.0, ROUND_S, len(trials), cause)
    n_folds = min(_FOLDS, len(trials))
    folds = [reduce(Sums.plus, map(Moments.sums, parts[at::n_folds])) for at in range(n_folds)]
    whole = reduce(Sums.plus, folds)
    responses = [fit_response(whole.plus(fold, -1.0)) for fold in folds]
    judged = list(enumerate(trials))[-_MOST_JUDGED:]
    courses = [_Course(trial, responses[at % n_folds], noise, delay_s) for at, trial in judged]
    rounds = [_round(courses[at:] + courses[:at]) for at in range(len(courses))]
    accuracy, seconds = np.mean(rounds, axis=0)
    cause = (
        "little response to the codes: check the electrodes at the back of the head, and that the "
        "person looks straight at the marked cell"
    )
    usable = accuracy >= USABLE
    return Quality(usable, accuracy, seconds, len(trials), "" if usable else cause)


class _Course:
    """A held-out trial's match at each of its `lengths`, worked out when first asked for."""

    def __init__(
        self, trial: CuedCodes, response: EdgeResponse, noise: np.ndarray, delay_s: float
    ) -> None:
        self._trial, self._response, self._noise = trial, response, noise
        n = min(len(trial.grid_uv), round(ROUND_S * GRID_HZ))
        edges = edge_trains(with_decoys(trial.codes), trial.frames, n + MOST_SHIFT, delay_s)
        self._sources = expected_sources(response, edges)
        self._found: dict[int, Match | None] = {}
        self.n_codes, self.lengths = len(trial.codes), [next_look(0, _EVERY)]
        while self.lengths[-1] < n:
            self.lengths.append(min(next_look(self.lengths[-1], _EVERY), n))

    def at(self, n: int) -> Match | None:
        if n not in self._found:
            white = whiten(self._trial.grid_uv[:n], self._noise)
            self._found[n] = match(white, self._response, self._sources) if white else None
        return self._found[n]


def _round(courses: Sequence[_Course]) -> tuple[bool, float]:
    """Whether a round comes out right, and when. A live round may be longer than a cued trial, so
    the next trials' evidence carries on from the first one's.
    """
    before, n_before, belief = None, 0, posterior.first_belief()
    for course in courses:
        total = before
        for n in course.lengths:
            if (seconds := (n_before + n) / GRID_HZ) > ROUND_S:
                return False, ROUND_S
            if found := course.at(n):
                total = found.plus(before) if before else found
                ratios = posterior.log_ratios(total, courses[0].n_codes)
                chances = posterior.probabilities(posterior.over_delays(ratios, belief))[:-1]
                if chances.max() >= posterior.CERTAINTY:
                    return chances.argmax() == 0, seconds
        before, n_before = total, n_before + course.lengths[-1]
    return False, ROUND_S
