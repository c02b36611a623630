import threading
from dataclasses import replace

import numpy as np
import pytest

from bci_robot.config.sections.eeg import EegSettings
from bci_robot.decoders.offline import decode
from bci_robot.eeg.acquisition import Acquisition
from bci_robot.eeg.board_choices import board_choices
from bci_robot.eeg.boards import find_board
from bci_robot.eeg.source import Source
from bci_robot.messages.decoding import Decision
from bci_robot.messages.eeg import Chunk, Connect, SignalStatus, StreamInfo
from bci_robot.recordings.export import write_recording
from bci_robot.recordings.recording import Recording
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.loop import Loop
from bci_robot.selection.decoding import Decoding
from bci_robot.stack.sources import make_source
from tests.eeg.rig import Script, person, real_loop, run_until
from tests.support import Tap


@pytest.fixture
def tap():
    return Tap(StreamInfo, Chunk, SignalStatus, Decision)


def acquisition(**settings):
    return Acquisition(make_source, EegSettings(**settings))


def test_it_waits_for_a_board_survives_a_wrong_one_and_then_streams(tap):
    with real_loop(acquisition(), tap) as loop:
        loop.run(0.05)
        assert tap.of(SignalStatus)[0] == SignalStatus(False)
        loop.publish(Connect("cyton", serial_port="/dev/no-such-port"))
        run_until(loop, lambda: "/dev/no-such-port" in tap.of(SignalStatus)[-1].problem)
        loop.publish(Connect("Synthetic", channels=("Oz", "-", "Pz", *["-"] * 13)))
        run_until(loop, lambda: tap.of(SignalStatus)[-1].channels)
    assert tap.of(StreamInfo) == [StreamInfo(("Oz", "Pz"), 250.0)]
    # The synthetic board's n-th input is a sine of 5 n Hz.
    data_uv = np.hstack([chunk.data_uv for chunk in tap.of(Chunk)])
    peaks_hz = abs(np.fft.rfft(data_uv - data_uv.mean(1, keepdims=True), 2500)).argmax(1) / 10
    assert peaks_hz == pytest.approx([5, 15], abs=1.5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"board": "cyten"}, "Did you mean cyton"),
        ({"board": "cyton"}, "needs eeg.serial_port"),
        ({"board": "synthetic", "channels": ("Cz",)}, "1 channel names .* 16 inputs"),
        ({"board": "synthetic", "channels": ("Cz", "cz") * 8}, "Two channels"),
        ({"board": "emotibit"}, "no EEG"),
        ({"board": "playback_file", "master_board": "0", "file": "absent"}, "Cannot read absent"),
        ({"board": "replay"}, "eeg.file"),
    ],
)
def test_a_board_in_the_settings_that_cannot_be_opened_is_an_error(settings, message):
    with pytest.raises(BciRobotError, match=message), real_loop(acquisition(**settings)) as loop:
        loop.run(60)


def test_a_bad_option_from_the_page_is_reported(tap):
    with Loop([acquisition(), tap]) as loop:
        loop.publish(Connect("cyton_wifi", ip_port=70_000))
        assert "ip_port" in tap.of(SignalStatus)[-1].problem


def test_a_slow_board_holds_nothing_up_and_a_later_choice_replaces_it(tap):
    ready, closed = threading.Event(), []

    class Slow(Source):
        slow = True

        def __init__(self, settings):
            self.name = settings.board

        def open(self, now_s):
            assert ready.wait(60)
            return StreamInfo((self.name,), 250)

        def read(self, now_s):
            return []

        def close(self):
            closed.append(self.name)

    with real_loop(Acquisition(Slow, EegSettings(board="first")), tap) as loop:
        run_until(loop, lambda: len(tap.of(SignalStatus)) >= 2)
        loop.publish(Connect("second"))
        ready.set()
        run_until(loop, lambda: tap.of(StreamInfo))
    assert tap.of(StreamInfo) == [StreamInfo(("second",), 250)]
    assert closed == ["first", "second"]


@pytest.mark.parametrize("name", ["cyton_daisy", "CYTON_DAISY_BOARD", "Cyton+Daisy", "2"])
def test_a_board_is_found_by_name_or_id(name):
    assert find_board(name) == ("cyton_daisy", 2)
    assert find_board("-1") == ("synthetic", -1)


def test_the_list_of_boards_tells_what_each_needs():
    boards = {board.name: board for board in board_choices()}
    assert (boards["cyton"].needs, boards["cyton_daisy"].rate_hz) == (("serial_port",), 125)
    assert boards["ganglion"].channels == ("EEG1", "EEG2", "EEG3", "EEG4")
    assert "lsl" in boards and "emotibit" not in boards


def test_replay_gives_a_recording_at_its_pace_with_its_gaps(tap, tmp_path):
    data_uv = np.random.default_rng(0).normal(0, 10, (2, 500))
    data_uv[:, 100:110] = np.nan
    write_recording(Recording(StreamInfo(("a", "b"), 250.0), data_uv), tmp_path / "a.fif")
    with Loop([acquisition(board="replay", file=str(tmp_path / "a.fif")), tap]) as loop:
        loop.run(3)
        assert tap.of(SignalStatus)[-1] == replace(tap.of(SignalStatus)[-1], alive=False)
    played = [(at, chunk) for at, chunk in tap.timed if isinstance(chunk, Chunk)]
    assert all(0 <= at - chunk.times_s[-1] < 0.03 for at, chunk in played)
    kept = np.delete(data_uv, range(100, 110), axis=1)
    assert np.allclose(np.hstack([chunk.data_uv for _, chunk in played]), kept, atol=1e-4)
    assert tap.of(SignalStatus)[-1].lost_samples == 10


def test_real_eeg_through_brainflows_playback_board_is_decided_as_decode_does(tap, tmp_path):
    model, recording = person()
    recording = replace(recording, data_uv=recording.data_uv[:, :5632], trials=recording.trials[:2])
    index = np.arange(5632)  # a Crown has these 8 channels at 256 Hz
    rows = np.vstack([index % 256, recording.data_uv, 0 * index, 1.7e9 + index / 256, 0 * index])
    np.savetxt(tmp_path / "crown.csv", rows.T, "%.6f", "\t")
    board = acquisition(
        board="playback_file",
        master_board="crown",
        file=str(tmp_path / "crown.csv"),
        channels=recording.info.channels,
    )

    def true_s(recording_s):
        """Playback keeps only rough time on a busy machine, so flashes follow its samples."""
        position = round(recording_s * 256)
        for chunk in tap.of(Chunk)[::-1]:
            same = abs(chunk.data_uv - recording.data_uv[:, [position]]).max(axis=0) < 1e-5
            if same.any():
                return chunk.times_s[same.argmax()]
        return np.inf

    script = Script(recording, model, true_s)
    script.subscribes = ()
    with real_loop(board, tap, script, Decoding({"p300": model})) as loop:
        run_until(loop, lambda: len(tap.of(Decision)) == 2, 120)
    expected = [row.choice for row in decode(model, recording)]
    assert [decision.choice for decision in tap.of(Decision)] == expected
    assert expected == [trial.target for trial in recording.trials]
