import contextlib
import errno
import os
import threading
import tracemalloc
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.stimulus import Flash, Onset, Round
from bci_robot.recordings import append_file
from bci_robot.recordings import recorder as recorder_module
from bci_robot.recordings.builder import RecordingBuilder
from bci_robot.recordings.files import read_recording
from bci_robot.recordings.formats.journal import FIRST_LINE, encode
from bci_robot.recordings.recorder import Recorder
from bci_robot.runtime.errors import BciRobotError
from tests.support import ROOT

INFO = StreamInfo(("Cz", "Pz"), 100.0)


def second(number, lost_before=0):
    """Sample `n` is taken at `50 + n / 100` and is `n` and `-n` µV."""
    index = np.arange(100 * number + lost_before, 100 * number + 100)
    return Chunk(np.array([index, -index], float), 50 + index / 100, lost_before)


def session():
    decision = Decision("1", 0.99, 51.5, Evidence((0.0, 0.99), 0.01), 1)
    yield from (INFO, Round(1), second(0), Flash(50.5, (1,), 1), Onset(1, 50.5))
    yield from (Question(50.5, ("0", "1"), 9.0, round_id=1), second(1), Round(2), decision)
    yield from (Question(52.0, ("0", "1"), 9.0, round_id=2), second(2, lost_before=10))
    yield from (Round(3, "ssvep", max_s=0.5, cue="13Hz"), Onset(3, 53.25), second(3))
    yield from (Round(4, "ssvep", max_s=5.0, cue="idle"), Onset(4, 54.0), second(4), Round(5))


def record(folder, messages):
    recorder = Recorder(folder, at_once=True)
    for message in messages:
        recorder.handle(message, 0)
        recorder.tick(0)
    recorder.close(0)
    return recorder.path


def check_session(recording):
    assert recording.info == INFO
    expected = np.arange(500.0)
    expected[200:210] = np.nan
    assert np.array_equal(recording.data_uv, [expected, -expected], equal_nan=True)
    trials = [(t.onset_s, round(t.duration_s, 1), t.target, t.withdrawn) for t in recording.trials]
    assert trials == [(0.5, 1.0, "?", False), (2, 1.0, "?", True), (3.25, 0.5, "13Hz", False)]
    assert recording.trials[0].question == Question(0.5, ("0", "1"), 9.0, round_id=1)
    assert recording.flashes_in(recording.trials[0]) == (Flash(0.5, (1,), 1),)
    assert [(event.onset_s, event.name) for event in recording.events] == [(1.5, "decision/1")]
    assert recording.as_live().trials[0].onset_s == 50.5


def test_a_session_is_the_same_in_memory_and_in_its_private_file(tmp_path):
    builder = RecordingBuilder()
    for message in session():
        builder.add(message)
    check_session(builder.recording())
    path = record(tmp_path / "Zoë 台所", session())
    check_session(read_recording(path))
    assert (path.stat().st_mode & 0o777, path.parent.stat().st_mode & 0o777) == (0o600, 0o700)


def test_version_1_still_opens():
    check_session(read_recording(ROOT / "tests/formats/session-1.bcirec"))


def test_chunks_that_never_came_leave_a_gap_and_move_nothing(tmp_path):
    recording = read_recording(record(tmp_path, [INFO, second(0), second(2), Flash(52.5, (0,))]))
    assert recording.data_uv[0, round(recording.flashes[0].onset_s * 100)] == 250
    assert np.isnan(recording.data_uv[:, 100:200]).all()


@given(st.integers(3000, 12_000), st.sampled_from([b"", bytes(4096), b"\xff" * 50]))
def test_a_power_cut_loses_only_what_was_being_written(tmp_path, n_bytes, debris):
    content = (ROOT / "tests/formats/session-1.bcirec").read_bytes()
    (tmp_path / "cut").write_bytes(content[:n_bytes] + debris)
    recording = read_recording(tmp_path / "cut")
    whole = [m for m in session() if isinstance(m, Chunk) and encode(m) in content[:n_bytes]]
    assert recording.data_uv[0, -1] == whole[-1].data_uv[0, -1]


def test_samples_reach_the_disk_unasked_within_a_second(tmp_path, monkeypatch):
    synced, recorder = threading.Event(), Recorder(tmp_path, at_once=True)

    def sync(descriptor):
        if os.path.sameopenfile(descriptor, recorder._file._descriptor):
            synced.set()

    recorder.handle(INFO, 0)
    recorder.handle(second(0), 0)
    recorder.tick(0)
    monkeypatch.setattr(os, "fsync", sync)
    assert synced.wait(60)
    assert read_recording(recorder.path).duration_s == 1
    assert recorder.period_s + append_file.SYNC_S < 1
    recorder.close(0)


