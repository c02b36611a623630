"""The wheel, the declared dependencies and `run`. Nothing here needs a network."""

import ast
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from importlib.metadata import PathDistribution

import pytest
from hatchling.builders.wheel import WheelBuilder

from bci_robot.ros.launching import environment
from tests.support import ROOT, require

SHIPPED = ("stimulus", "ros_ws/src", "hardware", "launch")
ROS_MODULES = r"bond|tf2_ros|rosidl_parser|rclpy|\w+_msgs|\w+_interfaces"
LIBRARIES = {
    "mne_bids": "mne-bids",
    "PIL": "pillow",
    "cv2": "opencv-python-headless",
    "pywt": "pywavelets",
    "serial": "pyserial",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The folder that a wheel of this checkout unpacks into."""
    folder = tmp_path_factory.mktemp("wheel")
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_the_shipped_files_and_nothing_else(wheel):
    require(shutil.which("git") and (ROOT / ".git").exists(), "a git checkout")
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", *SHIPPED]
    listed = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    data = wheel / "bci_robot" / "_data"
    held = {path.relative_to(data).as_posix() for path in data.rglob("*") if path.is_file()}
    assert held == {name for name in listed if (ROOT / name).exists()}
    assert not [name for name in held if re.search(r"/\.|\.(pyc|o|elf|hex|so)$", name)]
    assert [path.name for path in wheel.iterdir() if path.suffix != ".dist-info"] == ["bci_robot"]


def test_the_wheel_finds_its_files_without_the_checkout(wheel, tmp_path):
    def bci_robot(*words):
        command = [sys.executable, "-B", "-m", "bci_robot", *words]
        variables = os.environ | {"PYTHONPATH": str(wheel)}
        return subprocess.check_output(command, cwd=tmp_path, env=variables, text=True)

    assert str(wheel / "bci_robot" / "_data" / "hardware") in bci_robot("leds", "firmware")
    bci_robot("home", "example", "home.yaml")
    assert "kitchen" in (tmp_path / "home.yaml").read_text("utf-8")


def imported_modules():
    for path in (ROOT / "bci_robot").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.split(".")[0]


def test_the_dependencies_are_what_the_source_imports(wheel):
    declared = {
        re.match(r"[\w-]+", line)[0].lower()
        for line in PathDistribution(next(wheel.glob("*.dist-info"))).requires
        if not re.search(r"extra == .(dev|ros)", line)
    }
    modules = set(imported_modules()) - sys.stdlib_module_names - {"bci_robot"}
    through_mne = {"pybv", "pymatreader"}  # it writes BrainVision and reads EEGLAB with these
    assert declared - through_mne == {
        LIBRARIES.get(module, module) for module in modules if not re.fullmatch(ROS_MODULES, module)
    }


def test_brainflow_loads_without_pkg_resources():
    script = (
        "import sys; sys.modules['pkg_resources'] = None;"
        "from bci_robot.eeg.boards import describe; print(describe(0).rate_hz)"
    )
    assert float(subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)) == 250


def test_with_neither_ros_nor_a_compiler_one_line_names_both(monkeypatch):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    monkeypatch.setenv("PATH", "/nowhere")
    monkeypatch.setattr("platform.system", lambda: "Linux")
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    monkeypatch.setattr(environment, "find_spec", lambda name: None)
    assert re.fullmatch(r".*apt install g\+\+.*'\.\[ros]'.*", environment.runtime_reason())


# `run` meets a real venv and this in place of pip, which would need a network.
PIP = """
import os, pathlib, sys, sysconfig
target = sys.argv[-1]
with open("pip-calls", "a") as calls:
    print(target, file=calls)
print("Collecting things\\n" * 100, flush=True)
site = pathlib.Path(sysconfig.get_path("purelib"))
if os.environ.get("FAIL_ON") == target:
    sys.exit("ERROR: no route to the index")
if os.environ.get("CUT_ON") == target:
    (site / "bci_robot.py").write_text("half a fi(")
    os.kill(os.getppid(), int(os.environ["CUT_WITH"]))
elif not (site / "bci_robot.py").exists():
    (site / "bci_robot.py").write_text("import sys; print('ran', *sys.argv[1:])")
"""
VENV = """
import os, sys
os.execv(sys.executable, [sys.executable, "-I", "-m", "venv", "--without-pip", sys.argv[-1]])
"""
wheels_fit = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64") or sys.version_info >= (3, 14),
    reason="there are no ROS wheels for this machine",
)


class Checkout:
    def __init__(self, folder):
        self.root, self.tools = folder / "mi versión", folder / "tools"
        self.root.mkdir()
        self.tools.mkdir()
        for name in ("run", "pyproject.toml"):
            shutil.copy(ROOT / name, self.root)
        (self.tools / "pip.py").write_text(PIP)
        (self.tools / "venv.py").write_text(VENV)
        (self.tools / "g++").touch(0o755)

    def start(self, *words, **variables):
        return subprocess.Popen(
            [sys.executable, self.root / "run", *words],
            cwd=self.root.parent,
            env={"PATH": str(self.tools), "PYTHONPATH": str(self.tools), **variables},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def run(self, *words, **variables):
        process = self.start(*words, **variables)
        out, err = process.communicate(timeout=120)
        return subprocess.CompletedProcess(words, process.returncode, out, err)

    def installs(self):
        return (self.root / "pip-calls").read_text().split()


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


@wheels_fit
def test_run_installs_once_and_keeps_pip_off_the_screen(checkout):
    first, second = checkout.run("demo", "--json"), checkout.run("demo", "--json")
    assert first.stdout == second.stdout == "ran demo --json\n"
    assert all(line.startswith("run: ") for line in first.stderr.splitlines())
    assert second.stderr == ""
    assert checkout.installs() == [".", ".[ros]"]


def test_run_leaves_out_the_ros_wheels_without_a_compiler(checkout):
    (checkout.tools / "g++").unlink()
    assert checkout.run("demo").stdout == "ran demo\n"
    assert checkout.installs() == ["."]


@pytest.mark.parametrize("cut", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("target", [".", pytest.param(".[ros]", marks=wheels_fit)])
def test_run_recovers_from_an_interrupted_first_install(checkout, target, cut):
    interrupted = checkout.run("demo", CUT_ON=target, CUT_WITH=str(int(cut)))
    assert interrupted.returncode and "Traceback" not in interrupted.stderr
    assert checkout.run("demo").stdout == "ran demo\n"


def test_run_shows_why_pip_failed_and_tries_again(checkout):
    failed = checkout.run("inspect", FAIL_ON=".")
    assert failed.returncode == 1 and len(failed.stderr.splitlines()) < 20
    assert "no route to the index" in failed.stderr and "install.log" in failed.stderr
    assert checkout.run("inspect").stdout == "ran inspect\n"


@wheels_fit
def test_run_goes_on_without_ros_wheels_that_fail(checkout):
    result = checkout.run("demo", FAIL_ON=".[ros]")
    assert result.stdout == "ran demo\n" and "going on without them" in result.stderr


def test_run_names_the_package_when_python_cannot_make_a_venv(checkout):
    (checkout.tools / "venv.py").write_text("raise SystemExit('ensurepip is not available')")
    assert "apt install python3-venv" in checkout.run("demo").stderr.splitlines()[-1]


def test_two_first_runs_at_once_install_once(checkout):
    both = [checkout.start("inspect"), checkout.start("inspect")]
    assert [each.communicate(timeout=120)[0] for each in both] == ["ran inspect\n"] * 2
    assert checkout.installs() == ["."]


def test_an_update_keeps_the_venv_and_never_delays_a_stop(checkout):
    checkout.run("demo")
    (own := checkout.root / ".venv" / "added by the user").touch()
    (checkout.root / "pyproject.toml").write_text("# updated")
    before = checkout.installs()
    assert checkout.run("stop").stdout == "ran stop\n"
    assert checkout.installs() == before
    checkout.run("demo")
    assert checkout.installs() == before * 2 and own.exists()
