import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_robot.decoders.paradigm.simulation import bump
from bci_robot.decoders.switch.simulated import clench_uv, three_blinks_uv
from bci_robot.eeg.gestures import gesture_detector
from bci_robot.messages.eeg import Chunk, StreamInfo
from benchmarks.gestures import count
from tests.support import real_data

INFO = StreamInfo(("Fp1", "Cz", "Pz"), 250.0)
TIMES_S = np.arange(2000) / INFO.rate_hz
QUIET_UV = 60_000 + np.random.default_rng(0).normal(0, 5, (3, len(TIMES_S)))
AFTER_S = np.where(TIMES_S < 5, 99.0, TIMES_S - 5)
MADE_UV = {
    "blink": three_blinks_uv(AFTER_S),
    "clench": clench_uv(AFTER_S, 3, np.random.default_rng(1)),
}


def found(gesture, added_uv, size=2000):
    detector, data_uv = gesture_detector(gesture, INFO), QUIET_UV + added_uv
    pieces = (slice(at, at + size) for at in range(0, len(TIMES_S), size))
    return [at for each in pieces for at in detector.push(Chunk(data_uv[:, each], TIMES_S[each]))]


@settings(max_examples=10)
@given(st.sampled_from(list(MADE_UV)), st.integers(3, 300))
def test_a_gesture_is_timed_from_its_start_however_the_stream_is_cut(gesture, size):
    assert found(gesture, MADE_UV[gesture], size) == found(gesture, MADE_UV[gesture])
    assert found(gesture, MADE_UV[gesture]) == [pytest.approx(5.05, abs=0.1)]


@pytest.mark.parametrize("gesture", MADE_UV)
@pytest.mark.parametrize(
    "added_uv",
    [
        150 * (bump(AFTER_S, 0.2, 0.05) + bump(AFTER_S, 0.6, 0.05)),
        200 * np.sin(2 * np.pi * 50 * TIMES_S) * (TIMES_S > 5),
        50 * np.sin(2 * np.pi * 10 * TIMES_S) * (TIMES_S > 5),
        5000.0 * (TIMES_S > 5),
        np.where(TIMES_S > 5, np.nan, 0),
    ],
    ids=["two blinks", "hum", "alpha", "a step", "lost"],
)
def test_ordinary_artefacts_press_nothing(gesture, added_uv):
    assert found(gesture, added_uv) == []


@pytest.mark.parametrize("gesture", MADE_UV)
def test_a_real_person_who_means_no_press_makes_none(gesture):
    counts = count(real_data("eeg", "p300-panel", "p01", "test_raw.fif"), gesture)
    assert counts["false"] == 0 and counts["hits"] > counts["made"] / 2
