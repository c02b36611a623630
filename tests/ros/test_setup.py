import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

from bci_robot.config.paths import shipped
from bci_robot.ros.launching import environment, interfaces
from bci_robot.runtime.errors import BciRobotError
from tests.support import run_command

STAND_INS = shipped("ros_ws", "src", "stand_ins")


@pytest.fixture
def nothing_built(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("BCI_ROBOT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(interfaces, "_installed", lambda package: None)


def hide(monkeypatch, module):
    real = environment.find_spec
    monkeypatch.setattr(
        environment, "find_spec", lambda name: None if name == module else real(name)
    )


@pytest.mark.parametrize(
    ("system", "machine", "minor", "words"),
    [
        ("Darwin", "arm64", 13, "macOS"),
        ("Windows", "AMD64", 13, "Windows"),
        ("Linux", "aarch64", 13, "no ROS 2 wheels for aarch64: install ROS 2 Jazzy"),
        ("Linux", "x86_64", 13, "-m pip install -e '.[ros]'` in a checkout"),
        ("Linux", "x86_64", 14, "no ROS 2 wheels for this Python"),
    ],
)
def test_a_machine_without_ros_gets_one_line_with_the_fix(
    system, machine, minor, words, monkeypatch
):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr("platform.machine", lambda: machine)
    hide(monkeypatch, "rclpy")
    with patch.object(sys, "version_info", (3, minor)):
        reason = interfaces.unavailable_reason()
    assert words in reason and "\n" not in reason


@pytest.mark.parametrize("distro", ["humble", ""])
def test_humble_gets_one_line_from_doctor_and_from_start(distro, tmp_path):
    for name in ("share/rclpy/package.xml", "python/rclpy/__init__.py"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    path = os.pathsep.join([str(tmp_path / "python"), *sys.path])
    sourced = {"ROS_DISTRO": distro, "AMENT_PREFIX_PATH": str(tmp_path), "PYTHONPATH": path}
    for command in ("doctor", "start") if distro else ("start",):
        done = run_command(command, "--robot", "nav2", env=os.environ | sourced)
        said = [line for line in (done.stdout + done.stderr).splitlines() if "ROS" in line]
        assert done.returncode == 1 and "Traceback" not in done.stderr
        assert len(said) == 1 and "Humble" in said[0] and "needs Jazzy" in said[0]


def test_asking_about_ros_does_not_import_it():
    script = (
        "import sys, bci_robot.ros.launching.supervisor, bci_robot.ros.launching.interfaces as e;"
        "e.unavailable_reason(); sys.exit('rclpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.ros
def test_a_compiler_is_needed_only_until_the_interfaces_are_built(ros, request, monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    assert interfaces.unavailable_reason() == ""
    request.getfixturevalue("nothing_built")
    with pytest.raises(BciRobotError, match=r"needs a compiler: run `sudo apt install g\+\+"):
        interfaces.ensure_built()


@pytest.mark.ros
def test_a_venv_that_hides_the_generators_libraries_is_told_so(nothing_built, monkeypatch):
    hide(monkeypatch, "em")
    assert "empy" in interfaces.unavailable_reason()


@pytest.mark.ros
def test_the_build_needs_neither_setuptools_nor_the_python_on_the_path(
    nothing_built, tmp_path, monkeypatch, capfd
):
    traps = tmp_path / "traps"
    traps.mkdir()
    (traps / "setuptools.py").write_text("raise ImportError('no setuptools here')")
    for name in ("python", "python3"):
        (traps / name).symlink_to(shutil.which("false"))
    monkeypatch.setenv("PATH", f"{traps}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", f"{traps}:{os.environ.get('PYTHONPATH', '')}")
    interfaces.build([STAND_INS / "tf2_msgs"])
    built = interfaces.built_folder(STAND_INS / "tf2_msgs")
    assert list(built.glob("python/tf2_msgs/*.so"))
    out, err = capfd.readouterr()
    assert not out and "tf2_msgs built" in err


@pytest.mark.ros
def test_a_failed_build_names_its_log_and_caches_nothing(nothing_built, tmp_path):
    source = tmp_path / "broken_msgs"
    source.mkdir()
    (source / "CMakeLists.txt").write_text('message(FATAL_ERROR "out of cheese")\nproject(x)')
    with pytest.raises(BciRobotError, match="broken_msgs failed") as failure:
        interfaces.build([source])
    log = str(failure.value).split("see ")[1].split(",")[0]
    assert "out of cheese" in Path(log).read_text()
    assert not interfaces.built_folder(source).exists()


def test_a_changed_definition_or_python_is_built_afresh(tmp_path, monkeypatch):
    source = shutil.copytree(STAND_INS / "tf2_msgs", tmp_path / "tf2_msgs")
    folders = [interfaces.built_folder(source)]
    assert folders == [interfaces.built_folder(STAND_INS / "tf2_msgs")]
    (source / "msg" / "TFMessage.msg").write_text("bool other")
    folders.append(interfaces.built_folder(source))
    monkeypatch.setattr(sys.implementation, "cache_tag", "cpython-399")
    assert len({*folders, interfaces.built_folder(source)}) == 3


@pytest.fixture
def sourced(tmp_path, monkeypatch):
    """The bare bones of a system ROS that has the real nav2_msgs."""
    prefix = tmp_path / "jazzy"
    for folder in ("share/rclpy", "share/nav2_msgs", "python/nav2_msgs"):
        (prefix / folder).mkdir(parents=True)
    (prefix / "share/rclpy/package.xml").touch()
    monkeypatch.syspath_prepend(prefix / "python")
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(prefix))
    return prefix


def test_a_sourced_ros_comes_before_the_wheels(sourced, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", "/usr/other")
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{sys.prefix}/lib:{sourced}/lib")
    assert environment.prefixes() == [sourced]
    assert environment.child_environment()["LD_LIBRARY_PATH"] == f"{sourced}/lib"


def test_a_stand_in_is_built_only_where_the_real_package_is_missing(sourced):
    names = [source.name for source in interfaces.unbuilt()]
    assert names == ["bci_robot_interfaces", "bci_robot_msgs", "vision_msgs", "tf2_msgs"]


@pytest.mark.ros
def test_a_workspace_build_does_not_see_the_stand_ins(ros):
    from catkin_pkg.packages import find_packages

    packages = find_packages(str(shipped("ros_ws", "src")))
    assert {each.name for each in packages.values()} == {
        "bci_robot_interfaces",
        "bci_robot_msgs",
        "bci_robot_bringup",
    }
    for name in interfaces.STAND_INS:
        (package,) = find_packages(str(STAND_INS / name)).values()
        package.validate()
