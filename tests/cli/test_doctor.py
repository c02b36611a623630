import json
import os

import numpy as np
import pytest

from bci_robot.cli import doctor, main
from bci_robot.eeg.source import Source
from bci_robot.messages.eeg import Chunk, StreamInfo


@pytest.fixture
def examine(capsys):
    def run(*words):
        status = main(["doctor", "--json", *words])
        findings = json.loads(capsys.readouterr().out)
        return status, "\n".join("{state} {check}: {detail}".format(**each) for each in findings)

    return run


def test_a_working_board_passes(examine):
    status, told = examine("--board", "synthetic")
    assert status == 0
    assert "ok Board: 16 channels at 250 Hz" in told


def test_each_missing_thing_has_its_fix(examine, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr(
        "bci_robot.ros.launching.interfaces.unavailable_reason", lambda: "Install it."
    )
    status, told = examine("--board", "cyton", "--serial-port", str(tmp_path / "ttyUSB9"))
    assert status == 1
    for words in ("warn ROS 2: Install it.", "Plug it in", "fail Board", "desktop", "espeak-ng"):
        assert words in told


def test_a_closed_port_and_a_slow_ftdi_timer_are_named(examine, monkeypatch, tmp_path):
    port, timer = tmp_path / "ttyUSB0", tmp_path / "sys/ttyUSB0/latency_timer"
    port.touch()
    timer.parent.mkdir(parents=True)
    timer.write_text("16\n")
    monkeypatch.setattr(doctor, "USB_SERIAL", tmp_path / "sys")
    monkeypatch.setattr(os, "access", lambda path, mode: path != str(port))
    status, told = examine("--serial-port", str(port))
    assert status == 1
    assert "usermod -aG" in told and f"echo 1 | sudo tee {timer}" in told
    timer.write_text("1\n")
    assert "ok FTDI latency" in examine("--serial-port", str(port))[1]


def test_bursts_point_to_the_ftdi_timer_and_a_flat_channel_is_named(examine, monkeypatch):
    class Bursty(Source):
        def open(self, now_s):
            self.due_s = now_s
            return StreamInfo(("Cz",), 250)

        def read(self, now_s):
            if now_s < self.due_s:
                return []
            self.due_s = now_s + 0.5
            return [Chunk(np.zeros((1, 125)), now_s + np.arange(-125, 0) / 250)]

    monkeypatch.setattr("bci_robot.stack.sources.make_source", lambda settings: Bursty())
    told = examine("--board", "cyton")[1]
    assert "FTDI latency timer" in told and "Cz flat" in told


def test_a_broken_settings_file_is_one_finding_among_the_rest(examine, tmp_path):
    (tmp_path / "settings.yaml").write_text("eeg:\n  bord: cyton\n")
    status, told = examine("--settings", str(tmp_path / "settings.yaml"))
    assert status == 1
    assert "line 2" in told and "Speech" in told
