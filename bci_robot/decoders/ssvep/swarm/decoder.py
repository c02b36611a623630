"""A channel search in front of a calibration-free decoder."""

from collections.abc import Sequence
from dataclasses import replace

from bci_robot.decoders.base import Decoder, Selector
from bci_robot.decoders.ssvep.calibration import NO_RESPONSE
from bci_robot.decoders.ssvep.swarm.validation import Study, on_channels
from bci_robot.decoders.ssvep.untrained import DetectorDecoder
from bci_robot.messages.decoding import Decision, Evidence, Quality, Question
from bci_robot.messages.eeg import Chunk
from bci_robot.recordings.recording import Recording


class SwarmDecoder(Decoder):
    """Decodes with the detector `criterion`, on the channels that `search` picks for it.

    `ChannelSelector` explains both arguments and cites their sources.
    """

    paradigm = "ssvep"

    def __init__(
        self, search: str = "ants", criterion: str = "cca", random_state: int | None = 0
    ) -> None:
        self.search = search
        self.criterion = criterion
        self.random_state = random_state

    def calibrate(self, recordings: Sequence[Recording]) -> Quality:
        study = Study(recordings, self.criterion)
        mask = study.choose(self.search, self.random_state)
        self.rows_ = [row for row, kept in zip(study.rows, mask, strict=True) if kept]
        self.decoder_ = DetectorDecoder(self.criterion)
        quality = self.decoder_.calibrate([on_channels(each, self.rows_) for each in recordings])
        # That verdict is on channels picked with the same labels, so it may be too kind.
        held_out = study.searched(self.search, self.random_state).right
        quality = replace(quality, accuracy=min(quality.accuracy, float(held_out.mean())))
        if quality.usable and not study.beats_chance(held_out):
            return replace(quality, usable=False, cause=NO_RESPONSE)
        return quality

    def selector(self) -> Selector:
        return _OnChannels(self.decoder_.selector(), self.rows_)


class _OnChannels(Selector):
    def __init__(self, inner: Selector, rows: list[int]) -> None:
        self._inner, self._rows = inner, rows

    def begin(self, question: Question) -> None:
        self._inner.begin(question)

    def cancel(self) -> None:
        self._inner.cancel()

    def push(self, chunk: Chunk) -> Decision | None:
        return self._inner.push(replace(chunk, data_uv=chunk.data_uv[self._rows]))

    def finish(self) -> Decision | None:
        return self._inner.finish()

    def evidence(self) -> Evidence | None:
        return self._inner.evidence()
