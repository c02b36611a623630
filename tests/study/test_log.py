import csv
import io
import json
import random
import shutil
import subprocess
import sys
import threading
import time
from datetime import datetime
from pathlib import Path

import mne_bids
import pytest

from bci_robot.cli import main
from bci_robot.config.sections.safety import StorageSettings
from bci_robot.config.settings import Settings
from bci_robot.messages.dialogue import Speech, StopEvidence
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.errands import Stop, TaskResult
from bci_robot.messages.setup import InputStatus, SetupStatus
from bci_robot.messages.study import OperatorNote
from bci_robot.recordings.append_file import AppendFile
from bci_robot.runtime.jobs import Jobs
from bci_robot.runtime.loop import Loop
from bci_robot.setup.profiles import Profile
from bci_robot.setup.storage import StorageWatch
from bci_robot.stack.session_log import dialogue_side
from bci_robot.study.history import history_before
from bci_robot.study.log_reader import read_events, read_sessions
from bci_robot.study.log_writer import LogWriter
from tests.dialogue.conversation import Conversation
from tests.support import ROOT

STORED = ROOT / "tests" / "formats" / "log-v1.jsonl"
UNPACED = {"simulation": {"unpaced": True}}


def logged(capsys, *words):
    capsys.readouterr()
    assert main(["log", "--json", *words]) == 0
    return json.loads(capsys.readouterr().out)["sessions"]


def run_logger(*messages, **settings):
    with Loop(dialogue_side(Settings(**UNPACED, **settings))) as loop:
        for message in messages:
            loop.publish(message)
            loop.run(0.3)


@pytest.fixture
def stored_log():
    path = Profile.of("ana").log / "2025-12-24_19-00-00.jsonl"
    path.parent.mkdir(parents=True)
    return Path(shutil.copy(STORED, path))


def test_a_recorded_demo_leaves_a_session_whose_recording_goes_to_bids(capsys, tmp_path):
    demo = ["demo", "--headless", "--no-ros", "--ask", "kitchen,bedroom:no,carer:stop"]
    assert main([*demo, "--set", "record=true", "--set", "user=ana"]) == 0
    (session,) = logged(capsys, "--user", "ana")
    chosen = [each["choice"] for each in session["selections"]]
    assert chosen == ["wake", "kitchen", "yes", "bedroom", "no", "carer", "yes", "stop"]
    kitchen, carer = session["errands"]
    assert (kitchen["icon"], kitchen["outcome"], carer["icon"]) == ("kitchen", "succeeded", "carer")
    assert 5 < kitchen["metres"] < 8 and carer["stopped_by"] == "eeg"
    assert session["models"][0]["method"] == "default" and "kitchen" in session["home"]["text"]
    assert session["closed"] and logged(capsys) == [session] and not logged(capsys, "--user", "bo")
    (file,) = Profile.of(session["user"]).log.iterdir()
    assert (file.stat().st_mode & 0o777, file.parent.stat().st_mode & 0o777) == (0o600, 0o700)

    assert main(["export", *session["recordings"], "--bids", "-o", str(tmp_path / "set")]) == 0
    (path,) = mne_bids.find_matching_paths(tmp_path / "set", extensions=".vhdr")
    events = mne_bids.read_raw_bids(path, verbose="error").annotations
    names = list(events.description)
    assert {"selection/yes", "errand_start/go", "errand_end/succeeded", "stop/eeg"} < set(names)
    assert not [name for name in names if "carer" in name or "kitchen" in name]
    # The log and the recording stamp a decision separately, on the same clock.
    selected_s, decided_s = (
        [each["onset"] for each in events if each["description"].startswith(kind)]
        for kind in ("selection/", "decision/")
    )
    assert selected_s == pytest.approx(decided_s, abs=0.005)


