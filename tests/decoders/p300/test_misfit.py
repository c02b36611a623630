"""The EEG differs from the calibration: the decoder must doubt itself, and say so."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_robot.cli import main
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode_with_fit
from bci_robot.decoders.p300.score_noise import ScoreDrift
from bci_robot.messages.decoding import Decision, Misfit, Question
from bci_robot.messages.setup import SetupStatus
from bci_robot.messages.stimulus import Round, item_names
from bci_robot.selection.decoding import Decoding, FreshStart
from tests.decoders.p300.playing import SPELLER, recording, with_data
from tests.support import real_data


@cache
def model(person=SPELLER):
    return calibrate([recording(person, "train")])


def judged(played):
    rows, fits = zip(*decode_with_fit(model(), played, False, "balanced"), strict=True)
    return [row.choice for row in rows], list(fits)


def relabelled(played, seed):
    order = np.random.default_rng(seed).permutation(len(played.flashes))
    pairs = zip(played.flashes, order, strict=True)
    flashes = tuple(replace(flash, items=played.flashes[other].items) for flash, other in pairs)
    return replace(played, flashes=flashes)


def test_a_model_that_reads_the_person_is_never_said_to_misfit():
    played = recording(SPELLER, "test")
    assert judged(played) == ([trial.target for trial in played.trials], [True] * 8)


def test_responses_that_belong_to_no_item_select_nothing_and_show_a_misfit():
    runs = [judged(relabelled(recording(SPELLER, "test"), seed)) for seed in range(3)]
    assert sum(choice is not None for choices, _ in runs for choice in choices) <= 1
    assert not any(fits[-1] for _, fits in runs)


def test_a_smaller_response_in_more_noise_costs_time_and_not_errors():
    played = recording(SPELLER, "test")
    other_uv = np.roll(played.data_uv, played.data_uv.shape[1] // 3, axis=1)[:, ::-1]
    choices, _ = judged(with_data(played, 0.8 * played.data_uv + 1.1 * other_uv))
    assert all(c in (None, t.target) for c, t in zip(choices, played.trials, strict=True))
    assert sum(choice is not None for choice in choices) >= 6


def test_the_live_decoder_announces_a_misfit_once():
    played, told = relabelled(recording(SPELLER, "test"), 0), []
    news = [(chunk.times_s[-1], chunk) for chunk in played.chunks(64)]
    for number, trial in enumerate(played.trials[:4], start=1):
        question = Question(trial.onset_s, item_names(range(36)), trial.duration_s)
        asked = [Round(number), replace(question, paradigm="p300", round_id=number)]
        asked += [replace(flash, round_id=number) for flash in played.flashes_in(trial)]
        news += [(trial.onset_s, message) for message in asked]
    decoding = Decoding({"p300": model()})
    for message in (played.info, SetupStatus("use"), FreshStart(played.info, (model(),))):
        decoding.handle(message, 0.0)
    for time_s, message in sorted(news, key=lambda each: each[0]):
        told += decoding.handle(message, time_s)
    assert sum(isinstance(each, Decision) for each in told) == 4
    assert [each for each in told if isinstance(each, Misfit)] == [Misfit("p300")]


def test_decode_says_that_a_calibration_15_months_old_no_longer_fits(tmp_path, capsys):
    person = ("p300-muse", "p02")
    model(person).save(tmp_path / "old.bci")
    later = real_data("eeg", *person, "test_raw.fif")
    assert main(["decode", str(tmp_path / "old.bci"), str(later)]) == 0
    printed = capsys.readouterr()
    assert "no longer fits this EEG" in printed.err
    assert printed.out.count("none") == 9


@pytest.mark.parametrize(("rise", "growth"), [(0.0, 1.0), (1.5, 1.0), (0.0, 2.5)])
def test_a_classifiers_drift_is_measured_whether_or_not_an_item_is_attended(rise, growth):
    for response in (0.0, 4.0):
        drift, scores = ScoreDrift(), np.random.default_rng(0).normal(rise, growth, 300)
        scores[::6] += response * growth
        found = [drift(score) for score in scores.tolist()][-1]
        assert found == (pytest.approx(rise, abs=0.5), pytest.approx(growth, rel=0.2))
