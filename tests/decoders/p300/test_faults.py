"""Faults of headsets and screens, laid over real recordings."""

from dataclasses import replace

import numpy as np
import pytest

from bci_robot.decoders.p300.default import P300Decoder
from bci_robot.decoders.p300.likelihood import LAGS_S
from tests.decoders.p300.playing import (
    PANEL,
    SPELLER,
    ask,
    attended,
    blink,
    calibrated,
    chunks_round,
    clench,
    idle,
    locked_to,
    outcomes,
    recording,
    with_data,
)

DEAD = {"flat": 0.0, "railed": 187_500.0, "nan": np.nan, "infinite": np.inf}


@pytest.fixture
def played():
    return recording(PANEL, "test")


@pytest.fixture
def decoder():
    return calibrated(PANEL)[0]


def overwritten(played, value, channels=slice(None), from_s=0.0, to_s=1e6):
    data_uv = played.data_uv.copy()
    rate_hz = played.info.rate_hz
    data_uv[channels, round(from_s * rate_hz) : round(to_s * rate_hz)] = value
    return with_data(played, data_uv)


def times_of(played):
    return np.arange(played.data_uv.shape[1]) / played.info.rate_hz


def shown_earlier(played, lag_s):
    """As if the display had become slower by `lag_s`."""
    return replace(
        played,
        flashes=tuple(replace(each, onset_s=each.onset_s - lag_s) for each in played.flashes),
        trials=tuple(replace(each, onset_s=each.onset_s - lag_s) for each in played.trials),
    )


@pytest.mark.parametrize("method", ["default", "lda"])
def test_responses_that_span_a_gap_give_no_evidence(played, method):
    trial = attended(played)[2]
    data_uv = played.data_uv.copy()
    data_uv[:, np.arange(data_uv.shape[1]) % 128 < 3] = np.nan
    decision = ask(calibrated(PANEL, method)[0], with_data(played, data_uv), trial)
    assert decision.choice == ""
    assert np.ptp(decision.evidence.probabilities) == 0


@pytest.mark.parametrize("n_lost", [3, 256, 259])
def test_decoding_goes_on_after_a_gap(decoder, played, n_lost):
    for trial in attended(played)[1:4]:
        from_s = trial.onset_s + 0.3
        holed = overwritten(played, np.nan, from_s=from_s, to_s=from_s + n_lost / 256)
        assert ask(decoder, holed, trial).choice == trial.target


@pytest.mark.parametrize("silence", [np.nan, 0.0])
def test_evidence_from_before_a_silence_is_never_acted_on(decoder, played, silence):
    trial = attended(played)[2]
    nearly = ask(decoder, played, trial, certainty=0.8)
    assert nearly.choice
    end_s = trial.onset_s + trial.duration_s + 0.5
    silent = overwritten(played, silence, from_s=nearly.time_s + 0.01, to_s=end_s)
    decision = ask(decoder, silent, trial, certainty=1 - 1e-12)
    assert np.ptp(decision.evidence.probabilities) == 0


@pytest.mark.parametrize("step_s", [-2.0, 2.0])
def test_a_step_of_the_samples_clock_drops_the_evidence(decoder, played, step_s):
    trial = attended(played)[2]
    nearly = ask(decoder, played, trial, certainty=0.8)
    assert nearly.choice
    chunks = [
        replace(chunk, times_s=chunk.times_s + step_s * (chunk.times_s[0] > nearly.time_s))
        for chunk in chunks_round(played, trial, until_s=nearly.time_s + 0.7)
    ]
    decision = ask(decoder, played, trial, chunks=chunks, certainty=1 - 1e-12)
    assert decision.choice == ""
    assert np.ptp(decision.evidence.probabilities) == 0


@pytest.mark.parametrize("value", DEAD.values(), ids=DEAD)
def test_decoding_goes_on_without_a_channel_that_dies(decoder, played, value):
    dying = overwritten(played, value, 6, from_s=attended(played)[1].onset_s + 0.5)
    assert outcomes(decoder, dying) == (7, 0)


def test_a_channel_that_comes_back_at_another_level_does_no_harm(decoder, played):
    trial = attended(played)[2]
    data_uv = played.data_uv.copy()
    data_uv[6] = np.where(times_of(played) > trial.onset_s, data_uv[6] + 60_000, np.nan)
    decision = ask(decoder, with_data(played, data_uv), trial)
    assert decision.choice == trial.target
    assert decision.time_s < ask(decoder, played, trial).time_s + 3.5


