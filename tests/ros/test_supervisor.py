import json
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from bci_robot.config.settings import Settings
from bci_robot.ros.launching.isolation import own_domain, running_domains
from bci_robot.ros.launching.supervisor import run_nodes
from bci_robot.runtime.errors import BciRobotError
from tests.ros.local import marked_processes, wait_for
from tests.support import run_command

pytestmark = pytest.mark.ros

SUPERVISE = """
import signal, sys
from bci_robot.runtime.errors import BciRobotError
from bci_robot.ros.launching.supervisor import run_nodes
from bci_robot.config.settings import Settings
signal.signal(signal.SIGTERM, signal.default_int_handler)
try:
    run_nodes(Settings(), ["tasks", "gate"])
except KeyboardInterrupt:
    sys.exit(130)
except BciRobotError as error:
    sys.exit(str(error))
"""


@pytest.fixture
def supervisor(ros, monkeypatch):
    """Started from a shell whose own ROS settings would listen on every interface."""
    for name in ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"):
        monkeypatch.delenv(name)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    command = [sys.executable, "-c", SUPERVISE]
    with psutil.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        wait_for(lambda: len(process.children()) == 2)
        yield process
        if process.poll() is None:
            process.terminate()


def sockets(process):
    return [each for node in process.children() for each in node.net_connections()]


def await_running(process):
    wait_for(lambda: all(node.net_connections() for node in process.children()))
    time.sleep(1)


def test_the_nodes_are_bound_to_loopback_and_the_stop_command_finds_them(supervisor):
    await_running(supervisor)
    assert {each.laddr.ip for each in sockets(supervisor)} == {"127.0.0.1"}
    assert run_command("stop", "--wait", 10).stdout == "Stopped.\n"


@pytest.mark.parametrize(
    ("number", "after_s"),
    [(signal.SIGINT, 0), (signal.SIGTERM, 0.15), (signal.SIGINT, 0.5), (signal.SIGTERM, None)],
)
def test_signals_at_any_moment_leave_no_process_and_no_noise(
    supervisor, number, after_s, data_folder
):
    await_running(supervisor) if after_s is None else time.sleep(after_s)
    supervisor.send_signal(number)
    assert supervisor.communicate(timeout=60) == ("", "")
    assert supervisor.returncode == 130
    assert not marked_processes(data_folder) and not running_domains()


def test_the_nodes_die_with_a_killed_supervisor(supervisor, data_folder):
    await_running(supervisor)
    supervisor.kill()
    wait_for(lambda: not marked_processes(data_folder))
    assert not running_domains()


def test_a_killed_node_is_named_and_started_again_alone(supervisor, data_folder):
    await_running(supervisor)
    gate, tasks = sorted(supervisor.children(), key=lambda node: node.cmdline()[3])
    gate.kill()
    assert "gate node was killed by signal 9. It starts again" in supervisor.stderr.readline()
    wait_for(lambda: len(supervisor.children()) == 2)
    await_running(supervisor)
    assert tasks in supervisor.children()
    supervisor.terminate()
    assert supervisor.communicate(timeout=60) == ("", "")
    assert not marked_processes(data_folder)


def test_a_nodes_own_message_is_the_error(ros, data_folder, capfd):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        page = {"port": busy.getsockname()[1], "open_browser": False, "speak": False}
        with pytest.raises(BciRobotError, match=f"{page['port']}.*--port"):
            run_nodes(Settings(page=page), ["stimulus", "gate"])
    assert capfd.readouterr() == ("", "")
    assert not marked_processes(data_folder)


def test_two_stacks_never_share_a_domain(ros, monkeypatch):
    with own_domain() as first:
        monkeypatch.setattr("bci_robot.ros.launching.isolation._DOMAINS", [first])
        with pytest.raises(BciRobotError, match="already running"), own_domain():
            pass


@pytest.mark.timeout(400)
def test_the_demo_does_three_errands_over_ros(ros, data_folder):
    ask = ["kitchen", "medicines", "carer"]
    done = run_command("demo", "--headless", "--ask", ",".join(ask), "--json", timeout=380)
    assert "over ROS 2" in done.stderr and done.returncode == 0, done.stderr + done.stdout
    tasks = json.loads(done.stdout)["tasks"]
    assert [(task["icon"], task["outcome"]) for task in tasks] == [(a, "succeeded") for a in ask]
    assert not marked_processes(data_folder)
