import itertools
from typing import get_args

import numpy as np
import pytest
from scipy import signal

from bci_robot.config.sections.simulation import SignalFault
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.messages.dialogue import AlarmStatus
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.setup import Readability
from bci_robot.messages.stimulus import Round
from bci_robot.recordings.recording import Recording
from bci_robot.sim.person.eeg import SimulatedEeg
from bci_robot.sim.person.faults import FaultySource, spoiled_recording
from bci_robot.sim.person.witness import NOTICING_S, Witness

SILENCE = Recording(StreamInfo(tuple("abcdefgh"), 250.0), np.zeros((8, 250 * 77)))


def played(fault, read_s):
    eeg = SimulatedEeg()
    source = FaultySource(eeg, [fault], eeg.weaken)
    source.open(0.0)
    source.strike()
    paradigm_named("ssvep").respond_to_round(eeg, Round(1, max_s=9.0), "13Hz", 0.0)
    return [each for at_s in [*np.arange(0, 9, read_s), 9.0] for each in source.read(at_s)]


@pytest.mark.parametrize("fault", sorted(set(get_args(SignalFault)) - {"dead"}))
def test_a_fault_is_the_same_however_often_the_source_is_read(fault):
    often, seldom = (played(fault, read_s) for read_s in (0.007, 1.3))
    assert np.hstack([each.data_uv for each in often]) == pytest.approx(
        np.hstack([each.data_uv for each in seldom])
    )
    for before, chunk in itertools.pairwise(often):
        assert chunk.lost_before == round((chunk.times_s[0] - before.times_s[-1]) * 250) - 1


@pytest.mark.parametrize(
    ("fault", "rms_uv", "lost_share"),
    [
        ("lossy", 0, 3 / 175),
        ("flapping", 0, 0.7 / 2.2),
        ("headset_off", np.hypot(150, 500 / np.sqrt(2)), 0),
        ("headset_off_quiet", 20, 0),
        ("half_noisy", 150 / np.sqrt(2), 0),
        ("chewing", 60 / np.sqrt(2), 0),
        ("spasm", np.hypot(60, 200 * np.sqrt(0.2)), 0),
        ("hum", 200 / np.sqrt(2), 0),
        ("alpha", 25, 0),
    ],
)
def test_a_fault_has_its_stated_size(fault, rms_uv, lost_share):
    data_uv = spoiled_recording(SILENCE, [fault]).data_uv
    assert np.sqrt(np.nanmean(data_uv**2)) == pytest.approx(rms_uv, rel=0.05)
    assert np.isnan(data_uv).mean() == pytest.approx(lost_share, rel=0.01)


def test_pink_noise_has_the_same_power_in_each_octave():
    hz, power = signal.welch(
        spoiled_recording(SILENCE, ["headset_off_quiet"]).data_uv, 250, "hann", 1000
    )
    octaves = [power[:, (hz >= low) & (hz < 2 * low)].sum() for low in (2, 4, 8, 16, 32)]
    assert max(octaves) < 1.3 * min(octaves)


def test_a_demo_waits_for_an_alarm_that_is_due_but_not_for_ever():
    witness = Witness(alarm_after_s=120)
    assert witness.awaits_alarm(0, NOTICING_S - 1) and not witness.awaits_alarm(0, NOTICING_S + 1)
    witness.handle(Readability(False, "noise"), 5)
    assert witness.awaits_alarm(0, 125) and not witness.awaits_alarm(0, 600)
    for causes in (("signal",), ("signal", "help")):
        witness.handle(AlarmStatus(causes), 125)
    assert not witness.awaits_alarm(0, 126)
    assert witness.alarms == ["signal", "help"]
