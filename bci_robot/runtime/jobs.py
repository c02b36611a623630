"""Slow work, such as fitting a model, kept off the path of the EEG."""

import threading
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
