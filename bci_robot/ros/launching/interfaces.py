"""Builds our interfaces, and stand-ins for missing upstream ones, on first use."""

import ctypes
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module, invalidate_caches
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bci_robot.config.paths import cache_folder, shipped
from bci_robot.config.private_files import make_private_folder
from bci_robot.ros.launching.environment import (
    child_environment,
    find_tool,
    prefixes,
    ros_prefix,
    runtime_reason,
    toolchain_reason,
)
from bci_robot.runtime.errors import BciRobotError

STAND_INS = ("nav2_msgs", "vision_msgs", "tf2_msgs")
_OURS = ("bci_robot_interfaces", "bci_robot_msgs")
"""The generated internal messages, and the public ones."""
_PREFIXES = "AMENT_PREFIX_PATH"
_DEADLINE_S = 1800
_HERE = Path(__file__).resolve().parent


def activate() -> None:
    """Make every interface importable in this process, building what is not built yet."""
    ensure_built()
    _import_message_support()
    for source in _needed():
        load(built_folder(source))


def _import_message_support() -> None:
    """Every message imports this package, which does without its code generator if it must.

    We build in other processes, and the generator would cost each node 2 MB.
    """
    modules: dict[str, Any] = sys.modules
    generator = "rosidl_generator_py.generate_py_impl"
    if modules.setdefault(generator, None) is None:
        with suppress(ImportError):
            import_module("rosidl_generator_py")
        del modules[generator]
    with warnings.catch_warnings():
        # The generator's parser imports modules that Python has deprecated.
        warnings.simplefilter("ignore", DeprecationWarning)
        import_module("rosidl_generator_py")


def load(folder: Path) -> None:
    if str(folder / "python") in sys.path:
        return
    # ROS opens type support by bare name, which finds a library that is already loaded.
    for library in sorted((folder / "lib").glob("lib*.so")):
        ctypes.CDLL(str(library), mode=os.RTLD_LAZY)
    sys.path.insert(0, str(folder / "python"))
    invalidate_caches()


def environment_with_interfaces() -> dict[str, str]:
    """The variables under which another Python program can import our interfaces."""
    ensure_built()
    variables, folders = child_environment(), [built_folder(source) for source in _needed()]
    for name, inside in ("PYTHONPATH", "python"), ("LD_LIBRARY_PATH", "lib"), (_PREFIXES, ""):
        paths = [*(str(folder / inside) for folder in folders), variables.get(name, "")]
        variables[name] = os.pathsep.join(filter(None, paths))
    return variables


def unavailable_reason() -> str:
    """Empty when ROS can work, else one line with the cause and the fix."""
    return runtime_reason() or (toolchain_reason() if unbuilt() else "")


def ensure_built() -> None:
    if reason := unavailable_reason():
        raise BciRobotError(reason)
    if unbuilt():
        with _build_lock():
            if sources := unbuilt():
                build(sources)


def unbuilt() -> list[Path]:
    return [source for source in _needed() if not built_folder(source).is_dir()]


def built_folder(source: Path) -> Path:
    """Named after all that the build depends on: definitions, Python, numpy and ROS."""
    key = hashlib.sha256()
    numpy_series = version("numpy").split(".")[0]
    key.update(f"{sys.implementation.cache_tag} {numpy_series} {ros_prefix()}".encode())
    for package in ("rclpy", "rosidl_generator_py", "rosidl_typesupport_fastrtps_c", "fastcdr"):
        with suppress(OSError):
            key.update((ros_prefix() / "share" / package / "package.xml").read_bytes())
    key.update((_HERE / "quick_build.cmake").read_bytes())
    for name, content in _definitions(source).items():
        key.update(name.encode() + content)
    return cache_folder() / "ros" / f"{source.name}-{key.hexdigest()[:16]}"


