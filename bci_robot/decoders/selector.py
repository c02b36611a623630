"""The interface of the causal code that turns a stream into decisions."""

from abc import ABC, abstractmethod

from bci_robot.messages.decoding import Decision, Evidence, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Flash, Frames


class Selector(ABC):
    """The one causal path: live use, `decode` and `evaluate` all feed it the same way.

    It gets every chunk of the stream, between questions too, with the calibration's channels and
    rate, in µV. A channel that is absent or dead is NaN. How the stream is cut into chunks never
    changes a decision, its memory is bounded, and all that it reasons about is sample times.
    News of a question or a flash may come before its samples, or up to a second after them.
    """

    @abstractmethod
    def begin(self, question: Question) -> None:
        """Start on a question, dropping any that is open."""

    @abstractmethod
    def cancel(self) -> None:
        """Drop the open question."""

    def flash(self, flash: Flash) -> None:  # noqa: B027 - not every stimulus has flashes
        """Note a flash of the open question. Item `i` is the target `str(i)`."""

    def frames(self, frames: Frames) -> None:  # noqa: B027 - nor has every one codes
        """Note when more steps of the open question's codes really appeared."""

    @abstractmethod
    def push(self, chunk: Chunk) -> Decision | None:
        """Take samples. Each question is answered once, by the push that settles it."""

    @abstractmethod
    def finish(self) -> Decision | None:
        """The stream has ended: answer the open question, if any, from what there is."""

    @abstractmethod
    def evidence(self) -> Evidence | None:
        """Where the open question stands; None if there is none."""

    def fits(self) -> bool:
        """False while the last answers show that the model no longer fits, if it can tell."""
        return True
