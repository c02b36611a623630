import warnings
from itertools import product

import numpy as np
import pytest
import pywt
from scipy.special import entr

from bci_robot.decoders.p300.wavelet import (
    WaveletClassifier,
    WaveletFeatures,
    best_basis,
    packet_table,
    sure_denoise,
)

LABELS = np.arange(240) % 6 == 0
EPOCHS = np.random.default_rng(0).normal(size=(240, 2, 64))
EPOCHS[LABELS] += np.exp(-(((np.arange(64) - 22) / 5) ** 2))


def features(strategy, epochs=EPOCHS):
    rows = WaveletFeatures(strategy).fit(EPOCHS, LABELS).transform(epochs)
    return rows.reshape(len(epochs), 2, -1)


def test_the_dwt_is_pywavelets_own():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # six levels wrap round a 64-sample epoch, by design
        parts = pywt.wavedec(EPOCHS, "db4", mode="periodization", level=6)
    assert [part.shape[-1] for part in parts] == [1, 1, 2, 4, 8, 16, 32]
    np.testing.assert_allclose(features("dwt"), np.concatenate(parts, axis=-1), atol=1e-12)
    np.testing.assert_array_equal(features("temporal"), EPOCHS)


def test_the_packets_are_pywavelets_own():
    packets = pywt.WaveletPacket(EPOCHS[0, 0], "db4", mode="periodization", maxlevel=6)
    for level in range(1, 7):
        theirs = np.concatenate([node.data for node in packets.get_level(level, "natural")])
        np.testing.assert_allclose(packet_table(EPOCHS[0, 0])[level], theirs, atol=1e-12)


@pytest.mark.parametrize(("frequency_hz", "kept"), [(3, 1.0), (20, 0.0)])
def test_the_filtered_dwt_keeps_16_values_below_8_hz(frequency_hz, kept):
    tone = np.tile(np.sin(2 * np.pi * frequency_hz * np.arange(64) / 64), (1, 2, 1))
    found = features("filtered-dwt", tone)
    assert found.shape == (1, 2, 16)
    assert (found**2).sum() / (tone**2).sum() == pytest.approx(kept, abs=0.02)


def test_orthogonal_strategies_score_alike():
    temporal, dwt, packets = (
        WaveletClassifier(each).fit(EPOCHS, LABELS).decision_function(EPOCHS)
        for each in ("temporal", "dwt", "wpt")
    )
    np.testing.assert_allclose(dwt, temporal, atol=1e-8)
    np.testing.assert_allclose(packets, temporal, atol=1e-8)


def test_no_basis_of_four_levels_or_fewer_has_less_entropy_than_the_best():
    def bases(level=0):
        halves = list(bases(level + 1)) if level < 4 else []
        return [[level] * (64 >> level), *(low + high for low, high in product(halves, halves))]

    for curve in (EPOCHS[LABELS, 0].mean(axis=0), EPOCHS[1, 0], np.eye(64)[9]):
        costs = entr(packet_table(curve / np.linalg.norm(curve)) ** 2)
        every = costs[np.array(bases()), np.arange(64)].sum(axis=1)
        assert len(every) == 677
        assert costs[best_basis(curve), np.arange(64)].sum() <= every.min() + 1e-12
    assert not best_basis(np.eye(64)[9]).any()


def test_the_packet_basis_is_that_of_the_mean_target():
    levels = WaveletFeatures("wpt").fit(EPOCHS, LABELS).levels_
    np.testing.assert_array_equal(levels[1], best_basis(EPOCHS[LABELS, 1].mean(axis=0)))


@pytest.mark.parametrize("seed", range(5))
def test_the_threshold_minimises_steins_risk(seed):
    details = np.random.default_rng(seed).standard_t(2, 63)
    sizes = np.abs(details) / 1.3
    best = min(sizes, key=lambda t: 63 - 2 * (sizes <= t).sum() + np.minimum(sizes**2, t**2).sum())
    expected = np.where(sizes <= best, 0, details)
    np.testing.assert_array_equal(sure_denoise(details, np.array(1.3)), expected)
    np.testing.assert_array_equal(sure_denoise(details, np.array(0.0)), details)


@pytest.mark.parametrize("basis", ["dwt", "wpt"])
def test_denoising_only_zeroes_details(basis):
    plain, denoised = features(basis), features(f"denoised-{basis}")
    assert np.all((denoised == plain) | (denoised == 0))
    assert (denoised == 0).mean() > 0.5
    np.testing.assert_array_equal(denoised[..., 0], plain[..., 0])
