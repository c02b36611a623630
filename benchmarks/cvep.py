"""c-VEP on real recordings, beside PyntBCI: `python -m benchmarks.decoding --only cvep`"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bci_robot.config.settings import Settings
from bci_robot.decoders.cvep.paradigm import PARADIGM, ROUND_S
from bci_robot.decoders.cvep.unsupervised import UnsupervisedCvepDecoder
from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.offline import Row, decode
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Code, Frames
from bci_robot.recordings.recording import IDLE, Recording, Trial
from bci_robot.sim.person.calibrating import simulated_calibration
from bci_robot.sim.person.recorded import person_recording
from benchmarks import cvep_peer, reliability
from benchmarks.figures import Curve, Figure, Results, share

CURVE_S = (0.6, 1.05, 1.5, 2.1, 3.15, 4.2)


@dataclass(frozen=True, eq=False)
class Person:
    train: Recording
    test: Recording
    model: Model


def people_of(folder: Path) -> list[Person]:
    halves = [
        [person_recording(str(each), half) for half in ("train", "test")]
        for each in sorted(folder.iterdir())
    ]
    return [Person(train, test, calibrate([train])) for train, test in halves]


def run(recordings: Path) -> Results:
    results, models = Results(), []
    for folder in sorted((recordings / "eeg").glob("cvep-*")):
        name, people = folder.name, people_of(folder)
        models += [each.model for each in people]
        results.figures += _calibrated(name, "default", people)
        backwards = [row for each in people for row in decode(each.model, _reversed(each.test))]
        results.figures.append(_false(name, "default, codes reversed in time", backwards))
        if len(people[0].train.trials) >= 20:
            results.figures += _calibrated(name, "one minute", list(map(_one_minute, people)))
        results.figures += _uncalibrated(name, people)
        results.stated += [s for each in people for s in reliability.stated(each.model, each.test)]
        results.curves += _curves(name, people)
    if models:
        results.figures += _resting(recordings / "eeg" / "idle-rest", models)
        results.figures += _cost()
    return results


def _ours(name: str, method: str, pairs: Sequence[tuple[Row, Trial]]) -> Iterator[Figure]:
    made = [(row.choice == trial.target, row.probability) for row, trial in pairs if row.choice]
    n_right = sum(right for right, _ in made)
    yield share(name, method, "right", n_right, len(pairs))
    yield share(name, method, "wrong", len(made) - n_right, len(pairs))
    yield Figure(name, method, "seconds", float(np.mean([row.seconds for row, _ in pairs])))
    if made:
        yield Figure(name, method, "stated", 100 * np.mean([each for _, each in made]), unit="%")


def _decoded(model: Model, test: Recording, forced: bool = False) -> list[tuple[Row, Trial]]:
    return list(zip(decode(model, test, forced), test.trials, strict=True))


def _calibrated(name: str, method: str, people: Sequence[Person]) -> Iterator[Figure]:
    """The peer must choose, after the mean time that we took with that person."""
    runs = [_decoded(each.model, each.test) for each in people]
    pairs = [pair for each in runs for pair in each]
    yield from _ours(name, method, pairs)
    times_s = [[float(np.mean([row.seconds for row, _ in each]))] for each in runs]
    n_right = max(
        sum(
            cvep_peer.calibrated(each.train, each.test, time_s, band_hz).sum()
            for each, time_s in zip(people, times_s, strict=True)
        )
        for band_hz in cvep_peer.BAND_HZ
    )
    yield share(name, f"{method}: PyntBCI in that time", "right", n_right, len(pairs))


def _uncalibrated(name: str, people: Sequence[Person]) -> Iterator[Figure]:
    """From nothing, on the test file alone. The peer gets each trial for as long as we took."""
    runs = [_decoded(blank(each.model, each.test.info), each.test) for each in people]
    pairs = [pair for each in runs for pair in each]
    yield from _ours(name, "no labels", pairs)
    n_right = max(
        sum(
            sum(cvep_peer.uncalibrated(each.test, [row.seconds for row, _ in rows], band_hz))
            for each, rows in zip(people, runs, strict=True)
        )
        for band_hz in cvep_peer.BAND_HZ
    )
    yield share(name, "no labels: PyntBCI in that time", "right", n_right, len(pairs))


def blank(model: Model, info: StreamInfo) -> Model:
    decoder = UnsupervisedCvepDecoder()
    decoder.start_blank(info)
    return replace(model, method="unsupervised", info=info, decoder=decoder)


def _curves(name: str, people: Sequence[Person]) -> Iterator[Curve]:
    def right(seconds: float) -> float:
        pairs = [p for each in people for p in _decoded(each.model, _cut(each.test, seconds), True)]
        return 100 * float(np.mean([row.choice == trial.target for row, trial in pairs]))

    yield Curve(name, "default", CURVE_S, list(map(right, CURVE_S)))
    by_band = [
        np.hstack([cvep_peer.calibrated(each.train, each.test, CURVE_S, band) for each in people])
        for band in cvep_peer.BAND_HZ
    ]
    yield Curve(name, "PyntBCI", CURVE_S, 100 * max(by_band, key=np.sum).mean(axis=1))


def _cut(recording: Recording, seconds: float, n_trials: int | None = None) -> Recording:
    trials = recording.trials[:n_trials]
    cut = (replace(each, duration_s=min(seconds, each.duration_s)) for each in trials)
    return replace(recording, trials=tuple(cut))


def _one_minute(person: Person) -> Person:
    train = _cut(person.train, 3.0, 20)
    return Person(train, person.test, calibrate([train]))


def _reversed(test: Recording) -> Recording:
    def backwards(trial: Trial) -> Trial:
        return replace(trial, codes=tuple(replace(c, bits=c.bits[::-1]) for c in trial.codes))

    return replace(test, trials=tuple(map(backwards, test.trials)))


def _false(name: str, method: str, rows: Sequence[Row]) -> Figure:
    return share(name, method, "false", sum(bool(row.choice) for row in rows), len(rows))


def worn_by(model: Model, rest: Recording) -> Recording:
    """A resting person's last channels, which are at the back, under the model's names."""
    n = len(model.info.channels)
    info = StreamInfo(model.info.channels, rest.info.rate_hz)
    codes = tuple(Code(*fields) for fields in model.decoder.codes_)
    starts_s = np.arange(1.0, rest.duration_s - ROUND_S, ROUND_S + 0.8)
    trials = tuple(Trial(float(start_s), ROUND_S, IDLE, codes=codes) for start_s in starts_s)
    return Recording(info, rest.data_uv[-n:], trials)


def _resting(folder: Path, models: Sequence[Model]) -> Iterator[Figure]:
    """Each resting person under one of the models in turn, and with none."""
    rows: list[Row] = []
    blind: list[Row] = []
    for index, person in enumerate(sorted(folder.glob("*"))):
        model = models[index % len(models)]
        rest, busy = (worn_by(model, person_recording(str(person), h)) for h in ("train", "test"))
        rows += decode(model, rest) + decode(model, busy)
        blind += decode(blank(model, busy.info), busy)
    if rows:
        yield _false(folder.name, "other people's c-VEP models", rows)
        yield _false(folder.name, "c-VEP with no labels", blind)


def _cost() -> Iterator[Figure]:
    """The worst case: a speller's 42 codes, rounds that run to their end, and reported frames."""
    settings = Settings(simulation={"rate_hz": 1000, "channels": 64})
    model = calibrate([simulated_calibration(PARADIGM.name, settings)])
    codes = PARADIGM.codes(settings, 42)
    targets = tuple(code.target for code in codes)
    noise = Recording(model.info, np.random.default_rng(0).normal(0, 10, (64, 27_000)))
    for each in (model, blank(model, model.info)):
        selector, began_s = each.selector(noise.info), time.process_time()
        for index, chunk in enumerate(noise.chunks(50)):
            if not (step := 3 * (index % 180)):
                selector.begin(Question(chunk.times_s[0], targets, ROUND_S, codes=codes))
            steps = np.arange(step, step + 3)
            selector.frames(Frames(tuple(steps.tolist()), tuple(steps / 60)))
            selector.push(chunk)
        percent = 100 * (time.process_time() - began_s) / noise.duration_s
        yield Figure("64 channels at 1 kHz", f"c-VEP {each.method}", "CPU", percent, unit="%")
