"""Work that a generator does in short steps, so that a stream can go on between them."""

from collections.abc import Generator, Iterator
from typing import TypeVar, cast

Outcome = TypeVar("Outcome")


def finished(steps: Generator[None, None, Outcome] | Iterator[None]) -> Outcome:
    """Take all the steps that are left, and give what the generator returns."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return cast(Outcome, end.value)