@pytest.mark.parametrize("kind", ["railed", "nan"])
def test_a_channel_dead_in_calibration_is_named_and_left_out(played, kind):
    decoder = P300Decoder()
    quality = decoder.calibrate([overwritten(recording(PANEL, "train"), DEAD[kind], 1, from_s=60)])
    assert quality.usable
    assert quality.cause.endswith("left out: Cz")
    assert outcomes(decoder, played) == (7, 0)


def test_half_the_channels_zero(decoder, played):
    half = [0, 2, 4, 6]
    right, wrong = outcomes(decoder, overwritten(played, 0.0, half))
    assert right >= 5
    assert wrong == 0
    quality = P300Decoder().calibrate([overwritten(recording(PANEL, "train"), 0.0, half)])
    assert "Fz, P3, P4, PO8" in quality.cause


def test_with_most_channels_dead_it_abstains(decoder, played):
    assert outcomes(decoder, overwritten(played, 0.0, slice(0, 5))) == (0, 0)


@pytest.mark.parametrize(("hz", "size_uv"), [(0, 60_000), (50, 5_000), (60, 5_000)])
def test_an_offset_or_mains_hum_changes_no_decision(decoder, played, hz, size_uv):
    wave = np.cos(2 * np.pi * hz * times_of(played))
    faulty = with_data(played, played.data_uv + np.outer(size_uv * np.linspace(-1, 1, 8), wave))
    for trial in played.trials[1:8]:
        clean, got = ask(decoder, played, trial), ask(decoder, faulty, trial)
        assert got.choice == clean.choice
        assert got.time_s == pytest.approx(clean.time_s, abs=0.2)


def test_a_start_up_transient_causes_no_selection(decoder, played):
    for trial in played.trials:
        since_s = np.maximum(times_of(played) - trial.onset_s, 0)
        swing = 20_000 * np.exp(-since_s / 1.5) * np.sin(2 * np.pi * 0.4 * since_s)
        faulty = with_data(played, played.data_uv + np.outer(np.linspace(0.7, 1.3, 8), swing))
        assert ask(decoder, faulty, trial).choice in ("", trial.target)


@pytest.mark.parametrize("delay_s", [0.05, 0.2, 0.35])
@pytest.mark.parametrize(
    ("artefact", "size_uv"), [(blink, 60), (blink, -150), (blink, 400), (clench, 30), (clench, 150)]
)
def test_artefacts_locked_to_an_items_flashes_do_not_select_it(
    decoder, played, artefact, size_uv, delay_s
):
    faulty = locked_to(played, 3, artefact, size_uv, delay_s)
    assert [ask(decoder, faulty, trial).choice for trial in idle(played)[:4]] == [""] * 4


@pytest.mark.parametrize("method", ["default", "lda"])
@pytest.mark.parametrize("speed", [250.1 / 250, 0.995])
def test_a_board_off_its_nominal_rate_is_decoded_by_its_times(method, speed):
    played = recording(SPELLER, "test")
    decoder, trial = calibrated(SPELLER, method)[0], played.trials[-1]
    true = replace(
        played, flashes=tuple(replace(f, onset_s=f.onset_s / speed) for f in played.flashes)
    )
    chunks = chunks_round(played, trial, warp=lambda times_s: times_s / speed)
    decision = ask(decoder, true, replace(trial, onset_s=trial.onset_s / speed), chunks=chunks)
    assert decision.choice == trial.target
    assert decision.time_s * speed == pytest.approx(ask(decoder, played, trial).time_s, abs=1.0)


@pytest.mark.parametrize(("person", "n_attended"), [(PANEL, 7), (SPELLER, 8)])
@pytest.mark.parametrize("lag_s", [-0.1, 0.1])
def test_a_display_lag_of_100_ms_is_corrected(person, n_attended, lag_s):
    lagged = shown_earlier(recording(person, "test"), lag_s)
    assert outcomes(calibrated(person)[0], lagged) == (n_attended, 0)


def test_a_lag_once_found_is_expected_next_time():
    decoder, lagged = calibrated(SPELLER)[0], shown_earlier(recording(SPELLER, "test"), LAGS_S[-1])
    selector, saved_s = decoder.selector(), 0.0
    for trial in lagged.trials:
        used = ask(decoder, lagged, trial, selector=selector)
        saved_s += ask(decoder, lagged, trial).time_s - used.time_s
        assert used.choice == trial.target
    assert saved_s > 1.0
