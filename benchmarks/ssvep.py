"""The SSVEP methods beside the usual pipelines. Run it through `benchmarks.decoding`."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.cross_decomposition import CCA
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.windows import labelled_windows
from bci_robot.eeg.frequency_targets import by_frequency, frequency_hz
from bci_robot.evaluation.scoring import Outcome, outcomes, score
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, Recording
from benchmarks import reliability, resting
from benchmarks.figures import Curve, Figure, Results, share

METHODS = ("default", "cca", "fbcca", "msi", "snr")
CURVE_S = (2.0, 2.5, 3.0, 4.0, 5.0)


def run(recordings: Path) -> Results:
    results, readers = Results(), []
    for folder in sorted((recordings / "eeg").glob("ssvep-*")):
        free, forced = defaultdict(list), defaultdict(lambda: defaultdict(list))
        for person in sorted(each for each in folder.iterdir() if each.is_dir()):
            train, test = (read_recording(person / f"{name}_raw.fif") for name in ("train", "test"))
            fitted = {name: peer(train) for name, peer in PEERS.items()}
            for method in METHODS:
                model = calibrate([train], method)
                free[method] += outcomes(model, test, decode(model, test), person.name)
                for seconds in CURVE_S:
                    forced[method][seconds] += _forced(model, test, seconds)
                if method == "default":
                    results.stated += reliability.stated(model, test)
                    readers.append((model, fitted))
            for name, peer in fitted.items():
                selections, hits = _run_peer(peer, test, person.name)
                free[name] += selections
                for seconds in CURVE_S:
                    forced[name][seconds] += hits[seconds]
        for method, found in free.items():
            hits = forced[method]
            results.figures += _figures(folder.name, method, found, hits[CURVE_S[-1]])
            right = [100 * np.mean(hits[seconds]) for seconds in CURVE_S]
            results.curves.append(Curve(folder.name, method, CURVE_S, right))
    if readers:
        results.figures += _at_rest(recordings, readers)
    return results


def _at_rest(recordings: Path, readers: list[tuple[Model, dict[str, "Peer"]]]) -> list[Figure]:
    """Each resting recording under another person's model, and under the peers that can abstain."""
    chosen = defaultdict(list)
    for index, rest in enumerate(resting.recordings_in(recordings)):
        model, fitted = readers[index % len(readers)]
        worn = resting.worn(rest, model.info, model.trial_s)
        chosen["default"] += [bool(row.choice) for row in decode(model, worn)]
        rates = round(model.info.rate_hz), round(rest.info.rate_hz)
        data_uv = signal.resample_poly(worn.data_uv, *rates, axis=1)
        windows, _ = labelled_windows([replace(worn, info=model.info, data_uv=data_uv)])
        for name, peer in fitted.items():
            if not isinstance(peer, LibraryCca):
                chosen[name] += [peer.select(window)[0] is not None for window in windows]
    return [
        share(resting.SET, f"other people's SSVEP models: {name}", "false", sum(each), len(each))
        for name, each in chosen.items()
    ]


def _forced(model: Model, test: Recording, seconds: float) -> list[bool]:
    cued = tuple(replace(each, duration_s=seconds) for each in test.trials if each.target != IDLE)
    rows = decode(model, replace(test, trials=cued), forced=True)
    return [row.choice == trial.target for row, trial in zip(rows, cued, strict=True)]


def _figures(name: str, method: str, found: list[Outcome], forced: list[bool]) -> list[Figure]:
    scored = score(found)
    estimates = [
        ("right", scored.right, "%"),
        ("wrong", scored.wrong, "%"),
        ("time", scored.seconds, "s"),
        ("false", scored.false, f"% ({scored.n_false}/{scored.n_idle})"),
        ("rate", scored.bits_per_min, "bit/min"),
    ]
    figures = [Figure(name, method, what, e.value, e.low, e.high, u) for what, e, u in estimates]
    return [*figures, share(name, method, "forced", sum(forced), len(forced))]


