"""Real liblsl, in a network namespace that has only loopback."""

import importlib.util
import os
import subprocess
import sys
import time

import numpy as np
import pytest

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg import lsl
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.messages.decoding import Decision, Evidence
from bci_robot.messages.eeg import Chunk, SignalStatus, StreamInfo
from bci_robot.messages.stimulus import Flash, Onset, Round
from bci_robot.recordings.lsl_markers import LslMarkers
from bci_robot.runtime.component import Component
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.stack.sources import make_source
from tests.support import ROOT, Tap, require

OWN_NETWORK = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]


class Amplifier(Component):
    """Another program's stream: volts, with a trigger channel. Sample `n` is `n` µV."""

    period_s = 0.02

    def start(self, now_s):
        self.pylsl = pylsl = lsl.load_pylsl()
        info = pylsl.StreamInfo("amp", "EEG", 3, 250, pylsl.cf_double64, "amp")
        info.set_channel_labels(["Cz", "TRG", "Pz"])
        info.set_channel_units("volts")
        self.outlet, self.start_s, self.n_sent = pylsl.StreamOutlet(info), now_s, 0
        self.offset_s = pylsl.local_clock() - time.perf_counter()
        return ()

    def tick(self, now_s):
        while (taken_s := self.start_s + self.n_sent / 250) < now_s:
            self.outlet.push_sample([self.n_sent * 1e-6, 0, 0], taken_s + self.offset_s)
            self.n_sent += 1
        return ()


def eeg_comes_in():
    with pytest.raises(BciRobotError, match="0 LSL streams"):
        make_source(EegSettings(board="lsl", timeout_s=1)).open(0)
    amplifier, tap = Amplifier(), Tap(StreamInfo, Chunk, SignalStatus)
    board = Acquisition(make_source, EegSettings(board="lsl", timeout_s=30))
    with Loop([amplifier, board, tap], time.perf_counter) as loop:
        assert loop.run(60, until=lambda: len(tap.of(Chunk)) > 30)
        last = tap.of(Chunk)[-1]
        assert np.allclose(last.times_s, amplifier.start_s + last.data_uv[0] / 250, atol=0.01)
        amplifier.outlet = None
        amplifier.start(loop.now_s)
        assert loop.run(60, until=lambda: not tap.of(SignalStatus)[-1].alive)
        assert loop.run(60, until=lambda: tap.of(SignalStatus)[-1].alive)
    assert tap.of(StreamInfo) == [StreamInfo(("Cz", "Pz"), 250.0)]


def markers_go_out():
    pylsl, markers = lsl.load_pylsl(), LslMarkers()
    markers.start(0)
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", "bci-robot", timeout=30)[0])
    inlet.open_stream(30)
    now_s = pylsl.local_clock()
    decision = Decision("4", 1, 99.5, Evidence((1,), 0))
    for message in (Round(1, cue="4"), Onset(1, 98.0), Flash(98.25, (1, 4), 1), decision):
        markers.handle(message, 100 + pylsl.local_clock() - now_s)
    texts, stamps_s = zip(*(inlet.pull_sample(30) for _ in range(3)), strict=True)
    assert texts == (["trial/4"], ["flash/1 4"], ["decision/4"])
    assert np.allclose(np.array(stamps_s) - now_s, [-2, -1.75, -0.5], atol=0.1)


@pytest.mark.parametrize("story", ["eeg_comes_in", "markers_go_out"])
def test_lsl(story, tmp_path):
    require(importlib.util.find_spec("pylsl"), "pylsl")
    probe = subprocess.run(["sh", "-c", "unshare -rn ip link set lo up"], capture_output=True)
    if probe.returncode:
        pytest.skip("needs a network namespace, since LSL listens on every interface")
    environment = {**os.environ, "BCI_ROBOT_CACHE": str(tmp_path), "HOME": str(tmp_path)}
    environment.pop("LSLAPICFG", None)
    script = f"from tests.eeg.test_lsl import {story}; {story}()"
    done = subprocess.run(
        [*OWN_NETWORK, sys.executable, "-c", script],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        text=True,
        timeout=170,
    )
    assert done.returncode == 0, done.stderr
    assert "ResolveScope = machine" in (tmp_path / "lsl_api.cfg").read_text()
