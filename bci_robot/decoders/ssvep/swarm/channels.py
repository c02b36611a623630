"""Choosing the channels that SSVEP needs."""

from collections.abc import Sequence

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin

from bci_robot.decoders.ssvep.frequencies import N_HARMONICS
from bci_robot.decoders.ssvep.swarm.scores import ScoreTable
from bci_robot.decoders.ssvep.swarm.search import SEARCHES, Landscape
from bci_robot.eeg.electrodes import plain_name
from bci_robot.eeg.frequency_targets import by_frequency, frequency_hz
from bci_robot.runtime.errors import BciRobotError

_MARGIN_WEIGHT, _SIZE_WEIGHT = 0.1, 0.05


def objective(scores: np.ndarray, lights: np.ndarray, mask: np.ndarray) -> float:
    """Balanced accuracy, plus a little for clear wins, less a little for each bit.

    A raw correlation would not do: it can only rise as channels are added.
    """
    is_true = lights[:, None] == np.arange(scores.shape[1])
    true, rival = scores[is_true], np.where(is_true, -np.inf, scores).max(axis=1)
    counts = np.bincount(lights)
    accuracy = np.sum((true > rival) / counts[lights]) / np.count_nonzero(counts)
    margin = np.mean((true - rival) / (true + rival + np.finfo(float).tiny))
    return float(accuracy + _MARGIN_WEIGHT * margin - _SIZE_WEIGHT * mask.mean())


def usual_pair(channels: Sequence[str]) -> list[int]:
    """The rows of O1 and O2, or none unless both are there."""
    sites = [plain_name(name) for name in channels]
    return [sites.index("o1"), sites.index("o2")] if {"o1", "o2"} <= set(sites) else []


class ChannelSelector(ClassifierMixin, TransformerMixin, BaseEstimator):
    """Finds a small set of channels on which a calibration-free SSVEP score works well.

    It takes epochs (n_epochs, n_channels, n_times), and labels such as "13Hz". `transform` keeps
    the chosen channels, and `predict` gives the frequency that scores highest on them. Fernández
    Fraga (2018) applied both swarms to visual EEG; using them to select channels is our own design.

    Parameters
    ----------
    search : str, default="ants"
        "ants" (Dorigo, Maniezzo and Colorni 1996), "particles" (Kennedy and Eberhart 1997), or a
        baseline: "greedy", "random" or "exhaustive".
    criterion : str, default="cca"
        The score: "cca" (Lin et al. 2006), "msi" (Zhang et al. 2014) or "snr".
    rate_hz : float, default=250.0
        The sampling rate of the epochs.
    channels : sequence of str, default=()
        The channels' names. All channels, and O1 with O2 if they are named, are tried first.
    choose_harmonics : bool, default=False
        Search for the harmonics to use, too.
    n_agents : int, default=20
        The number of ants or particles.
    n_iterations : int, default=30
        How often they move.
    random_state : int or None, default=0
        Seeds the random draws, so that a fit can be repeated.

    Attributes
    ----------
    classes_ : ndarray, shape (n_classes,)
        The labels, slowest frequency first.
    support_ : ndarray of bool, shape (n_channels,)
        Which channels were chosen.
    mask_ : ndarray of bool
        `support_`, followed by the chosen harmonics if they were searched.
    history_ : ndarray
        The best value of the objective so far, as the search went on.
    """

    def __init__(
        self,
        search: str = "ants",
        criterion: str = "cca",
        rate_hz: float = 250.0,
        channels: Sequence[str] = (),
        choose_harmonics: bool = False,
        n_agents: int = 20,
        n_iterations: int = 30,
        random_state: int | None = 0,
    ) -> None:
        self.search = search
        self.criterion = criterion
        self.rate_hz = rate_hz
        self.channels = channels
        self.choose_harmonics = choose_harmonics
        self.n_agents = n_agents
        self.n_iterations = n_iterations
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: Sequence[str]) -> "ChannelSelector":
        targets = by_frequency(y)
        if len(targets) < 2 or len(X) != len(y):
            raise BciRobotError("Each epoch needs a label, of two frequencies or more in all.")
        self.classes_ = np.array(targets)
        table, lights = self._table(X), np.array([targets.index(str(each)) for each in y])
        land = self.explore(table, lights, np.ones(len(lights), dtype=bool))
        self.mask_, self.history_ = land.best, np.array(land.history)
        self.support_ = land.best[: table.n_channels]
        return self

    def explore(self, table: ScoreTable, lights: np.ndarray, trials: np.ndarray) -> Landscape:
        """Search with the labels of `trials` (a mask) alone."""
        if self.search not in SEARCHES:
            raise BciRobotError(f"There is no search {self.search!r}. Use: {', '.join(SEARCHES)}.")
        lights, n_channels = lights[trials], table.n_channels
        snr = table.snr[np.flatnonzero(trials), lights].mean(axis=0)
        promise, groups = snr.mean(axis=1), [np.arange(n_channels)]
        if self.choose_harmonics:
            promise = np.r_[promise, snr.mean(axis=0)]
            groups.append(n_channels + np.arange(N_HARMONICS))
        bits = np.arange(len(promise))
        first = [bits >= 0]
        if pair := usual_pair(self.channels):
            first.append(np.isin(bits, pair) | (bits >= n_channels))
        land = Landscape(
            lambda mask: objective(table(mask)[trials], lights, mask), promise, groups, first
        )
        random = np.random.default_rng(self.random_state)
        SEARCHES[self.search](land, random, self.n_agents, self.n_iterations)
        return land

    def transform(self, X: np.ndarray) -> np.ndarray:
        return np.asarray(X)[:, self.support_]

    def predict(self, X: np.ndarray) -> np.ndarray:
        mask = np.r_[self.support_[self.support_], self.mask_[len(self.support_) :]]
        return self.classes_[self._table(self.transform(X))(mask).argmax(axis=1)]

    def _table(self, epochs: np.ndarray) -> ScoreTable:
        frequencies_hz = np.array([frequency_hz(target) for target in self.classes_])
        return ScoreTable(epochs, frequencies_hz, self.rate_hz, self.criterion)
