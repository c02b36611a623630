"""The LED board's driver. It is polled, waits for nothing and reads no clock."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import serial

from bci_robot.display.leds import frames, ports
from bci_robot.display.leds.clock import BoardClock
from bci_robot.display.leds.frames import Command, Light, Reply, State, Status
from bci_robot.messages.stimulus import Code
from bci_robot.runtime.errors import BciRobotError

POLL_S = 0.01
MAX_CLOCK_ERROR = 0.02
"""A resonator is good to about 0.5 %. Beyond this, something is broken."""

_PING_S = 0.1
_RETRY_S = 0.06
_SILENCE_S = 0.5
_REOPEN_S = 0.5
_HELLO_S = 0.5
_HANDSHAKE_S = 5.0
_CONNECTING = "Connecting to the LED board."


@dataclass(frozen=True)
class Shown:
    """A flicker or flash really began."""

    label: object
    onset_s: float


@dataclass
class _Request:
    command: Command
    sequence: int
    frame: bytes
    label: object
    sent_s: float
    repeated: bool = False


class LedBoard:
    """Keeps a link to the board on `port` (a path or "auto"), through resets and pulled cables.

    Call `poll` every `POLL_S`: it is the heartbeat. A command replaces the one before it, and none
    outlives the link it was given on. With `codes`, only a board that can play them will do.
    """

    def __init__(self, port: str, codes: bool = False) -> None:
        self.plays_codes = codes
        self.path = ""
        self.clock = BoardClock()
        self.failure = ""
        """Cause and fix, when waiting is unlikely to help."""
        self.interruptions = 0
        """How often the link was lost, or the board went dark unasked."""
        self.rejected_by_board = 0
        self._wanted = port
        self._serial: serial.Serial | None = None
        self._parser = frames.FrameParser()
        self._request: _Request | None = None
        self._queue: deque[tuple[Command, bytes, object]] = deque()
        self._codes: Sequence[Code] = ()
        self._sequence = 0
        self._greeted = False
        self._showing = False
        self._strangers: set[str] = set()
        self._open_at_s = self._sent_s = -math.inf
        self._unanswered_since_s = math.inf

    @property
    def ready(self) -> bool:
        return self._greeted and self.clock.settled and not self.failure

    @property
    def problem(self) -> str:
        return "" if self.ready else self.failure or _CONNECTING

    def flicker(
        self, lights: Sequence[Light], duration_s: float, now_s: float, label: object = None
    ) -> None:
        """Start LED 0, 1, ... together. `poll` returns `label` with the onset."""
        self._require_ready()
        payload = frames.flicker_payload(lights, duration_s, self.clock.rate)
        self._ask(Command.FLICKER, now_s, payload, label)

    def flash(
        self,
        leds: Iterable[int],
        duration_s: float,
        brightness_percent: int,
        now_s: float,
        label: object = None,
        sync: bool = True,
    ) -> None:
        self._require_ready()
        payload = frames.flash_payload(leds, duration_s, brightness_percent, sync)
        self._ask(Command.FLASH, now_s, payload, label)

    def load_codes(self, codes: Sequence[Code]) -> None:
        """Give LED 0, 1, ... their codes, after the last command. It takes about 0.1 s."""
        self._require_ready()
        frames.check_codes(codes)
        self._codes = codes
        for led, code in enumerate(codes):
            self._queue.append((Command.CODE, frames.code_payload(led, code.bits), None))

    def play_codes(
        self, duration_s: float, brightness_percent: int, now_s: float, label: object = None
    ) -> None:
        """Start the codes together, as soon as they are all loaded."""
        self._require_ready()
        payload = frames.play_payload(self._codes, duration_s, brightness_percent, self.clock.rate)
        self._queue.append((Command.PLAY, payload, label))
        self._keep_alive(now_s)

    def dark(self, now_s: float) -> None:
        if self._greeted:
            self._ask(Command.DARK, now_s)

    def close(self, now_s: float) -> None:
        self.dark(now_s)
        self._release()

    def poll(self, now_s: float) -> list[Shown]:
        if self._serial is None and (now_s < self._open_at_s or not self._open(now_s)):
            return []
        shown: list[Shown] = []
        for body in self._parser.feed(self._read(now_s)):
            if reply := frames.decode_reply(body):
                shown += self._take(reply, now_s)
        if self._serial is not None:
            (self._keep_alive if self._greeted else self._greet)(now_s)
        return shown

    def _require_ready(self) -> None:
        if not self.ready:
            raise BciRobotError(self.problem)

    def _open(self, now_s: float) -> bool:
        try:
            self.path = self._find() if self._wanted == ports.AUTO else self._wanted
            self._serial = ports.open_port(self.path)
        except BciRobotError as error:
            self.failure = str(error)
            self._open_at_s = now_s + _REOPEN_S
            return False
        self.failure = ""
        self._sent_s = now_s
        return True

    def _find(self) -> str:
        present = ports.usb_ports()
        self._strangers &= {port.path for port in present}
        path = ports.find_port(present)
        if path in self._strangers:  # it is left alone until it has been unplugged
            raise BciRobotError(_no_answer(path))
        return path

    def _greet(self, now_s: float) -> None:
        if now_s - self._unanswered_since_s > _HANDSHAKE_S:
            self._strangers.add(self.path)
            wait_s = _REOPEN_S if self._wanted == ports.AUTO else _HANDSHAKE_S
            self._drop(_no_answer(self.path), now_s, wait_s)
        elif now_s - self._sent_s >= _HELLO_S:
            self._ask(Command.HELLO, now_s)

    def _keep_alive(self, now_s: float) -> None:
        request = self._request
        if now_s - self._unanswered_since_s > _SILENCE_S:
            # HELLO makes the board dark, so both sides start again from the same state.
            self._forget()
            self._ask(Command.HELLO, now_s)
        elif request and now_s - self._sent_s >= _RETRY_S:
            request.repeated = True
            self._write(request.frame, now_s)
        elif not request and self._queue:
            command, payload, label = self._queue.popleft()
            self._ask(command, now_s, payload, label)
        elif not request and now_s - self._sent_s >= _PING_S:
            self._ask(Command.PING, now_s)

    def _take(self, reply: Reply, now_s: float) -> list[Shown]:
        request = self._request
        if not request or (reply.sequence, reply.command) != (request.sequence, request.command):
            return []
        self._request = None
        self._unanswered_since_s = math.inf
        self.rejected_by_board = reply.rejected_frames
        if reply.status == Status.NO_HELLO:
            self._forget()
        elif reply.status != Status.OK:
            too_old = self.plays_codes and reply.version < frames.CODES_VERSION
            lack = "cannot play codes" if too_old else "refused a command"
            cause = f"speaks protocol {reply.version} and {lack}"
            fix = "Flash it with this release's firmware"
            self._drop(f"The LED board at {self.path} {cause}. {fix}.", now_s, _HANDSHAKE_S)
        else:
            self._note(request, reply)
            if request.command in (Command.FLICKER, Command.FLASH, Command.PLAY):
                return [Shown(request.label, self.clock.host_time(reply.onset_ticks))]
        return []

    def _note(self, request: _Request, reply: Reply) -> None:
        self._greeted = True
        if self._showing and reply.state == State.HOST_SILENT:
            self.interruptions += 1
        self._showing = reply.state == State.SHOWING
        # A reply to a repeated command could belong to either sending.
        if request.command == Command.PING and not request.repeated:
            on_the_wire_s = len(request.frame) * 10 / frames.BAUD
            self.clock.add(request.sent_s + on_the_wire_s, reply.received_ticks)
            error = self.clock.rate - 1 if self.clock.settled else 0.0
            self.failure = _clock_failure(error) if abs(error) > MAX_CLOCK_ERROR else ""

    def _ask(
        self, command: Command, now_s: float, payload: bytes = b"", label: object = None
    ) -> None:
        if command not in (Command.CODE, Command.PLAY):
            self._queue.clear()
        self._sequence = (self._sequence + 1) % 256
        frame = frames.encode_command(self._sequence, command, payload, self.plays_codes)
        self._request = _Request(command, self._sequence, frame, label, now_s)
        self._unanswered_since_s = min(self._unanswered_since_s, now_s)
        self._write(frame, now_s)

    def _read(self, now_s: float) -> bytes:
        try:
            return self._serial.read(4096) if self._serial else b""
        except OSError:
            self._drop(_unplugged(self.path), now_s, _REOPEN_S)
            return b""

    def _write(self, frame: bytes, now_s: float) -> None:
        self._sent_s = now_s
        try:
            if self._serial:
                self._serial.write(frame)
        except serial.SerialTimeoutException:
            pass  # as good as lost on the way: it is sent again
        except OSError:
            self._drop(_unplugged(self.path), now_s, _REOPEN_S)

    def _forget(self) -> None:
        self.interruptions += self._greeted
        self._greeted = self._showing = False
        self._request = None
        self._queue.clear()
        self._unanswered_since_s = math.inf
        self.clock = BoardClock()

    def _drop(self, failure: str, now_s: float, wait_s: float) -> None:
        self._forget()
        if self._serial:
            # Else closing waits for bytes that may never leave. termios has an error of its own.
            with suppress(Exception):
                self._serial.reset_output_buffer()
        self._release()
        self.failure = failure
        self._open_at_s = now_s + wait_s

    def _release(self) -> None:
        if self._serial:
            with suppress(OSError):
                self._serial.close()
        self._serial = None
        self._greeted = False


def _no_answer(path: str) -> str:
    return (
        f"The device at {path} does not answer as an LED board. Flash the firmware onto it and "
        "plug it in again, or name another port."
    )


def _unplugged(path: str) -> str:
    return f"The LED board at {path} was unplugged. Plug it in again."


def _clock_failure(error: float) -> str:
    return (
        f"The LED board's clock runs {abs(error):.1%} {'fast' if error > 0 else 'slow'}. "
        "Use a 16 MHz Uno or Nano."
    )
