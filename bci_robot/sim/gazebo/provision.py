"""What setting up either Gazebo takes: a folder, a lock, and long commands with a log."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bci_robot.config.paths import cache_folder
from bci_robot.config.private_files import make_private_folder
from bci_robot.runtime.errors import BciRobotError

SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"


def gazebo_folder() -> Path:
    return cache_folder().absolute() / "gazebo"


@contextmanager
def locked(lock_name: str) -> Iterator[Path]:
    """Gazebo's folder, once no other process is setting the same thing up."""
    import fcntl

    folder = make_private_folder(gazebo_folder())
    with (folder / lock_name).open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield folder


def run_logged(
    doing: str,
    command: list[str],
    timeout_s: float,
    log_name: str,
    environment: dict[str, str] | None = None,
) -> None:
    log = gazebo_folder() / log_name
    print(f"{doing}. Progress is in {log}", file=sys.stderr, flush=True)
    with log.open("wb") as output:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=environment,
            start_new_session=True,
        )
        try:
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout_s)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)
                process.wait()
    if process.returncode:
        raise BciRobotError(f"Setting up Gazebo failed. See {log}, or use --robot mock.")


def own_network() -> list[str]:
    """Put before a command, this runs it in a new network namespace."""
    return [tool("unshare"), "--net", *(["--map-root-user"] if os.geteuid() else [])]


def tool(name: str) -> str:
    return shutil.which(name) or shutil.which(name, path=SYSTEM_PATH) or ""


def succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True, timeout=30).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False
