"""Data shaped as BrainFlow's drivers shape it, through its real playback and streaming boards."""

import json
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from brainflow import board_shim

from bci_robot import BciRobotError, read_recording
from bci_robot.cli import main
from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg import boards
from bci_robot.eeg.board_choices import board_choices
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Recording
from tests.eeg.rig import Link, run_live, time_errors_s
from tests.support import require


def spread(arrivals_s):
    """As muse.cpp stamps the 12 samples of each packet: evenly, since the packet before."""
    before_s = np.r_[arrivals_s[0] - 12 / 256, arrivals_s[:-1]]
    return (before_s[:, None] + np.outer(arrivals_s - before_s, np.arange(1, 13) / 12)).ravel()


def write(path, board, values, counts, stamps_s):
    layout = boards.describe(boards.find_board(board)[1])
    rows = np.zeros((layout.n_rows, len(counts)))
    rows[list(layout.eeg_rows)] = values
    rows[layout.counter_row], rows[layout.time_row] = counts, 1.7e9 + stamps_s
    np.savetxt(path, rows.T, "%.6f", "\t")
    return EegSettings(board="playback_file", file=str(path), master_board=board)


def listen(settings, n_samples):
    source, chunks, began_s = boards.BrainFlowSource(settings), [], time.perf_counter()
    info = source.open(began_s)
    try:
        while sum(len(chunk.times_s) for chunk in chunks) < n_samples:
            assert time.perf_counter() < began_s + 30, "waited in vain"
            chunks += source.read(time.perf_counter())
            time.sleep(0.005)
    finally:
        source.close()
    return info, chunks, began_s


def test_a_muses_samples_are_not_early_after_a_loss(tmp_path):
    packets = np.r_[0:20, 28:60]
    index = (packets[:, None] * 12 + np.arange(12)).ravel()
    counts, stamps_s = (index // 12 + 65_510) % 65_536, spread((packets * 12 + 11) / 256)
    _, chunks, began_s = listen(write(tmp_path / "a", "muse_2", index, counts, stamps_s), 400)
    played = np.concatenate([chunk.data_uv[0] for chunk in chunks])
    times_s = np.concatenate([chunk.times_s for chunk in chunks])
    assert (times_s - began_s - played / 256).min() > -0.02
    assert max(chunk.lost_before for chunk in chunks) >= 96
    lost = np.isnan(read_recording(tmp_path / "a").data_uv[0])
    assert np.flatnonzero(lost).tolist() == list(range(240, 336))


class MuseLink(Link):
    def get_board_data(self):
        rows = super().get_board_data()
        end = self._n_read
        rows[1] = self.wall(spread(self.arrivals_s[self.sent[11::12]]))[end - rows.shape[1] : end]
        return rows


@pytest.mark.parametrize("n_packets", [1, 3])
def test_a_muses_times_stay_true_across_a_loss(monkeypatch, n_packets):
    recording = Recording(StreamInfo(("TP9",), 256), np.ones((1, 3600)))
    lost = range(1200, 1200 + 12 * n_packets)
    link = MuseLink(recording, burst=12, lost=lost, counter=lambda n: n // 12)
    link.board = "muse_2"
    assert abs(time_errors_s(run_live(link, monkeypatch), link)).max() < 0.005


def ant_neuro(path):
    """Volts, from an amplifier whose usual 16 kHz were lowered to 500 Hz."""
    index = np.arange(1500)
    volts = 50e-6 * np.sin(2 * np.pi * 10 * index / 500)
    return write(path, "ant_neuro_ee_221", volts, 70_000 + index, index // 5 / 100)


def test_ant_neuros_volts_and_lowered_rate_are_understood(tmp_path):
    info, chunks, _ = listen(ant_neuro(tmp_path / "a"), 200)
    assert info.rate_hz == 500
    assert max(chunk.data_uv.max() for chunk in chunks) == pytest.approx(50, abs=1)
    recording = read_recording(tmp_path / "a", board="ant_neuro_ee_221")
    assert (recording.info.rate_hz, recording.data_uv.max().round()) == (500, 50)


def test_after_a_command_the_session_is_asked_for_its_rate(monkeypatch):
    # No board that runs without hardware can change its rate, so only the answer is made up.
    settings = EegSettings(board="synthetic", commands=("sampling_rate:500",))
    assert listen(settings, 0)[0].rate_hz == 250
    monkeypatch.setattr(board_shim.BoardShim, "get_board_sampling_rate", lambda _: 500)
    assert listen(settings, 0)[0].rate_hz == 500


RELAY = """
import json, sys
from bci_robot.config.sections.eeg import EegSettings
from bci_robot.eeg import boards
from tests.eeg.test_drivers import listen

sender = boards.BrainFlowSource(EegSettings.model_validate_json(sys.argv[1]))
sender.open(0)
sender._board.config_board("loopback_true")
sender._board.add_streamer("streaming_board://225.1.1.1:6677")
settings = EegSettings(board="streaming", ip_address="225.1.1.1", ip_port=6677,
                       master_board="ant_neuro_ee_221", commands=("sampling_rate:500",))
info, chunks, _ = listen(settings, 200)
sender.close()
print(json.dumps([info.rate_hz, round(max(chunk.data_uv.max() for chunk in chunks))]))
"""


def test_the_same_through_a_streaming_board_in_a_network_of_its_own(tmp_path):
    require(shutil.which("unshare") and shutil.which("ip"), "unshare and ip")
    if subprocess.run(["unshare", "-rn", "true"], capture_output=True).returncode:
        pytest.skip("the streaming board multicasts, and no network namespace may be made here")
    network = 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"'
    relay = [sys.executable, "-c", RELAY, ant_neuro(tmp_path / "a").model_dump_json()]
    told = subprocess.check_output(
        ["unshare", "-rn", "sh", "-c", network, "sh", *relay], timeout=90
    )
    assert json.loads(told) == [500, 50]


def test_a_wheel_for_another_processor_is_named_everywhere(monkeypatch, capsys):
    def refuse():
        raise OSError("libBoardController.so: cannot open shared object file")

    monkeypatch.setattr(board_shim.BoardControllerDLL, "get_instance", refuse)
    monkeypatch.setattr("platform.machine", lambda: "aarch64")
    monkeypatch.setattr(boards, "sys", type("Linux", (), {"platform": "linux"}))
    with pytest.raises(BciRobotError, match=r"x86-64 only.*aarch64"):
        boards.BrainFlowSource(EegSettings(board="synthetic")).open(0)
    assert [choice.name for choice in board_choices()] == ["lsl"]
    main(["doctor", "--json"])
    findings = {each["check"]: each for each in json.loads(capsys.readouterr().out)}
    assert findings["BrainFlow"]["state"] == "warn"


@pytest.mark.parametrize("board", ["enophone", "explore_4_chan", "explore_plus_32_chan"])
@pytest.mark.parametrize(("system", "needed"), [("linux", ("mac_address",)), ("darwin", ())])
def test_classic_bluetooth_boards_need_their_address_on_linux(monkeypatch, board, system, needed):
    monkeypatch.setattr(boards, "sys", type("System", (), {"platform": system}))
    assert boards.needs(board) == needed