def build(sources: list[Path]) -> None:
    """Build these interface packages side by side, each into its `built_folder`."""
    _say(f"Building the ROS interfaces, once: {', '.join(source.name for source in sources)}")
    began_s = reported_s = time.monotonic()
    with ExitStack() as stack:
        jobs = {source: stack.enter_context(_building(source)) for source in sources}
        while jobs:
            time.sleep(0.1)
            now_s = time.monotonic()
            for source, (process, scratch, target) in list(jobs.items()):
                if process.poll() is not None or now_s - began_s > _DEADLINE_S:
                    _keep(source, process.returncode == 0, scratch, target)
                    _say(f"  {source.name} built ({now_s - began_s:.0f} s)")
                    del jobs[source]
            if now_s - reported_s > 10 and jobs:
                reported_s = now_s
                _say(f"  still building ({now_s - began_s:.0f} s)")


def _needed() -> list[Path]:
    sources = [shipped("ros_ws", "src", "stand_ins", n) for n in STAND_INS if not _installed(n)]
    ours = (shipped("ros_ws", "src", name) for name in _OURS)
    return [*(source for source in ours if not _is_current(source)), *sources]


def _is_current(source: Path) -> bool:
    """A workspace's own build serves, unless it is of another version."""
    place = _installed(source.name)
    return place is not None and _definitions(place) == _definitions(source)


def _installed(package: str) -> Path | None:
    shares = (prefix / "share" / package for prefix in prefixes())
    share = next((each for each in shares if each.is_dir()), None)
    return share if share and find_spec(package) else None


def _definitions(folder: Path) -> dict[str, bytes]:
    files = sorted([*folder.glob("msg/*.msg"), *folder.glob("action/*.action")])
    return {file.name: file.read_bytes() for file in files}


@contextmanager
def _building(source: Path) -> Iterator[tuple["subprocess.Popen[bytes]", Path, Path]]:
    target = built_folder(source)
    with tempfile.TemporaryDirectory(prefix="bci-robot-build-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        # The generators cannot cope with every path, such as one with a colon.
        shutil.copytree(source, scratch / "source")
        options = {
            "BUILD_TESTING": "OFF",
            "CMAKE_INSTALL_PREFIX": scratch / "install",
            "CMAKE_INSTALL_RPATH": "$ORIGIN;$ORIGIN/../../lib",
            "CMAKE_PREFIX_PATH": ";".join(map(str, prefixes())),
            "CMAKE_PROJECT_INCLUDE": _HERE / "quick_build.cmake",
            "Python3_EXECUTABLE": sys.executable,
            "PYTHON_EXECUTABLE": sys.executable,
        }
        script = (
            'cmake -S source -B build -Wno-dev "$@" && '
            f"cmake --build build --parallel {min(os.cpu_count() or 1, 8)} && cmake --install build"
        )
        generator = ["-GNinja"] if find_tool("ninja") else []
        words = [*generator, *(f"-D{key}={value}" for key, value in options.items())]
        with (scratch / "log").open("wb") as log:
            process = subprocess.Popen(
                ["/bin/sh", "-c", script, "sh", *words],
                cwd=scratch,
                env=child_environment(),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            yield process, scratch, target
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)
                process.wait()
                time.sleep(0.2)  # lets the compilers die before their folder goes


def _keep(source: Path, succeeded: bool, scratch: Path, target: Path) -> None:
    try:
        make_private_folder(target.parent)
        if not succeeded:
            log = shutil.copy(scratch / "log", target.parent / f"{source.name}.log")
            raise BciRobotError(f"Building {source.name} failed: see {log}, or use --no-ros.")
        partial = target.with_suffix(".partial")
        shutil.rmtree(partial, ignore_errors=True)
        shutil.copytree(scratch / "install", partial, ignore=shutil.ignore_patterns("include"))
        partial.rename(target)
    except OSError as error:
        raise BciRobotError(
            f"Cannot write {target}: {error.strerror}. Free some space or set BCI_ROBOT_CACHE."
        ) from error


@contextmanager
def _build_lock() -> Iterator[None]:
    import fcntl

    with (make_private_folder(cache_folder() / "ros") / "build.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            _say("Waiting for another process to build the ROS interfaces")
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)
