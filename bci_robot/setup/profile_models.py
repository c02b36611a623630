"""The models that the set-up hands to the decoder, and whether they may drive the robot."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bci_robot.decoders.model import Model, blank_model
from bci_robot.decoders.model_file import read_model_file
from bci_robot.messages.eeg import StreamInfo
from bci_robot.messages.setup import EarlierModel
from bci_robot.runtime.errors import BciRobotError, WordedError
from bci_robot.selection.models import model_for_menus
from bci_robot.setup import stored_models as stored
from bci_robot.setup.profiles import Profile


class ProfileModels:
    """Fills `models`. What it holds at first was given, from `paths`, and overrides the profile's.

    A model that failed its check stays among them, since it may be checked again.
    """

    def __init__(
        self,
        needed: tuple[str, ...],
        models: dict[str, Model],
        paths: Sequence[str] = (),
        method: str = "default",
    ) -> None:
        self.needed = needed
        self.models = models
        self._method = method
        self.failed: set[str] = set()
        """The paradigms whose model failed its last check."""
        self._given = dict(models)
        self._given_paths = {read_model_file(Path(p))[0]["paradigm"]: Path(p) for p in paths}
        self._given_marks = {name: stored.fingerprint(p) for name, p in self._given_paths.items()}
        self._marks: dict[str, str] = {}
        self._failed_marks: set[str] = set()
        """In case the disk has not taken one."""

    @property
    def complete(self) -> bool:
        return all(paradigm in self.models for paradigm in self.needed)

    @property
    def may_drive(self) -> bool:
        return self.complete and not self.failed

    @property
    def checkable(self) -> bool:
        """A model that starts from nothing has nothing to be checked."""
        return self.complete and all(model.quality.usable for model in self.models.values())

    def load(self, profile: Profile, info: StreamInfo | None) -> None:
        """Take the models that fit the stream, and then raise why one does not."""
        self.models.clear()
        self.failed.clear()
        self._marks.clear()
        errors = []
        for paradigm in self.needed:
            try:
                self._load(paradigm, profile, info)
            except WordedError as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def adopt(self, profile: Profile, model: Model) -> bool:
        """Use a new model, even if saving it then raises. Gives whether it replaced one."""
        paradigm, path = model.paradigm, profile.model_path(model.paradigm)
        self._forget(paradigm)
        self.models[paradigm] = model
        try:
            kept = stored.store_model(model, path)
            self._marks[paradigm] = stored.fingerprint(path)
        except BciRobotError as error:
            words = f"The calibration works, but is not saved. {error}"
            raise WordedError(words, "not_saved") from error
        return kept is not None

    def start_afresh(self, info: StreamInfo | None) -> bool:
        """Start from nothing, if the method can. The stored models stay until others are proven."""
        blanks = [blank_model(each, self._method, info) for each in self.needed if info]
        for model in filter(None, blanks if all(blanks) else ()):
            self._forget(model.paradigm)
            self.models[model.paradigm] = model
        return bool(blanks) and all(blanks)

    def note_check(self, profile: Profile, paradigm: str, passed: bool) -> None:
        (self.failed.discard if passed else self.failed.add)(paradigm)
        if not self.models[paradigm].decoder.needs_labels and paradigm not in self._given:
            with suppress(BciRobotError):  # it has been saved again since it was loaded
                self._marks[paradigm] = stored.fingerprint(profile.model_path(paradigm))
        if mark := self._marks.get(paradigm):
            (self._failed_marks.discard if passed else self._failed_marks.add)(mark)
            try:
                for each in self._keepers(paradigm, profile):
                    stored.note_check(each, mark, passed)
            except BciRobotError as error:
                words = f"The check's result is not saved. {error}"
                raise WordedError(words, "check_not_saved") from error

    def earlier(self, profile: Profile) -> tuple[EarlierModel, ...]:
        return stored.earlier_models(profile, self.needed)

    def restore(self, profile: Profile, earlier_id: str) -> None:
        """`load` must follow."""
        earlier = next((each for each in self.earlier(profile) if each.id == earlier_id), None)
        if earlier is None:
            raise WordedError("That calibration is not kept any more.", "not_kept")
        stored.restore_model(profile, earlier)
        self._forget(earlier.paradigm)

    def _load(self, paradigm: str, profile: Profile, info: StreamInfo | None) -> None:
        model, mark = self._given.get(paradigm), self._given_marks.get(paradigm, "")
        if model is None:
            if not (info and (path := profile.model_path(paradigm)).exists()):
                if info and (blank := blank_model(paradigm, self._method, info)):
                    self.models[paradigm] = blank
                return
            try:
                model, mark = model_for_menus(path, (paradigm,)), stored.fingerprint(path)
            except BciRobotError as error:
                raise WordedError(str(error), "model_unusable") from error
        try:
            if info:
                model.selector(info)
        except BciRobotError as error:
            channels = ", ".join(model.info.channels)
            rate = f"{model.info.rate_hz:g}"
            raise WordedError(str(error), "model_misfit", channels, rate) from error
        self.models[paradigm], self._marks[paradigm] = model, mark
        on_disk = (stored.has_failed(each, mark) for each in self._keepers(paradigm, profile))
        if mark and (mark in self._failed_marks or any(on_disk)):
            self.failed.add(paradigm)

    def _keepers(self, paradigm: str, profile: Profile) -> list[Profile]:
        """Where a check's result is noted: a given model may be that of another profile."""
        path = self._given_paths.get(paradigm)
        owner = stored.profile_holding(path) if path else None
        return [profile, *([owner] if owner else [])]

    def _forget(self, paradigm: str) -> None:
        self.failed.discard(paradigm)
        for held in (self._given, self._given_paths, self._given_marks, self._marks):
            with suppress(KeyError):
                del held[paradigm]
