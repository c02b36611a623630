"""Slow work, such as fitting a model, kept off the path of the EEG."""

import threading
import traceback
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Jobs:
    """Unlike a thread pool, it never holds up Ctrl-C. In simulated time, jobs run at once."""

    at_once: bool = False

    def start(self, job: Callable[..., Outcome], *arguments: Any) -> Future[Outcome]:
        future: Future[Outcome] = Future()

        def work() -> None:
            try:
                future.set_result(job(*arguments))
            except Exception as error:
                future.set_exception(error)

        if self.at_once:
            work()
        else:
            threading.Thread(target=work, daemon=True).start()
        return future


class OrderedJobs:
    """Runs jobs one after another in a thread, so that a stalled disk holds up nobody else."""

    def __init__(self, at_once: bool = False) -> None:
        self._jobs = Jobs(at_once)
        self._waiting: deque[Callable[[], None]] = deque()
        self._changed = threading.Condition()

    def add(self, job: Callable[[], None]) -> None:
        """`job` deals with its own errors."""
        with self._changed:
            self._waiting.append(job)
            if len(self._waiting) > 1:
                return
        self._jobs.start(self._work)

    def wait(self, timeout_s: float) -> bool:
        """Whether all jobs are done by then."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._waiting, timeout_s)

    def _work(self) -> None:
        while True:
            try:
                self._waiting[0]()
            except Exception:  # the jobs behind it must still run
                traceback.print_exc()
            with self._changed:
                self._waiting.popleft()
                if not self._waiting:
                    self._changed.notify_all()
                    return
