"""Finding or installing Gazebo Harmonic, and building our lockstep system against it."""

import hashlib
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.provision import gazebo_folder, locked, run_logged

_SOURCE = Path(__file__).with_name("lockstep.cc")
_INSTALLERS = {"micromamba": "MAMBA_EXE", "mamba": "MAMBA_EXE", "conda": "CONDA_EXE"}
"""Each may be only a shell function, which leaves the program's path in that variable."""
_LIBRARIES = ("sim8", "transport13", "msgs10")
_HEADERS = (*_LIBRARIES, "common5", "math7", "plugin2", "utils2", "sdformat14")
_INSTALL_S = 3600
_BUILD_S = 900


@dataclass(frozen=True)
class HarmonicInstallation:
    gz: Path
    prefixes: tuple[Path, ...]
    """ROS keeps each of Gazebo's libraries under a prefix of its own."""

    def command(self, *words: str) -> list[str]:
        return [str(self.gz), "sim", "--force-version", "8", *words]

    def environment(self) -> dict[str, str]:
        variables = dict(os.environ)
        prefix = self.gz.parent.parent
        if (prefix / "conda-meta").is_dir():
            # What activating it would set, without the libraries and plug-ins of a sourced ROS.
            foreign = ("GZ_", "QT_", "QML", "LD_LIBRARY_PATH")
            variables = {k: v for k, v in variables.items() if not k.startswith(foreign)}
            variables |= {
                "PATH": f"{prefix / 'bin'}{os.pathsep}{variables.get('PATH', '')}",
                "GEM_HOME": str(prefix / "share/rubygems"),
                "OGRE2_RESOURCE_PATH": str(prefix / "lib/OGRE-Next"),
            }
        return variables

    def found(self, pattern: str) -> list[Path]:
        return [path for prefix in self.prefixes for path in sorted(prefix.glob(pattern))]


def unavailable_reason() -> str:
    """Why Harmonic can neither run nor be installed here, with the fix; "" if it can."""
    if sys.platform != "linux":
        return "Gazebo needs Linux. Use --robot mock."
    if not (_installed() or _installer()):
        return (
            "Gazebo Harmonic is missing. Install it (ros-jazzy-ros-gz or gz-harmonic), "
            "or install micromamba, mamba or conda to have it fetched."
        )
    if not shutil.which("g++"):
        return "Gazebo Harmonic needs a compiler for our plug-in: run `sudo apt install g++`."
    return ""


def is_installed() -> bool:
    """Whether `prepare` would have nothing to download."""
    return not unavailable_reason() and _installed() is not None


def prepare() -> tuple[HarmonicInstallation, Path]:
    """The installation and the lockstep system. The first call may take minutes, and says so."""
    if reason := unavailable_reason():
        raise BciRobotError(reason)
    with locked("harmonic.lock"):
        installation = _installed() or _install()
        return installation, _lockstep(installation)


def _installed() -> HarmonicInstallation | None:
    return _of_system() or (_of_cache() if _whole().exists() else None)


def _of_system() -> HarmonicInstallation | None:
    """The `gz` on the path, if it has Harmonic with its headers. Classic has a `gz` too."""
    if not (found := shutil.which("gz")):
        return None
    gz = Path(found).resolve()
    prefix = gz.parent.parent
    vendored = sorted(prefix.parent.glob("*_vendor")) if prefix.name.endswith("_vendor") else []
    installation = HarmonicInstallation(gz, (*vendored, prefix))
    return installation if installation.found("include/gz/sim8") else None


def _of_cache() -> HarmonicInstallation:
    prefix = _whole().parent
    return HarmonicInstallation(prefix / "bin" / "gz", (prefix,))


def _whole() -> Path:
    """A conda environment cannot be moved into place, so this file says that it is complete."""
    return gazebo_folder() / "harmonic" / "complete"


def _installer() -> str:
    paths = (
        shutil.which(name) or shutil.which(os.environ.get(variable, ""))
        for name, variable in _INSTALLERS.items()
    )
    return next(filter(None, paths), "")


def _install() -> HarmonicInstallation:
    prefix = _whole().parent
    shutil.rmtree(prefix, ignore_errors=True)
    channel = ("--override-channels", "--channel", "conda-forge")
    run_logged(
        f"Installing Gazebo Harmonic from conda-forge in {prefix} (once; 3 GB, a few minutes)",
        [_installer(), "create", "--yes", "--prefix", str(prefix), *channel, "gz-sim8"],
        _INSTALL_S,
        "harmonic.log",
    )
    _whole().touch()
    return _of_cache()


def _lockstep(installation: HarmonicInstallation) -> Path:
    libraries = installation.found("lib*/libgz-*.so") + installation.found("lib/*/libgz-*.so")
    linked = [path for path in libraries if path.stem.removeprefix("libgz-") in _LIBRARIES]
    # An upgraded Gazebo gets a new build.
    stamps = [(str(path), path.stat().st_mtime_ns) for path in linked]
    digest = hashlib.sha256(_SOURCE.read_bytes() + repr(stamps).encode()).hexdigest()
    built = gazebo_folder() / f"liblockstep-{digest[:12]}.so"
    if not built.exists():
        patterns = [f"include/gz/{name}" for name in _HEADERS] + ["include"]
        folders = [folder for pattern in patterns for folder in installation.found(pattern)]
        partial = built.with_suffix(".partial")
        command = ["g++", "-std=c++17", "-w", "-shared", "-fPIC", str(_SOURCE), "-o", str(partial)]
        run_logged(
            "Building our plug-in for Gazebo (once; about a minute)",
            [*command, *(f"-I{folder}" for folder in folders), *map(str, linked)],
            _BUILD_S,
            "harmonic.log",
        )
        partial.rename(built)
    return built
