"""What calibration learns, and what it admits."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_predict

from bci_robot.decoders.methods import make_decoder
from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.decoders.p300.epochs import cued_trials, cut_epochs
from bci_robot.decoders.p300.fitting import MAX_CHANNELS
from bci_robot.decoders.p300.lda import ShrinkageLda
from bci_robot.decoders.p300.quality import HeldOut, judge
from bci_robot.eeg.filters import band_pass
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from tests.decoders.p300.playing import (
    PANEL,
    SPELLER,
    ask,
    attended,
    calibrated,
    outcomes,
    recording,
    with_data,
)
from tests.support import real_data

METHODS = pytest.mark.parametrize("method", ["default", "lda"])


@METHODS
def test_the_forecast_is_near_what_the_later_recording_gives(method):
    decoder, quality = calibrated(SPELLER, method)
    played = recording(SPELLER, "test")
    seconds = [ask(decoder, played, trial).time_s - trial.onset_s for trial in played.trials]
    assert (quality.usable, quality.n_trials, quality.cause) == (True, 8, "")
    assert quality.accuracy >= 0.85
    assert quality.seconds == pytest.approx(np.mean(seconds), rel=0.4)


@METHODS
def test_shuffled_labels_are_not_usable(method):
    train = recording(SPELLER, "train")
    rng = np.random.default_rng(0)
    trials = tuple(replace(trial, target=str(rng.integers(36))) for trial in train.trials)
    quality = make_decoder("p300", method).calibrate([replace(train, trials=trials)])
    assert not quality.usable
    assert "no reliable response" in quality.cause


@METHODS
def test_noise_is_not_usable_and_its_model_chooses_nothing(method):
    train, rng = recording(PANEL, "train"), np.random.default_rng(0)
    first, second = (with_data(train, rng.normal(0, 10, train.data_uv.shape)) for _ in range(2))
    decoder = make_decoder("p300", method)
    assert not decoder.calibrate([first]).usable
    assert outcomes(decoder, second) == (0, 0)


@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_recording_without_eeg_is_refused_in_one_line(value):
    train = recording(PANEL, "train")
    with pytest.raises(BciRobotError, match="Check the electrodes"):
        P300Decoder().calibrate([with_data(train, np.full_like(train.data_uv, value))])


def test_one_cued_trial_is_refused():
    train = recording(SPELLER, "train")
    with pytest.raises(BciRobotError, match="at least 2 trials"):
        P300Decoder().calibrate([replace(train, trials=train.trials[:1])])


def test_six_short_trials_are_enough_for_a_good_responder():
    train = recording(PANEL, "train")
    trials = tuple(replace(trial, duration_s=8.0) for trial in attended(train)[:6])
    decoder = P300Decoder()
    assert decoder.calibrate([replace(train, trials=trials)]).usable
    right, wrong = outcomes(decoder, recording(PANEL, "test"))
    assert right >= 6
    assert wrong == 0


def test_a_trial_spent_on_another_item_is_named_and_counts_against_the_forecast():
    train = recording(SPELLER, "train")
    trials = (*train.trials[:2], replace(train.trials[2], target="30"), *train.trials[3:])
    decoder = P300Decoder()
    quality = decoder.calibrate([replace(train, trials=trials)])
    assert quality.cause.endswith("not to have been followed: 3")
    assert quality.accuracy <= 7 / 8
    assert decoder.model_.n_samples < calibrated(SPELLER)[0].model_.n_samples


def test_the_informative_channels_are_found_in_a_large_cap():
    def widened(played, seed):
        noise = np.random.default_rng(seed).normal(0, 20, (22, played.data_uv.shape[1]))
        names = (*(f"N{index}" for index in range(22)), *played.info.channels)
        info = replace(played.info, channels=names)
        return replace(played, info=info, data_uv=np.vstack([noise, played.data_uv]))

    decoder = P300Decoder()
    decoder.calibrate([widened(recording(SPELLER, "train"), 0)])
    assert len(decoder.model_.channels) == MAX_CHANNELS
    assert sum(channel >= 22 for channel in decoder.model_.channels) >= 7
    assert outcomes(decoder, widened(recording(SPELLER, "test"), 1)) == (8, 0)


def test_each_symbol_of_a_bci2000_session_is_spelled_from_the_others():
    session = read_recording(real_data("formats", "bci2000-speller.dat"))
    assert len(session.trials) == 5
    for trial in session.trials:
        decoder = P300Decoder()
        others = tuple(other for other in session.trials if other is not trial)
        assert decoder.calibrate([replace(session, trials=others)]).usable
        assert ask(decoder, session, trial).choice == trial.target


def test_the_flash_classifier_works_in_scikit_learn():
    train = recording(SPELLER, "train")
    trials = cued_trials([train])
    cut = cut_epochs([train], trials, band_pass(0.5, 12, 64), np.arange(0, 50, 2))
    epochs = np.concatenate([stack for stack, _ in cut])
    labels = np.concatenate([trial.labels for trial in trials])
    scores = cross_val_predict(ShrinkageLda(), epochs, labels, cv=3, method="decision_function")
    assert roc_auc_score(labels, scores) > 0.85


def test_a_few_lucky_trials_on_a_small_menu_are_not_yet_usable():
    hit = HeldOut(np.array([[20.0, 0, 0, 0, 0, 0]]), np.ones(1), 0)
    assert "too few trials" in judge([hit] * 2).cause
    assert judge([hit] * 6).usable


def test_one_lapse_does_not_rule_out_the_item_of_a_very_strong_responder():
    def strengthened(played, missed):
        data_uv = played.data_uv.copy()
        wave = np.outer(np.linspace(-40, 40, 8), np.hanning(64))
        for trial in attended(played):
            hits = [f for f in played.flashes_in(trial) if f.items == (int(trial.target),)]
            for flash in hits[missed:]:
                first = round((flash.onset_s + 0.25) * 256)
                data_uv[:, first : first + 64] += wave
        return with_data(played, data_uv)

    decoder = P300Decoder()
    decoder.calibrate([strengthened(recording(PANEL, "train"), missed=0)])
    assert outcomes(decoder, strengthened(recording(PANEL, "test"), missed=1)) == (7, 0)
