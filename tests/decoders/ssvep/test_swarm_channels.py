"""The channel searches against exhaustive search, planted channels and shuffled labels."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_robot.cli import main
from bci_robot.decoders.model import calibrate
from bci_robot.decoders.offline import decode
from bci_robot.decoders.ssvep.detectors import Cca, Msi, SpectralSnr
from bci_robot.decoders.ssvep.swarm.channels import ChannelSelector, objective
from bci_robot.decoders.ssvep.swarm.scores import ScoreTable
from bci_robot.decoders.ssvep.swarm.search import SEARCHES, Landscape
from bci_robot.decoders.ssvep.swarm.validation import Study
from bci_robot.evaluation import electrode_advice
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.recording import Recording, Trial
from bci_robot.runtime.errors import BciRobotError

RATE_HZ = 128.0
LIGHTS_HZ = np.array([8.0, 13.0, 17.0])
TARGETS = np.array(["8Hz", "13Hz", "17Hz"])
NAMES = ("O1", "O2", "Oz", "POz", "PO7", "PO8", "Pz", "Cz")
swarms = pytest.mark.parametrize("search", ["ants", "particles"])


def planted(rows=(2, 2, 5), size=1.0, n_channels=8, n_trials=18, harmonic=1, seed=0):
    """Two-second epochs in which light i shows on `rows[i]` alone, and their lights."""
    random = np.random.default_rng(seed)
    lights = np.arange(n_trials) % 3
    epochs = random.normal(size=(n_trials, n_channels, 256))
    for epoch, light in zip(epochs, lights, strict=True):
        phases = 2 * np.pi * harmonic * LIGHTS_HZ[light] * np.arange(256) / RATE_HZ
        epoch[rows[light]] += size * np.sin(phases + random.uniform(0, 6))
    return 10 * epochs, lights


def as_recording(epochs, lights):
    trials = tuple(Trial(2.0 * n, 2.0, str(TARGETS[light])) for n, light in enumerate(lights))
    names = (*NAMES, *(f"E{n}" for n in range(8, 64)))[: epochs.shape[1]]
    return Recording(StreamInfo(names, RATE_HZ), np.hstack([*epochs, epochs[0]]), trials)


def searched(search, value, n_bits, seed=0, budget=(20, 30)):
    land = Landscape(value, np.zeros(n_bits))
    SEARCHES[search](land, np.random.default_rng(seed), *budget)
    return land


@pytest.mark.parametrize(("criterion", "kind"), [("cca", Cca), ("msi", Msi), ("snr", SpectralSnr)])
@pytest.mark.parametrize("n_harmonics", [2, 3])
def test_the_table_gives_the_detectors_own_scores(criterion, kind, n_harmonics):
    epochs, _ = planted(n_trials=3)
    mask = np.r_[np.isin(range(8), [1, 2, 6]), np.arange(3) < n_harmonics]
    direct = kind(LIGHTS_HZ, RATE_HZ, n_harmonics).class_scores(epochs[:, mask[:8]])
    assert ScoreTable(epochs, LIGHTS_HZ, RATE_HZ, criterion)(mask) == pytest.approx(direct, 1e-5)


def test_the_objective_is_balanced_accuracy_with_margin_and_size():
    scores, lights = np.array([[3, 1], [3, 1], [1, 3], [1, 3.0]]), np.array([0, 0, 0, 1])
    expected = (2 / 3 + 1) / 2 + 0.1 * (0.5 + 0.5 - 0.5 + 0.5) / 4 - 0.05 * 0.25
    assert objective(scores, lights, np.arange(4) < 1) == pytest.approx(expected)


@settings(max_examples=10)
@given(seed=st.integers(0, 2**32 - 1), search=st.sampled_from(sorted(SEARCHES)))
def test_a_search_reports_a_real_mask_and_never_beats_the_oracle(seed, search):
    values = np.random.default_rng(seed).normal(size=2**6)
    values[0] = 99  # the empty mask, which is not allowed

    def value(mask):
        return values[mask @ 2 ** np.arange(6)]

    land = searched(search, value, 6, seed, budget=(5, 5))
    assert land.best_value == value(land.best) <= values[1:].max()
    assert land.history == sorted(land.history)
    assert search != "exhaustive" or land.best_value == values[1:].max()


@swarms
def test_a_swarm_learns_where_as_many_random_tries_fail(search):
    wanted = np.arange(20) % 3 == 0

    def misses(name):
        runs = [searched(name, lambda mask: -np.sum(mask != wanted), 20, s) for s in range(5)]
        return -np.mean([land.best_value for land in runs])

    assert misses(search) <= 0.4
    assert misses("random") >= 2


@swarms
def test_a_swarm_reaches_the_exhaustive_optimum_and_finds_the_planted_channels(search):
    epochs, lights = planted(n_channels=10)
    table, every = ScoreTable(epochs, LIGHTS_HZ, RATE_HZ, "cca"), lights >= 0
    oracle = ChannelSelector("exhaustive").explore(table, lights, every)
    selector = ChannelSelector(search, rate_hz=RATE_HZ).fit(epochs, TARGETS[lights])
    assert selector.history_[-1] == pytest.approx(oracle.best_value)
    assert np.flatnonzero(selector.support_).tolist() == [2, 5]
    later, later_lights = planted(n_channels=10, seed=1)
    assert selector.score(later, TARGETS[later_lights]) == 1


def test_all_channels_and_the_occipital_pair_are_tried_first():
    epochs, lights = planted(rows=(0, 1, 1))
    selector = ChannelSelector(rate_hz=RATE_HZ, channels=NAMES, n_iterations=0)
    assert np.flatnonzero(selector.fit(epochs, TARGETS[lights]).support_).tolist() == [0, 1]


def test_harmonics_are_chosen_too_when_asked():
    epochs, lights = planted(rows=(1, 1, 1), n_channels=3, harmonic=2)
    selector = ChannelSelector(rate_hz=RATE_HZ, choose_harmonics=True).fit(epochs, TARGETS[lights])
    assert selector.mask_.tolist() == [False, True, False, False, True, False]
    assert selector.score(epochs, TARGETS[lights]) == 1


def test_exhaustive_search_refuses_too_many_channels():
    with pytest.raises(BciRobotError, match="limit is 14"):
        searched("exhaustive", np.sum, 15)


def test_on_noise_a_search_overfits_but_its_held_out_figure_is_chance():
    study = Study([as_recording(*planted(size=0, n_channels=14, n_trials=30))])
    on_its_own_trials = study.fixed(np.flatnonzero(study.choose("ants", 0)))
    assert study.searched("ants", 0).right.mean() < 0.45 < on_its_own_trials.right.mean()


def test_a_dead_channel_and_a_trial_with_a_gap_are_left_out():
    epochs, lights = planted()
    epochs[:, 3], epochs[4, :, 100:110] = 7.0, np.nan
    study = Study([as_recording(epochs, lights)])
    assert study.channels == (*NAMES[:3], *NAMES[4:])
    assert len(study.lights) == 17


def test_a_model_decides_without_the_electrodes_it_left_off():
    model = calibrate([as_recording(*planted(size=3, n_channels=6))], "particles")
    later = as_recording(*planted(size=3, n_channels=6, n_trials=3, seed=1))
    later.data_uv[[0, 1, 3, 4]] = np.nan
    assert [row.choice for row in decode(model, later, forced=True)] == TARGETS.tolist()


@pytest.fixture
def saved(tmp_path):
    def save(recording):
        write_recording(recording, tmp_path / "trials_raw.fif")
        return str(tmp_path / "trials_raw.fif")

    return save


def test_the_command_names_what_to_leave_off_with_held_out_figures(saved, capsys):
    epochs, lights = planted(rows=(2, 2, 2), size=2, n_channels=4, n_trials=15)
    epochs[:, 3] = 0
    assert main(["electrodes", saved(as_recording(epochs, lights)), "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert (told["keep"], told["leave_off"], told["dead"]) == (["Oz"], ["O1", "O2"], ["POz"])
    right = {(row["electrodes"], row["decoder"]): row["right_percent"] for row in told["held_out"]}
    assert right["ants", "cca"] == right["ants", "default"] == 100
    assert right["O1+O2", "cca"] < 70
    best_rate = max(row["bits_per_min"] for row in told["held_out"])
    assert best_rate == pytest.approx(np.log2(3) * 60 / (2 + 2))  # a trial, and one pause
    assert {name for name, _ in right} == {"all", "O1+O2", *SEARCHES}


def test_no_electrode_is_given_up_if_the_default_decoder_would_suffer(saved, capsys, monkeypatch):
    def worse_with_fewer(study, choice):
        return replace(choice, right=(study.lights > 0) | choice.fold_masks.all())

    monkeypatch.setattr(electrode_advice, "with_default_decoder", worse_with_fewer)
    assert main(["electrodes", saved(as_recording(*planted((2, 2, 2), n_channels=3)))]) == 0
    told = capsys.readouterr().out
    assert "Leave off:  none" in told and "lose 33 points" in told


def test_the_transforms_are_called_experimental_and_shown_beside_the_average(saved, capsys):
    path = saved(as_recording(*planted((0, 1, 1), n_channels=2, n_trials=15)))
    assert main(["electrodes", path, "--transforms", "o1, O2"]) == 0
    told = capsys.readouterr().out
    assert told.startswith("Experimental") and "O1, ants" in told and "O1, average" in told


@pytest.mark.parametrize(
    ("options", "words", "cause"),
    [
        ({"n_trials": 12}, [], "at least 5"),
        ({"size": 0, "n_trials": 15}, [], "chance"),
        ({}, ["--transforms", "O1,Fz"], "two live electrodes"),
    ],
)
def test_the_command_refuses_what_it_cannot_advise_on(saved, capsys, options, words, cause):
    path = saved(as_recording(*planted((0, 0, 0), n_channels=2, **options)))
    assert main(["electrodes", path, *words]) == 1
    assert cause in capsys.readouterr().err.splitlines()[-1]
