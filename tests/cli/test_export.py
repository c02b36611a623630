import shutil

import mne

from bci_robot.cli import main
from tests.support import ROOT

SESSION = str(ROOT / "tests/formats/session-1.bcirec")


def test_another_program_finds_our_convention_in_an_export(tmp_path):
    for name in ("a_raw.fif", "a.edf"):
        assert main(["export", SESSION, "-o", str(tmp_path / name)]) == 0
        raw = mne.io.read_raw(tmp_path / name, verbose="error")
        assert {"trial/13Hz", "trial/?", "flash/1", "BAD_lost"} < set(raw.annotations.description)
        assert round(raw.get_data(units="uV")[0, 250]) == 250


def test_nothing_is_overwritten_unasked(tmp_path, capsys):
    source, taken = str(shutil.copy(SESSION, tmp_path / "session.fif")), tmp_path / "taken.edf"
    taken.write_text("mine")
    assert main(["export", source, "-o", str(taken)]) == 1
    assert main(["export", source, "-o", source, "--overwrite"]) == 1
    assert main(["export", source, "-o", str(tmp_path / "a.csv")]) == 1
    assert len(capsys.readouterr().err.splitlines()) == 3
    assert taken.read_text() == "mine"
    assert main(["export", source, "-o", str(taken), "--overwrite"]) == 0
