"""The message names the cause: for files that hold nothing or too much, and with no display."""

import os
import webbrowser

import pytest

from bci_robot.decoders.model import load_model
from bci_robot.eeg.files import read_recording
from bci_robot.errors import BciRobotError
from bci_robot.robot.home import load_home
from bci_robot.stimulus.page.part import PagePart
from bci_robot.stimulus.page.settings import PageSettings
from tests.stimulus.page.rig import wait_for


@pytest.mark.parametrize(
    ("read", "name", "n_bytes", "cause"),
    [
        (load_model, "a.bci", 0, "it is empty"),
        (read_recording, "a.fif", 0, "is empty"),
        (read_recording, "a.fif", 5 << 30, "larger than"),
    ],
)
def test_a_file_of_an_impossible_size_is_refused_for_that(tmp_path, read, name, n_bytes, cause):
    (tmp_path / name).touch()
    os.truncate(tmp_path / name, n_bytes)
    with pytest.raises(BciRobotError, match=f"{name}.*{cause}"):
        read(tmp_path / name)


def test_with_no_browser_to_open_the_page_is_served_and_the_user_is_told(monkeypatch, capsys):
    monkeypatch.setattr(webbrowser, "open", lambda url: False)
    part, said = PagePart(PageSettings(port=0), load_home(), ()), []
    part.start(0.0)
    try:
        wait_for(lambda: said.append(capsys.readouterr().err) or "No browser" in "".join(said))
    finally:
        part.close(0.0)
    assert part.url in "".join(said)
