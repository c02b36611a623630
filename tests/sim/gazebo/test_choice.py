"""Which Gazebo, navigator and bridge are chosen, on made-up machines."""

import os
import shutil
from dataclasses import replace

import pytest

from bci_robot.config.settings import Settings
from bci_robot.home.home import load_home
from bci_robot.ros.launching import harmonic as launching
from bci_robot.ros.launching.nav2_bringup import SERVERS
from bci_robot.ros.wiring import Wiring
from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo import choice
from bci_robot.sim.gazebo.harmonic import install
from bci_robot.sim.gazebo.harmonic.scene import RenderedScene


def program(path, script=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A folder whose `bin` is the whole path. Its compiler only notes what it is asked."""
    touch = shutil.which("touch")
    program(tmp_path / "bin/g++", f'echo "$@" > {tmp_path}/compiled; {touch} "$7"')
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("BCI_ROBOT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "ros"))
    monkeypatch.delenv("MAMBA_EXE", raising=False)
    monkeypatch.delenv("CONDA_EXE", raising=False)
    monkeypatch.setattr(choice.classic, "unavailable_reason", lambda: "Classic is missing.")
    return tmp_path


@pytest.fixture
def settled(machine):
    program(machine / "bin/gz")
    (machine / "include/gz/sim8").mkdir(parents=True)

    def settled(over_ros=True, **gazebo):
        asked = Settings(robot={"kind": "gazebo"}, simulation={"speed": 4}, gazebo=gazebo)
        return launching.with_gazebo(asked, over_ros)

    return settled


def test_with_no_gazebo_and_no_installer_one_line_names_the_fix(machine):
    program(machine / "bin/gz")  # Classic's, or that of another release
    with pytest.raises(BciRobotError, match=r"^Gazebo Harmonic is missing\..*micromamba[^\n]*$"):
        choice.prepared("auto")


def test_classic_is_the_fallback_unless_harmonic_was_asked_for(machine, monkeypatch, capsys):
    monkeypatch.setattr(choice.classic, "unavailable_reason", lambda: "")
    monkeypatch.setattr(choice.classic, "prepare", lambda: None)
    assert choice.prepared("auto") == "classic"
    assert "micromamba" in capsys.readouterr().err
    with pytest.raises(BciRobotError, match="Harmonic is missing"):
        choice.prepared("harmonic")


@pytest.mark.parametrize("installer", ["micromamba", "mamba", "conda"])
def test_any_installer_fetches_from_conda_forge_alone_until_it_has_succeeded(installer, machine):
    script = f'echo "$@" >> {machine}/asked; /bin/mkdir -p "$4"; [ -e {machine}/online ]'
    program(machine / "bin" / installer, script)
    with pytest.raises(BciRobotError, match=r"failed\. See .*harmonic\.log"):
        choice.prepared("auto")
    assert not install.is_installed()
    (machine / "online").touch()
    assert choice.prepared("auto") == choice.prepared("auto") == "harmonic"
    asked = (machine / "asked").read_text().splitlines()
    assert len(asked) == 2
    assert asked[1].endswith("--override-channels --channel conda-forge gz-sim8")


def test_the_gazebo_that_ros_spreads_over_several_prefixes_is_used(machine, monkeypatch):
    vendored = machine / "jazzy/opt"
    program(vendored / "gz_tools_vendor/bin/gz")
    program(vendored / "gz_sim_vendor/lib/libgz-sim8.so")
    for folder in ("gz_sim_vendor/include/gz/sim8", "gz_math_vendor/include/gz/math7"):
        (vendored / folder).mkdir(parents=True)
    monkeypatch.setenv("PATH", str(vendored / "gz_tools_vendor/bin"), prepend=os.pathsep)
    assert install.prepare()[0].gz == vendored / "gz_tools_vendor/bin/gz"
    words = (machine / "compiled").read_text()
    assert "gz_math_vendor/include/gz/math7" in words and "libgz-sim8.so" in words


def test_without_nav2_ours_drives_and_asking_for_nav2_names_the_fix(settled, capsys):
    settings = settled()
    assert (settings.gazebo.navigator, settings.gazebo.bridge) == ("own", "own")
    assert "our navigator drives" in capsys.readouterr().err and settings.simulation.speed == 4
    with pytest.raises(BciRobotError, match="install ros-jazzy-navigation2"):
        settled(navigator="nav2")


def test_a_sourced_nav2_and_bridge_are_used_at_lifes_pace(settled, machine, capsys):
    for name, package in {**SERVERS, "lifecycle_manager": "nav2_lifecycle_manager"}.items():
        program(machine / "ros/lib" / package / name)
    program(machine / "ros/lib/ros_gz_bridge/parameter_bridge")
    settings = settled()
    assert "Nav2 drives, with AMCL. ros_gz_bridge" in capsys.readouterr().err
    assert settings.simulation.speed == settings.robot.speed_up == 1
    commands = launching.helper_commands(settings, Wiring(), machine, {"ROS_DOMAIN_ID": "70"})
    assert "use_sim_time:=true" in commands["amcl"]
    assert {"GZ_IP=127.0.0.1", "/camera/image:=camera/image_raw"} < set(commands["ros_gz_bridge"])
    for ours in (settled(over_ros=False), settled(navigator="own", bridge="own")):
        assert not launching.helper_commands(ours, Wiring(), machine, {})


def test_a_window_without_a_display_is_refused(settled, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    with pytest.raises(BciRobotError, match="no display"):
        settled(window=True)


def test_geometry_reports_only_what_has_no_marker():
    home = load_home()
    cereal = home.objects["cereal"].model_copy(update={"marker": None})
    home = replace(home, objects={**home.objects, "cereal": cereal})
    scene = RenderedScene(home, Settings(), set())
    seen = scene.look(home.pose("kitchen"), scene.people(0.0)).seen
    assert [each.class_id for each in seen] == ["cereal"]
