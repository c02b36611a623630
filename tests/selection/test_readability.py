"""The verdict on whether a person can be read. `benchmarks/readability.py` has every person."""

from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_robot.decoders.model import load_model
from bci_robot.decoders.paradigm.lookup import paradigm_named
from bci_robot.eeg.baseline import measured_baseline
from bci_robot.eeg.watch import SignalWatch
from bci_robot.home.words import Words
from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.dialogue import Selection
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.setup import Readability
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.selection.decoding import FreshStart
from bci_robot.selection.readability import ReadabilityMonitor
from bci_robot.sim.person.faults import SignalSpoiler
from tests.decoders import synthetic
from tests.decoders.fitted import PARADIGMS, real_model, synthetic_model
from tests.formats.write_models import FOLDER
from tests.support import real_data

SETS = dict(zip(PARADIGMS, ("p300-panel", "ssvep-leds", "mi-graz", "cvep-gold"), strict=True))


@cache
def later(paradigm):
    return read_recording(real_data("eeg", SETS[paradigm], "p01", "test_raw.fif"))


def as_released(model):
    model = deepcopy(model)
    del model.decoder.baseline_
    return model


class Wearing:
    def __init__(self, model, recording=None):
        self.model, self.recording = model, recording or later(model.paradigm)
        self.monitor, self.said, self.now_s = ReadabilityMonitor(), [], 0.0
        self.monitor.handle(FreshStart(self.recording.info, (model,)), 0.0)
        self._n_lost = 0

    @property
    def cause(self):
        return self.said[-1].cause if self.said else ""

    def play(self, seconds, *faults, change=lambda data_uv: data_uv):
        info = self.recording.info
        spoil = SignalSpoiler(faults, info, seed=round(self.now_s))
        for _ in range(round(2 * seconds)):
            places = round(self.now_s * info.rate_hz) + np.arange(round(info.rate_hz / 2))
            data_uv, arrives = spoil(change(self.recording.data_uv.take(places, 1, mode="wrap")))
            data_uv[:, ~arrives] = np.nan
            self.now_s += 0.5
            self.monitor.handle(Chunk(data_uv, places / info.rate_hz), self.now_s)
            self.said += self.monitor.tick(self.now_s)
        return self.cause

    def tell(self, *messages):
        for message in messages:
            self.monitor.handle(message, self.now_s)

    def ask(self):
        self.tell(Question(self.now_s, ("0", "1"), 60.0, paradigm=self.model.paradigm))

    def select(self, seconds, *faults, cell="kitchen"):
        self.ask()
        self.play(seconds, *faults)
        self.tell(Decision("0", 0.99, self.now_s, Evidence((0.99, 0.0), 0.01)), Selection(1, cell))
        return self.play(1, *faults)


@pytest.mark.parametrize("stored", [lambda model: model, as_released], ids=["new", "released"])
@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_each_fault_is_named_within_seven_seconds_and_ends_with_its_cause(paradigm, stored):
    wearing = Wearing(stored(real_model(paradigm)))
    causes = {
        "headset_off": "off",
        "headset_off_quiet": "off",
        "flapping": "lost",
        "half_flat": "flat",
        "half_noisy": "noisy",
        "spasm": "noisy off",
    }
    assert wearing.play(10) == ""
    for fault, cause in causes.items():
        assert wearing.play(7, fault) in cause.split(), fault
        assert Words("es")(f"signal.{wearing.cause}") != Words("en")(f"signal.{wearing.cause}")
        assert wearing.play(7) == "", fault


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_what_the_decoder_reads_through_is_no_fault(paradigm):
    wearing = Wearing(real_model(paradigm))
    for fault in ("hum", "alpha", "lossy"):
        wearing.play(15, fault)
    wearing.play(1, "headset_off")  # a jolt
    wearing.play(8)
    wearing.play(15, change=lambda data_uv: np.vstack([0 * data_uv[:1], data_uv[1:]]))
    assert wearing.said == []


def test_a_headset_that_is_off_is_found_at_the_size_of_the_persons_own_eeg():
    wearing = Wearing(real_model("p300"))
    random, size_uv = np.random.default_rng(0), 25  # white, as large in the band as this EEG
    assert wearing.play(7, change=lambda data_uv: random.normal(0, size_uv, data_uv.shape)) == "off"


