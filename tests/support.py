"""What tests of every area share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from bci_robot.runtime.component import Component

ROOT = Path(__file__).resolve().parent.parent
RECORDINGS = Path(os.environ.get("BCI_ROBOT_RECORDINGS", ROOT.parent / "shared"))


def real_data(*names):
    """A path among the real recordings, which are not ours to ship."""
    path = RECORDINGS.joinpath(*names)
    if not path.exists():
        pytest.skip(f"needs the real recording {'/'.join(names)}: set BCI_ROBOT_RECORDINGS")
    return path


def require(present, what):
    """Skip without a tool, except in CI, which installs them all."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def run_command(*words, timeout=150, **options):
    """Run `bci-robot` as a user would."""
    command = [sys.executable, "-m", "bci_robot", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)


class Tap(Component):
    """Keeps each message of the given types, with its time."""

    def __init__(self, *kinds):
        self.subscribes = kinds
        self.timed = []

    def handle(self, message, now_s):
        self.timed.append((now_s, message))
        return ()

    def of(self, kind):
        return [message for _, message in self.timed if isinstance(message, kind)]
