"""Chunks that can be read alone, by an observer who joined late."""

from dataclasses import dataclass
from typing import Any

from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.runtime.component import Component, Messages


@dataclass(frozen=True)
class DescribedChunk:
    info: StreamInfo
    chunk: Chunk


class ChunkDescriber(Component):
    subscribes = (StreamInfo, Chunk)
    publishes = (DescribedChunk,)

    def __init__(self) -> None:
        self._info: StreamInfo | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, StreamInfo):
            self._info = message
        elif self._info and message.times_s.size:
            return (DescribedChunk(self._info, message),)
        return ()
