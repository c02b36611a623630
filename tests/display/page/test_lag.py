import numpy as np
import pytest
from scipy import signal

from bci_robot.display.page.lag import measure_lag

CHANNELS = ("Cz", "Dead", "Diode")


def recorded(lag_s, rate_hz=250, gain_uv=2000.0, jitter_s=0.0, high_pass_hz=0.0):
    random = np.random.default_rng(0)
    times_s = np.arange(18 * rate_hz) / rate_hz
    onsets_s = 1 + np.cumsum(random.uniform(0.65, 0.85, 20))
    since_s = np.subtract.outer(times_s, onsets_s + lag_s + random.normal(0, jitter_s, 20))
    light = ((since_s >= 0) & (since_s < 0.1)).any(axis=1) * gain_uv
    if high_pass_hz:
        light = signal.lfilter(*signal.butter(1, high_pass_hz, "highpass", fs=rate_hz), light)
    data_uv = 60_000 + random.normal(0, 20, (3, len(times_s))) + 50 * np.sin(314 * times_s)
    data_uv[1] = np.nan
    data_uv[2] += light
    return data_uv, times_s, onsets_s, CHANNELS


@pytest.mark.parametrize("lag_s", [-0.02, 0.0, 0.035, 0.135, 0.28])
@pytest.mark.parametrize(
    "options", [{}, {"gain_uv": -900.0}, {"rate_hz": 125}, {"high_pass_hz": 5.0}]
)
def test_the_lag_is_found_to_a_sample_on_the_right_channel(lag_s, options):
    lag = measure_lag(*recorded(lag_s, **options))
    assert (lag.channel, lag.n_flashes, lag.problem) == ("Diode", 20, "")
    assert lag.lag_s == pytest.approx(lag_s, abs=1 / options.get("rate_hz", 250))


def test_jitter_is_reported():
    assert measure_lag(*recorded(0.04)).jitter_s < 0.002
    assert measure_lag(*recorded(0.04, jitter_s=0.012)).jitter_s == pytest.approx(0.012, abs=0.004)


def test_without_a_photodiode_or_enough_flashes_no_figure_is_made_up():
    assert "no_channel" in measure_lag(*recorded(0.04, gain_uv=0.0)).problem
    assert "too_long" in measure_lag(*recorded(0.33)).problem
    data_uv, times_s, onsets_s, _ = recorded(0.04)
    assert "too_few" in measure_lag(data_uv[:, :900], times_s[:900], onsets_s, CHANNELS).problem
