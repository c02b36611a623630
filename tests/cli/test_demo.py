import json
import socket

import pytest

from bci_robot.cli import main
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed
from bci_robot.runtime.errors import BciRobotError
from bci_robot.stack.checks import check_settings
from tests.support import real_data, run_command

HEADLESS = ("demo", "--headless", "--no-ros", "--json")


def demo(capsys, *words):
    status = main([*HEADLESS, *map(str, words)])
    return status, json.loads(capsys.readouterr().out)


def outcomes(report):
    return [(task["icon"], task["outcome"]) for task in report["tasks"]]


@pytest.mark.parametrize("paradigm", ["p300", "ssvep", "hybrid", "imagery", "cvep"])
def test_a_simulated_person_gets_every_kind_of_errand_done(capsys, paradigm):
    icons = ("kitchen", "medicines", "carer", "bring_remote")
    status, report = demo(capsys, "--ask", ",".join(icons), "--paradigm", paradigm)
    assert outcomes(report) == [(icon, "succeeded") for icon in icons]
    assert status == 0


@pytest.mark.parametrize(
    "person", ["p300-uam/p01", "p300-panel/p01", "ssvep-leds/p03", "mi-graz/p01"]
)
def test_so_does_a_recorded_person(capsys, person):
    folder = real_data("eeg", person)
    status, report = demo(capsys, "--ask", "kitchen,carer", "--person", folder)
    assert outcomes(report) == [("kitchen", "succeeded"), ("carer", "succeeded")]
    assert report["notes"][0].startswith("Replayed")
    assert status == 0


def test_everything_else_is_in_reach_by_eeg(capsys):
    requests = "drink:no,say:hi you,help,sleep,kitchen:stop,quit"
    status, report = demo(capsys, "--ask", requests, "--set", "robot.speed_up=0.5")
    assert outcomes(report) == [
        *((icon, "succeeded") for icon in ("drink", "say", "help", "sleep")),
        ("kitchen", "stopped"),
        ("quit", "succeeded"),
    ]
    assert status == 1


def spoiled(capsys, fault, *words):
    faults = f"simulation.faults={fault}"
    return demo(
        capsys, "--ask", "carer:stop", "--set", "robot.speed_up=1", "--set", faults, *words
    )[1]


@pytest.mark.parametrize(
    ("paradigm", "fault", "alarms"),
    [("p300", "alpha", []), ("p300", "dead", ["eeg"]), ("ssvep", "headset_off_quiet", ["signal"])],
)
def test_the_robot_soon_stops_on_a_spoiled_signal(capsys, paradigm, fault, alarms):
    report = spoiled(capsys, fault, "--paradigm", paradigm)
    # A person who can still be read ends the follow, which succeeds if the robot is near by then.
    assert outcomes(report) in [[("carer", "stopped")], *[[("carer", "succeeded")]] * (not alarms)]
    assert (fault != "dead") * 0.3 <= report["tasks"][0]["metres"] <= 5
    assert report["alarms"] == alarms


@pytest.mark.parametrize(("person", "fault"), [("p05", "hum"), ("p22", "chewing")])
def test_a_recorded_person_whose_stop_takes_long_is_not_driven_far(capsys, person, fault):
    report = spoiled(capsys, fault, "--person", real_data("eeg", f"p300-uam/{person}"))
    assert 3 <= report["tasks"][0]["metres"] <= 5
    assert not report["alarms"]


def test_a_failed_errand_fails_the_command(capsys):
    status, report = demo(capsys, "--ask", "kitchen", "--set", "robot.faults=inactive")
    assert (status, outcomes(report)) == (1, [("kitchen", "failed")])


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--ask", "kichen"], "Did you mean kitchen?"),
        (["--ask", "kitchen:maybe"], "kitchen:no"),
        (["--person", "nobody"], "train_raw.fif"),
        (["--home", "nowhere.yaml"], "nowhere.yaml"),
        (["--model", __file__], "test_demo.py"),
        (["--method", "magic"], "magic"),
        (["--set", "page.prot=1"], "page.port"),
        (["--set", "simulation.strength=0"], "not usable"),
        (["--set", "robot.kind=nav2"], "needs ROS"),
    ],
)
def test_a_mistake_gives_one_line(capsys, words, named):
    assert main([*HEADLESS, *words]) == 1
    printed = capsys.readouterr()
    assert named in printed.err.splitlines()[-1]
    assert printed.out == ""


def test_a_busy_port_gives_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run_command("demo", "--no-ros", "--no-browser", "--port", port)
    assert done.returncode == 1
    assert str(port) in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr


def test_a_simulated_person_is_kept_from_a_real_robot():
    with pytest.raises(BciRobotError, match="real robot"):
        check_settings(changed(Settings(), {"robot.kind": "nav2", "simulation.ask": "kitchen"}))
