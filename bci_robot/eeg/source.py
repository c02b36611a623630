"""The interface of everything that yields EEG."""

from abc import ABC, abstractmethod

from bci_robot.messages.eeg import Chunk, StreamInfo


class Source(ABC):
    slow: bool = False
    """Whether `open` and `close` may take seconds, and so must run on another thread."""
    reopens: bool = False
    """Whether closing and opening it again may end a silence."""

    @abstractmethod
    def open(self, now_s: float) -> StreamInfo:
        """Start streaming, or raise `BciRobotError`."""

    @abstractmethod
    def read(self, now_s: float) -> list[Chunk]:
        """What has arrived since the last call, on the clock of `now_s`. Never blocks."""

    def close(self) -> None:  # noqa: B027 - most sources hold nothing
        """Release the device."""
