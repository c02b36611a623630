"""Real recordings, faults to lay over them, and a way to ask a selector about one trial."""

from dataclasses import replace
from functools import cache

import numpy as np

from bci_robot.decoders.methods import make_decoder
from bci_robot.messages.decoding import Question
from bci_robot.messages.eeg import Chunk
from bci_robot.recordings.files import read_recording
from tests.support import real_data

PANEL = ("p300-panel", "p02")
SPELLER = ("p300-uam", "p02")


@cache
def recording(person, name):
    return read_recording(real_data("eeg", *person, f"{name}_raw.fif"))


@cache
def calibrated(person, method="default"):
    decoder = make_decoder("p300", method)
    return decoder, decoder.calibrate([recording(person, "train")])


def attended(played):
    return [trial for trial in played.trials if trial.target != "idle"]


def idle(played):
    return [trial for trial in played.trials if trial.target == "idle"]


def with_data(played, data_uv):
    return replace(played, data_uv=data_uv)


def question_for(played, trial, **fields):
    items = sorted({item for flash in played.flashes_in(trial) for item in flash.items})
    return Question(trial.onset_s, tuple(map(str, items)), trial.duration_s, **fields)


def chunks_round(played, trial, size=64, until_s=np.inf, warp=lambda times_s: times_s):
    """From 3 s before the trial to 1.5 s after it."""
    rate_hz = played.info.rate_hz
    first = max(0, round((trial.onset_s - 3) * rate_hz))
    end = round(min(trial.onset_s + trial.duration_s + 1.5, until_s + 1 / rate_hz) * rate_hz)
    for chunk in with_data(played, played.data_uv[:, first:end]).chunks(size):
        yield Chunk(chunk.data_uv, warp(chunk.times_s + first / rate_hz), chunk.lost_before)


def ask(decoder, played, trial, late_s=-np.inf, chunks=None, selector=None, **fields):
    """The decision, when the question and each flash are announced `late_s` after their onsets."""
    selector = selector or decoder.selector()
    news = [question_for(played, trial, **fields), *played.flashes_in(trial)]
    for chunk in chunks or chunks_round(played, trial):
        while news and news[0].onset_s + late_s <= chunk.times_s[-1]:
            (selector.begin if isinstance(news[0], Question) else selector.flash)(news.pop(0))
        if decision := selector.push(chunk):
            return decision
    return selector.finish()


def outcomes(decoder, played, **options):
    """How many attended trials are right, and how many trials of any kind get a wrong choice."""
    pairs = [(trial, ask(decoder, played, trial, **options)) for trial in played.trials]
    right = sum(decision.choice == trial.target for trial, decision in pairs)
    return right, sum(bool(decision.choice) for _, decision in pairs) - right


def blink(rate_hz, rng):
    """Largest at the front; the channels are Fz Cz P3 Pz P4 PO7 PO8 Oz."""
    return np.outer([1, 0.5, 0.25, 0.25, 0.25, 0.1, 0.1, 0.08], np.hanning(round(0.3 * rate_hz)))


def clench(rate_hz, rng):
    """Broadband muscle noise, on the slow swing of an electrode that moves."""
    n = round(0.4 * rate_hz)
    return (rng.normal(size=(8, n)) + np.linspace(-0.3, 0.6, 8)[:, None]) * np.hanning(n)


def locked_to(played, item, artefact, size_uv, delay_s):
    """An artefact after every flash of one item."""
    rng, data_uv = np.random.default_rng(0), played.data_uv.copy()
    for flash in played.flashes:
        if item in flash.items:
            wave = size_uv * artefact(played.info.rate_hz, rng)
            first = round((flash.onset_s + delay_s) * played.info.rate_hz)
            data_uv[:, first : first + wave.shape[1]] += wave
    return with_data(played, data_uv)
