"""What the default P300 decoder costs in processor time."""

import time

import numpy as np

from bci_robot.decoders.base import Selector
from bci_robot.decoders.model import calibrate
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.recording import Recording, Trial
from benchmarks import p300_peers as peers
from benchmarks.figures import Figure, mean

N_ROUNDS = 15


def per_flash(name: str, train: Recording, test: Recording) -> list[Figure]:
    """Ours includes filtering and the stopping rule; the peer's is `predict` on a ready epoch."""
    decoder = calibrate([train]).decoder
    trials, epochs = peers.epochs(peers.XDAWN, train)
    labels = np.concatenate([trial.labels for trial in trials])
    peer = peers.pipeline(peers.XDAWN).fit(epochs, labels)
    period_s = np.median(np.diff([flash.onset_s for flash in test.flashes]))
    ours, theirs = [], []
    for _ in range(N_ROUNDS):
        ours.append(1e6 * _play(decoder.selector(), test, period_s) / len(test.flashes))
        start_s = time.process_time()
        for epoch in epochs[:100]:
            peer.predict(epoch[None])
        theirs.append(1e6 * (time.process_time() - start_s) / 100)
    return [
        mean(name, "default", "cost of a flash", ours, "µs"),
        mean(name, peers.XDAWN, "cost of a flash", theirs, "µs"),
        mean(name, "default", "cheaper by", list(np.divide(theirs, ours)), "times"),
    ]


def large_cap() -> list[Figure]:
    """Noise will do: the work does not depend on the signal."""
    rng = np.random.default_rng(0)
    trials = tuple(Trial(2.0 + 16 * index, 15.0, str(index)) for index in range(8))
    flashes = tuple(
        Flash(trial.onset_s + 0.125 * slot, tuple(rng.permutation(36)[:6].tolist()))
        for trial in trials
        for slot in range(120)
    )
    info = StreamInfo(tuple(f"E{index}" for index in range(64)), 1000.0)
    recording = Recording(info, rng.normal(0, 10, (64, 131_000)), trials, flashes)
    start_s = time.process_time()
    model = calibrate([recording])
    calibration_s = time.process_time() - start_s
    load = 100 * _play(model.selector(info), recording, 0.02) / recording.duration_s
    name = "64 channels, 1 kHz"
    return [
        Figure(name, "default", "load, 20 ms chunks", load, unit="% of a core"),
        Figure(name, "default", "calibrating on 131 s", calibration_s, unit="s"),
    ]


def _play(selector: Selector, recording: Recording, chunk_s: float) -> float:
    """Processor seconds to weigh every flash of every trial."""
    targets = tuple(map(str, sorted({item for flash in recording.flashes for item in flash.items})))
    calls = [
        (chunk.times_s[-1], selector.push, chunk)
        for chunk in recording.chunks(round(chunk_s * recording.info.rate_hz))
    ]
    calls += [(flash.onset_s, selector.flash, flash) for flash in recording.flashes]
    for trial in recording.trials:
        question = Question(trial.onset_s, targets, trial.duration_s, forced=True)
        calls.append((trial.onset_s - 0.01, selector.begin, question))
    calls.sort(key=lambda call: call[0])
    start_s = time.process_time()
    for _, method, argument in calls:
        method(argument)
    return time.process_time() - start_s
