"""`calibrate`, `decode` and `evaluate`."""

import csv
import json
import os
import shutil
from dataclasses import replace

import pytest

from bci_robot.cli import main
from bci_robot.decoders.model import load_model
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.recording import Event
from tests.decoders import synthetic
from tests.decoders.fitted import synthetic_model
from tests.support import real_data, run_command


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("offline")
    for paradigm in ("p300", "imagery"):
        (folder / paradigm).mkdir()
        write_recording(synthetic.calibration(paradigm), folder / paradigm / "train_raw.fif")
        write_recording(synthetic.later(paradigm), folder / paradigm / "test_raw.fif")
    write_recording(synthetic.later("ssvep"), folder / "ssvep_raw.fif")
    synthetic_model("p300", "swlda").save(folder / "p300.bci")
    synthetic_model("imagery").save(folder / "imagery.bci")
    for name in ("=cmd", "p02"):
        shutil.copytree(folder / "p300", folder / "lab" / "people" / name)
    return folder


@pytest.fixture
def run(files, monkeypatch, capsys):
    monkeypatch.chdir(files)

    def command(line, *more):
        code = main([*line.split(), *map(str, more)])
        return code, *capsys.readouterr()

    return command


def test_a_real_person_is_calibrated_and_decoded_with_json_alone_on_stdout(run, tmp_path):
    person = real_data("eeg", "p300-guger", "p06")
    code, out, _ = run("calibrate", person / "train_raw.fif", "-o", tmp_path / "model")
    assert (code, out[:26]) == (0, "The calibration is usable.")
    done = run_command("decode", tmp_path / "model", person / "test_raw.fif", "--forced", "--json")
    rows = json.loads(done.stdout)
    assert [list(row) for row in rows] == [["onset", "choice", "seconds"]] * 5
    assert (rows[0]["onset"], rows[0]["choice"]) == (10.125, "22")


def test_an_abstention_is_null_in_json_and_none_in_the_table(run):
    rows = json.loads(run("decode p300.bci p300/test_raw.fif --json")[1])
    assert [row["choice"] for row in rows] == ["4", "1", None, "2"]
    lines = run("decode p300.bci p300/test_raw.fif")[1].splitlines()
    assert [line.split()[1] for line in lines] == ["choice", "4", "1", "none", "2"]


def test_an_unusable_calibration_says_so_then_and_when_it_is_used(run, tmp_path):
    person = real_data("eeg", "mi-chance", "p01")
    _, out, _ = run("calibrate", person / "train_raw.fif", "-o", tmp_path / "model")
    assert out.startswith("The calibration is not usable.")
    assert "not usable" in run("decode", tmp_path / "model", person / "test_raw.fif", "--json")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("calibrate absent_raw.fif -o new.bci", "absent_raw.fif"),
        ("calibrate -o new.bci", "nothing to calibrate on"),
        ("calibrate p300/train_raw.fif -o new.bci --method best", "no method 'best'"),
        ("calibrate imagery/train_raw.fif -o new.bci --method shape", "no imagery method"),
        ("calibrate p300/train_raw.fif ssvep_raw.fif -o new.bci", "mix p300 and ssvep"),
        ("calibrate p300/train_raw.fif -o p300/train_raw.fif", "would be overwritten"),
        ("calibrate p300/train_raw.fif -o p300/test_raw.fif", "is not a model"),
        ("calibrate p300/train_raw.fif -o p300", "is a folder"),
        (
            "calibrate --board simulated --paradigm ssvep --method shape -o new.bci",
            "no ssvep method",
        ),
        ("decode absent.bci p300/test_raw.fif --json", "No such model: absent.bci"),
        ("decode p300.bci absent_raw.fif --json", "absent_raw.fif"),
        ("decode p300/test_raw.fif p300.bci", "not a usable model"),
        ("decode p300.bci ssvep_raw.fif --json", "model is for p300"),
        ("decode imagery.bci ssvep_raw.fif --json", "model is for imagery"),
        ("calibrate p300/train_raw.fif -o new.bci --report p300/test_raw.fif", "not a .html"),
        ("calibrate p300/train_raw.fif -o new.bci --channels Pz", "--file-channels"),
        ("calibrate p300/train_raw.fif -o new.bci --paradigm ssvep", "are p300, not ssvep"),
        ("calibrate p300/train_raw.fif -o p300.bci/new.bci", "Cannot write in p300.bci"),
        pytest.param(f"export p300/test_raw.fif -o {'x' * 300}.edf", "too long", id="long name"),
        ("evaluate p300 --csv p300.bci", "not a .csv"),
        ("evaluate absent", "No such folder"),
        ("evaluate lab", "No person's recordings"),
        ("evaluate imagery --method default,shape", "no imagery method"),
        ("evaluate p300 --plot figures.doc", "Cannot draw"),
        ("evaluate p300 --csv p300/test_raw.fif", "would be overwritten"),
    ],
)
def test_a_mistake_gets_one_line_and_a_failing_exit(run, files, line, cause):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (1, "", 1)
    assert cause in err
    assert not (files / "new.bci").exists()


def test_a_model_may_replace_a_model(run, files, tmp_path):
    shutil.copy(files / "imagery.bci", tmp_path / "model")
    _, out, _ = run("calibrate p300/train_raw.fif --method swlda --json -o", tmp_path / "model")
    assert json.loads(out)["usable"] is True
    assert load_model(tmp_path / "model").method == "swlda"


