import json

import pytest

from bci_robot.cli import main
from tests.support import real_data


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("bci2000-speller.dat", (256, 10, 57_824, 1055)),
        ("openbci-gui.txt", (250, 8, 2500, 0)),
        ("brainflow-cyton.csv", (250, 8, 2500, 0)),
        ("muse-oddball.csv", (256, 4, 7680, 51)),
        ("lsl-markers.xdf", (256, 16, 34_320, 652)),
        ("physionet-imagery.edf", (160, 64, 20_000, 30)),
        ("ssvep-wrong-units.gdf", (256, 8, 57_024, 97)),
        ("annotated.edf", (512, 139, 3072, 5)),
        ("status-channel.bdf", (500, 3, 5000, 9)),
        ("brainvision/test.vhdr", (1000, 32, 7900, 13)),
    ],
)
def test_every_format_is_described(capsys, name, facts):
    assert main(["inspect", str(real_data("formats", name)), "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert (told["rate"], told["channels"], told["samples"], told["events"]) == facts
    assert 2 < told["quality"][0]["rms_uv"] < 50


def test_a_file_without_trials_shows_how_to_map_its_events(capsys, tmp_path):
    path = str(real_data("formats", "physionet-imagery.edf"))
    assert main(["inspect", path]) == 0
    assert "--event T0=trial/" in capsys.readouterr().out
    assert main(["calibrate", path, "-o", str(tmp_path / "model")]) == 1
    assert "'T1' ×8" in capsys.readouterr().err
    assert main(["inspect", path, "--event", "T1=trial/left"]) == 0
    assert "8 trials" in capsys.readouterr().out
