"""Finding or installing Gazebo Classic, and building the bridge against it."""

import hashlib
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.provision import (
    SYSTEM_PATH,
    gazebo_folder,
    locked,
    own_network,
    run_logged,
    succeeds,
    tool,
)

_HERE = Path(__file__).parent
_SETUP_S = 3600
_BUILD_S = 900


@dataclass(frozen=True)
class Installation:
    root: Path | None
    """The folder that holds a Debian with Gazebo; None for the system's own Gazebo."""
    folder: Path
    """Where the bridge and its scratch files go."""

    def inside(self, path: Path) -> str:
        return str("/" / path.relative_to(self.root) if self.root else path)

    def command(self, *words: str) -> list[str]:
        """Run in a network of its own: Gazebo would listen on every interface."""
        if self.root is None:
            return [*own_network(), *words]
        if os.geteuid() == 0:
            return [*own_network(), tool("chroot"), str(self.root), *words]
        # Only root's installation can hold device files of its own.
        enter = 'mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"'
        return [*own_network(), "--mount", "sh", "-c", enter, str(self.root), *words]

    def environment(self, home: Path) -> dict[str, str]:
        own = {"PATH": SYSTEM_PATH} if self.root else dict(os.environ)
        return own | {
            "HOME": self.inside(home),
            "TMPDIR": self.inside(home),
            "LC_ALL": "C.UTF-8",
            "DISPLAY": "",
            "GAZEBO_MASTER_URI": "http://127.0.0.1:11345",
            "GAZEBO_MODEL_DATABASE_URI": "",
            "GAZEBO_IP": "127.0.0.1",
            "IGN_IP": "127.0.0.1",
        }


def unavailable_reason() -> str:
    """Why Gazebo can neither run nor be installed here, with the fix; "" if it can."""
    if sys.platform != "linux":
        return "Gazebo Classic needs Linux. Use --robot mock."
    if not (tool("unshare") and succeeds(*own_network(), "true")):
        return (
            "Gazebo is only run in a network namespace, and this user may not make one. "
            "Allow user namespaces, run as root, or use --robot mock."
        )
    if _has_system_gazebo() or _debian_root().is_dir() or tool("mmdebstrap"):
        return ""
    return "Gazebo Classic is missing. Install libgazebo-dev and g++, or mmdebstrap to fetch it."


def is_installed() -> bool:
    """Whether `prepare` would have nothing to download."""
    return not unavailable_reason() and (_has_system_gazebo() or _debian_root().is_dir())


def prepare() -> tuple[Installation, Path]:
    """The installation and its bridge. The first call may take minutes, and says so."""
    if reason := unavailable_reason():
        raise BciRobotError(reason)
    with locked("lock") as folder:
        if _has_system_gazebo():
            installation = Installation(None, folder)
        else:
            root = _debian_root()
            if not root.is_dir():
                run_logged(
                    f"Installing Gazebo Classic in {root} (once; 2 GB, a few minutes)",
                    ["bash", str(_HERE / "setup.sh"), str(root)],
                    _SETUP_S,
                    "classic.log",
                )
            installation = Installation(root, root / "var" / "tmp")
        return installation, _bridge(installation)


def _bridge(installation: Installation) -> Path:
    source = (_HERE / "bridge.cc").read_bytes()
    bridge = installation.folder / f"bridge-{hashlib.sha256(source).hexdigest()[:12]}"
    if not bridge.exists():
        bridge.with_suffix(".cc").write_bytes(source)
        script = (
            'g++ -std=c++17 -w "$0.cc" -o "$0.new" $(pkg-config --cflags --libs gazebo) -pthread'
            ' && mv "$0.new" "$0"'
        )
        run_logged(
            "Building the Gazebo bridge (once; about a minute)",
            installation.command("sh", "-c", script, installation.inside(bridge)),
            _BUILD_S,
            "classic.log",
            installation.environment(installation.folder),
        )
    return bridge


def _debian_root() -> Path:
    return gazebo_folder() / "debian-11"


def _has_system_gazebo() -> bool:
    return bool(tool("g++")) and succeeds("pkg-config", "--atleast-version=11", "gazebo")
