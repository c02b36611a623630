"""How a home file names a lab's own actions, services and topics, and chains them with ours."""

import json
import re
from typing import Annotated, Any

from pydantic import AfterValidator, Field, model_validator

from bci_robot.config.strict_model import StrictModel
from bci_robot.home.text_fields import Text
from bci_robot.messages.calls import CallKind

MAX_STEPS = 50
MAX_FIELDS_TEXT = 20_000
FOLDERS: dict[CallKind, str] = {"action": "action", "service": "srv", "topic": "msg"}
"""Where an interface package keeps the types of each kind of call."""
ARM_VALUES: dict[str, Any] = {"$object": "cup", "$class": "cup", "$x_m": 0.5, "$y_m": 0.5}
"""What the arm's fields may stand for, each with an example."""

_DRIVING_TYPES = re.compile(r"(nav2_msgs|opennav_docking_msgs)/action/.*|geometry_msgs/msg/Twist.*")
_OWN_STEPS = ("go_to", "come_back", "task", "wait_s", "say")


def _ros_name(name: str) -> str:
    if not re.fullmatch(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", name, re.ASCII) or len(name) > 200:
        raise ValueError("is no ROS name. Write it like door/open, with letters, digits and _.")
    if re.search(r"(^|/)bci/", name):
        raise ValueError("names under bci/ are this program's own. Give one of your robot's.")
    return name


RosName = Annotated[str, AfterValidator(_ros_name)]


class LabCall(StrictModel):
    """One action, service or topic. Its fields are data, and nothing evaluates them."""

    action: RosName = ""
    service: RosName = ""
    topic: RosName = ""
    type: str = ""
    fields: dict[str, Any] = Field({})
    label: Text = ""
    deadline_s: float = Field(60.0, ge=0.1, le=3600)
    cancel_s: float = Field(2.0, ge=0.1, le=60)
    """How long an action may take to end once it is cancelled."""
    progress_field: str = Field("", max_length=200)
    progress_max: float = Field(1.0, gt=0)
    drives: bool = False
    """It moves the base by way of the gate, which is then opened for it."""

    @property
    def kind(self) -> CallKind:
        return "action" if self.action else "service" if self.service else "topic"

    @property
    def name(self) -> str:
        return self.action or self.service or self.topic

    @property
    def full_type(self) -> str:
        """As package/folder/Name, though the file may leave the folder out."""
        parts = self.type.split("/")
        return f"{parts[0]}/{FOLDERS[self.kind]}/{parts[-1]}"

    @property
    def may_drive(self) -> bool:
        return self.drives or bool(self.name and _DRIVING_TYPES.fullmatch(self.full_type))

    def fields_json(self, values: dict[str, Any] | None = None) -> str:
        """With each value that is exactly a key of `values` replaced."""

        def filled(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: filled(each) for name, each in value.items()}
            if isinstance(value, list):
                return [filled(each) for each in value]
            return (values or {}).get(value, value)

        return json.dumps(filled(self.fields))

    @model_validator(mode="after")
    def _is_whole(self) -> "LabCall":
        self._check()
        return self

    def _check(self) -> None:
        if sum(map(bool, (self.action, self.service, self.topic))) != 1:
            raise ValueError("give exactly one of action, service and topic.")
        folder = FOLDERS[self.kind]
        if not re.fullmatch(rf"[a-z][a-z0-9_]{{0,99}}/({folder}/)?[A-Z][A-Za-z0-9]*", self.type):
            raise ValueError(f"give the {self.kind}'s type, as in my_msgs/{folder}/Name.")
        if not self.action and {"cancel_s", "progress_field", "drives"} & self.model_fields_set:
            raise ValueError("cancel_s, progress_field and drives are for actions. Remove them.")
        if len(self.fields_json()) > MAX_FIELDS_TEXT:
            raise ValueError(f"its fields are over {MAX_FIELDS_TEXT} characters. Shorten them.")


class SkillStep(LabCall):
    """A call, or one of our own steps."""

    go_to: str = ""
    come_back: bool = False
    task: str = ""
    target: str = ""
    wait_s: float = Field(0.0, ge=0, le=3600)
    say: Text = ""

    @property
    def may_drive(self) -> bool:
        return bool(self.go_to or self.come_back or self.task) or super().may_drive

    @model_validator(mode="before")
    @classmethod
    def _word_alone(cls, value: Any) -> Any:
        return {value: True} if value == "come_back" else value

    def _check(self) -> None:
        own = [name for name in _OWN_STEPS if getattr(self, name)]
        if len(own) + bool(self.name) != 1:
            raise ValueError(f"a step has one of action, service, topic, {', '.join(_OWN_STEPS)}.")
        if bool(self.task) != bool(self.target):
            raise ValueError("task and target go together. Give both, or neither.")
        if self.name:
            super()._check()
        elif stray := sorted(self.model_fields_set - {*own, "target", "label"}):
            raise ValueError(f"{stray[0]} means nothing beside {own[0]}. Remove it.")


class Skill(StrictModel):
    label: Text = ""
    confirm: bool = True
    steps: tuple[SkillStep, ...] = Field(min_length=1, max_length=MAX_STEPS)

    @property
    def may_drive(self) -> bool:
        return any(step.may_drive for step in self.steps)

    @model_validator(mode="after")
    def _is_confirmed_if_it_drives(self) -> "Skill":
        if self.may_drive and not self.confirm:
            raise ValueError("it moves the robot, so it must be confirmed. Remove confirm: false.")
        return self


class Arm(StrictModel):
    pick: LabCall
    hand_over: LabCall

    @model_validator(mode="after")
    def _can_be_stopped(self) -> "Arm":
        if not (self.pick.action and self.hand_over.action):
            raise ValueError("Stop can cancel only an action. Give pick and hand_over as actions.")
        return self