def test_another_programs_events_are_listed_and_can_be_mapped(run, tmp_path):
    recording = synthetic.later("imagery")
    names = {"left": "T1", "right": "T2"}
    events = tuple(Event(t.onset_s, t.duration_s, names[t.target]) for t in recording.trials)
    write_recording(replace(recording, trials=(), events=events), tmp_path / "other.edf")
    code, _, err = run("decode imagery.bci", tmp_path / "other.edf")
    assert code == 1
    assert "T1" in err
    assert "--event" in err
    _, out, _ = run("decode imagery.bci --forced --json --event T*=trial/?", tmp_path / "other.edf")
    assert [row["choice"] for row in json.loads(out)] == [t.target for t in recording.trials]


def test_a_missing_channel_is_named(run, tmp_path):
    test = synthetic.later("p300")
    info = replace(test.info, channels=("C3", "Pz"))
    write_recording(replace(test, info=info, data_uv=test.data_uv[:2]), tmp_path / "less_raw.fif")
    code, _, err = run("decode p300.bci", tmp_path / "less_raw.fif")
    assert code == 0
    assert "lacks C4" in err


def test_with_a_board_it_records_first(run, tmp_path, data_folder):
    code, out, _ = run("calibrate --board simulated --headless --json -o", tmp_path / "model")
    assert (code, json.loads(out)["usable"]) == (0, True)
    assert load_model(tmp_path / "model").paradigm == "p300"
    assert list(data_folder.rglob("*.fif"))


def test_one_person_is_evaluated_forced_or_not(run):
    (usual,) = json.loads(run("evaluate p300 --method swlda --json")[1])
    (forced,) = json.loads(run("evaluate p300 --method swlda --json --forced")[1])
    assert (usual["right"], usual["wrong"], usual["false_selections"]) == (100, 0, 0)
    assert (forced["idle_trials"], forced["false_selections"]) == (1, 1)
    assert usual["seconds"] < forced["seconds"]
    assert usual["intervals"]["right"][0] < 50


def test_methods_are_compared_with_progress_a_table_a_csv_and_a_plot(run, tmp_path):
    table, plot = tmp_path / "figures.csv", tmp_path / "figures.svg"
    code, out, err = run("evaluate lab/people --method swlda,wavelet --csv", table, "--plot", plot)
    assert (code, err.splitlines()[-1]) == (0, "[4/4] p02, wavelet: done")
    assert [line.split()[:4] for line in out.splitlines()[1:]] == [
        [method, "all", "6", "100.0"] for method in ("swlda", "wavelet")
    ]
    with table.open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["person"] for row in rows] == ["'=cmd", "'=cmd", "p02", "p02", "", ""]
    assert float(rows[-1]["right_low"]) < float(rows[-1]["right"]) == 100
    assert ">wavelet<" in plot.read_text(encoding="utf-8")


def test_one_broken_person_is_named_and_the_rest_are_still_scored(run, files, tmp_path):
    shutil.copytree(files / "lab" / "people", tmp_path / "people")
    (tmp_path / "people" / "p02" / "test_raw.fif").write_bytes(b"")
    code, out, err = run("evaluate --method swlda --json", tmp_path / "people")
    (result,) = json.loads(out)
    assert (code, result["attended_trials"]) == (1, 3)
    assert "test_raw.fif" in result["people"][1]["problem"]
    assert "1 of 2 runs failed" in err


def test_a_script_that_asks_for_json_is_warned_and_no_robot_takes_the_model(run, tmp_path):
    recording = synthetic.calibration("p300")
    write_recording(replace(recording, data_uv=recording.data_uv[:, ::-1]), tmp_path / "noise.fif")
    code, out, err = run("calibrate --json", tmp_path / "noise.fif", "-o", tmp_path / "model")
    assert (code, json.loads(out)["usable"]) == (0, False)
    assert err.startswith("WARNING") and "not usable" in err
    code, _, err = run("start --no-ros --board simulated --model", tmp_path / "model")
    assert code == 1 and "may drive no robot" in err


def test_a_usable_model_outlasts_any_number_of_failed_calibrations(run, tmp_path):
    recording = synthetic.calibration("p300")
    write_recording(replace(recording, data_uv=recording.data_uv[:, ::-1]), tmp_path / "noise.fif")
    synthetic_model("p300").save(tmp_path / "model")
    good = (tmp_path / "model").read_bytes()
    said = [run("calibrate", tmp_path / "noise.fif", "-o", tmp_path / "model")[2] for _ in range(2)]
    assert ["model.last-usable" in each for each in said] == [True, False]
    assert (tmp_path / "model.last-usable").read_bytes() == good
    assert not load_model(tmp_path / "model").quality.usable


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no named pipes among its files")
def test_a_model_never_replaces_a_pipe_or_a_device(run, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    code, _, err = run("calibrate imagery/train_raw.fif -o", tmp_path / "pipe")
    assert code == 1 and "not an ordinary file" in err
    assert (tmp_path / "pipe").is_fifo()


def test_a_flag_cannot_be_abbreviated(run):
    with pytest.raises(SystemExit, match="2"):
        run("leds flicker 10 --port simulated --sec 0")
