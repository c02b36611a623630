"""A private file that only grows, written off the caller's path and synced as it goes."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from bci_robot.config.private_files import make_private_folder
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import OrderedJobs

SYNC_S = 0.4
STALLED_S = 10.0
MOST_WAITING_BYTES = 64 * 2**20


class AppendFile:
    """Named after the time of its first write, and holding whole writes only.

    No method but `close` waits for the disk. What cannot be written is dropped, and `problem` says
    why. In simulated time, `at_once` writes on the caller's thread.
    """

    def __init__(self, folder: Path, suffix: str, at_once: bool = False) -> None:
        self.path: Path | None = None
        self._folder = folder
        self._suffix = suffix
        self._jobs = OrderedJobs(at_once)
        self._descriptor = -1
        self._size = self._given_bytes = self._handled_bytes = 0
        self._busy_since_s = 0.0
        self._failure = self._sync_failure = ""
        self._closed = threading.Event()
        self._syncer = threading.Thread(target=self._sync, daemon=True)

    @property
    def problem(self) -> str:
        waiting = self._given_bytes - self._handled_bytes
        stalled = waiting and time.monotonic() - self._busy_since_s > STALLED_S
        if stalled or waiting > MOST_WAITING_BYTES:
            return f"The disk under {self._folder} does not answer. Check it, or use another."
        return self._failure or self._sync_failure

    def append(self, content: bytes, opening: Callable[[], bytes] = bytes) -> None:
        """`opening` gives what must come first, should this be the first write to succeed."""
        waiting = self._given_bytes - self._handled_bytes
        if waiting > MOST_WAITING_BYTES:
            return
        if not waiting:
            self._busy_since_s = time.monotonic()
        self._given_bytes += len(content)
        first = b"" if self._size else opening()
        self._jobs.add(lambda: self._write(content, first))

    def close(self, wait_s: float = 0.0) -> None:
        self._jobs.add(self._closed.set)
        if self._jobs.wait(wait_s) and self._syncer.is_alive():
            self._syncer.join(wait_s)

    def _write(self, content: bytes, first: bytes) -> None:
        try:
            if self._descriptor < 0:
                self._open()
            self._write_whole(content if self._size else first + content)
            self._failure = ""
        except OSError as error:
            self._failure = self._words_for(error)
        except BciRobotError as error:
            self._failure = str(error)
        self._handled_bytes += len(content)
        self._busy_since_s = time.monotonic()

    def _open(self) -> None:
        make_private_folder(self._folder)
        stamp = f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND | getattr(os, "O_BINARY", 0)
        for number in count(1):
            path = self._folder / f"{stamp}{f'_{number}' if number > 1 else ''}{self._suffix}"
            with suppress(FileExistsError):
                self._descriptor, self.path = os.open(path, flags, 0o600), path
                break
        self._syncer.start()

    def _write_whole(self, content: bytes) -> None:
        try:
            rest = memoryview(content)
            while rest:
                rest = rest[os.write(self._descriptor, rest) :]
        except OSError:
            os.ftruncate(self._descriptor, self._size)
            raise
        self._size += len(content)

    def _sync(self) -> None:
        with suppress(OSError):  # Windows cannot sync a folder, and need not
            folder = os.open(self._folder, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        closed = False
        while not closed:
            closed = self._closed.wait(SYNC_S)
            try:
                os.fsync(self._descriptor)
                self._sync_failure = ""
            except OSError as error:
                self._sync_failure = self._words_for(error)
        os.close(self._descriptor)
        if self.path and not self._size:
            self.path.unlink(missing_ok=True)

    def _words_for(self, error: OSError) -> str:
        return f"Cannot record to {self._folder}: {error.strerror}. Free some space there."
