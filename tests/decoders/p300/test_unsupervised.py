"""P300 with no labels, on real people."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_robot.cli import main
from bci_robot.decoders.model import blank_model, calibrate, load_model
from bci_robot.decoders.offline import decode
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import UNKNOWN
from tests.decoders import synthetic
from tests.support import real_data


@cache
def uam(person, half):
    return read_recording(real_data("eeg", "p300-uam", person, f"{half}_raw.fif"))


def unlabelled(recording):
    return synthetic.relabelled(recording, [UNKNOWN] * len(recording.trials))


def blank(recording):
    return blank_model("p300", "unsupervised", recording.info, [recording])


def targets(recording):
    return [trial.target for trial in recording.trials]


def test_a_recording_with_no_labels_gives_an_ordinary_model(tmp_path):
    model, test = calibrate([unlabelled(uam("p19", "train"))], "unsupervised"), uam("p19", "test")
    assert model.quality.usable
    model.save(tmp_path / "model")
    rows = decode(load_model(tmp_path / "model"), test)
    assert [row.choice for row in rows] == targets(test)
    assert np.mean([row.seconds for row in rows]) < 8


def test_calibrate_reports_on_a_file_whose_targets_are_all_unknown(tmp_path, capsys):
    path, report = tmp_path / "unknown_raw.fif", tmp_path / "report.html"
    write_recording(unlabelled(synthetic.calibration("p300")), path)
    command = ["calibrate", str(path), "-o", str(tmp_path / "model"), "--report", str(report)]
    assert main(command) == 1
    assert "--method unsupervised" in capsys.readouterr().err
    assert main([*command, "--method", "unsupervised"]) == 0
    assert "none has a known target" in report.read_text()


def test_the_response_to_a_neighbouring_row_is_not_taken_for_the_attended_one():
    """This person's first three trials fit best with every item two rows too low."""
    recording = uam("p10", "test")
    believed = calibrate([unlabelled(recording)], "unsupervised").decoder.rounds_
    assert [str(each.target) for each in believed] == targets(recording)


def test_from_nothing_it_grows_quicker_whatever_the_size_of_the_chunks():
    test = synthetic.calibration("p300")
    rows = decode(blank(test), test)
    assert [row.choice for row in rows[2:]] == targets(test)[2:]
    assert np.mean([row.seconds for row in rows[-4:]]) < rows[0].seconds / 1.5
    for found, before in zip(decode(blank(test), test, chunk_samples=37), rows, strict=True):
        assert vars(found) == pytest.approx(vars(before))


def test_real_responses_to_other_flashes_are_not_read():
    recording = uam("p19", "train")
    rolled = replace(recording, data_uv=np.roll(recording.data_uv, 1000, axis=1))
    model = calibrate([unlabelled(rolled)], "unsupervised")
    assert not model.quality.usable
    assert model.decoder.selector().progress < 0.5


@pytest.mark.parametrize("spoiled", [np.nan, 0.0, 1e12])
def test_from_nothing_it_bears_a_dead_channel_and_selects_nothing_from_no_signal(spoiled):
    test = synthetic.calibration("p300")
    data_uv, dead_from = test.data_uv.copy(), round(test.trials[9].onset_s * test.info.rate_hz)
    data_uv[0], data_uv[:, dead_from - 64 :] = spoiled, spoiled
    choices = [row.choice for row in decode(blank(test), replace(test, data_uv=data_uv))]
    assert choices[3:] == [*targets(test)[3:9], None, None, None]
    assert not any(row.choice for row in decode(blank(test), replace(test, data_uv=0 * data_uv)))
