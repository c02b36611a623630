from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_robot.decoders.cvep.codes import gold_codes
from bci_robot.decoders.methods import make_decoder
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.one_source import mean_over_patterns
from bci_robot.messages.decoding import Question
from bci_robot.messages.stimulus import Code, Frames
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Recording, Trial
from tests.decoders import synthetic
from tests.decoders.fitted import cut, synthetic_model
from tests.decoders.spoiling import between_trials_replaced, spoiled
from tests.support import real_data


@cache
def gold(half, n_trials):
    whole = read_recording(real_data("eeg", "cvep-gold", "p01", f"{half}_raw.fif"))
    trials = tuple(replace(each, duration_s=6.0) for each in whole.trials[:n_trials])
    return cut(replace(whole, trials=trials), trials[-1].onset_s + 7)


@cache
def gold_model():
    return calibrate([gold("train", 10)])


def choices(model, recording):
    return [row.choice for row in decode(model, recording)]


def targets(recording):
    return [trial.target for trial in recording.trials]


def later_by(recording, seconds):
    shift = round(seconds * recording.info.rate_hz)
    return replace(recording, data_uv=np.roll(recording.data_uv, shift, axis=1))


def test_the_codes_are_gold_codes_in_runs_of_one_or_two():
    codes = gold_codes()
    assert not any("000" in bits * 2 or "111" in bits * 2 for bits in codes)
    spectra = np.fft.fft([[1 - 2 * int(bit) for bit in bits[::2]] for bits in codes])
    crossed = np.fft.ifft(spectra[:, None] * spectra.conj()).real.round()
    assert set(crossed[~np.eye(63, dtype=bool)].ravel()) == {-17, -1, 15}


def test_a_minute_of_calibration_serves_codes_that_were_never_attended():
    test = gold("test", 6)
    assert set(targets(test)) - set(targets(gold("train", 10)))
    assert gold_model().quality.usable
    assert choices(gold_model(), test) == targets(test)


def test_a_person_who_watches_other_codes_selects_nothing():
    test = gold("test", 6)
    codes = tuple(replace(code, bits=code.bits[::-1]) for code in test.trials[0].codes)
    for offered in (codes, codes[:2]):
        trials = tuple(replace(trial, codes=offered) for trial in test.trials)
        assert set(choices(gold_model(), replace(test, trials=trials))) == {None}


def test_nothing_from_outside_the_trials_counts():
    test = gold("test", 3)
    assert decode(gold_model(), between_trials_replaced(test)) == decode(gold_model(), test)


@pytest.mark.parametrize(
    "fault",
    [
        *("offset", "50 Hz", "60 Hz", "blinks", "transient", "clench", "gap", "loose"),
        *("rails midway", "flat", "nan"),
    ],
)
def test_a_fault_changes_no_choice(fault):
    test = gold("test", 3)
    assert choices(gold_model(), spoiled(test, fault, channel=2)) == targets(test)


def test_three_samples_lost_every_700_ms_change_no_choice():
    test = gold("test", 3)
    lost = np.arange(test.data_uv.shape[1]) % 168 < 3
    lossy = replace(test, data_uv=np.where(lost, np.nan, test.data_uv))
    assert choices(gold_model(), lossy) == targets(test)


@pytest.mark.parametrize("late_s", [-0.05, 0.1])
def test_a_delay_that_differs_from_the_calibrations_is_followed(late_s):
    test = gold("test", 4)
    assert choices(gold_model(), later_by(test, late_s)) == targets(test)


def test_calibration_finds_a_long_delay():
    prompt, late = (
        synthetic_model("cvep"),
        calibrate([later_by(synthetic.calibration("cvep"), 0.3)]),
    )
    assert late.decoder.delay_s_ - prompt.decoder.delay_s_ == pytest.approx(0.3, abs=0.02)
    assert choices(late, later_by(synthetic.later("cvep"), 0.3)) == ["4", "1", None, "2"]


STEPS = tuple(step for step in range(180) if step % 9 != 5)
HALTING = Frames(STEPS, tuple((step + step // 10) / 60 for step in STEPS))


def watching(code, frames):
    """Noise, and the response to the frames as they really appeared."""
    times_s = np.arange(640) / 128
    lit = [int(code.bits[step % len(code.bits)]) for step in frames.steps]
    rises_s = 1 + np.array(frames.after_s)[np.diff(lit, prepend=0) > 0]
    data_uv = np.random.default_rng(0).normal(0, 5, (3, times_s.size))
    data_uv += np.outer([3, 6, 4], synthetic.edge_response(times_s, rises_s))
    trial = Trial(1.0, 3.0, code.target, codes=synthetic.CODES, frames=frames)
    return Recording(synthetic.INFO, data_uv, (trial,))


def test_frames_that_were_dropped_or_late_cost_nothing_once_reported():
    model, code = synthetic_model("cvep"), synthetic.CODES[3]
    on_time = watching(code, Frames(tuple(range(180)), tuple(np.arange(180) / 60)))
    halting = watching(code, HALTING)
    unreported = replace(halting, trials=(replace(halting.trials[0], frames=Frames()),))

    def odds(recording):
        selector, (trial,) = model.selector(recording.info), recording.trials
        selector.begin(Question(1.0, model.targets, 3.0, forced=True, codes=trial.codes))
        selector.frames(trial.frames)
        evidence = next(filter(None, map(selector.push, recording.chunks(64)))).evidence
        return np.log(evidence.probabilities[3] / evidence.idle)

    assert odds(halting) > 0.8 * odds(on_time) > 10
    assert odds(unreported) < 0.25 * odds(on_time)


def test_a_code_that_never_changes_is_never_chosen():
    test = synthetic.later("cvep")
    codes = (Code("0", 60.0, "1"), Code("1", 60.0, "01"), Code("2", 30.0, "0"))
    still = replace(test, trials=tuple(replace(trial, codes=codes) for trial in test.trials))
    assert set(choices(synthetic_model("cvep"), still)) == {None}


def test_with_no_calibration_it_reads_a_real_person_and_grows_quicker():
    test = gold("test", 8)
    decoder = make_decoder("cvep", "unsupervised")
    decoder.start_blank(test.info)
    rows = decode(replace(gold_model(), decoder=decoder), test)
    assert [row.choice for row in rows[1:]] == targets(test)[1:]
    assert np.mean([row.seconds for row in rows[-3:]]) < rows[0].seconds / 1.5


def test_with_no_labels_it_finds_no_response_in_a_resting_person():
    rest = read_recording(real_data("eeg", "idle-rest", "p01", "train_raw.fif"))
    trials = tuple(Trial(1 + 7.0 * n, 6.0, "0", codes=synthetic.CODES) for n in range(10))
    assert not calibrate([replace(rest, trials=trials)], "unsupervised").quality.usable


@pytest.mark.parametrize("sizes", [[0.0, 0.0, 0.0], [1.0, 2.0, 9.0, 14.0], [3.0] * 7 + [25.0]])
def test_the_mean_over_patterns_is_that_of_random_ones(sizes):
    squares = np.random.default_rng(0).normal(size=(200_000, len(sizes))) ** 2
    drawn = np.log(np.exp(squares @ sizes / squares.sum(axis=1) / 2).mean())
    assert mean_over_patterns(np.array(sizes)) == pytest.approx(drawn, abs=0.25)
