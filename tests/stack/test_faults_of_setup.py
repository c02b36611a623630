"""The message names the cause: for files that hold nothing or too much, and with no display."""

import os
import webbrowser

import pytest

from bci_robot.config.sections.page import PageSettings
from bci_robot.decoders.model import load_model
from bci_robot.display.page.component import PageComponent
from bci_robot.home.home import load_home
from bci_robot.recordings.files import read_recording
from bci_robot.runtime.errors import BciRobotError
from tests.display.page.rig import wait_for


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
    component, said = PageComponent(PageSettings(port=0), load_home(), ()), []
    component.start(0.0)
    try:
        wait_for(lambda: said.append(capsys.readouterr().err) or "No browser" in "".join(said))
    finally:
        component.close(0.0)
    assert component.url in "".join(said)
