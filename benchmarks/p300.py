"""The default P300 decoder beside the usual pipelines. Run by `benchmarks.decoding`."""

import sys
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import numpy as np
from scipy import stats

from bci_robot.decoders.model import Model, calibrate
from bci_robot.decoders.offline import decode
from bci_robot.evaluation.scoring import Outcome, outcomes, score
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.stimulus import Flash, item_names
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import IDLE, Recording, Trial
from benchmarks import p300_cost, reliability, resting
from benchmarks import p300_peers as peers
from benchmarks.figures import Curve, Figure, Results, mean, share

CURVE_STEP_S = 0.25
REST_ROUND_S = 9.0
PEER_RULE = "0.99 or idle"


@dataclass(frozen=True, eq=False)
class Person:
    name: str
    train: Recording
    test: Recording
    model: Model

    @property
    def attended(self) -> list[Trial]:
        return [trial for trial in self.test.trials if trial.target != IDLE]


def run(recordings: Path) -> Results:
    results, sets = Results(), []
    for folder in sorted((recordings / "eeg").glob("p300-*")):
        name = folder.name
        print(f"{name} ...", file=sys.stderr)
        people = [load(each) for each in sorted(folder.iterdir()) if each.is_dir()]
        seconds = np.arange(0, people[0].test.trials[0].duration_s + 1, CURVE_STEP_S)
        results.figures += accuracy(name, people)
        results.curves.append(curve(name, people, seconds))
        for peer in (peers.LDA, peers.XDAWN):
            _add_peer(results, name, peer, people, seconds)
        results.figures += relabelled(name, people)
        results.stated += [s for p in people for s in reliability.stated(p.model, p.test)]
        sets.append(people)
        results.figures += half_calibration(name, people)
        results.figures += honesty(name, people)
        results.figures += unasked(name, people)
        results.figures += p300_cost.per_flash(name, people[0].train, people[0].test)
    if sets:
        results.figures += at_rest(recordings, sets)
        results.figures += p300_cost.large_cap()
    return results


def load(folder: Path) -> Person:
    train, test = (read_recording(folder / f"{name}_raw.fif") for name in ("train", "test"))
    return Person(folder.name, train, test, calibrate([train]))


def accuracy(name: str, people: Sequence[Person]) -> list[Figure]:
    expected = [person.model.quality for person in people]
    right = mean(name, "calibration's forecast", "right", [100 * q.accuracy for q in expected], "%")
    return [
        *_figures(name, "default", _decoded(people)),
        *_figures(name, "default, forced", _decoded(people, forced=True))[:1],
        replace(right, low=max(right.low, 0.0), high=min(right.high, 100.0)),
        mean(name, "calibration's forecast", "seconds", [q.seconds for q in expected], "s"),
    ]


def relabelled(name: str, people: Sequence[Person]) -> list[Figure]:
    """The flashes keep their times and light other groups, so the responses fit no item."""
    rng, pairs = np.random.default_rng(0), []
    for person in people:
        flashes = []
        for own in map(person.test.flashes_in, person.attended):
            flashes += resting.shuffled(own, [flash.onset_s for flash in own], rng)
        trials = tuple(replace(trial, target=IDLE) for trial in person.attended)
        pairs.append((person, replace(person.test, trials=trials, flashes=tuple(flashes))))
    return _false(name, "flashes relabelled", pairs)


def at_rest(recordings: Path, sets: Sequence[Sequence[Person]]) -> list[Figure]:
    """Each resting recording under another model, with the sets and their people taking turns."""
    rng, pairs = np.random.default_rng(0), []
    for index, rest in enumerate(resting.recordings_in(recordings)):
        turn, people = index // len(sets), sets[index % len(sets)]
        person = people[turn % len(people)]
        worn = resting.worn(rest, person.model.info, REST_ROUND_S)
        like = person.test.flashes_in(person.attended[0])
        pairs.append((person, resting.flashed(worn, like, rng)))
    return _false(resting.SET, "other people's P300 models", pairs) if pairs else []


def _false(name: str, case: str, pairs: Sequence[tuple[Person, Recording]]) -> list[Figure]:
    chosen = {"default": [bool(row.choice) for p, idle in pairs for row in decode(p.model, idle)]}
    for peer in (peers.LDA, peers.XDAWN):
        chosen[f"{peer}, {PEER_RULE}"] = [
            peers.outcome(course, PEER_RULE, person.name).choice is not None
            for person, idle in pairs
            for course in peers.courses(peer, person.train, idle)
        ]
    return [
        share(name, f"{case}: {method}", "false", sum(each), len(each))
        for method, each in chosen.items()
    ]