class Peer:
    """A usual pipeline. By default it scores every light once, at the trial's end."""

    def __init__(self, train: Recording) -> None:
        self.windows, self.labels = labelled_windows([train])
        self.targets = by_frequency(self.labels[self.labels != IDLE])
        self.rate_hz = train.info.rate_hz

    def scores(self, window: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def select(self, window: np.ndarray) -> tuple[str | None, float]:
        return self.targets[np.argmax(self.scores(window))], window.shape[1] / self.rate_hz

    def references(self, target: str, n_samples: int) -> np.ndarray:
        cycles = np.outer(np.arange(n_samples) / self.rate_hz, [1, 2, 3]) * frequency_hz(target)
        return np.c_[np.sin(2 * np.pi * cycles), np.cos(2 * np.pi * cycles)]

    def passed(self, window: np.ndarray, low_hz: float, high_hz: float) -> np.ndarray:
        """Band-passed, from 1 s on."""
        sections = signal.butter(4, (low_hz, high_hz), "bandpass", fs=self.rate_hz, output="sos")
        return signal.sosfiltfilt(sections, window)[:, round(self.rate_hz) :]


class LibraryCca(Peer):
    def scores(self, window: np.ndarray) -> np.ndarray:
        data = self.passed(window, 5, 45).T
        model = CCA(1, max_iter=5000)
        pairs = (model.fit_transform(data, self.references(t, len(data))) for t in self.targets)
        return np.array([np.corrcoef(x.ravel(), y.ravel())[0, 1] for x, y in pairs])


class TangentWithIdle(Peer):
    """Covariances of the channels filtered round each light (Kalunga et al. 2016)."""

    def __init__(self, train: Recording) -> None:
        super().__init__(train)
        steps = Covariances("lwf"), TangentSpace(), LogisticRegression(max_iter=1000)
        epochs = np.array([self.stacked(each) for each in self.windows])
        self.model = make_pipeline(*steps).fit(epochs, self.labels)

    def stacked(self, window: np.ndarray) -> np.ndarray:
        lights_hz = map(frequency_hz, self.targets)
        return np.vstack([self.passed(window, hz - 0.5, hz + 0.5) for hz in lights_hz])

    def scores(self, window: np.ndarray) -> np.ndarray:
        chances = self.model.predict_proba(self.stacked(window)[None])[0]
        return chances[[list(self.model.classes_).index(each) for each in self.targets]]

    def select(self, window: np.ndarray) -> tuple[str | None, float]:
        choice = str(self.model.predict(self.stacked(window)[None])[0])
        return None if choice == IDLE else choice, window.shape[1] / self.rate_hz


class WhitenedCca(Peer):
    """Order-12 autoregressive whitening, all canonical correlations, and a stop at 3 deviations."""

    def __init__(self, train: Recording) -> None:
        super().__init__(train)
        past, present = self.lagged(train.data_uv)
        self.taps = np.linalg.solve(past.T @ past, past.T @ present)
        raw = np.array([self.statistics(each) for each in self.windows])
        others = [raw[self.labels != target, i] for i, target in enumerate(self.targets)]
        self.mean, self.spread = (np.array([f(each) for each in others]) for f in (np.mean, np.std))

    @staticmethod
    def lagged(data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        data = data - data.mean(axis=1, keepdims=True)
        return np.vstack([data[:, 12 - lag : -lag] for lag in range(1, 13)]).T, data[:, 12:].T

    def statistics(self, window: np.ndarray) -> np.ndarray:
        past, present = self.lagged(window[:, round(0.8 * self.rate_hz) - 12 :])
        rest = present - past @ self.taps
        basis, n = np.linalg.qr(rest - rest.mean(axis=0))[0], len(rest)
        overlaps = [basis.T @ np.linalg.qr(self.references(each, n))[0] for each in self.targets]
        return -n * np.log1p(-(np.linalg.svd(overlaps, compute_uv=False) ** 2)).sum(axis=1)

    def scores(self, window: np.ndarray) -> np.ndarray:
        return (self.statistics(window) - self.mean) / self.spread

    def select(self, window: np.ndarray) -> tuple[str | None, float]:
        whole_s = window.shape[1] / self.rate_hz
        for seconds in np.arange(1.5, whole_s + 0.01, 0.25):
            scores = self.scores(window[:, : round(seconds * self.rate_hz)])
            if scores.max() > 3:
                return self.targets[np.argmax(scores)], float(seconds)
        return None, whole_s


PEERS = {
    "scikit-learn CCA": LibraryCca,
    "pyRiemann tangent space, idle class": TangentWithIdle,
    "whitened CCA": WhitenedCca,
}


def _run_peer(peer: Peer, test: Recording, person: str) -> tuple[list[Outcome], dict]:
    selections, hits = [], defaultdict(list)
    for window, target in zip(*labelled_windows([test]), strict=True):
        selections.append(Outcome(target, *peer.select(window), len(peer.targets), person))
        for seconds in CURVE_S if target != IDLE else ():
            scores = peer.scores(window[:, : round(seconds * peer.rate_hz)])
            hits[seconds].append(peer.targets[np.argmax(scores)] == target)
    return selections, hits