def test_the_stored_version_opens_as_json_csv_and_text(stored_log, capsys):
    (session,) = logged(capsys, "--day", "2025-12-24")
    assert [each["choice"] for each in session["selections"]] == ["wake", "kitchen", "yes"]
    assert [(each["icon"], each["outcome"]) for each in session["errands"]] == [
        ("kitchen", "succeeded")
    ]
    assert main(["log", "--note", "=1+1 \x1b[2J"]) == 0
    capsys.readouterr()
    assert main(["log", "--csv"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert len(rows) == len(STORED.read_text().splitlines()) and rows[-1]["text"].startswith("'=")
    assert main(["log", "--session", "last"]) == 0
    printed = capsys.readouterr().out
    assert "Errand kitchen: succeeded" in printed and "Note: =1+1 ?[2J" in printed


def test_a_file_that_is_cut_or_damaged_anywhere_loses_only_that_line(stored_log, capsys):
    whole, events = stored_log.read_bytes(), list(read_events(stored_log))
    for cut in random.Random(0).sample(range(len(whole)), 40):
        stored_log.write_bytes(whole[:cut])
        found = [event for each in read_sessions([stored_log.parent]) for event in each.events]
        assert found == events[: len(found)] and len(found) >= whole[:cut].count(b"\n") - 1
        stored_log.write_bytes(whole[:cut] + b"\0" + whole[cut + 1 :])
        assert len(list(read_events(stored_log))) >= len(events) - 2
        assert main(["log", "--session", "last"]) == 0 or cut <= whole.index(b"\n")
    stored_log.write_bytes(whole[: whole.index(b'{"event":"errand",')])
    (session,) = logged(capsys)
    assert (session["errands"][0]["outcome"], session["closed"]) == ("unfinished", False)
    stored_log.write_bytes(whole.replace(b'"version":1', b'"version":2', 1))
    assert main(["log"]) == 1 and "Update bci-robot" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"seconds":7.036', '"seconds":"7.036"', "line 17: damaged"),
        ('"x_m":1.8', '"x_m":NaN', "line 23: damaged"),
        ('"command":"demo"', '"command":"study","study":{"number":1}', "not a session log"),
        ("\n", "\r", "not a session log"),
    ],
)
def test_a_log_that_was_edited_is_not_misread_in_silence(stored_log, capsys, old, new, told):
    stored_log.write_bytes(STORED.read_text().replace(old, new).encode())
    assert main(["log", "--json"]) == 0
    printed = capsys.readouterr()
    assert told in printed.err and new not in printed.out.replace(" ", "")


def test_kill_9_costs_at_most_the_last_second():
    """The child makes a note every 20 ms or more, so 50 of them take at least a second."""
    command = [sys.executable, "-m", "benchmarks.session_log", "--child"]
    for number, n_notes in enumerate(random.Random(1).sample(range(55, 90), 2)):
        with subprocess.Popen([*command, str(number)], stdout=subprocess.PIPE, cwd=ROOT) as child:
            for _ in range(n_notes):
                child.stdout.readline()
            child.kill()
            n_notes += len(child.stdout.readlines())
        (session,) = read_sessions([Profile.of(str(number)).log])
        notes = [int(each["text"]) for each in session.of("note")]
        assert notes == list(range(len(notes))) and len(notes) >= n_notes - 50


def test_one_day_and_the_history_read_no_other_day(stored_log, capsys, monkeypatch):
    day = stored_log.name[:10]
    for other in ("2025-12-01", "2026-01-05"):
        shutil.copy(stored_log, stored_log.with_name(f"{other}_10-00-00.jsonl"))
    opened, open_ = [], Path.open
    monkeypatch.setattr(Path, "open", lambda p, *a, **k: opened.append(p) or open_(p, *a, **k))
    assert len(logged(capsys, "--day", day)) == 1
    page = history_before(stored_log.parent, datetime(2025, 12, 26).timestamp(), most=2)
    assert page["more"] and page["entries"][-1]["text"] == "I have arrived: Kitchen."
    assert {path.name[:10] for path in opened if path.suffix == ".jsonl"} == {day}


def test_the_history_pages_through_every_entry_once(stored_log):
    before_s, pages = datetime(2025, 12, 26).timestamp(), []
    whole = history_before(stored_log.parent, before_s)
    while not pages or pages[0]["more"]:
        pages.insert(0, history_before(stored_log.parent, before_s, most=2))
        before_s = pages[0]["entries"][0]["clock_time_s"]
    assert len(pages) > 2 and [e for page in pages for e in page["entries"]] == whole["entries"]


def test_a_session_that_passes_midnight_goes_on_in_a_file_that_stands_alone(tmp_path):
    clock = [datetime(2026, 3, 1, 23, 59).timestamp()]
    log = LogWriter(at_once=True, wall_clock=lambda: clock[0])
    log.add_standing("context", "context", 0.0, bci_robot="1", settings={})
    log.open(tmp_path, {"session": "s", "user": "ana", "command": "start"})
    for text in ("before", "after"):
        log.add("note", 1.0, text=text)
        log.flush(1.0)
        clock[0] += 120
    log.close(2.0, wait_s=5)
    (session,) = read_sessions([tmp_path])
    assert [[e["event"] for e in read_events(each.path)] for each in session.files] == [
        ["context", "note"]
    ] * 2