def half_calibration(name: str, people: Sequence[Person]) -> list[Figure]:
    halved = []
    for person in people:
        trials = person.train.trials[: (len(person.train.trials) + 1) // 2]
        halved.append(replace(person, model=calibrate([replace(person.train, trials=trials)])))
    return _figures(name, "default, half the calibration", _decoded(halved))


def honesty(name: str, people: Sequence[Person]) -> list[Figure]:
    """Asks again after each answer, so that a trial yields several selections from separate EEG."""
    figures = []
    for certainty in (0.9, 0.99):
        made = [
            (decision.probability, decision.choice == trial.target)
            for person in people
            for trial in person.attended
            for decision in _ask(person, trial, person.test.flashes_in(trial), certainty=certainty)
            if isinstance(decision, Decision) and decision.choice
        ]
        stated, right = np.transpose(made)
        method = f"default, stopping at {certainty}"
        figures.append(Figure(name, method, "stated probability", 100 * stated.mean(), unit="%"))
        figures.append(share(name, method, "selections right", int(right.sum()), len(right)))
    return figures


def unasked(name: str, people: Sequence[Person]) -> list[Figure]:
    """Selections from all the test EEG, used once, under flashes that the person never saw.

    Harsher than rest: this EEG is full of true responses, to other flashes.
    """
    figures = []
    for certainty in (0.99, 0.9999):
        rng, count, hours = np.random.default_rng(0), 0, 0.0
        for person in people:
            for trial in person.test.trials:
                flashes = _fresh(person.test.flashes_in(trial), rng)
                told = _ask(person, trial, flashes, certainty=certainty)
                count += sum(isinstance(each, Decision) and bool(each.choice) for each in told)
                hours += trial.duration_s / 3600
        ends = stats.gamma.ppf(0.025, count) if count else 0.0, stats.gamma.ppf(0.975, count + 1)
        method, unit = f"default, stopping at {certainty}", f"an hour ({count} in {hours:.2f} h)"
        figures.append(Figure(name, method, "unasked", *np.divide((count, *ends), hours), unit))
    return figures


def curve(name: str, people: Sequence[Person], seconds: np.ndarray) -> Curve:
    right = []
    for person in people:
        for trial in person.attended:
            told = _ask(person, trial, person.test.flashes_in(trial), forced=True)
            looks = np.array([each.probabilities for each in told if isinstance(each, Evidence)])
            best = looks == looks.max(axis=1, keepdims=True)
            hits = best[:, int(trial.target)] / best.sum(axis=1)
            right.append(hits.take(np.arange(len(seconds)), mode="clip"))
    return Curve(name, "default", seconds.tolist(), (100 * np.mean(right, axis=0)).tolist())


def _add_peer(
    results: Results, name: str, peer: str, people: Sequence[Person], seconds: np.ndarray
) -> None:
    courses = [(p.name, each) for p in people for each in peers.courses(peer, p.train, p.test)]
    for rule in peers.RULES:
        made = [peers.outcome(course, rule, person) for person, course in courses]
        results.figures += _figures(name, f"{peer}, {rule}", made)
    right = [peers.right_after(each, seconds) for _, each in courses if each.trial.target >= 0]
    results.curves.append(Curve(name, peer, seconds.tolist(), 100 * np.mean(right, axis=0)))


def _decoded(people: Sequence[Person], forced: bool = False) -> list[Outcome]:
    return [
        each
        for p in people
        for each in outcomes(p.model, p.test, decode(p.model, p.test, forced), p.name)
    ]


def _figures(name: str, method: str, made: list[Outcome]) -> list[Figure]:
    total = score(made)
    figures = [
        Figure(name, method, "right", *astuple(total.right), "%"),
        Figure(name, method, "wrong", *astuple(total.wrong), "%"),
        Figure(name, method, "seconds", *astuple(total.seconds), "s"),
        Figure(name, method, "bit rate", *astuple(total.bits_per_min), "bit/min"),
    ]
    if total.n_idle:
        figures.append(share(name, method, "false", total.n_false, total.n_idle))
    return figures


def _fresh(flashes: Sequence[Flash], rng: np.random.Generator) -> list[Flash]:
    """The same groups in new orders, at a pace that drifts against the real one."""
    period_s = 1.07 * np.median(np.diff([flash.onset_s for flash in flashes]))
    onsets_s = flashes[0].onset_s + period_s * (rng.random() + np.arange(len(flashes)))
    return resting.shuffled(flashes, onsets_s.tolist(), rng)


def _ask(
    person: Person, trial: Trial, flashes: Sequence[Flash], **fields: object
) -> Iterator[Decision | Evidence]:
    """Asks until the trial ends. Yields each decision, and the evidence every `CURVE_STEP_S`."""
    rate_hz = person.test.info.rate_hz
    end_s = trial.onset_s + trial.duration_s
    first = max(0, round((trial.onset_s - 1) * rate_hz))
    part = replace(
        person.test, data_uv=person.test.data_uv[:, first : round((end_s + 1) * rate_hz)]
    )
    targets = item_names(item for flash in flashes for item in flash.items)
    selector, waiting = person.model.decoder.selector(), deque(flashes)
    selector.begin(Question(trial.onset_s, targets, trial.duration_s, **fields))
    for chunk in part.chunks(round(CURVE_STEP_S * rate_hz)):
        chunk = replace(chunk, times_s=chunk.times_s + first / rate_hz)
        now_s = chunk.times_s[-1]
        while waiting and waiting[0].onset_s <= now_s:
            selector.flash(waiting.popleft())
        if decision := selector.push(chunk):
            yield decision
            if now_s >= end_s:
                return
            selector.begin(Question(now_s, targets, end_s - now_s, **fields))
        elif fields.get("forced") and now_s > trial.onset_s - CURVE_STEP_S / 2:
            yield selector.evidence()
