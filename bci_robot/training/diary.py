"""Puts training's hits, scores and spelled text in the session log, as they happen."""

from typing import Any

from bci_robot.messages.decoding import Quality
from bci_robot.runtime.component import Component, Messages
from bci_robot.study.log_writer import LogWriter
from bci_robot.training.paddle import Court
from bci_robot.training.plan import TrainingStatus
from bci_robot.training.practice import Bars
from bci_robot.training.speller import Boards


class TrainingDiary(Component):
    subscribes = (Bars, Court, Boards, TrainingStatus)

    def __init__(self, log: LogWriter) -> None:
        self._log = log
        self._n_trials = self._game = self._go = 0
        self._over = True
        self._score = -1
        self._text = ""
        self._quality: Quality | None = None

    def handle(self, message: Any, now_s: float) -> Messages:
        match message:
            case Bars(hits=hits):
                for hit in hits[self._n_trials :]:
                    self._log.add("training", now_s, activity="practice", hit=hit)
                self._n_trials = len(hits)
            case Court(returns=returns, over=over):
                if self._over and not over:
                    self._game, self._score = self._game + 1, -1
                if returns != self._score:
                    self._log.add(
                        "training", now_s, activity="paddle", game=self._game, score=returns
                    )
                self._over, self._score = over, returns
            case Boards(text=text) if text != self._text:
                self._text = text
                self._log.add("training", now_s, activity="speller", game=self._go, text=text)
            case TrainingStatus(stage="intro"):
                self._over, self._text = True, ""
                self._go += 1
            case TrainingStatus(quality=Quality() as quality) if quality is not self._quality:
                self._quality = quality
                facts = {"usable": quality.usable, "accuracy": quality.accuracy}
                self._log.add("training", now_s, activity="calibration", **facts)
        return ()