def test_a_restarted_node_stays_in_its_session_and_secrets_stay_out(tmp_path, capsys):
    settings = {"run_folder": str(tmp_path / "run"), "alarm": {"webhook": "http://127.0.0.1/k3y"}}
    for text in ("first", "second"):
        run_logger(SetupStatus("use", "ana"), OperatorNote(text), **settings)
    (session,) = logged(capsys)
    assert [each["text"] for each in session["notes"]] == ["first", "second"]
    assert "k3y" not in json.dumps(session)


def test_each_person_has_their_own_log_and_record_false_has_none(capsys, data_folder):
    messages = [SetupStatus("use", "ana"), Speech("pain"), SetupStatus("board", "passed over")]
    messages += [SetupStatus("electrodes", "bo"), Speech("thirst")]
    run_logger(*messages, record=False)
    assert not data_folder.exists()
    run_logger(*messages)
    said = {each["user"]: [line["text"] for line in each["speech"]] for each in logged(capsys)}
    assert said == {"ana": ["pain"], "bo": ["thirst"]}


def test_a_stalled_disk_holds_up_no_stop(monkeypatch, capsys):
    answers, write = threading.Event(), AppendFile._write
    monkeypatch.setattr(AppendFile, "_write", lambda *a: answers.wait(60) and write(*a))
    with Loop(dialogue_side(Settings())) as loop:
        for message in (SetupStatus("use"), *[Stop("command")] * 3, Stop("page")):
            loop.publish(message)
            loop.run(0.5)
        assert not Profile.of("").log.exists()
        answers.set()
    assert [each["source"] for each in logged(capsys)[0]["stops"]] == ["command", "page"]


def test_pauses_and_errands_that_the_dialogue_gives_up_are_logged_with_their_cause(capsys):
    talk = Conversation(*dialogue_side(Settings(**UNPACED)))
    for cell in ("wake", "kitchen", "yes"):
        talk.select(cell)
    talk.loop.publish(Stop("page"), TaskResult(talk.dialogue.awaited_id, "stopped"))
    talk.loop.run(4)
    for cell in ("bedroom", "yes"):
        talk.select(cell)
    talk.loop.publish(InputStatus(False, "eeg"))
    talk.loop.run(130)
    talk.loop.__exit__()
    (session,) = logged(capsys)
    assert [
        (e["icon"], e["outcome"], e["reason"], e["stopped_by"]) for e in session["errands"]
    ] == [
        ("kitchen", "stopped", "", "page"),
        ("bedroom", "failed", "input_lost", ""),
    ]
    assert [each["cause"] for each in session["pauses"]] == ["no_eeg", ""]
    assert [each["causes"] for each in session["alarms"]] == [["eeg"]]


@pytest.mark.parametrize(
    ("leaning", "metres", "cause"), [("stop", 5, "awaiting_stop"), ("rest", 19, "check_in")]
)
def test_a_pause_for_a_likely_stop_is_told_from_a_check_in(capsys, leaning, metres, cause):
    talk = Conversation(*dialogue_side(Settings(**UNPACED))).select("wake", "kitchen", "yes")
    talk.loop.publish(StopEvidence(leaning))
    talk.work(10, metres).loop.publish(StopEvidence("stop"))
    talk.work(2).loop.__exit__()
    assert [each["cause"] for each in logged(capsys)[0]["pauses"] if each["paused"]] == [cause]


@pytest.mark.parametrize("keep_days", [0, 30])
def test_the_log_is_kept_as_long_as_the_recordings(stored_log, keep_days, monkeypatch):
    later_s = time.time() + 31 * 86_400
    monkeypatch.setattr(time, "time", lambda: later_s)
    with Loop([StorageWatch(StorageSettings(keep_days=keep_days), Jobs(at_once=True))]) as loop:
        loop.publish(StreamInfo(("Cz",), 250.0), SetupStatus("use", "ana"))
        loop.run(3)
    assert stored_log.exists() == (not keep_days)


def test_training_keeps_its_hits_scores_and_text(capsys, tmp_path):
    train = ["train", "--board", "simulated", "--headless", "--set", "simulation.strength=3"]
    assert main([*train, "speller", "--trials", "20", "--spell", "a"]) == 0
    assert main([*train, "paddle", "--minutes", "2"]) == 0
    printed = capsys.readouterr().out
    assert main(["report", "--user", "default", "-o", str(tmp_path / "out")]) == 0
    with (tmp_path / "out" / "training.csv").open() as file:
        days = list(csv.DictReader(file))
    assert f"{days[0]['hits']} hits in {days[0]['trials']} judged" in printed
    assert days[0]["texts"] == "a"
    assert f"each game: {days[-1]['scores'].replace('|', ', ')}." in printed
    assert "Day by day" in (tmp_path / "out" / "report.html").read_text()
    assert main(["log", "--training"]) == 0 and "####" in capsys.readouterr().out
