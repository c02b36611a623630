"""The two interfaces every method implements."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from bci_robot.messages.decoding import Decision, Evidence, Quality, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.messages.stimulus import Flash, Paradigm
from bci_robot.recordings.recording import Recording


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

    def flash(self, flash: Flash) -> None:  # noqa: B027 - only P300 has flashes
        """Note a flash of the open question. Item `i` is the target `str(i)`."""

    @abstractmethod
    def push(self, chunk: Chunk) -> Decision | None:
        """Take samples. Each question is answered once, by the push that settles it."""

    @abstractmethod
    def finish(self) -> Decision | None:
        """The stream has ended: answer the open question, if any, from what there is."""

    @abstractmethod
    def evidence(self) -> Evidence | None:
        """Where the open question stands; None if there is none."""


class Decoder(BaseEstimator, ABC):
    """A method: learns from recordings, then makes selectors.

    The constructor only stores its arguments. What is learned goes in attributes ending in `_`,
    which hold numbers, strings, arrays, lists, tuples or dicts of these, or objects of
    `STORED_CLASSES`: that is what a model file can store without pickle.
    """

    paradigm: ClassVar[Paradigm]

    @abstractmethod
    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        """Learn from labelled recordings that share their channels and rate."""

    @abstractmethod
    def selector(self) -> Selector:
        """A fresh selector, for one stream."""

    def fit(self, X: Sequence[Recording], y: None = None) -> "Decoder":
        """`calibrate` for scikit-learn's pipelines. The labels are the recordings' own."""
        from bci_robot.decoders.model import fit_in_place

        model = fit_in_place(self, X, type(self).__name__)
        self.fitted_on_ = (model.info, model.targets, model.trial_s, model.quality)
        return self

    def predict(self, X: Sequence[Recording]) -> list[str | None]:
        """After `fit`: the forced choice in each trial of these recordings."""
        from bci_robot.decoders.model import Model
        from bci_robot.decoders.offline import decode

        check_is_fitted(self, "fitted_on_")
        model = Model(self.paradigm, type(self).__name__, *self.fitted_on_, self)
        return [row.choice for recording in X for row in decode(model, recording, forced=True)]
