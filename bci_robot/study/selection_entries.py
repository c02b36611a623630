"""What the log keeps of menus, rounds and selections, beside the truth where a study cues them."""

from dataclasses import asdict
from typing import Any

from bci_robot.messages.dialogue import DialogueStatus, Offer, Selection
from bci_robot.messages.setup import InputStatus
from bci_robot.messages.stimulus import Onset, Round
from bci_robot.messages.study import StudyCue
from bci_robot.recordings.recording import IDLE
from bci_robot.study.conductor import CueOutcome
from bci_robot.study.log_writer import LogWriter
from bci_robot.study.truth import Wanted, right_cells, verdict_of


class SelectionEntries:
    """A selection is scored only if one cue stood from its first stimulus to its end."""

    hears = (Offer, Round, Onset, Selection, DialogueStatus, InputStatus, StudyCue, CueOutcome)

    def __init__(self, log: LogWriter) -> None:
        self._log = log
        self._offer = Offer(0)
        self._menu: dict[str, Any] = {}
        self._round = Round(0)
        self._status = DialogueStatus("setting_up")
        self._cue = StudyCue()
        self._cue_at_onset: StudyCue | None = None
        self._offered_s = 0.0
        self._ready = False

    def forget_menu(self) -> None:
        self._menu = {}

    def hear(self, message: Any, now_s: float) -> None:
        match message:
            case Offer() if message.id != self._offer.id:
                self._offer, self._offered_s, self._cue_at_onset = message, now_s, None
                self._add_menu(now_s)
            case InputStatus(ready) if ready != self._ready:  # the menu is then asked anew
                self._ready, self._offered_s, self._cue_at_onset = ready, now_s, None
            case DialogueStatus():
                self._status = message
            case Round():
                self._round = message
            case Onset(self._round.id, time_s):
                self._add_round(time_s)
            case Selection(offer_id=self._offer.id):
                self._add_selection(message, now_s)
            case StudyCue(step, _, kind, request, words):
                self._cue = message
                if kind:
                    self._log.add("cue", now_s, step=step, kind=kind, request=request, words=words)
            case CueOutcome():
                self._log.add("cue_end", now_s, **asdict(message))

    @property
    def _wanted(self) -> Wanted:
        if self._cue_at_onset not in (None, self._cue):
            return None
        return right_cells(self._cue, self._offer, self._status)

    def _add_menu(self, now_s: float) -> None:
        """An abstention brings the same menu again, which is not worth a line."""
        menu = {"purpose": self._offer.purpose, "cells": [cell.id for cell in self._offer.cells]}
        if self._offer.cells and menu != self._menu:
            self._log.add("menu", now_s, **menu)
        self._menu = menu

    def _add_round(self, onset_s: float) -> None:
        shown, purpose = self._round, ""
        targets: list[str] | None = None
        if shown.cue:
            targets = [] if shown.cue == IDLE else [shown.cue]
        elif shown.offer_id == self._offer.id:
            self._cue_at_onset, purpose = self._cue_at_onset or self._cue, self._offer.purpose
            targets = _right_targets(shown, self._wanted)
        fields = {"id": shown.id, "paradigm": shown.paradigm, "purpose": purpose}
        self._log.add("round", onset_s, **fields, wanted=targets)

    def _add_selection(self, selection: Selection, now_s: float) -> None:
        time_s, wanted = selection.time_s or now_s, self._wanted
        labels = {cell.id: cell.label for cell in self._offer.cells}
        chosen = {"choice": selection.cell, "label": labels.get(selection.cell, selection.cell)}
        self._log.add(
            "selection" if selection.cell else "abstention",
            time_s,
            **(chosen if selection.cell else {}),
            probability=round(selection.probability, 6),
            purpose=self._offer.purpose,
            n_cells=len(self._offer.cells),
            seconds=round(max(time_s - self._offered_s, 0.0), 3),
            step=self._cue.step or None,
            wanted=wanted,
            verdict=verdict_of(selection.cell, wanted),
        )


def _right_targets(shown: Round, wanted: Wanted) -> list[str] | None:
    if not wanted:
        return None if wanted is None else []
    holding = [each.target for cell in wanted for each in shown.options if cell in each.cells]
    back = [each.target for each in shown.options if each.back]
    return list(dict.fromkeys(holding)) or back or None
