"""Gazebo's process, kept off the network, and the socket to the lockstep system in it."""

import os
import select
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from bci_robot.runtime.errors import BciRobotError
from bci_robot.sim.gazebo.harmonic.install import prepare
from bci_robot.sim.gazebo.provision import own_network, succeeds, tool

Packet = tuple[str, float, bytes]
"""A kind, a simulated time and a content, as lockstep.cc lists them."""

# Gazebo finds its peers by multicast, which a new namespace's loopback does not carry.
_RAISE_LOOPBACK = (
    '"$0" link set lo up multicast on && "$0" route add 224.0.0.0/4 dev lo && exec "$@"'
)
_WITH_WINDOW = 'world=$1; shift; "$@" -g & exec "$@" -s -r --headless-rendering "$world"'
_BUFFER_BYTES = 1 << 22
_NO_RENDERER = ("EGL", "OpenGL", "render window", "Ogre")


def partition_variables(domain_id: str) -> dict[str, str]:
    """Gazebo's traffic stays on loopback, apart from that of any other stack."""
    return {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"bci-robot-{os.getuid()}-{domain_id}"}


class GazeboServer:
    """Runs the world that `write_world(folder, lockstep_library)` returns, until `close`.

    With `shares_network`, `ros_gz_bridge` can reach it; otherwise it has a network of its own.
    """

    def __init__(
        self,
        write_world: Callable[[Path, Path], Path],
        window: bool = False,
        shares_network: bool = False,
    ) -> None:
        installation, lockstep = prepare()
        self._received = bytearray()
        with ExitStack() as closing:
            folder = Path(closing.enter_context(tempfile.TemporaryDirectory(prefix="bci-gazebo-")))
            world = str(write_world(folder, lockstep))
            command = installation.command("-s", "-r", "--headless-rendering", world)
            if window:
                command = ["sh", "-c", _WITH_WINDOW, "-", world, *installation.command()]
            self._socket, theirs = socket.socketpair()
            closing.enter_context(self._socket)
            theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER_BYTES)
            domain = os.environ.get("ROS_DOMAIN_ID", "0") if shares_network else folder.name
            variables = partition_variables(domain) | {
                "BCI_ROBOT_SOCKET": str(theirs.fileno()),
                "GZ_HOMEDIR": str(folder),
            }
            self._log = folder / "log"
            with theirs, self._log.open("wb") as log:
                self.process = subprocess.Popen(
                    command if shares_network else [*_isolation(), *command],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    env=installation.environment() | variables,
                    pass_fds=[theirs.fileno()],
                    start_new_session=True,
                )
            closing.callback(self._end)
            self._closing = closing.pop_all()

    def send(self, numbers: Sequence[float]) -> None:
        with suppress(OSError):  # The next `receive` says why.
            self._socket.sendall(" ".join(f"{each:f}" for each in numbers).encode() + b"\n")

    def receive(self, wait_s: float) -> Iterator[Packet]:
        """Each packet that comes within `wait_s`. A caller may stop early and loses none."""
        deadline_s = time.monotonic() + wait_s
        while True:
            while packet := self._whole_packet():
                yield packet
            left_s = max(0.0, deadline_s - time.monotonic())
            if not select.select([self._socket], [], [], left_s)[0]:
                if self.process.poll() is not None:  # its window holds the socket open
                    raise self.failure("ended")
                return
            more = b""
            with suppress(ConnectionError):
                more = self._socket.recv(1 << 20)
            if not more:
                raise self.failure("ended")
            self._received += more

    def failure(self, what: str) -> BciRobotError:
        lines = self._log.read_text(errors="replace").strip().splitlines()
        if any(word in line for line in lines if "[Err]" in line for word in _NO_RENDERER):
            return BciRobotError(
                f"Gazebo {what}, as it cannot render. "
                "Run `sudo apt install libegl-mesa0 libgl1-mesa-dri`, or use --robot mock."
            )
        last = f" ({lines[-1][-200:]})" if lines else ""
        return BciRobotError(f"Gazebo {what}{last}. Start again, or use --robot mock.")

    def close(self) -> None:
        self._closing.close()

    def _whole_packet(self) -> Packet | None:
        start = self._received.find(b"\n") + 1
        if not start:
            return None
        kind, time_s, size = self._received[:start].decode().split()
        end = start + int(size)
        if len(self._received) < end:
            return None
        content = bytes(self._received[start:end])
        del self._received[:end]
        return kind, float(time_s), content

    def _end(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def _isolation() -> list[str]:
    """What goes before a command to give it a network of its own; nothing if none can be made."""
    words = [*own_network(), "sh", "-c", _RAISE_LOOPBACK, tool("ip")]
    return words if succeeds(*words, "true") else []
