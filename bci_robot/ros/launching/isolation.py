"""Keeps a simulated stack's DDS traffic on loopback, in a domain of its own."""

import fcntl
import random
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bci_robot.config.paths import data_folder
from bci_robot.config.private_files import make_private_folder
from bci_robot.ros.launching.environment import ros_prefix
from bci_robot.runtime.errors import BciRobotError

# Labs choose low ids. Above 101, a domain's ports fall among the kernel's ephemeral ones.
_DOMAINS = range(62, 101)


def loopback_variables(domain_id: int) -> dict[str, str]:
    """Variables that confine a process to loopback.

    ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST is not enough: its sockets still listen on every
    interface. SYSTEM_DEFAULT hands the choice to our profile.
    """
    profile = str(Path(__file__).resolve().with_name("loopback.xml"))
    return {
        "ROS_DOMAIN_ID": str(domain_id),
        "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "FASTRTPS_DEFAULT_PROFILES_FILE": "" if _has_fast_dds_3() else profile,
        "FASTDDS_DEFAULT_PROFILES_FILE": profile,
        "SKIP_DEFAULT_XML_FILE": "1",
        "ROS_LOCALHOST_ONLY": "",
        "ROS_STATIC_PEERS": "",
        "ROS_DISCOVERY_SERVER": "",
        "FASTDDS_ENVIRONMENT_FILE": "",
    }


@contextmanager
def own_domain() -> Iterator[int]:
    """Hold a domain that no other stack on this host has, and list it in `running_domains`."""
    with socket.socket(socket.AF_UNIX) as claim:
        for domain_id in random.SystemRandom().sample(_DOMAINS, len(_DOMAINS)):
            with suppress(OSError):
                # An abstract name is shared by all users and is freed however its owner ends.
                claim.bind(f"\0bci-robot-domain-{domain_id}")
                break
        else:
            raise BciRobotError(f"{len(_DOMAINS)} stacks are already running here: end one.")
        entry = make_private_folder(_register()) / str(domain_id)
        entry.touch(mode=0o600)
        with entry.open() as held:
            fcntl.flock(held, fcntl.LOCK_SH)
            try:
                yield domain_id
            finally:
                entry.unlink(missing_ok=True)


def running_domains() -> list[int]:
    """The domains of this user's isolated stacks."""
    return [domain_id for domain_id in _DOMAINS if _is_held(_register() / str(domain_id))]


def _has_fast_dds_3() -> bool:
    """It comes with Kilted, whose every node warns of the old variable."""
    libraries = ros_prefix() / "lib"
    return any(libraries.glob("libfastdds.so*")) and not any(libraries.glob("libfastrtps.so*"))


def _register() -> Path:
    return data_folder() / ".running"


def _is_held(entry: Path) -> bool:
    try:
        with entry.open() as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except OSError:
        pass
    return False
