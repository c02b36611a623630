"""The interface of methods that need no calibration, and learn while the person uses them."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from bci_robot.decoders.base import Decoder
from bci_robot.decoders.selector import Selector
from bci_robot.messages.eeg import StreamInfo
from bci_robot.recordings.recording import Recording

NOT_SHOWN = "it has yet to show that it reads this person"


class LearningSelector(Selector):
    @property
    @abstractmethod
    def progress(self) -> float:
        """How far it has come with showing that it reads this person; 1 once it has."""

    @abstractmethod
    def take_learned(self) -> dict[str, Any] | None:
        """Its decoder's learned attributes, if they have changed since the last call.

        There are none until `progress` is 1.
        """


class LearningDecoder(Decoder):
    """Its calibration is usable only if it has passed the test of `decoders.proof`."""

    needs_labels = False

    @abstractmethod
    def start_blank(self, info: StreamInfo, like: Sequence[Recording] = ()) -> None:
        """Be ready for this stream, knowing nothing of the person.

        Of the recordings `like`, it may note the stimuli, so that they can be shown again.
        """

    @abstractmethod
    def selector(self) -> LearningSelector: ...
