"""The detectors against their definitions, and the check of a frequency set."""

import numpy as np
import pytest
from scipy import linalg, signal
from sklearn.cross_decomposition import CCA

from bci_robot.config.sections.stimulus import StimulusSettings
from bci_robot.decoders.ssvep.calibration import alpha_peak_hz, flicker_trials
from bci_robot.decoders.ssvep.detectors import Cca, FilterBankCca, Msi, SpectralSnr
from bci_robot.decoders.ssvep.frequencies import find_clashes
from bci_robot.decoders.ssvep.untrained import DetectorDecoder
from bci_robot.eeg.filters import StreamFilter, band_pass
from bci_robot.eeg.frequency_targets import frequency_hz
from bci_robot.messages.decoding import Question
from bci_robot.runtime.errors import BciRobotError
from tests.decoders import synthetic

TIMES_S = np.arange(500) / 250
EPOCH = np.random.default_rng(0).normal(size=(4, 500)) + 0.4 * np.sin(2 * np.pi * 11 * TIMES_S)
ELEVEN = np.array([11.0])


def passed(low_hz=5.0, high_hz=45.0):
    return StreamFilter(band_pass(low_hz, high_hz, 250.0, 4))(EPOCH)


def references(n_harmonics=3):
    phases = 2 * np.pi * 11 * np.outer(np.arange(1, n_harmonics + 1), TIMES_S)
    return np.vstack([np.sin(phases), np.cos(phases)])


def library_cca(data, waves):
    x, y = CCA(1, tol=1e-14, max_iter=10_000).fit_transform(data.T, waves.T)
    return np.corrcoef(x.ravel(), y.ravel())[0, 1]


def test_cca_and_its_filter_bank_agree_with_scikit_learn():
    assert Cca().scores(EPOCH, ELEVEN) == pytest.approx(library_cca(passed(), references()))
    bands = [library_cca(passed(7.0 * n, 88.0), references(5)) ** 2 for n in range(1, 6)]
    expected = (np.arange(1, 6) ** -1.25 + 0.25) @ bands
    assert FilterBankCca().scores(EPOCH, ELEVEN) == pytest.approx(expected, rel=1e-4)


def test_msi_is_the_entropy_of_the_whitened_joint_correlation():
    joint = np.corrcoef(np.vstack([passed(), references()]))
    whiten = linalg.inv(linalg.sqrtm(linalg.block_diag(joint[:4, :4], joint[4:, 4:])))
    shares = linalg.eigvalsh(whiten @ joint @ whiten.T) / 10
    assert Msi().scores(EPOCH, ELEVEN) == pytest.approx(1 + shares @ np.log(shares) / np.log(10))


def test_snr_is_a_bin_over_its_eight_neighbours():
    power = signal.periodogram(passed(), 250.0)[1]
    expected = np.mean(power[:, 22] / power[:, [18, 19, 20, 21, 23, 24, 25, 26]].mean(axis=1))
    assert SpectralSnr(n_harmonics=1).scores(EPOCH, ELEVEN) == pytest.approx(expected)


@pytest.mark.parametrize("kind", [Cca, FilterBankCca, Msi, SpectralSnr])
def test_a_detector_needs_no_fit_and_bears_a_flat_or_doubled_channel(kind):
    epochs = np.vstack([EPOCH, EPOCH[:1], np.zeros((1, 500))])[None]
    assert kind((9, 11, 14)).predict(epochs).tolist() == [11]


def test_a_selector_needs_no_calibration():
    recording = synthetic.later("ssvep")
    selector = DetectorDecoder("cca", recording.info.rate_hz).selector()
    selector.begin(Question(recording.trials[0].onset_s, ("13Hz", "21Hz"), 3.0, paradigm="ssvep"))
    assert [d.choice for d in map(selector.push, recording.chunks(64)) if d] == ["21Hz"]


@pytest.mark.parametrize(
    ("frequencies_hz", "options", "expected"),
    [
        ((6, 7.5, 13, 14), {"alpha_hz": 10.0}, []),
        ((6, 7.5, 12), {}, [("harmonic", (6, 12))]),
        ((8, 12, 14), {}, [("harmonic", (8, 12))]),
        ((13, 13.2, 7.5), {}, [("harmonic", (13, 13.2))]),
        ((7, 13, 30), {}, [("mains", (30,))]),
        ((7, 13, 17), {}, [("seizure", (17,))]),
        ((7, 10.5, 13), {"alpha_hz": 10.0}, [("harmonic", (7, 10.5)), ("alpha", (10.5,))]),
        ((7, 13, 33), {"rate_hz": 64.0}, [("rate", (33,))]),
    ],
)
def test_clashes_are_named(frequencies_hz, options, expected):
    found = find_clashes(frequencies_hz, **options)
    assert [(each.kind, each.frequencies_hz) for each in found] == expected


def test_the_default_lights_do_not_clash():
    assert find_clashes(StimulusSettings().frequencies_hz) == []


def test_an_alpha_peak_is_found_only_where_there_is_one():
    trials = flicker_trials([synthetic.calibration("ssvep")])
    assert alpha_peak_hz(trials) is None
    waves = 4 * np.sin(2 * np.pi * 9.5 * np.arange(trials.windows_uv[0].shape[1]) / trials.rate_hz)
    trials.windows_uv[:] = [each + waves for each in trials.windows_uv]
    assert alpha_peak_hz(trials) == 9.5


@pytest.mark.parametrize("target", ["", "Hz", "left", "0Hz", "nanHz", "-5Hz", "1e9Hz"])
def test_only_frequencies_are_targets(target):
    with pytest.raises(BciRobotError):
        frequency_hz(target)
