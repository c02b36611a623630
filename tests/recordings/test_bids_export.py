import json
from dataclasses import replace

import mne_bids
import numpy as np
import pytest

from bci_robot.cli import main
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.stimulus import Flash
from bci_robot.recordings.bids_export import BidsRun, write_bids
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.recording import Event, Recording, Trial
from bci_robot.runtime.errors import BciRobotError


@pytest.fixture
def session():
    data_uv = np.random.default_rng(0).normal(0, 10, (2, 1500))
    data_uv[:, 1300:1320] = np.nan
    return Recording(
        StreamInfo(("Cz", "Pz"), 250.0),
        data_uv,
        (Trial(0.4, 1.2, "3"), Trial(2.0, 2.0, "?")),
        (Flash(0.4, (3, 4)), Flash(2.0, (1,))),
        (Event(1.6, 0, "decision/3"), Event(4.0, 0, "decision/17"), Event(4.4, 0, "text/hi Ana")),
    )


def all_text(root):
    files = [each for each in root.rglob("*.*") if each.suffix != ".eeg"]
    return "\n".join(f"{each.relative_to(root)}\n{each.read_text()}" for each in files)


def test_mne_bids_opens_an_export_that_names_nobody(session, tmp_path):
    write_recording(session, tmp_path / "Ana.fif")
    assert main(["export", str(tmp_path / "Ana.fif"), "--bids", "-o", str(tmp_path / "set")]) == 0
    (path,) = mne_bids.find_matching_paths(tmp_path / "set", subjects="01", extensions=".vhdr")
    raw = mne_bids.read_raw_bids(path, verbose="error")
    assert sorted(
        zip(raw.annotations.onset.round(3), raw.annotations.description, strict=True)
    ) == [
        *((0.4, "flash/3 4"), (0.4, "trial/3"), (1.6, "decision/3"), (2.0, "flash/1")),
        *((2.0, "trial/?"), (4.0, "decision/withheld"), (5.2, "BAD_lost")),
    ]
    side = json.loads(next((tmp_path / "set").rglob("*_events.json")).read_text())
    assert side["trial_type"]["Levels"].keys() == set(raw.annotations.description)
    assert "Ana" not in all_text(tmp_path / "set") and "/17" not in all_text(tmp_path / "set")
    assert (tmp_path / "set").stat().st_mode & 0o777 == 0o700


def test_a_data_set_reads_back_whole_with_its_text_if_asked(session, tmp_path):
    write_bids([BidsRun(session, "p1")], tmp_path, keep_text=True)
    back = read_recording(tmp_path)
    assert np.allclose(back.data_uv, session.data_uv, atol=1e-3, equal_nan=True)
    assert (back.flashes, back.events) == (session.flashes, session.events)
    assert [(t.onset_s, round(t.duration_s, 6), t.target) for t in back.trials] == [
        (0.4, 1.2, "3"),
        (2.0, 2.0, "?"),
    ]


def test_several_runs_make_one_data_set_and_none_is_replaced_unasked(session, tmp_path):
    bare = replace(session, trials=(), flashes=(), events=(), data_uv=session.data_uv[:, :1000])
    runs = [BidsRun(session, "a", "1"), BidsRun(bare, "a", "1", 2), BidsRun(session, "b", "2")]
    write_bids(runs, tmp_path)
    assert mne_bids.get_entity_vals(tmp_path, "subject") == ["a", "b"]
    with pytest.raises(BciRobotError, match="holds 3 recordings"):
        read_recording(tmp_path)
    with pytest.raises(BciRobotError, match="--overwrite"):
        write_bids([BidsRun(bare, "b", "2")], tmp_path)
    write_bids([BidsRun(bare, "b", "2")], tmp_path, overwrite=True)
    assert not read_recording(tmp_path / "sub-b").trials


def test_a_label_or_folder_that_cannot_be_used_is_named(session, tmp_path):
    with pytest.raises(BciRobotError, match="letters and digits"):
        write_bids([BidsRun(session, "../x")], tmp_path)
    (tmp_path / "README").write_text("mine")
    with pytest.raises(BciRobotError, match="new folder"):
        write_bids([BidsRun(session, "1")], tmp_path)