def test_so_is_one_whose_electrodes_all_pick_up_the_same():
    wearing = Wearing(real_model("p300"))
    assert wearing.play(7, change=lambda data_uv: 0 * data_uv + data_uv[:1]) == "off"


@pytest.mark.parametrize("paradigm", ["p300", "ssvep"])
def test_rest_with_closed_eyes_is_no_fault(paradigm):
    band_hz = paradigm_named(paradigm).signal_band_hz
    for person in sorted(real_data("eeg", "idle-rest").iterdir())[:8]:
        rest, busy = (read_recording(person / f"{half}_raw.fif") for half in ("train", "test"))
        rate_hz, rows = rest.info.rate_hz, tuple(range(len(rest.data_uv)))
        baseline = measured_baseline([busy.data_uv], rate_hz, rows, band_hz)
        watch = SignalWatch(rate_hz, rows, band_hz, baseline)
        for chunk in rest.chunks(250):
            watch.push(chunk)
            assert not watch.trouble, person.name


def test_a_released_model_that_tells_nothing_of_the_eeg_learns_it_from_the_stream():
    model = load_model(FOLDER / "p300-lda-1.bci")
    recording = synthetic.later("p300")
    shared = replace(recording, data_uv=recording.data_uv + 2 * recording.data_uv[:1])
    wearing = Wearing(model, shared)
    assert wearing.play(30, "headset_off_quiet") == "off"
    assert wearing.play(45) == ""
    assert wearing.play(7, "headset_off_quiet") == "off"


def test_a_new_model_keeps_its_baseline_in_its_file(tmp_path):
    real_model("p300", "lda").save(tmp_path / "model")
    assert Wearing(load_model(tmp_path / "model")).play(7, "half_noisy")


def test_a_damaged_baseline_is_refused_when_the_model_is_opened(tmp_path):
    model = deepcopy(synthetic_model("p300"))
    model.decoder.baseline_["covariance"] *= -1
    model.save(tmp_path / "model")
    with pytest.raises(BciRobotError, match="baseline"):
        load_model(tmp_path / "model")


def test_rounds_that_yield_no_evidence_count_though_the_eeg_looks_well():
    wearing = Wearing(real_model("p300"))
    assert wearing.play(20) == ""
    wearing.ask()
    wearing.tell(Evidence((0.4, 0.35), 0.25))
    assert wearing.play(9) == "no_evidence"
    wearing.tell(Evidence((0.3, 0.2), 0.5))
    assert wearing.play(1) == ""


@pytest.mark.parametrize(
    ("gain", "idle", "cause"), [(2.6, 0.5, "no_evidence"), (2.6, 0.95, ""), (1, 0.5, "")]
)
def test_on_a_doubtful_signal_rounds_must_tell_stop_from_nothing_in_good_time(gain, idle, cause):
    wearing = Wearing(real_model("p300"))
    wearing.ask()
    for second in range(16):
        wearing.play(1, change=lambda data_uv: gain * data_uv)
        wearing.tell(Evidence((1 - idle - second / 1000, second / 1000), idle))
    assert wearing.cause == cause


def test_selecting_in_good_time_proves_a_poor_signal_readable_but_not_a_worse_one():
    wearing = Wearing(real_model("p300"))
    assert wearing.play(7, "half_flat") == "flat"
    for seconds, cell in ((3, "kitchen"), (3, ""), (3, "kitchen"), (12, "yes"), (3, "kitchen")):
        assert wearing.select(seconds, "half_flat", cell=cell) == "flat"
    assert wearing.select(3, "half_flat") == ""
    assert wearing.play(20, "half_flat") == wearing.play(20) == ""
    assert wearing.play(7, "headset_off_quiet") == "off"


def test_selections_from_before_a_fault_prove_nothing_and_a_new_file_forgets_nothing():
    wearing = Wearing(real_model("p300"))
    for _ in range(3):
        wearing.select(3)
    wearing.play(7, "half_flat")
    wearing.tell(FreshStart(wearing.recording.info, (wearing.model,)))
    assert wearing.select(3, "half_flat") == "flat"
    assert wearing.said == [Readability(False, "flat")]