@pytest.mark.parametrize("full_at", [0, 1])
def test_a_full_disk_is_reported_and_recording_resumes(tmp_path, monkeypatch, full_at):
    write, recorder, statuses = os.write, Recorder(tmp_path, at_once=True), []

    def nearly_full(descriptor, content):
        write(descriptor, content[:7])
        raise OSError(errno.ENOSPC, "No space left on device")

    recorder.handle(INFO, 0)
    for number in range(3):
        recorder.handle(second(number), 0)
        with monkeypatch.context() as patch:
            patch.setattr(os, "write", nearly_full if number == full_at else write)
            statuses += recorder.tick(0)
    recorder.close(0)
    assert "No space left" in statuses[-2].problem and not statuses[-1].problem
    kept = read_recording(recorder.path).data_uv[0]
    assert {int(value) // 100 for value in kept[np.isfinite(kept)]} == {0, 1, 2} - {full_at}


def test_a_stalled_disk_holds_nobody_up_is_reported_and_loses_nothing(tmp_path, monkeypatch):
    write, freed, recorder = os.write, threading.Event(), Recorder(tmp_path)

    def stalled(descriptor, content):
        assert threading.current_thread() is not threading.main_thread()
        assert freed.wait(60)
        return write(descriptor, content)

    monkeypatch.setattr(os, "write", stalled)
    monkeypatch.setattr(append_file, "STALLED_S", -1.0)
    statuses = []
    for message in session():
        statuses += [*recorder.handle(message, 0), *recorder.tick(0)]
    assert "does not answer" in statuses[-1].problem
    freed.set()
    assert recorder.close(0)[-1].problem == ""
    check_session(read_recording(recorder.path))


def test_a_folder_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    recorder = Recorder(tmp_path / "file" / "recordings", at_once=True)
    recorder.handle(INFO, 0)
    recorder.handle(second(0), 0)
    assert "Cannot write" in recorder.tick(0)[0].problem


def test_another_stream_and_a_long_day_go_to_new_files(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder_module, "FILE_VALUES", 500)
    other = replace(INFO, channels=("O1", "O2"))
    cued = Round(1, "ssvep", max_s=0.5, cue="13Hz")
    messages = [INFO, second(0), second(1), cued, Onset(1, 52.0), second(2), other, second(3)]
    record(tmp_path, [*messages, second(1000)])
    parts = sorted(map(read_recording, tmp_path.glob("*.bcirec")), key=lambda r: r.data_uv[0, 0])
    assert [(r.info, r.duration_s) for r in parts] == [(INFO, 2), (INFO, 1), (other, 1), (other, 1)]
    assert [trial.target for trial in parts[1].trials] == ["13Hz"]


def test_memory_stays_flat(tmp_path):
    tracemalloc.start()
    try:
        record(tmp_path, (second(n - 1) if n else INFO for n in range(1000)))
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < 300_000  # the samples are 2.4 MB


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"bci-robot recording 3\n", "newer"),
        (FIRST_LINE + encode(INFO), "no samples"),
        (FIRST_LINE + b"".join(map(encode, [INFO, second(0), second(10**9)])), "over the limit"),
    ],
    ids=["newer", "empty", "endless"],
)
def test_a_file_that_cannot_be_read_is_refused(tmp_path, content, message):
    (tmp_path / "x").write_bytes(content)
    with pytest.raises(BciRobotError, match=message):
        read_recording(tmp_path / "x")


PIECES = [b"NaN", b"-1", b"1e308", b"0", b"[]", b"null", b'""', b"\xff" * 8, bytes(8), b""]


@given(st.lists(st.tuples(st.integers(0, 17), st.integers(0, 90), st.sampled_from(PIECES))))
def test_damage_behind_valid_checksums_is_read_or_refused(tmp_path, edits):
    frames = [encode(message) for message in session()]
    for number, at, piece in edits:
        letter, body = frames[number][:1], frames[number][9:]
        body = body[:at] + piece + body[at + max(len(piece), 1) :]
        numbers = np.array([len(body), zlib.crc32(letter + body)], "<u4")
        frames[number] = letter + numbers.tobytes() + body
    (tmp_path / "x").write_bytes(FIRST_LINE + b"".join(frames))
    with contextlib.suppress(BciRobotError):
        recording = read_recording(tmp_path / "x")
        assert all(np.isfinite(trial.onset_s + trial.duration_s) for trial in recording.trials)
