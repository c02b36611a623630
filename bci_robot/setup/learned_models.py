"""Keeps in the profile what a decoder learns in use."""

import math
import sys
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

from bci_robot.decoders.model import Model
from bci_robot.messages.setup import SetupStatus
from bci_robot.runtime.component import Component, Messages
from bci_robot.runtime.errors import BciRobotError
from bci_robot.runtime.jobs import OrderedJobs
from bci_robot.selection.learning import Learned
from bci_robot.setup.profiles import Profile
from bci_robot.setup.stored_models import store_model

SAVE_EVERY_S = 60.0
_CLOSING_S = 2.0


class LearnedModelKeeper(Component):
    """Saves a model once it has shown that it reads the person, and then now and again.

    Until then the profile's own stays as it is. One of the `given` paradigms came from a file
    that may be somebody else's, and is saved only if it was this person who proved it.
    """

    subscribes = (Learned, SetupStatus)
    period_s = 1.0

    def __init__(self, given: Collection[str], jobs: OrderedJobs) -> None:
        self._given = set(given)
        self._jobs = jobs
        self._setup = SetupStatus("board")
        self._unsaved: dict[Path, Model] = {}
        self._new: set[Path] = set()
        """Where the stored model is another one, which must be kept."""
        self._due_s = -math.inf

    def handle(self, message: Any, now_s: float) -> Messages:
        if isinstance(message, SetupStatus):
            self._setup = message
            return self._save(now_s) if message.step != "use" else ()
        model = message.model
        path = Profile.of(self._setup.user).model_path(model.paradigm)
        if not message.before.quality.usable:
            self._given.discard(model.paradigm)
            self._new.add(path)
            self._due_s = now_s
        # A check's result is noted for the file as it is, so nothing changes that during one.
        if self._setup.step == "use" and model.paradigm not in self._given:
            self._unsaved[path] = model
        return ()

    def tick(self, now_s: float) -> Messages:
        return self._save(now_s) if now_s >= self._due_s else ()

    def close(self, now_s: float) -> Messages:
        self._save(now_s)
        self._jobs.wait(_CLOSING_S)
        return ()

    def _save(self, now_s: float) -> Messages:
        unsaved, self._unsaved = self._unsaved, {}
        for path, model in unsaved.items():
            self._due_s = now_s + SAVE_EVERY_S
            self._jobs.add(partial(self._store, model, path))
        return ()

    def _store(self, model: Model, path: Path) -> None:
        try:
            store_model(model, path, keep=path in self._new)
        except BciRobotError as error:
            print(f"What the decoder has learned is not saved. {error}", file=sys.stderr)
        else:
            self._new.discard(path)
