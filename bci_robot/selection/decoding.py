"""Feeds the live stream to the models' selectors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from bci_robot.decoders.base import Selector
from bci_robot.decoders.model import Model
from bci_robot.messages.decoding import Decision, Evidence, Misfit, Question
from bci_robot.messages.eeg import Chunk, StreamInfo
from bci_robot.messages.setup import SetupStatus
from bci_robot.messages.stimulus import Flash, Frames, Round
from bci_robot.recordings.recorder import FILE_VALUES
from bci_robot.runtime.component import Component, Messages


@dataclass(frozen=True)
class FreshStart:
    """The selectors begin anew, and so does the recording.

    Selectors learn from all the EEG they have seen, so a recording replays to the same decisions
    only if both start at the same sample.
    """

    info: StreamInfo
    models: tuple[Model, ...]


class Decoding(Component):
    """Answers questions. A change of `models` takes effect with the set-up's next step."""

    subscribes = (StreamInfo, SetupStatus, FreshStart, Chunk, Round, Question, Flash, Frames)
    publishes = (Decision, Evidence, Misfit, FreshStart)

    def __init__(self, models: Mapping[str, Model], period_s: float = 0.1) -> None:
        self.period_s = period_s
        self._models = models
        self._info: StreamInfo | None = None
        self._setup = SetupStatus("use")
        self._selectors: dict[str, Selector] = {}
        self._n_values = 0
        self._round_id = 0
        self._asked: Selector | None = None
        self._shown: list[Flash | Frames] = []
        self._evidence: Evidence | None = None
        self._misfits: set[str] = set()

    def selectors(self) -> Mapping[str, Selector]:
        return self._selectors

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            # Over ROS, another board's first samples may come ahead of its description.
            case Chunk() if self._info and len(message.data_uv) == len(self._info.channels):
                self._n_values += message.data_uv.size
                answers = [selector.push(message) for selector in self._selectors.values()]
                if decision := next(filter(None, answers), None):
                    return (*self._announce(decision), *self._new_misfits())
            case StreamInfo() if message != self._info:
                if self._info:  # the wizard has yet to see whether the models fit this one
                    self._setup = replace(self._setup, step="electrodes")
                self._info, self._selectors, self._asked = message, {}, None
                return self._fresh_start()
            case SetupStatus():
                before, self._setup = self._setup, message
                needs_models = message.step != before.step and message.step in ("check", "use")
                if needs_models or message.user != before.user:
                    return self._fresh_start()
            case FreshStart(info, models):
                self._selectors = {model.paradigm: model.selector(info) for model in models}
                self._asked, self._n_values = None, 0
            case Round():
                if self._asked:
                    self._asked.cancel()
                self._round_id, self._asked, self._shown = message.id, None, []
                # Sooner than the recorder would begin a file by itself.
                if not message.options and self._n_values > FILE_VALUES / 2:
                    return self._fresh_start()
            case Question(round_id=self._round_id) if message.paradigm in self._selectors:
                self._asked = self._selectors[message.paradigm]
                self._asked.begin(message)
                self._pass_on_shown()
            case Flash(round_id=self._round_id) | Frames(round_id=self._round_id):
                self._shown.append(message)
                self._pass_on_shown()
        return ()

    def _pass_on_shown(self) -> None:
        """What the display reports may come ahead of its question, and then waits for it."""
        while self._asked and self._shown:
            if isinstance(shown := self._shown.pop(0), Flash):
                self._asked.flash(shown)
            else:
                self._asked.frames(shown)

    def tick(self, now_s: float) -> Messages:
        evidence = self._asked.evidence() if self._asked else None
        if evidence is None or evidence == self._evidence:
            return ()
        self._evidence = evidence
        return (replace(evidence, round_id=self._round_id),)

    def _announce(self, decision: Decision) -> Messages:
        self._asked = None
        evidence = replace(decision.evidence, round_id=self._round_id)
        return (replace(decision, evidence=evidence, round_id=self._round_id), evidence)

    def _new_misfits(self) -> Messages:
        before = self._misfits
        self._misfits = {name for name, each in self._selectors.items() if not each.fits()}
        return [Misfit(name) for name in sorted(self._misfits - before)]

    def _fresh_start(self) -> Messages:
        in_use = self._setup.step in ("check", "use")
        models = tuple(self._models.values()) if in_use else ()
        return (FreshStart(self._info, models),) if self._info else ()
