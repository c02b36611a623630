"""A recording sent through a faulty link into BrainFlow's place, and a stack to decode it live."""

import time
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.decoders.model import calibrate
from bci_robot.eeg import boards
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.messages.decoding import Decision, Question
from bci_robot.messages.eeg import Chunk, SignalStatus, StreamInfo
from bci_robot.messages.stimulus import Flash, Round
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.component import Component
from bci_robot.runtime.loop import Loop
from bci_robot.selection.decoding import Decoding
from tests.support import Tap, real_data

START_S = 0.1
DELAY_S = 0.001


@cache
def person(name="p300-panel"):
    """A model, and three attended trials from later on."""
    model = calibrate([read_recording(real_data("eeg", name, "p02", "train_raw.fif"))])
    test = read_recording(real_data("eeg", name, "p02", "test_raw.fif"))
    attended = [trial for trial in test.trials if trial.target != "idle"][2:5]
    return model, excerpt(test, attended, 9.0)


def excerpt(recording, trials, trial_s):
    """The start of each trial, with a second before and after it, joined at matching levels."""
    rate_hz, pieces, kept, flashes = recording.info.rate_hz, [], [], []
    for trial in trials:
        first = round((trial.onset_s - 1) * rate_hz)
        shift_s = (sum(piece.shape[1] for piece in pieces) - first) / rate_hz
        piece = recording.data_uv[:, first : first + round((trial_s + 2) * rate_hz)]
        pieces.append(piece - piece[:, :1] + (pieces[-1][:, -1:] if pieces else 0))
        trial = replace(trial, duration_s=min(trial_s, trial.duration_s))
        flashes += [replace(f, onset_s=f.onset_s + shift_s) for f in recording.flashes_in(trial)]
        kept.append(replace(trial, onset_s=trial.onset_s + shift_s))
    return replace(recording, data_uv=np.hstack(pieces), trials=tuple(kept), flashes=tuple(flashes))


class Link:
    """Stands in for BrainFlow's BoardShim, with the faults of a radio link and of a wall clock."""

    board = "cyton"

    def __init__(self, recording, burst=1, fast=1.0, lost=(), counter=None):
        self.recording, self.now_s, self.wall_s, self.n_opened = recording, 0.0, 1.7e9, 0
        self.steps_s = {}
        self.fast = fast
        index = np.arange(recording.data_uv.shape[1])
        self.taken_s = self.true_s(index / recording.info.rate_hz)
        arrivals_s = self.taken_s[np.minimum(index // burst * burst + burst - 1, index[-1])]
        jitter_s = np.random.default_rng(0).exponential(0.002, len(index))[index // burst]
        arrivals_s = arrivals_s + DELAY_S + jitter_s
        self.arrivals_s = np.maximum.accumulate(arrivals_s)
        self.counts = (counter or (lambda n: n % 256))(index)
        self.sent = np.delete(index, list(lost))
        self._n_read = 0

    def true_s(self, recording_s):
        return START_S + recording_s / self.fast

    def wall(self, time_s):
        return time_s + self.wall_s + sum(by * (time_s >= at) for at, by in self.steps_s.items())

    def plug_in(self, monkeypatch):
        """The acquisition component, reading this link through the real BrainFlow source."""
        info, n = self.recording.info, len(self.recording.info.channels)
        layout = boards.Layout(info.channels, info.rate_hz, n + 2, tuple(range(2, n + 2)), 0, 1, 0)
        monkeypatch.setattr(boards, "describe", lambda board_id: layout)
        monkeypatch.setattr("brainflow.board_shim.BoardShim", lambda *_: self)
        monkeypatch.setattr(boards, "time", SimpleNamespace(time=lambda: self.wall(self.now_s)))
        link = self

        class Source(boards.BrainFlowSource):
            slow = False

            def read(self, now_s):
                link.now_s = now_s
                return super().read(now_s)

        return Acquisition(Source, EegSettings(board=self.board, serial_port="test"))

    def prepare_session(self):
        self.n_opened += 1

    def start_stream(self, n_samples):
        pass

    def release_session(self):
        pass

    def get_board_data(self):
        end = np.searchsorted(self.sent, np.searchsorted(self.arrivals_s, self.now_s))
        index, self._n_read = self.sent[self._n_read : end], end
        stamps_s = self.wall(self.arrivals_s[index])
        return np.vstack([self.counts[index], stamps_s, self.recording.data_uv[:, index]])


class Script(Component):
    """Presents a recording's trials and flashes at their true times, and withdraws on silence."""

    subscribes = (SignalStatus,)
    publishes = (Round, Question, Flash)
    period_s = 0.05

    def __init__(self, recording, model, true_s):
        self.true_s, self.due, self.alive = true_s, [], False
        for number, trial in enumerate(recording.trials, 1):
            asked = Question(trial.onset_s, model.targets, trial.duration_s)
            self.due.append((trial.onset_s - 0.2, Round(number, model.paradigm, cue=trial.target)))
            self.due.append(
                (trial.onset_s, replace(asked, paradigm=model.paradigm, round_id=number))
            )
            self.due += [
                (max(flash.onset_s, trial.onset_s), replace(flash, round_id=number))
                for flash in recording.flashes_in(trial)
            ]

    def handle(self, status, now_s):
        died, self.alive = self.alive and not status.alive, status.alive
        return [Round(0)] if died else ()

    def tick(self, now_s):
        sent = []
        while self.due and self.true_s(self.due[0][0]) <= now_s:
            message = self.due.pop(0)[1]
            if not isinstance(message, Round):
                message = replace(message, onset_s=float(self.true_s(message.onset_s)))
            sent.append(message)
        return sent


def run_live(link, monkeypatch, model=None, *others):
    tap = Tap(StreamInfo, Chunk, SignalStatus, Decision)
    components = [link.plug_in(monkeypatch), tap, *others]
    if model:
        components += [
            Script(link.recording, model, link.true_s),
            Decoding({model.paradigm: model}),
        ]
    with Loop(components) as loop:
        loop.run(link.taken_s[-1] + 0.1)
    return tap


def choices(tap):
    return {decision.round_id: decision.choice or None for decision in tap.of(Decision)}


def time_errors_s(tap, link):
    times_s = np.concatenate([chunk.times_s for chunk in tap.of(Chunk)])
    return times_s - link.taken_s[link.sent[: len(times_s)]]


def run_until(loop, condition, seconds=60):
    assert loop.run(seconds, until=condition), "waited in vain"


def real_loop(*components):
    return Loop(components, time.perf_counter)
