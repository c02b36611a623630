"""The study file: who takes part, under which conditions, and what they are asked to do."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from bci_robot.config.paths import shipped
from bci_robot.config.settings import Settings
from bci_robot.config.settings_file import changed, public_names, unknown_setting, with_files_beside
from bci_robot.config.strict_model import Document, StrictModel
from bci_robot.config.yaml_files import YamlFile, read_yaml
from bci_robot.runtime.errors import BciRobotError
from bci_robot.setup.profiles import Profile, name_key

VERSION = 1
EXAMPLE_STUDY = shipped("stimulus", "studies", "example.yaml")
MOST_ANSWERS = 21
_SET_BY_THE_STUDY = ("user", "record", "models", "storage.keep_days")
_SET_BY_A_REHEARSAL = tuple(f"simulation.{name}" for name in ("ask", "person", "seed", "faults"))

Words = Annotated[str, Field(min_length=1, max_length=200)]


class Questionnaire(StrictModel):
    """One question, answered with a whole number."""

    id: str = Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")
    text: Words
    scale: tuple[int, int] = (1, 7)
    ends: tuple[Words, Words] | None = None

    @model_validator(mode="after")
    def _check(self) -> "Questionnaire":
        if not 0 < self.scale[1] - self.scale[0] < MOST_ANSWERS:
            raise ValueError(f"a scale is [lowest, highest], with 2 to {MOST_ANSWERS} points")
        return self


class Study(Document):
    version: Literal[1] = 1
    name: Words
    participants: tuple[Words, ...] = Field(min_length=1, max_length=1000)
    settings: dict[str, Any] = Field(default_factory=dict)
    conditions: dict[str, dict[str, Any] | None] = Field(min_length=1, max_length=26)
    order: Literal["counterbalanced", "seeded", "listed"] = "counterbalanced"
    seed: int = Field(0, ge=0, le=2**31)
    blocks: int = Field(1, ge=1, le=100)
    """Of each condition."""
    errands: tuple[Words, ...] = Field((), max_length=1000)
    limit_s: float = Field(300.0, ge=10, le=3000)
    stop_after_s: float = Field(5.0, ge=0, le=600)
    idle_periods: int = Field(0, ge=0, le=100)
    idle_s: float = Field(60.0, ge=5, le=3000)
    rest_s: float = Field(0.0, ge=0, le=3000)
    questions: tuple[Questionnaire, ...] = Field((), max_length=50)

    @field_validator("errands")
    @classmethod
    def _tidied(cls, errands: tuple[str, ...]) -> tuple[str, ...]:
        """Spaces round a colon or a text are no part of what is asked for."""
        parts = (each.partition(":") for each in errands)
        return tuple(
            icon.strip() + colon + " ".join(detail.split()) for icon, colon, detail in parts
        )

    def changes(self, condition: str) -> dict[str, Any]:
        """The settings that a condition's blocks change, by dotted name."""
        return _dotted(self.settings) | _dotted(self.conditions[condition] or {})


def load_study(path: str | Path) -> tuple[Study, YamlFile]:
    """The study, and its file for errors that name a line."""
    file = read_yaml(path)
    if not isinstance(file.data, dict) or not file.data:
        raise file.error([], "this is not a study file. Start from `bci-robot study example FILE`.")
    file.check_version(VERSION)
    study = file.validate(Study)
    if not (study.errands or study.idle_periods):
        raise file.error(["errands"], "there is nothing to do. List errands, or idle_periods.")
    for name in study.conditions:
        if not re.fullmatch("[A-Za-z0-9]{1,40}", name):
            fix = "Use letters and digits, as BIDS demands."
            raise file.error(["conditions", name], f"a condition cannot be {name[:40]!r}. {fix}")
    _check_settings(file, ["settings"], _dotted(study.settings))
    for name in study.conditions:
        _check_settings(file, ["conditions", name], study.changes(name))
    try:
        people = [name_key(Profile.of(name).wearing("").name) for name in study.participants]
    except BciRobotError as error:
        raise file.error(["participants"], str(error)) from None
    _check_distinct(file, "participants", people)
    _check_distinct(file, "conditions", list(study.conditions))
    _check_distinct(file, "questions", [question.id for question in study.questions])
    return study, file


def settings_under(study: Study, file: YamlFile, condition: str, base: Settings) -> Settings:
    """Files that a study names are found beside it."""
    return changed(base, with_files_beside(file.path.absolute(), study.changes(condition)))


def _dotted(values: dict[str, Any]) -> dict[str, Any]:
    """Settings may be written as in a settings file, or as `--set` names them."""
    flat = {}
    for name, value in values.items():
        inner = value if isinstance(value, dict) else {"": value}
        flat.update({f"{name}.{key}".rstrip(".").lower(): each for key, each in inner.items()})
    return flat


def _check_settings(file: YamlFile, keys: list[str], changes: dict[str, Any]) -> None:
    for name in changes:
        if name in (*_SET_BY_THE_STUDY, *_SET_BY_A_REHEARSAL):
            raise file.error([*keys, name], f"a study sets {name} itself. Remove it.")
        if name not in public_names():
            raise file.error([*keys, name], str(unknown_setting(name)))
    try:
        changed(Settings(), changes)
    except BciRobotError as error:
        raise file.error(keys, str(error)) from None


def _check_distinct(file: YamlFile, key: str, names: list[str]) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name.casefold() in seen:
            raise file.error([key, index], f"{name} is among the {key} twice. Rename one.")
        seen.add(name.casefold())
