"""The example package, from outside the checkout."""

import json
import runpy

import pytest

from bci_robot.cli import main
from bci_robot.config.paths import shipped
from bci_robot.recordings.export import write_recording
from tests.decoders import synthetic
from tests.ros.conftest import ros  # noqa: F401
from tests.support import ROOT, run_command

ITS_TESTS = runpy.run_path(str(ROOT / "examples" / "lab_plugins" / "tests" / "test_contracts.py"))
test_the_decoder_fits_in = ITS_TESTS["test_the_decoder_fits_in"]
test_the_task_fits_in = ITS_TESTS["test_the_task_fits_in"]
pytestmark = pytest.mark.usefixtures("example")


def test_calibrate_then_decode(tmp_path, capsys):
    train, test, model = (str(tmp_path / name) for name in ("a_raw.fif", "b_raw.fif", "m.model"))
    write_recording(synthetic.calibration("p300"), train)
    write_recording(synthetic.later("p300"), test)
    assert main(["calibrate", train, "--method", "xdawn", "-o", model]) == 0
    capsys.readouterr()
    assert main(["decode", model, test, "--json"]) == 0
    assert [row["choice"] for row in json.loads(capsys.readouterr().out)] == ["4", "1", None, "2"]


@pytest.mark.ros
@pytest.mark.timeout(400)
@pytest.mark.usefixtures("ros")
def test_its_decoder_asks_for_its_task_over_ros(tmp_path):
    home = tmp_path / "home.yaml"
    flat = shipped("stimulus", "homes", "flat.yaml").read_text("utf-8")
    icon = "  - {id: round, label: Look round, task: visit, target: living_room}\n"
    home.write_text(flat.replace("\nmenu:\n", f"\nmenu:\n{icon}"), "utf-8")
    demo = ("demo", "--headless", "--json", "--method", "xdawn", "--home", home, "--ask", "round")
    done = run_command(*demo, timeout=380)
    assert "over ROS 2" in done.stderr and done.returncode == 0, done.stderr + done.stdout
    assert [task["outcome"] for task in json.loads(done.stdout)["tasks"]] == ["succeeded"]
