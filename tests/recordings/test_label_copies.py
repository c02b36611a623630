import numpy as np
import pytest

from bci_robot import calibrate, read_recording
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.label_copies import channels_copying_labels
from bci_robot.recordings.recording import Recording, Trial
from tests.recordings.writers import noise_uv, pulses
from tests.support import real_data

RANDOM = np.random.default_rng(1)
INFO = StreamInfo(("Cz", "Oz"), 100.0)


def p300(code, noise=0.0, delay=0, length=5):
    """Oz carries `code(is_target)` at each flash."""
    items = np.concatenate([RANDOM.permutation(4) for _ in range(80)])
    flashes = tuple(Flash(1 + n / 4, (int(item),)) for n, item in enumerate(items))
    trials = tuple(Trial(1 + 8 * n, 8, str(n % 4)) for n in range(10))
    codes = {100 + 25 * n + delay: code(item == n // 32 % 4) for n, item in enumerate(items)}
    data_uv = noise_uv(2, 8300) * [[1], [noise]]
    data_uv[1] += pulses(8300, codes, length=length)
    return Recording(INFO, data_uv, trials, flashes)


@pytest.mark.parametrize("how", [{}, {"noise": 0.1}, {"delay": 30}, {"length": 1}, {"length": 25}])
def test_a_copy_of_the_flashes_labels_is_found(how):
    assert channels_copying_labels([p300(lambda hit: 20 + 20 * hit, **how)]) == ["Oz"]


def test_a_trigger_that_is_the_same_for_every_flash_copies_nothing():
    assert channels_copying_labels([p300(lambda hit: 20)]) == []


@pytest.mark.parametrize("length", [3, 400])
def test_a_copy_of_the_trials_classes_is_found(length):
    classes = RANDOM.permutation([0, 1] * 8)
    trials = tuple(Trial(3 + 4 * n, 3, ("left", "right")[c]) for n, c in enumerate(classes))
    data_uv = noise_uv(2, 7000)
    data_uv[1] = pulses(7000, {250 + 400 * n: c + 1 for n, c in enumerate(classes)}, length=length)
    assert channels_copying_labels([Recording(INFO, data_uv, trials)]) == ["Oz"]


def test_calibration_refuses_it_under_an_electrodes_name():
    quality = calibrate([p300(lambda hit: 20 + 20 * hit, noise=0.1)]).quality
    assert not quality.usable and "Oz copies the labels" in quality.cause


def test_no_real_electrode_is_accused():
    for path in sorted(real_data("eeg").glob("*/p0[12]/train_raw.fif")):
        recording = read_recording(path)
        assert channels_copying_labels([recording]) == [], path
