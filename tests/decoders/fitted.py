"""Models and recordings that several test modules share, each made once."""

from dataclasses import replace
from functools import cache

from bci_robot.decoders.model import calibrate
from bci_robot.recordings.files import read_recording
from tests.decoders import synthetic
from tests.support import real_data

PARADIGMS = ("p300", "ssvep", "imagery", "cvep")
# A person of each paradigm, and the test trials to keep: few, so that the tests stay quick.
_PEOPLE = {
    "p300": ("p300-panel", slice(1, 4)),
    "ssvep": ("ssvep-leds", slice(7, 11)),
    "imagery": ("mi-graz", slice(0, 6)),
    "cvep": ("cvep-gold", slice(0, 3)),
}


@cache
def synthetic_model(paradigm, method="default"):
    return calibrate([synthetic.calibration(paradigm)], method)


@cache
def real_model(paradigm, method="default"):
    path = real_data("eeg", _PEOPLE[paradigm][0], "p01", "train_raw.fif")
    return calibrate([read_recording(path)], method)


@cache
def real_test(paradigm):
    name, kept = _PEOPLE[paradigm]
    whole = read_recording(real_data("eeg", name, "p01", "test_raw.fif"))
    trials = whole.trials[kept]
    return cut(replace(whole, trials=trials), trials[-1].onset_s + trials[-1].duration_s + 1)


def cut(recording, last_s):
    """The file as if it ended with the sample at `last_s`, annotations cropped as MNE does."""
    n_samples = round(last_s * recording.info.rate_hz) + 1
    end_s = n_samples / recording.info.rate_hz
    trials = tuple(
        replace(trial, duration_s=min(trial.duration_s, end_s - trial.onset_s))
        for trial in recording.trials
        if trial.onset_s < end_s
    )
    flashes = tuple(flash for flash in recording.flashes if flash.onset_s < end_s)
    data_uv = recording.data_uv[:, :n_samples]
    return replace(recording, data_uv=data_uv, trials=trials, flashes=flashes)
