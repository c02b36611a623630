import json
import subprocess
import sys

import pytest

from bci_robot.config.settings import Settings
from bci_robot.ros.launching.restarts import LONGEST_DELAY_S, RECOVERED_S, Restarts
from bci_robot.ros.launching.supervisor import Supervisor
from bci_robot.runtime.errors import BciRobotError
from bci_robot.stack.run_memory import Memo, RunMemory


def test_a_node_that_keeps_failing_waits_ever_longer_and_is_forgiven_after_a_good_run():
    restarts = Restarts()
    delays_s = [restarts.after_end(1.0, complained=False) for _ in range(2000)]
    assert delays_s == sorted(delays_s) and delays_s[:3] == [0.25, 0.5, 1.0]
    assert delays_s[-1] == LONGEST_DELAY_S and restarts.hopeless
    assert restarts.after_end(RECOVERED_S, complained=False) == 0.25 and not restarts.hopeless


def test_only_an_early_first_complaint_ends_the_run():
    assert Restarts().after_end(5.0, complained=True) is None
    assert Restarts().after_end(3600.0, complained=True)
    crashed = Restarts()
    crashed.after_end(5.0, complained=False)
    assert crashed.after_end(1.0, complained=True)


@pytest.mark.ros
@pytest.mark.timeout(400)
def test_after_a_node_is_killed_the_person_completes_another_errand_untouched(ros, tmp_path):
    from benchmarks.live_cost import LIVE
    from benchmarks.restarts import supervised
    from benchmarks.ros_rig import person_settings

    quick = {"simulation.speed": 4, "robot.speed_up": 2, "link_timeout_s": 3, "page.serve": False}
    with supervised(person_settings(tmp_path, LIVE | quick)) as stack:
        for name in ("decoder", "dialogue"):
            stack.kill_in_mid_errand(name)


@pytest.mark.ros
def test_a_carer_is_called_when_the_dialogue_will_not_come_back(ros, tmp_path, monkeypatch):
    called, memory = tmp_path / "called.json", RunMemory(tmp_path / "run")
    memory.write("decoder", Memo(user="Zoë", in_use=True))
    settings = Settings(run_folder=str(memory.folder), alarm={"command": ["tee", str(called)]})
    monkeypatch.setattr("sys.executable", "false")  # as when the installation is damaged
    Supervisor(settings, ["dialogue"], {}).run(until=lambda: called.exists() and called.read_text())
    call = json.loads(called.read_text())
    assert (call["event"], call["causes"], call["user"]) == ("alarm", ["node"], "Zoë")
    assert memory.read("dialogue").causes == ("node",)


@pytest.mark.ros
def test_a_scripted_run_ends_when_a_node_keeps_failing(ros, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.executable", "false")
    with pytest.raises(BciRobotError, match=r"gate node ended with status 1\. It keeps failing"):
        Supervisor(Settings(simulation={"report": str(tmp_path / "r")}), ["gate"], {}).run()


def test_a_loop_that_hangs_ends_its_process():
    script = "import time; from bci_robot.ros.nodes.hang_guard import hang_guard\n"
    script += "with hang_guard(0.2) as alive: alive(); time.sleep(60)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=50
    )
    assert done.returncode == 1 and "Timeout" in done.stderr
